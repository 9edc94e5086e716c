"""Two results of a laboratory that stand under each other's names."""

import numpy as np
import pandas as pd

from keycomp.comparison.inputs.mistakes.peers import FAR, MEASURAND, NEAR, peers

_MAX_SENSORS = 6  # Pairs of more sensors are too many to try.
_MAX_FAR = 40  # and so are those of more outliers in one laboratory


def swapped_with(table: pd.DataFrame) -> pd.Series:
    """Return the `label` of the point or artefact whose result each row seems to be, or ""."""
    far = table[(table["value"] - table["expected"]).abs() > FAR * table["s"]]
    far = far.assign(measurand=far.groupby(MEASURAND).ngroup())
    numbers = dict.fromkeys(("value", "expected", "s"), "median")
    means = far.groupby(["lab", "measurand"], as_index=False).agg(numbers | {"label": "first"})
    means = means[means.groupby("lab")["value"].transform("size") <= _MAX_FAR]
    pairs = means.merge(means, on="lab", suffixes=("", "_2")).query("measurand != measurand_2")
    pairs["misfit"] = np.maximum(
        (pairs["value"] - pairs["expected_2"]).abs(), (pairs["value_2"] - pairs["expected"]).abs()
    )
    gap = (pairs["expected"] - pairs["expected_2"]).abs()
    allowed = np.maximum(NEAR * np.hypot(pairs["s"], pairs["s_2"]), 0.05 * gap)
    # Two values that lie either side of zero change places with their signs too.
    by_sign = np.maximum(
        (pairs["value"] + pairs["expected"]).abs(), (pairs["value_2"] + pairs["expected_2"]).abs()
    )
    pairs = pairs[pairs["misfit"] < np.minimum(allowed, np.minimum(gap / 3, by_sign / 2))]
    best = pairs.sort_values("misfit").drop_duplicates(["lab", "measurand"])
    partner = far.join(best.set_index(["lab", "measurand"])["label_2"], on=["lab", "measurand"])
    return partner["label_2"].reindex(table.index).astype(object).fillna("")


def swapped_sensors(table: pd.DataFrame) -> pd.Series:
    """Mark swapped sensors by their difference, in which a laboratory's own error cancels."""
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
    reversed_gap = (off > FAR * s) & ((pairs["gap"] + others["median"]).abs() < off / 3)
    # A wrong sign on both sensors, or one wild value, can reverse the gap too.
    first, second = pairs["value"], pairs["value_2"]
    best = misfit(second, first) <= np.minimum(misfit(-first, -second), misfit(first, second) / 2)
    found = pd.MultiIndex.from_frame(pairs.loc[reversed_gap & best, [*run, "sensor"]])
    return pd.Series(pd.MultiIndex.from_frame(table[[*run, "sensor"]]).isin(found), table.index)
