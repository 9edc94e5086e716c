"""The table of the laboratories' budgets, and the warnings where one does not add up."""

from collections import Counter
from collections.abc import Iterator, Mapping

import pandas as pd

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.inputs.budgets.choosing import AppliedBudget, choose
from keycomp.comparison.inputs.budgets.details import tabulate_details
from keycomp.comparison.inputs.budgets.matching import ReadingIndex
from keycomp.comparison.inputs.budgets.messages import BudgetWarnings, with_unit
from keycomp.comparison.inputs.submissions.enclosures.claims import Enclosures
from keycomp.comparison.inputs.submissions.enclosures.stated import BudgetTable
from keycomp.comparison.inputs.submissions.layout import LABELS
from keycomp.core.names import name_key
from keycomp.core.problems import Problems
from keycomp.reading.record.uses import CellUse

_COLUMNS = [
    *("lab", "point_no", "component", "u", "type", "dof", "budget_no", *LABELS),
    *("u_combined", "u_stated", "adds_up", "file", "sheet", "row", "cell"),
]

_AtPoint = list[tuple[BudgetTable, AppliedBudget]]


def tabulate_enclosures(
    config: Comparison,
    found: Enclosures,
    evaluated: pd.DataFrame,
    set_aside: pd.DataFrame,
    problems: Problems,
    laboratories: Mapping[str, str] | None = None,
) -> dict[str, pd.DataFrame]:
    """Return the tables `lab_budgets` and `lab_details` for the `evaluated` readings.

    The readings that are `set_aside` only tell whose a budget is. They get no rows.
    `laboratories` gives the laboratory of each entry, where a laboratory has several.
    """
    if evaluated.empty or not (found.budgets or found.details or config.participants):
        return {}
    index = ReadingIndex(config, evaluated, set_aside, laboratories or {})
    by_point: dict[tuple[str, int], _AtPoint] = {}
    for table in found.budgets:
        applied = _applied(table, index, problems)
        index.work += sum(len(budget.stated.contributions) for budget in applied)
        if not index.has_time:
            BudgetWarnings(table, index, problems).unused(
                "the study has too many budgets, so no later one is read"
            )
            break
        for budget in applied:
            by_point.setdefault(index.lab_and_point(budget.positions[0]), []).append(
                (table, budget)
            )
    _warn_of_gaps(by_point, index, problems)
    spellings = {name_key(name): name for name in reversed(found.components)}
    order = {lab: n for n, lab in enumerate(index.evaluated_labs)}
    keys = sorted(by_point, key=lambda key: (order[key[0]], key[1]))
    rows = [row for key in keys for row in _rows(by_point[key], index, spellings)]
    tables = {
        "lab_budgets": pd.DataFrame(rows, columns=_COLUMNS),
        "lab_details": tabulate_details(found.details, index, problems),
    }
    return {name: table for name, table in tables.items() if len(table)}


def _applied(table: BudgetTable, index: ReadingIndex, problems: Problems) -> list[AppliedBudget]:
    """Return a table's budgets at each point, and enter the cells that were used in the record."""
    scope, is_of_one = index.scope(table)
    warnings = BudgetWarnings(table, index, problems)
    if not index.labs_evaluated_in(scope):
        return []
    names_labs = table.is_beside or all("lab" in b.keys for b in table.versions[0].budgets)
    if not is_of_one and not names_labs:
        warnings.of_nobody()
        return []
    choice = choose(table, scope, index)
    if choice is None:
        warnings.unused("none of its columns gives the stated uncertainty")
    elif choice.unit_fault:
        warnings.unused("its figures are not contributions", choice.unit_fault)
    elif not choice.agreements and not table.is_announced:
        warnings.unused("it does not give the stated uncertainty")
    elif choice.is_far_off and not table.is_beside:
        warnings.unused(
            "its figures are far larger than the stated uncertainty", "Check their unit."
        )
    else:
        warnings.about(choice)
        _record_contributions(table, choice.applied, index)
        return choice.applied
    return []


def _warn_of_gaps(
    by_point: dict[tuple[str, int], _AtPoint], index: ReadingIndex, problems: Problems
) -> None:
    """Warn of each laboratory whose budgets cover only some of its points."""
    tables = {lab: budgets[0][0] for (lab, _), budgets in by_point.items()}
    # Where none of several laboratories has a budget, the protocol did not ask for one.
    asked = {point for _, point in by_point}
    for lab, table in tables.items():
        gaps = [
            position
            for point, position in index.points_of(lab).items()
            if (lab, point) not in by_point and (point in asked or len(tables) == 1)
        ]
        if gaps:
            BudgetWarnings(table, index, problems).of_points_without(lab, gaps)


def _record_contributions(
    table: BudgetTable, applied: list[AppliedBudget], index: ReadingIndex
) -> None:
    """Enter each cell that gave a contribution in the record, with its size if it has only one."""
    counts = Counter(id(budget.stated) for budget in applied)
    for budget in {id(own.stated): own for own in applied}.values():
        result = index.results[budget.positions[0]]
        sizes = budget.combined.contributions(result)
        for part, size in zip(budget.stated.contributions, sizes, strict=True):
            content = with_unit(size, result.unit) if counts[id(budget.stated)] == 1 else ""
            use = CellUse("read", f"budget: {part.component}", content)
            table.record.marked[part.row, part.column] = use


def _rows(budgets: _AtPoint, index: ReadingIndex, spellings: dict[str, str]) -> Iterator[tuple]:
    """Yield the rows of one laboratory at one point. Budgets that are alike count once."""
    distinct: dict[tuple, tuple[BudgetTable, AppliedBudget, list[float], list[int]]] = {}
    # Beside a whole budget, a table of one line only repeats the combined uncertainty.
    has_whole = any(own.adds_up and own.stated.contributions[1:] for _, own in budgets)
    for table, budget in budgets:
        if has_whole and budget.adds_up and not budget.stated.contributions[1:]:
            continue
        sizes = budget.combined.contributions(index.results[budget.positions[0]])
        names = (name_key(part.component) for part in budget.stated.contributions)
        key = (budget.adds_up, *zip(names, (f"{size:.3g}" for size in sizes), strict=True))
        distinct.setdefault(key, (table, budget, sizes, []))[3].extend(budget.positions)
    labels = [index.labels(positions) for *_, positions in distinct.values()]
    telling = [len(set(column)) > 1 for column in zip(*labels, strict=True)]
    for number, (table, budget, sizes, _) in enumerate(distinct.values(), 1):
        position = budget.positions[0]
        result, divisor = index.results[position], index.divisor(position)
        own = [
            label if tells else "" for label, tells in zip(labels[number - 1], telling, strict=True)
        ]
        totals = (budget.combined.u(result) / divisor, result.u / divisor, budget.adds_up)
        for part, size in zip(budget.stated.contributions, sizes, strict=True):
            name = spellings.setdefault(name_key(part.component), part.component)
            cell = table.record.sheet.place(part.row, part.column).cell
            yield (
                *(*index.lab_and_point(position), name, size / divisor, part.type, part.dof),
                *(number, *own, *totals, table.place.file, table.place.sheet, part.row, cell),
            )
