"""Finds the columns whose root sum of squares is the stated uncertainty."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from keycomp.comparison.inputs.submissions.enclosures.combining import (
    CombinedBudget,
    Convention,
    StatedResult,
)
from keycomp.comparison.inputs.submissions.enclosures.context import BudgetContext
from keycomp.comparison.inputs.submissions.enclosures.stated import Contribution
from keycomp.comparison.inputs.submissions.enclosures.words import is_named_as_uncertainty
from keycomp.reading.units import UnitError

_ROWS_TRIED, _MOST_SEARCHED = 15, 30
_NEEDED = 0.2  # of the stated uncertainty
# How far the sum may lie from the stated uncertainty, even where rounding would explain more.
_FOR_ALL_COLUMNS, _FOR_SOME_COLUMNS = 0.3, 0.05


@dataclass(frozen=True)
class Candidate:
    """A column of numbers beside the results, with its contribution in each row that has one."""

    index: int
    header: str
    parts: dict[int, Contribution]
    only_if_needed: bool = False
    """It can well be something else, such as the room temperature."""


@dataclass(frozen=True)
class ColumnsOfBudget:
    """The columns that are components, and how their figures are to be taken."""

    columns: list[Candidate]
    convention: Convention


def find_components(
    candidates: list[Candidate],
    results: dict[int, StatedResult],
    conventions: list[Convention],
    context: BudgetContext,
    is_announced: bool,
) -> ColumnsOfBudget | None:
    """Return the columns that give the stated uncertainty, or else those named as components.

    `is_announced` says that a title speaks of a budget.
    """
    rows = sorted({row for column in candidates for row in column.parts} & results.keys())
    sample = {row: results[row] for row in rows[:: -(-len(rows) // _ROWS_TRIED) or 1]}
    listed = [column for column in candidates if context.is_listed(column.header)]
    for convention in conventions if sample else ():
        if found := _adding_up(candidates, listed, sample, convention):
            return ColumnsOfBudget(found, convention)
    named = [c for c in candidates if c in listed or is_named_as_uncertainty(c.header)]
    if is_announced and not named and sample:
        shares = {column.index: _shares(column, sample, conventions[0]) for column in candidates}
        named = [c for c in candidates if not c.only_if_needed and _is_small(shares[c.index] / 3)]
    return ColumnsOfBudget(named, conventions[0]) if listed or len(named) > 1 else None


def _adding_up(
    candidates: list[Candidate],
    listed: list[Candidate],
    sample: dict[int, StatedResult],
    convention: Convention,
) -> list[Candidate]:
    """Return the largest set of columns that gives the stated uncertainty in most rows."""
    shares = {column.index: _shares(column, sample, convention) for column in candidates}
    required = {column.index for column in listed}
    small = [c for c in candidates if c.index in required or _is_small(shares[c.index])]
    plain = [c for c in small if c.index in required or not c.only_if_needed]
    # A column that vanishes in the sum is not needed, whatever the others give.
    kept = {column.index for column in plain}
    small = [c for c in small if c.index in kept or np.nanmax(shares[c.index]) >= _NEEDED]
    for columns, tolerance in _subsets(plain, small):
        indices = {column.index for column in columns}
        if len(columns) < 2 or not required <= indices:
            continue
        own = np.array([shares[index] for index in indices])
        sums = np.sqrt(np.nansum(own**2, axis=0))
        filled = np.sum(~np.isnan(own), axis=0) > 1
        near = [row for row, total in zip(sample, sums, strict=True) if abs(total - 1) <= tolerance]
        agreeing = sum(_gives(columns, row, sample[row], convention) for row in near)
        if 2 * agreeing > filled.sum() > 0:
            return columns
    return []


def _subsets(
    plain: list[Candidate], small: list[Candidate]
) -> Iterator[tuple[list[Candidate], float]]:
    """Yield all columns, then all but one, and then each run of neighbours, the longest first."""
    yield plain, _FOR_SOME_COLUMNS
    yield small, _FOR_SOME_COLUMNS
    for columns in (plain, small) if len(small) <= _MOST_SEARCHED else ():
        for some in combinations(columns, max(len(columns) - 1, 0)):
            yield list(some), _FOR_SOME_COLUMNS
        for length in range(len(columns) - 2, 1, -1):
            for start in range(len(columns) - length + 1):
                yield columns[start : start + length], _FOR_SOME_COLUMNS
    yield plain, _FOR_ALL_COLUMNS


def _shares(
    column: Candidate, sample: dict[int, StatedResult], convention: Convention
) -> np.ndarray:
    """Return each figure of a column as a part of its row's uncertainty."""
    shares = np.full(len(sample), np.nan)
    for position, (row, result) in enumerate(sample.items()):
        if row in column.parts:
            try:
                budget = CombinedBudget([column.parts[row]], convention, result.unit)
                shares[position] = min(budget.u(result) / result.u, 1e6)
            except UnitError:
                shares[position] = 1e6
    return shares


def _is_small(shares: np.ndarray) -> bool:
    """Tell whether a column lies within the uncertainty in most rows, as a component must."""
    return bool(np.sum(shares <= 1 + _FOR_ALL_COLUMNS) > np.sum(shares > 1 + _FOR_ALL_COLUMNS))


def _gives(
    columns: list[Candidate], row: int, result: StatedResult, convention: Convention
) -> bool:
    parts = [column.parts[row] for column in columns if row in column.parts]
    return len(parts) > 1 and CombinedBudget(parts, convention, result.unit).gives(result)
