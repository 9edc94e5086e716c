"""Values with a wrong sign, power of ten or sensor.

A value is suspect only if it lies far from the other laboratories' and the mistake, once undone,
brings it among them. Near zero, signs and ratios alone would raise alarms all the time.
"""

import numpy as np
import pandas as pd

from keycomp.comparison.inputs.mistakes.peers import MEASURAND, peers, throughout, warn
from keycomp.core.problems import Problems

# Distances in standard deviations, from both sides' uncertainties and the others' spread.
_NEAR = 3
_FAR = 5
_GROSS = 20

_MAX_SENSORS = 6  # Pairs of more sensors are too many to try.
_ASK = "If the laboratory sent it so, ask it to check its numbers, without saying what you saw."


def check_values(readings: pd.DataFrame, problems: Problems) -> None:
    others = peers(readings, "value", MEASURAND)
    table = readings.assign(
        expected=others["median"],
        peers=others["n"],
        u_others=peers(readings, "u", MEASURAND)["median"],
    )
    table["scatter"] = np.hypot(table["u_others"], others["spread"])
    table["s"] = np.hypot(table["u"], table["scatter"])
    table = table[table["expected"].notna() & ~table["derived"]]
    table["power"] = _power(table)

    mistakes = [
        (_swapped(table), "fits another sensor, and the reverse: the two may be swapped"),
        (_mended(table, -table["value"]), "would fit with the opposite sign"),
        (_wrong_power(table), "looks too {size} by a factor of {factor}"),
        (_distance(table) > _GROSS, "is far from that: a digit or the unit may be wrong"),
    ]
    explained = pd.Series(False, table.index)
    for suspect, finding in mistakes:
        _warn(table[suspect & ~explained], finding, problems)
        explained |= suspect


def _warn(rows: pd.DataFrame, finding: str, problems: Problems) -> None:
    def found(row: pd.Series) -> str:
        size = "large" if row.power > 0 else "small"
        factor = f"{10.0 ** abs(row.power):g}"
        others = "the others have" if row.peers > 1 else "the only other laboratory has"
        return (
            f"Where {others} about {row.expected:.6g}, {row.lab}'s value {row.value:.6g} "
            f"{finding.format(size=size, factor=factor)}."
        )

    warn(rows, "cell", found, f"Check the cell, its unit and its labels. {_ASK}", problems)


def _distance(table: pd.DataFrame) -> pd.Series:
    return (table["value"] - table["expected"]).abs() / table["s"]


def _fits(table: pd.DataFrame, value: pd.Series) -> pd.Series:
    """The 5 % allow for a standard whose drift is well above the laboratories' uncertainties."""
    allowed = np.maximum(_NEAR * table["s"], 0.05 * table["expected"].abs())
    return (value - table["expected"]).abs() < allowed


def _mended(table: pd.DataFrame, value: pd.Series) -> pd.Series:
    """Whether a far value fits, and is much nearer, when replaced by `value`."""
    distance = _distance(table)
    nearer = _distance(table.assign(value=value)) < distance / 3
    return (distance > _FAR) & nearer & _fits(table, value)


def _power(table: pd.DataFrame) -> pd.Series:
    """The power of ten nearest to the ratio of value and expected value; 0 if there is none."""
    ratio = table["value"] / table["expected"]
    return np.log10(ratio.where(ratio.between(1e-30, 1e30), 1)).round()


def _wrong_power(table: pd.DataFrame) -> pd.Series:
    mended = table["value"] / 10 ** table["power"]
    # Beside an expected value that may as well be zero, any value is some power of ten off.
    clear_of_zero = table["expected"].abs() > 2 * table["scatter"]
    # Small corrections in too large a unit are not far in standard deviations, but all vanish.
    vanishing = throughout(table, (table["power"] <= -3) & _fits(table, mended), points=3)
    return (table["power"] != 0) & clear_of_zero & _mended(table, mended) | vanishing


def _swapped(table: pd.DataFrame) -> pd.Series:
    """Judged by the difference of two sensors, in which a laboratory's own error cancels."""
    few = table.groupby("artefact")["sensor"].transform("nunique") <= _MAX_SENSORS
    run = ["lab", "run", "artefact", "point"]
    numbers = ["value", "expected", "u", "u_others"]
    means = table[few].groupby([*run, "sensor"], as_index=False)[numbers].median()
    pairs = means.merge(means, on=run, suffixes=("", "_2")).query("sensor != sensor_2")
    if pairs.empty:
        return pd.Series(False, table.index)
    pairs["gap"] = pairs["value"] - pairs["value_2"]
    others = peers(pairs, "gap", [*MEASURAND, "sensor_2"])
    s = np.hypot(np.hypot(pairs["u"], pairs["u_others"]), others["spread"])

    def misfit(first: pd.Series, second: pd.Series) -> pd.Series:
        return np.hypot(first - pairs["expected"], second - pairs["expected_2"])

    off = (pairs["gap"] - others["median"]).abs()
    reversed_gap = (off > _FAR * s) & ((pairs["gap"] + others["median"]).abs() < off / 3)
    # A wrong sign on both sensors, or one wild value, can reverse the gap too.
    first, second = pairs["value"], pairs["value_2"]
    best = misfit(second, first) <= np.minimum(misfit(-first, -second), misfit(first, second) / 2)
    found = pd.MultiIndex.from_frame(pairs.loc[reversed_gap & best, [*run, "sensor"]])
    return pd.Series(pd.MultiIndex.from_frame(table[[*run, "sensor"]]).isin(found), table.index)
