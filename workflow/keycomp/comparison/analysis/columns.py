"""Columns that several tables derive from d and U in the same way."""

import numpy as np
import pandas as pd

from keycomp.comparison.config.evaluation import Verdicts
from keycomp.stats.verdicts import normalised_error, verdict


def with_en(table: pd.DataFrame) -> pd.DataFrame:
    """Point by point, since what counts as a rounded zero depends on the point's scale."""
    d, expanded = table["d"].to_numpy(float), table["U"].to_numpy(float)
    en = np.empty(len(table))
    for rows in table.groupby("point_no").indices.values():
        en[rows] = normalised_error(d[rows], expanded[rows])
    return table.assign(En=en)


def with_verdicts(table: pd.DataFrame, limits: Verdicts) -> pd.DataFrame:
    return table.assign(verdict=verdict(table["En"], limits.pass_limit, limits.warning_limit))


def with_relative(table: pd.DataFrame, points: pd.DataFrame, *names: str) -> pd.DataFrame:
    """Add `<name>_rel`, as a plain fraction of the point's scale."""
    scale = table["point_no"].map(points.set_index("point_no")["scale"]).astype(float)
    return table.assign(
        **{f"{n}_rel": table[n] / (scale.abs() if n.lower() == "u" else scale) for n in names}
    )
