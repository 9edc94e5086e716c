"""A budget as a laboratory states it, before it is held against the laboratory's results."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from math import hypot, nan
from typing import NamedTuple

from keycomp.core.problems import Place
from keycomp.reading import units
from keycomp.reading.record.uses import SheetRecord
from keycomp.reading.sheets.grid import Position

MOST_COMPONENTS = 200

Key = str | tuple[float, float]
"""A name, or the lowest and highest value on an axis."""
Keys = dict[str, Key]
"""What a budget is for, by the columns of the readings: a laboratory, a point, a run and so on."""


class Contribution(NamedTuple):
    """One component's part of an uncertainty. `step` is one unit of its last digit."""

    component: str
    amount: float
    step: float
    unit: str
    row: int
    column: int
    type: str = ""
    dof: float = nan


class StatedBudget(NamedTuple):
    """The contributions to the uncertainty of the results that have these keys."""

    keys: Keys
    contributions: list[Contribution]


@dataclass
class BudgetVersion:
    """One way to read a table, such as `the column u times the sensitivity coefficient`."""

    budgets: list[StatedBudget]
    relative: bool = False
    """The table says that its figures are relative."""
    needs_proof: bool = False
    """No header supports this reading, so it counts only if it gives the stated uncertainty."""
    unclear: list[tuple[int, int]] = field(default_factory=list)
    """The row and column of each contribution that is no number."""
    expanded: bool = False
    """The header says that the figures are expanded uncertainties, but gives no k."""
    header: str = ""
    """The header of the figures. The bracket in `u(nm)` may hold their unit, or a symbol."""
    sums: list[Position] = field(default_factory=list)
    """The figures that were left out because they sum up others."""


@dataclass
class Enclosure:
    """A table that a laboratory sent with its results."""

    record: SheetRecord
    place: Place
    titles: list[str] = field(default_factory=list)
    """The texts above the table, the nearest first, and then the name of its sheet."""
    result_sheets: set[str] = field(default_factory=set)
    """The sheets of its file that have results."""
    lab: str = ""
    """The laboratory that `files` sets for its file."""


@dataclass
class BudgetTable(Enclosure):
    """A table of budgets, with the ways to read it. The most likely way comes first."""

    versions: list[BudgetVersion] = field(default_factory=list)
    is_beside: bool = False
    area: str = ""
    """Its rows, as `ignore` names them."""
    is_announced: bool = True
    """A title, a header or form.budget says that it is a budget. Otherwise it has to add up."""
    bare_units: list[str] = field(default_factory=list)
    """The units in which its file gives uncertainties. A figure without a unit may be in one."""
    figures: dict[Position, str] = field(default_factory=dict)
    """The figures that no header or label shows to be auxiliary, each with its column's kind."""

    def left_over(self, version: BudgetVersion) -> list[Position]:
        """Return the figures that this way to read the table does not account for."""
        used = {(p.row, p.column) for budget in version.budgets for p in budget.contributions}
        kinds = {"", *(self.figures.get(cell, "") for cell in used)}
        # The total under the components may stand in a column that only another version reads.
        last = max(row for row, _ in used)
        used.update(version.sums, (c for own in self.versions for c in own.sums if c[0] > last))
        rows = {row for row, _ in used}
        # Another kind of figure in a row that was read only says the same in another way.
        return [
            cell
            for cell, kind in self.figures.items()
            if cell not in used and (kind in kinds or cell[0] not in rows)
        ]


def with_and_without_sum(version: BudgetVersion) -> Iterator[BudgetVersion]:
    """Yield the version as it stands, and without the figures that sum up others.

    That finds the combined uncertainty and subtotals under any name and in any language.
    """
    cut, dropped = _without(version, _before_total)
    if all(dropped):
        # A smaller figure after the total may be a component, so it is not taken for a sum.
        sums = [(p.row, p.column) for own in dropped for p in own if p.amount >= own[0].amount]
        needs_proof = version.needs_proof or max(map(len, dropped)) > 1
        yield replace(version, budgets=cut, needs_proof=needs_proof, sums=sums)
    yield version
    # A component can equal a subtotal by chance. So these ways come last, and what they leave out
    # is not entered in `sums`, so that a warning names it.
    for keep in (_without_subtotals, lambda parts: _without_subtotals(parts[::-1])[::-1]):
        cut, dropped = _without(version, keep)
        if all(dropped):
            yield replace(version, budgets=cut, needs_proof=True)


def _without(
    version: BudgetVersion, keep: Callable[[list[Contribution]], list[Contribution]]
) -> tuple[list[StatedBudget], list[list[Contribution]]]:
    """Return the budgets with the figures that `keep` returns, and the other figures of each."""
    cut = [StatedBudget(keys, keep(parts)) for keys, parts in version.budgets]
    kept = {(part.row, part.column) for _, parts in cut for part in parts}
    return cut, [[p for p in own if (p.row, p.column) not in kept] for _, own in version.budgets]


def _before_total(contributions: list[Contribution]) -> list[Contribution]:
    return contributions[: max(_sums(contributions, restart=False), default=None)]


def _without_subtotals(contributions: list[Contribution]) -> list[Contribution]:
    subtotals = set(_sums(contributions, restart=True))
    return _before_total([part for n, part in enumerate(contributions) if n not in subtotals])


def _sums(contributions: list[Contribution], restart: bool) -> Iterator[int]:
    """Yield the position of each figure that is the root sum of squares of those before it.

    With `restart`, only the figures since the last such sum are counted.
    """
    combined, count = 0.0, 0
    for position, part in enumerate(contributions):
        factor = _factor(part.unit, contributions[0].unit)
        amount = part.amount * factor
        rounding = max(min(part.step * factor, 0.06 * combined), 0.01 * combined)
        is_sum = count > 1 and combined > 0 and abs(amount - combined) <= rounding
        if is_sum:
            yield position
        combined, count = (0.0, 0) if is_sum and restart else (hypot(combined, amount), count + 1)


def _factor(unit: str, to: str) -> float:
    is_convertible = unit and to and unit != to and units.same_dimension(unit, to)
    return units.factor(unit, to) if is_convertible else 1.0
