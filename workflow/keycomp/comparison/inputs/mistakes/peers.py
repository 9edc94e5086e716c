"""Compares a reading with those of the other laboratories, and words one warning for many."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from keycomp.core.problems import SERIOUS, Place, Problems

MEASURAND = ["point", "artefact", "sensor"]
SERIES = ["lab", "artefact", "sensor", "run"]

# Distances in standard deviations, from both sides' uncertainties and the others' spread.
NEAR = 3
FAR = 5
GROSS = 20

_QUANTILES = {"min": 0, "lower": 0.25, "median": 0.5, "upper": 0.75, "max": 1}
_NORMAL_IQR = 1.349


def peers(table: pd.DataFrame, column: str, keys: list[str]) -> pd.DataFrame:
    """Return n, min, median, max and a robust spread of the others' `column`, for each row.

    Each laboratory counts once among the rows with the same `keys`. With no other, all is NaN.
    """
    by_lab = table.groupby([*keys, "lab"])
    own = by_lab[column].median()
    group = own.groupby(level=keys).ngroup().to_numpy()
    order = np.lexsort((own, group))
    ordered, position = own.to_numpy()[order], np.argsort(order)
    first, n = np.searchsorted(group[order], group), np.bincount(group)[group] - 1

    def other(rank: np.ndarray) -> np.ndarray:
        """Return the value of that rank in the group, stepping over the laboratory's own."""
        index = first + rank.astype(int)
        return np.where(n > 0, ordered.take(index + (index >= position), mode="clip"), np.nan)

    found = pd.DataFrame({"n": n})
    for name, quantile in _QUANTILES.items():
        rank = quantile * (n - 1)
        below, above = other(np.floor(rank)), other(np.ceil(rank))
        found[name] = below + (above - below) * (rank % 1)
    found["spread"] = (found.pop("upper") - found.pop("lower")) / _NORMAL_IQR
    return found.iloc[by_lab.ngroup()].set_axis(table.index)


def throughout(table: pd.DataFrame, condition: pd.Series, points: int) -> pd.Series:
    """Mark each series that has at least that many points and meets the condition at all."""
    series = table.assign(met=condition).groupby(SERIES)
    return series["met"].transform("all") & (series["point"].transform("nunique") >= points)


def warn(
    rows: pd.DataFrame,
    cell: str,
    found: Callable[[Any], str],
    fix: str | Callable[[Any], str],
    problems: Problems,
    rank: int = SERIOUS,
) -> None:
    """Warn once for each laboratory, in the words of its first row, at the column `cell`."""
    for _, own in rows.groupby("lab"):
        first = next(own.itertuples())
        text, advice = found(first), fix if isinstance(fix, str) else fix(first)
        for place in own[["file", "sheet", cell]].itertuples(index=False):
            problems.warn(Place(*place), text, advice, rank)
