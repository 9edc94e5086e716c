"""Degrees of equivalence with their verdicts, pairwise ones, and a summary of each laboratory."""

import numpy as np
import pandas as pd

from keycomp.comparison.analysis.columns import with_relative, with_verdicts
from keycomp.comparison.analysis.point import COVERAGE, Point, points_of
from keycomp.comparison.config.comparison import Comparison
from keycomp.core.processed import Tables
from keycomp.stats.verdicts import normalised_error

_FIRST = ["point_no", "lab", "d", "u", "U", "En", "verdict", "conclusive"]


def compute_equivalence(config: Comparison, tables: Tables) -> Tables:
    claims = tables["results"][["point_no", "lab", "u_lab", "u_own", "u_standard"]]
    table = with_verdicts(tables["unilateral"], config.verdicts).merge(claims)
    masked = table["u_standard"] > config.verdicts.conclusive_ratio * table["u_lab"]
    alone = table.groupby("point_no")["lab"].transform("size") == 1
    table["conclusive"] = ~((masked | alone) & (table["verdict"] == "pass"))
    # A result that alone makes the reference value or the link is compared with nothing here.
    table["tested"] = (
        table.groupby("point_no")["included"].transform("sum").gt(1) | ~table["included"]
    )
    # A shared source is not the laboratory's to enlarge.
    factor, own = table.pop("factor").astype(float), table.pop("u_own")
    table["u_min"] = np.sqrt(table["u_lab"] ** 2 + (factor**2 - 1) * own**2)
    table = with_relative(table, tables["points"], "d", "u", "U")
    return {
        "equivalence": table[_FIRST + [name for name in table if name not in _FIRST]],
        "pairwise": pd.concat(map(_pairwise, points_of(tables)), ignore_index=True),
        "summary": _summary(table, tables["labs"]),
    }


def _pairwise(point: Point) -> pd.DataFrame:
    """The reference value drops out of a difference of two results."""
    rows, columns = np.nonzero(~np.eye(len(point.labs), dtype=bool))
    labs, values = np.array(point.labs, dtype=object), point.results.values
    d = values[rows] - values[columns]
    expanded = COVERAGE * point.results.pairwise_u()[rows, columns]
    names = {"point_no": point.number, "lab": labs[rows], "other": labs[columns]}
    return pd.DataFrame({**names, "d": d, "U": expanded, "En": normalised_error(d, expanded)})


def _summary(equivalence: pd.DataFrame, labs: pd.DataFrame) -> pd.DataFrame:
    """`factor` is the most by which a claim would have to grow to pass at every point."""
    marked = equivalence.assign(
        passes=equivalence["verdict"] == "pass",
        warnings=equivalence["verdict"] == "warning",
        fails=equivalence["verdict"] == "fail",
        inconclusive=~equivalence["conclusive"],
        size=equivalence["En"].abs(),
        factor=equivalence["u_min"] / equivalence["u_lab"],
    )
    counts = {name: (name, "sum") for name in ("passes", "warnings", "fails", "inconclusive")}
    summary = marked.groupby("lab", as_index=False).agg(
        points=("d", "size"), **counts, worst_En=("size", "max"), factor=("factor", "max")
    )
    return labs[["lab"]].merge(summary)
