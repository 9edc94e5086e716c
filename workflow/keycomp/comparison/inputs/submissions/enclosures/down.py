"""Reads a budget that has a row for each component, as the GUM lays it out."""

from collections.abc import Iterator
from itertools import product

from keycomp.comparison.inputs.submissions.enclosures.context import BudgetContext
from keycomp.comparison.inputs.submissions.enclosures.headings import BudgetColumn
from keycomp.comparison.inputs.submissions.enclosures.recipes import (
    ComponentRow,
    Recipe,
    contribution_of,
    recipes,
)
from keycomp.comparison.inputs.submissions.enclosures.stated import (
    BudgetVersion,
    Keys,
    StatedBudget,
    with_and_without_sum,
)
from keycomp.comparison.inputs.submissions.enclosures.words import (
    OF_THE_RESULT,
    Role,
    is_of_input,
    is_total,
    may_be_limits,
    says_correlation,
    says_expanded,
    says_relative,
    type_in,
)
from keycomp.reading.sheets.cell import Fault, as_text
from keycomp.reading.sheets.grid import Row

_EMPTIEST = 20  # cells for each one that is filled


def component_rows(
    body: dict[int, Row], name: int, columns: list[BudgetColumn], context: BudgetContext
) -> list[ComponentRow]:
    """Return the rows of components, without those that sum them up and what follows the last."""
    rows: list[ComponentRow] = []
    keys: Keys = {}
    heading, end = "", None
    key_columns = [column for column in columns if column.holds in context.keys]
    types = [column.index for column in columns if column.role == "type"]
    # A symbol such as K or U is an input quantity if it has a sensitivity coefficient.
    coefficients = {column.index for column in columns if column.role == "sensitivity"}
    for number, cells in body.items():
        for column in (c for c in key_columns if c.index in cells and len(cells) > 1):
            keys = keys | {
                column.holds: context.key(column.holds, cells[column.index], column.unit)
            }
        text = "" if isinstance(cells.get(name), Fault) else as_text(cells.get(name, ""))
        if len(cells) == 1:
            title = as_text(cells[min(cells)])
            heading, keys = type_in(title) or heading, keys | context.keys_in(title)
        elif is_total(text) and not (len(text) < 3 and cells.keys() & coefficients):
            end = end if type_in(text) else len(rows)
        elif says_correlation(text) and any(
            figure.value < 0 for figure in filter(None, map(context.number, cells.values()))
        ):
            continue  # This term lessens the sum, which no component does.
        elif text and (rows or context.column_of(text) not in OF_THE_RESULT):
            stated = type_in(as_text(cells.get(types[0], ""))) if types else ""
            named = type_in(text) if len(text) > 1 else ""  # The symbol `a` is no type.
            rows.append(ComponentRow(number, cells, text, keys, stated or named or heading))
    return rows[:end] if end and rows[end - 1].keys == keys else rows


def versions_down(
    rows: list[ComponentRow], columns: list[BudgetColumn], context: BudgetContext
) -> Iterator[BudgetVersion]:
    """Yield the ways to read the table, the most likely first."""
    groups = _groups(columns)
    if len(groups) * len(rows) > _EMPTIEST * sum(len(row.cells) for row in rows):
        return  # So sparse a table is no budget, and it would take long to go through.
    for recipe in recipes([by_role for _, by_role in groups], rows):
        budgets: dict[tuple, StatedBudget] = {}
        amounts, unclear = [], []
        for keys, by_role in groups:
            chosen = recipe.columns(by_role)
            amounts += [own["other"] for own in chosen]
            for row, own in product(rows, chosen):
                if faults := recipe.unclear(row, own, context):
                    unclear += [(row.number, index) for index in faults]
                elif part := contribution_of(row, own, recipe, context):
                    both = row.keys | keys
                    budget = budgets.setdefault(tuple(both.items()), StatedBudget(both, []))
                    budget.contributions.append(part)
        if not budgets:
            continue
        header = amounts[0].text
        relative, expanded = says_relative(header), amounts[0].k == 1 and says_expanded(header)
        # Where a component stands twice, two budgets may have been taken for one.
        repeats = any(len({p.component for p in own}) < len(own) for _, own in budgets.values())
        needs_proof = repeats or _needs_proof(recipe, amounts[0], columns)
        yield from with_and_without_sum(
            BudgetVersion(list(budgets.values()), relative, needs_proof, unclear, expanded, header)
        )


def _needs_proof(recipe: Recipe, amount: BudgetColumn, columns: list[BudgetColumn]) -> bool:
    """Tell whether the headers leave it open that the recipe gives contributions."""
    if recipe.role != "uncertainty":
        return recipe.role == "other"
    # Beside its estimate, an uncertainty is mostly that of an input, and needs a coefficient.
    has_inputs = any(c.role == "other" and is_of_input(c.text) for c in columns)
    is_of_an_input = has_inputs and not (recipe.multiplied or amount.keys)
    has_divisors = any(column.role == "divisor" for column in columns)
    return is_of_an_input or has_divisors or may_be_limits(amount.text, [c.text for c in columns])


def _groups(columns: list[BudgetColumn]) -> list[tuple[Keys, dict[Role, list[BudgetColumn]]]]:
    """Return the columns of each point by their roles, with those that all points share."""
    groups: dict[tuple, dict[Role, list[BudgetColumn]]] = {}
    for column in columns:
        groups.setdefault(tuple(column.keys.items()), {}).setdefault(column.role, []).append(column)
    shared = groups.pop((), {})
    for by_role in groups.values():
        # Beside the uncertainty of an input, that under a point is its contribution there.
        if "uncertainty" in shared and "uncertainty" in by_role:
            by_role.setdefault("contribution", by_role["uncertainty"])
    return [(dict(keys), shared | own) for keys, own in groups.items()] or [({}, shared)]
