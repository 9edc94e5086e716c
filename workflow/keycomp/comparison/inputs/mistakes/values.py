"""Values with a wrong sign, power of ten or sensor.

A value is suspect only if it lies far from the other laboratories' and the mistake, once undone,
brings it among them. Near zero, signs and ratios alone would raise alarms all the time.
"""

import numpy as np
import pandas as pd

from keycomp.comparison.inputs.mistakes.peers import (
    FAR,
    GROSS,
    MEASURAND,
    NEAR,
    peers,
    throughout,
    warn,
)
from keycomp.comparison.inputs.mistakes.swaps import swapped_sensors, swapped_with
from keycomp.core.problems import Problems

_LOPSIDED = 30  # how much nearer to one end of a drift the other laboratories may have measured
_ASK = "If the laboratory sent it so, ask it to check its numbers, without saying what you saw."


def check_values(readings: pd.DataFrame, turn: float, problems: Problems) -> None:
    """`turn` is 0 unless the values are angles."""
    others = peers(readings, "value", MEASURAND)
    table = readings.assign(
        expected=others["median"],
        peers=others["n"],
        u_others=peers(readings, "u", MEASURAND)["median"],
    )
    table["scatter"] = np.hypot(table["u_others"], others["spread"])
    table["s"] = np.hypot(table["u"], table["scatter"])
    table = table[table["expected"].notna() & ~table["derived"]]
    if turn:
        # An angle that is whole turns from the others agrees with them.
        moved = table["expected"] + turn * ((table["value"] - table["expected"]) / turn).round()
        agrees = _distance(table.assign(expected=moved)) <= FAR
        table = table.assign(expected=moved.where(agrees, table["expected"]))
    table = table[~_by_drift(table)]
    table = table.assign(power=_power(table), partner=swapped_with(table))
    flipped, swapped = _mended(table, -table["value"]), table["partner"] != ""
    # Among many values of the wrong sign, some fit each other's place by chance.
    more_flipped = (flipped.astype(int) - swapped).groupby(table["lab"]).transform("sum") > 0

    mistakes = [
        (swapped_sensors(table), "fits another sensor, and the reverse: the two may be swapped"),
        (
            swapped & ~(flipped & more_flipped),
            "for {label} fits {partner}, and the reverse: the two may be swapped",
        ),
        (flipped, "would fit with the opposite sign"),
        (_wrong_power(table), "looks too {size} by a factor of {factor}"),
        (_distance(table) > GROSS, "is far from that: a digit or the unit may be wrong"),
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
            f"{finding.format(size=size, factor=factor, label=row.label, partner=row.partner)}."
        )

    warn(
        rows,
        "cell",
        found,
        f"Check how the cell, its unit and its labels were read. {_ASK}",
        problems,
    )


def _by_drift(table: pd.DataFrame) -> pd.Series:
    """Mark the far values that a change of the standard explains.

    The runs that bracket the others then lie on both sides of them. A mistake lies on one.
    """
    off = table["value"] - table["expected"]
    own = off.where(table["brackets"]).groupby([table[key] for key in MEASURAND])
    opposite = own.transform("max").where(off < 0, -own.transform("min"))
    is_clear = opposite > 2 * np.hypot(table["u"], table["u_others"])
    drifted = table["brackets"] & is_clear & (off.abs() < _LOPSIDED * opposite)
    span = table["value"].where(drifted).groupby([table[key] for key in MEASURAND])
    margin = NEAR * table["s"]
    within = table["value"].between(span.transform("min") - margin, span.transform("max") + margin)
    return within & (_distance(table) > FAR)


def _distance(table: pd.DataFrame) -> pd.Series:
    return (table["value"] - table["expected"]).abs() / table["s"]


def _fits(table: pd.DataFrame, value: pd.Series) -> pd.Series:
    """The 5 % allow for a standard whose drift is well above the laboratories' uncertainties."""
    allowed = np.maximum(NEAR * table["s"], 0.05 * table["expected"].abs())
    return (value - table["expected"]).abs() < allowed


def _mended(table: pd.DataFrame, value: pd.Series) -> pd.Series:
    """Return whether a far value fits, and is much nearer, when replaced by `value`."""
    distance = _distance(table)
    nearer = _distance(table.assign(value=value)) < distance / 3
    return (distance > FAR) & nearer & _fits(table, value)


def _power(table: pd.DataFrame) -> pd.Series:
    """Return the power of ten nearest to value / expected value, or 0 if there is none."""
    ratio = table["value"] / table["expected"]
    return np.log10(ratio.where(ratio.between(1e-30, 1e30), 1)).round()


def _wrong_power(table: pd.DataFrame) -> pd.Series:
    mended = table["value"] / 10 ** table["power"]
    # Beside an expected value that may as well be zero, any value is some power of ten off.
    clear_of_zero = table["expected"].abs() > 2 * table["scatter"]
    # Small corrections in too large a unit are not far in standard deviations, but all vanish.
    vanishing = throughout(table, (table["power"] <= -3) & _fits(table, mended), points=3)
    return (table["power"] != 0) & clear_of_zero & _mended(table, mended) | vanishing
