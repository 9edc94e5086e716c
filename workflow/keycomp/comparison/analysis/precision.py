"""Precision after ISO 5725-2, at the points where enough laboratories give repeats."""

import numpy as np
import pandas as pd

from keycomp.comparison.analysis.runs import on_scale
from keycomp.comparison.config.comparison import Comparison
from keycomp.core.processed import Tables
from keycomp.stats.covariance import Array
from keycomp.stats.precision import FEWEST_LABS, Precision

_KEY = ["point_no", "lab"]
# Of the smallest uncertainty at a point, a spread that only rounding gives.
_ROUNDING = 1e-6


def precision_tables(config: Comparison, tables: Tables) -> dict[str, pd.DataFrame]:
    """Return the tables `precision` and `mandel`, made from the included results.

    A laboratory's mean is its result on the common scale, so that neither drift nor a difference
    between artefacts counts as spread between laboratories.
    """
    results = tables["results"].query("included")[[*_KEY, "compared", "u_lab"]]
    cells = results.merge(_repeats(config, tables))
    repeating = (cells["dof"] > 0).groupby(cells["point_no"]).transform("sum")
    points, labs = [], []
    for number, rows in cells[repeating >= FEWEST_LABS].groupby("point_no"):
        columns = (rows[name].to_numpy(float) for name in ("compared", "n", "squares", "dof"))
        means, counts, squares, dof = columns
        found = Precision(means, counts, squares, dof, _ROUNDING * rows["u_lab"].min())
        h_5, h_1 = found.h_limit(0.05), found.h_limit(0.01)
        k_5, k_1 = found.k_limits(0.05), found.k_limits(0.01)
        points.append(
            {"point_no": number, "labs": len(rows), "n": found.n_bar}
            | {"equal_counts": rows["n"].nunique() == 1}
            | {"s_r": found.s_r, "s_L": found.s_L, "s_R": found.s_R, "h_5": h_5, "h_1": h_1}
        )
        labs.append(
            rows[[*_KEY, "n"]]
            .assign(s=found.s, h=found.h, k=found.k, k_5=k_5, k_1=k_1)
            .assign(h_beyond=_beyond(found.h, h_5, h_1), k_beyond=_beyond(found.k, k_5, k_1))
        )
    if not points:
        return {}
    return {"precision": pd.DataFrame(points), "mandel": pd.concat(labs, ignore_index=True)}


def _repeats(config: Comparison, tables: Tables) -> pd.DataFrame:
    """Group the repeats by run, sensor and direction, to keep hysteresis out of their scatter."""
    used = tables["runs"].query("used and not control")["run_no"]
    readings = on_scale(config, tables)
    readings = readings[readings["run_no"].isin(used)]
    groups = readings.groupby([*_KEY, "run_no", "direction"])["value"]
    n = groups.size()
    parts = pd.DataFrame({"n": n, "dof": n - 1, "squares": groups.var(ddof=0) * n})
    return parts.groupby(_KEY).sum().reset_index()


def _beyond(statistic: Array, at_5: Array | float, at_1: Array | float) -> np.ndarray:
    return np.select([np.abs(statistic) > at_1, np.abs(statistic) > at_5], ["1 %", "5 %"], "")
