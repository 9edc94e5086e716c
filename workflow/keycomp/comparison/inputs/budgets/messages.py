"""The warnings about a budget. None of them stops a build, since no result depends on a budget."""

from dataclasses import dataclass
from itertools import groupby

from keycomp.comparison.inputs.advice import MOST_OFFERED, advice_for
from keycomp.comparison.inputs.budgets.choosing import AppliedBudget, BudgetChoice
from keycomp.comparison.inputs.budgets.matching import ReadingIndex
from keycomp.comparison.inputs.submissions.enclosures.stated import BudgetTable, StatedBudget
from keycomp.core.problems import MINOR, ORDINARY, Place, Problem, Problems, Remedy
from keycomp.reading.remedies import FILL_IN, settle
from keycomp.reading.sheets.cell import quote
from keycomp.reading.sheets.grid import Position

_MOST_NAMED = 8  # ranges in a message


def with_unit(size: float, unit: str) -> str:
    return f"{size:.3g}" if unit in ("", "1") else f"{size:.3g} {unit}"


@dataclass(frozen=True)
class BudgetWarnings:
    """Gives the warnings about one table, and enters them in the record of its sheet."""

    table: BudgetTable
    index: ReadingIndex
    problems: Problems

    def unused(self, reason: str, more: str = "") -> None:
        """Warn that the table is left out of the report. `more` is a further sentence."""
        found = f"This table was not used as an uncertainty budget: {reason}. {more}".strip()
        advice = "If it is one, ask the laboratory to use the template. If it is none, ignore it."
        fix = self._lines(settle(advice, ignore=[self.table.area or self.table.place.cell]))
        self._warn(self.table.place, found, fix, cause=found)

    def of_nobody(self) -> None:
        """Warn that the table does not say whose it is."""
        found = "This uncertainty budget was not used: it is not clear which laboratory it is from."
        fix = self._lines(settle("Name the laboratory.", set={"lab": FILL_IN}))
        self._warn(self.table.place, found, fix)

    def about(self, choice: BudgetChoice) -> None:
        """Warn of each budget that does not add up, or that has no result to go with."""
        left_over = self.table.left_over(choice.version)
        has_unread = bool(left_over or choice.version.unclear or choice.without_result)
        for budget in (budget for budget in choice.applied if not budget.adds_up):
            self._of_difference(budget, has_unread)
        for stated in choice.without_point:
            found = (
                "This uncertainty budget was not used: it does not say which point it is for, "
                "and it gives the stated uncertainty at none of them."
            )
            self._warn(self._start(stated), found, "Ask the laboratory about it.")
        for stated in () if self.table.is_beside else choice.without_result:
            found = "This uncertainty budget was not used: there is no result for its point."
            fix = "Check the point and its unit with the laboratory."
            self._warn(self._start(stated), found, fix, MINOR)
        sheet = self.table.record.sheet
        for row, column in choice.version.unclear:
            shown = quote(sheet.shown(row)[column])
            found = f"{shown} is no clear number, so this component is left out of the budget."
            fix = "If the component matters, ask the laboratory for its value."
            self._warn(sheet.place(row, column), found, fix, MINOR, "unclear component")
        self._of_left_over(left_over)

    def of_points_without(self, lab: str, positions: list[int]) -> None:
        """Warn that a laboratory has a budget, but not at the points of these readings."""
        more = f" and {len(positions) - 1} more of its points" if len(positions) > 1 else ""
        point = self.index.point_label(positions[0])
        found = f"{lab} has an uncertainty budget, but none was read for {point}{more}."
        fix = "If the protocol asks for one there, ask the laboratory to send it in the template."
        self._warn(self.table.place, found, fix, MINOR, "points without a budget")

    def _of_left_over(self, cells: list[Position]) -> None:
        if not cells:
            return
        sheet = self.table.record.sheet
        # Each run of cells down a column is named as one range.
        ordered = enumerate(sorted(cells, key=lambda cell: cell[::-1]))
        runs = groupby(ordered, lambda entry: (entry[1][1], entry[1][0] - entry[0]))
        areas = [sheet.area([row for _, (row, _) in run], [column]) for (column, _), run in runs]
        named = ", ".join(areas[:_MOST_NAMED]) + (" and more" if areas[_MOST_NAMED:] else "")
        found = f"These figures of an uncertainty budget were not read: {named}."
        advice = (
            "If they are contributions, ask the laboratory which component and point each is for. "
            "If they are not, ignore them."
        )
        fix = self._lines(settle(advice, ignore=areas[:MOST_OFFERED]))
        self._warn(sheet.place(*cells[0]), found, fix)

    def _of_difference(self, budget: AppliedBudget, has_unread: bool) -> None:
        position = budget.positions[0]
        result, (lab, _) = self.index.results[position], self.index.lab_and_point(position)
        at = f" at {point}" if (point := self.index.point_label(position)) else ""
        combined, stated = (
            with_unit(u, result.unit) for u in (budget.combined.u(result), result.u)
        )
        found = (
            f"The components of the budget of {lab}{at} combine to {combined}, "
            f"but its stated standard uncertainty is {stated}."
        )
        fix = (
            "The stated uncertainty is used. Ask the laboratory which is right, "
            "and whether any components are correlated."
        )
        cause = f"budget of {lab}"
        if has_unread and budget.ratio < 1:
            found += " Some figures of this table were not read, which may explain the difference."
            fix = "The stated uncertainty is used. See the warning about those figures first."
            cause = f"partly read {cause}"
        self._warn(self._start(budget.stated), found, fix, cause=cause)

    def _start(self, budget: StatedBudget) -> Place:
        first = budget.contributions[0]
        return self.table.record.sheet.place(first.row, first.column)

    def _lines(self, remedy: Remedy) -> str:
        return advice_for(self.index.config, self.table.record.sheet.source, remedy)

    def _warn(
        self, place: Place, found: str, fix: str, rank: int = ORDINARY, cause: str = ""
    ) -> None:
        warning = Problem(place, found, fix, "warning", rank, cause)
        self.problems.extend([warning])
        self.table.record.found[place].append(warning)
