"""Degrees of equivalence with their findings, pairwise ones, and a summary of each laboratory."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from keycomp.comparison.analysis.cmc import cmc_table
from keycomp.comparison.analysis.columns import relative_bases, with_parts_of_u, with_relative_to
from keycomp.comparison.analysis.finding_notes import finding_notes
from keycomp.comparison.analysis.outcome import reported, stacked
from keycomp.comparison.analysis.point import Point, points_of
from keycomp.comparison.analysis.summary import summary_table
from keycomp.comparison.config.comparison import Comparison
from keycomp.core.processed import Tables
from keycomp.stats.difference import ordered_pairs

_COLUMNS = [
    *("point_no", "lab", "d", "u", "U", "En", "verdict", "conclusive", "finding", "because", "k"),
    *("included", "weight", "U_tau", "d_loo", "U_loo", "u_lab", "u_standard", "u_rest"),
    *("tested", "u_min", "explanation", "pulls"),
]
_PAIRS_AT_ONCE = 2000


def compute_equivalence(config: Comparison, tables: Tables) -> Tables:
    """Return the public tables of results, from the working table `unilateral`."""
    table = tables["unilateral"].merge(
        tables["results"][["point_no", "lab", "u_own", "u_standard"]]
    )
    masked = table["u_standard"] > config.verdicts.conclusive_ratio * table["u_lab"]
    alone = table.groupby("point_no")["lab"].transform("size") == 1
    table["conclusive"] = ~((masked | alone) & (table["verdict"] == "pass"))
    table["tested"] = table["En_without"].notna()
    # A shared source is not the laboratory's to enlarge.
    growth = table["factor"].astype(float) ** 2 - 1
    table["u_min"] = np.sqrt(table["u_lab"] ** 2 + growth * table["u_own"] ** 2)
    bases = relative_bases(config, table, tables)
    equivalence = with_relative_to(table[_COLUMNS], bases, "d", "u", "U")
    cmc = {"cmc": cmc_table(tables["claims"], table)} if config.cmc else {}
    return {
        **cmc,
        "equivalence": with_parts_of_u(config, equivalence, tables),
        "pairwise": stacked(part for p in points_of(tables) for part in _pairwise(config, p)),
        "summary": summary_table(table, tables["labs"], config.verdicts),
        "finding_notes": finding_notes(config, table, tables["labs"]),
    }


def _pairwise(config: Comparison, point: Point) -> Iterator[dict[str, Any]]:
    """Yield the differences of all pairs of results. The reference value drops out of them."""
    rows, others = ordered_pairs(len(point.labs))
    labs = np.array(point.labs, dtype=object)
    # Each pair has a component for every source, so all pairs at once would fill the memory.
    for block in np.array_split(np.arange(len(rows)), len(rows) // _PAIRS_AT_ONCE + 1):
        first, second = rows[block], others[block]
        found = reported(config, point, point.results[first] - point.results[second])
        names = {"point_no": point.number, "lab": labs[first], "other": labs[second]}
        yield names | {"d": found.d, "U": found.U, "En": found.en, "k": found.k}
