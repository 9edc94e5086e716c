"""A budget as a laboratory states it, before it is held against the laboratory's results."""

from dataclasses import dataclass, field, replace
from math import hypot, nan
from typing import NamedTuple

from keycomp.core.problems import Place
from keycomp.reading.record.uses import Position, SheetRecord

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
        used.update(*(own.sums for own in self.versions))
        rows = {row for row, _ in used}
        # Another kind of figure in a row that was read only says the same in another way.
        return [
            cell
            for cell, kind in self.figures.items()
            if cell not in used and (kind in kinds or cell[0] not in rows)
        ]


def with_and_without_sum(version: BudgetVersion) -> list[BudgetVersion]:
    """Return the version, and before it one that ends where a figure sums up those before it.

    That finds the combined uncertainty under any name and in any language.
    """
    cut = [StatedBudget(keys, _before_sum(parts)) for keys, parts in version.budgets]
    pairs = zip(version.budgets, cut, strict=True)
    dropped = [whole.contributions[len(own.contributions) :] for whole, own in pairs]
    if not all(dropped):
        return [version]
    needs_proof = version.needs_proof or max(map(len, dropped)) > 1
    # A smaller figure after the sum may be a component, so it is not taken for a further sum.
    sums = [(p.row, p.column) for rest in dropped for p in rest if p.amount >= rest[0].amount]
    return [replace(version, budgets=cut, needs_proof=needs_proof, sums=sums), version]


def _before_sum(contributions: list[Contribution]) -> list[Contribution]:
    combined = 0.0
    for position, part in enumerate(contributions):
        rounding = max(min(part.step, 0.06 * combined), 0.01 * combined)
        if position > 1 and combined and abs(part.amount - combined) <= rounding:
            return contributions[:position]
        combined = hypot(combined, part.amount)
    return contributions
