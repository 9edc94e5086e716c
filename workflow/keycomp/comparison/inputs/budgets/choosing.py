"""Chooses the way to read a table of budgets that gives the stated uncertainties most often."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache, partial
from itertools import takewhile

from keycomp.comparison.inputs.budgets.matching import ReadingIndex
from keycomp.comparison.inputs.submissions.enclosures.combining import CombinedBudget, Convention
from keycomp.comparison.inputs.submissions.enclosures.stated import (
    BudgetTable,
    BudgetVersion,
    StatedBudget,
)
from keycomp.comparison.inputs.submissions.enclosures.words import says_relative, units_of_titles
from keycomp.reading import units
from keycomp.reading.headers import parse_header

_CLOSE = 0.02
_FAR = 8  # a little less than the smallest step between two units


@dataclass(frozen=True)
class AppliedBudget:
    """A budget at one point of one laboratory."""

    stated: StatedBudget
    combined: CombinedBudget
    positions: list[int]
    """The readings there, first the one whose uncertainty is nearest to the budget's."""
    adds_up: bool
    ratio: float
    """The root sum of squares divided by the stated uncertainty."""


@dataclass
class BudgetChoice:
    """What one way to read a table gives."""

    version: BudgetVersion
    convention: Convention
    applied: list[AppliedBudget] = field(default_factory=list)
    without_result: list[StatedBudget] = field(default_factory=list)
    without_point: list[StatedBudget] = field(default_factory=list)
    """The budgets that could be for several points, and give the uncertainty at none."""
    unit_fault: str = ""

    @property
    def agreements(self) -> int:
        return sum(budget.adds_up for budget in self.applied)

    @property
    def misfit(self) -> float:
        """Return the largest relative difference from a stated uncertainty that
        rounding explains.
        """
        return max((abs(own.ratio - 1) for own in self.applied if own.adds_up), default=0.0)

    @property
    def is_far_off(self) -> bool:
        """Tell whether the figures are so much too large everywhere that their unit is in doubt."""
        return min((own.ratio for own in self.applied), default=1.0) > _FAR

    def is_better_than(self, other: "BudgetChoice | None") -> bool:
        if other is None:
            return self.agreements > 0 or not self.version.needs_proof
        if self.agreements != other.agreements:
            return self.agreements > other.agreements
        # Coarse digits can let a wrong column pass, but it then fits far worse than the right one.
        return other.misfit > _CLOSE and self.misfit < other.misfit / 3


def choose(table: BudgetTable, scope: set[int], index: ReadingIndex) -> BudgetChoice | None:
    """Return the way to read a table that adds up most often, or else the most likely one."""
    best = None
    at_points = cache(lambda keys: index.at_points(dict(keys), scope))
    unit = index.results[min(scope)].unit
    for version in table.versions:
        for convention in _conventions(table, version, unit):
            choice = BudgetChoice(version, convention)
            try:
                for budget in takewhile(lambda _: index.has_time, version.budgets):
                    _apply(budget, at_points(tuple(budget.keys.items())), choice, index)
            except units.UnitError as error:
                choice = BudgetChoice(version, convention, unit_fault=str(error))
            if choice.is_better_than(best):
                best = choice
                is_whole = choice.agreements == len(choice.applied) and not choice.without_point
                if choice.applied and is_whole and choice.misfit <= _CLOSE:
                    return best
    return best


def _conventions(table: BudgetTable, version: BudgetVersion, unit: str) -> Iterator[Convention]:
    """Yield the ways to take figures without a unit, the most likely first."""
    if table.is_beside:  # Its convention was settled when its columns were found.
        yield Convention(relative=version.relative)
        return
    titles = table.titles
    relative = version.relative or any(map(says_relative, titles))
    titled = units_of_titles(titles, unit)
    bare = [*table.bare_units, ""]
    if relative:
        bare = [*filter(units.is_dimensionless, table.bare_units), "%", "1e-6", "1", ""]
    bare += units_of_titles([version.header], unit)
    parts = [part for budget in version.budgets for part in budget.contributions]
    has_bare = not all(part.unit for part in parts)
    factors = [header.k for title in titles if (header := parse_header(title)[0]).k]
    for k in dict.fromkeys([*factors, 2.0, 1.0] if version.expanded else [1.0, *factors]):
        for own in dict.fromkeys([*titled, *bare]) if has_bare else [""]:
            written = parts[0].unit or own
            # Beside a result in mg/kg, a figure in % is relative.
            is_part = (
                bool(units.fraction_kind(unit)) and written and not units.fraction_kind(written)
            )
            first = relative or bool(is_part)
            for as_part in [first, not first] if units.is_dimensionless(unit) else [False]:
                yield Convention(own, as_part, k)


def _apply(
    budget: StatedBudget, points: list[list[int]] | None, choice: BudgetChoice, index: ReadingIndex
) -> None:
    """Add a budget to the choice, at those of its possible points for which it is meant."""
    if points is None:
        choice.without_result.append(budget)
    if not points:
        return
    index.work += sum(map(len, points))
    combine = cache(partial(CombinedBudget, budget.contributions, choice.convention))
    applied = []
    for positions in points:
        combined = combine(index.results[positions[0]].unit)
        order = sorted(positions, key=partial(_distance, combined, index))
        nearest = index.results[order[0]]
        ratio = combined.u(nearest) / nearest.u
        applied.append(AppliedBudget(budget, combined, order, combined.gives(nearest), ratio))
    ratios = [own.ratio for own in applied]
    fitting = [own for own in applied if own.adds_up]
    if 2 * len(fitting) > len(applied) or (not fitting and max(ratios) <= 1.05 * min(ratios)):
        choice.applied += applied
    elif fitting:
        choice.applied += fitting
    else:
        choice.without_point.append(budget)


def _distance(combined: CombinedBudget, index: ReadingIndex, position: int) -> tuple[bool, float]:
    result = index.results[position]
    return not combined.gives(result), abs(combined.u(result) - result.u)
