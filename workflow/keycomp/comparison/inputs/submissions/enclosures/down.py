"""Reads a budget that has a row for each component, as the GUM lays it out."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import nan

from keycomp.comparison.inputs.submissions.enclosures.context import BudgetContext
from keycomp.comparison.inputs.submissions.enclosures.headings import BudgetColumn
from keycomp.comparison.inputs.submissions.enclosures.stated import (
    BudgetVersion,
    Contribution,
    Keys,
    StatedBudget,
    with_and_without_sum,
)
from keycomp.comparison.inputs.submissions.enclosures.words import (
    OF_THE_RESULT,
    Role,
    is_total,
    says_expanded,
    says_relative,
    split_unit,
    type_in,
    unit_alone,
)
from keycomp.reading.numbers import Written
from keycomp.reading.sheets.grid import Fault, Row, as_text

_EMPTIEST = 20  # cells for each one that is filled
_MOST_UNKNOWN = 8  # columns with unknown headers that are tried
_MOST_ALIKE = 3  # columns of one role that are tried for a point


@dataclass(frozen=True)
class ComponentRow:
    """A row of the table that names a component."""

    number: int
    cells: Row
    name: str
    keys: Keys
    type: str


@dataclass(frozen=True)
class _Recipe:
    """Which column gives the contributions, and what is done to it."""

    role: Role
    position: int = 0
    multiplied: bool = False
    divided: bool = False
    in_units_of_rows: bool = False


def component_rows(
    body: dict[int, Row], name: int, columns: list[BudgetColumn], context: BudgetContext
) -> list[ComponentRow]:
    """Return the rows of components, without those that sum them up and what follows the last."""
    rows: list[ComponentRow] = []
    keys: Keys = {}
    heading, end = "", None
    key_columns = [column for column in columns if column.holds in context.keys]
    types = [column.index for column in columns if column.role == "type"]
    for number, cells in body.items():
        for column in (c for c in key_columns if c.index in cells and len(cells) > 1):
            keys = keys | {
                column.holds: context.key(column.holds, cells[column.index], column.unit)
            }
        text = "" if isinstance(cells.get(name), Fault) else as_text(cells.get(name, ""))
        if len(cells) == 1:
            title = as_text(cells[min(cells)])
            heading, keys = type_in(title) or heading, keys | context.keys_in(title)
        elif is_total(text):
            end = end if type_in(text) else len(rows)
        elif text and (rows or context.column_of(text) not in OF_THE_RESULT):
            stated = type_in(as_text(cells.get(types[0], ""))) if types else ""
            rows.append(ComponentRow(number, cells, text, keys, stated or type_in(text) or heading))
    return rows[:end] if end and rows[end - 1].keys == keys else rows


def versions_down(
    rows: list[ComponentRow], columns: list[BudgetColumn], context: BudgetContext
) -> Iterator[BudgetVersion]:
    """Yield the ways to read the table, the most likely first."""
    groups = _groups(columns)
    if len(groups) * len(rows) > _EMPTIEST * sum(len(row.cells) for row in rows):
        return  # So sparse a table is no budget, and it would take long to go through.
    for recipe in _recipes([by_role for _, by_role in groups], rows):
        budgets: dict[tuple, StatedBudget] = {}
        amounts, unclear = [], []
        for keys, by_role in groups:
            if len(by_role.get(recipe.role, ())) <= recipe.position:
                continue
            amounts.append(by_role[recipe.role][recipe.position])
            own = {role: alike[0] for role, alike in by_role.items()}
            own["other"] = amounts[-1]
            for row in rows:
                if part := _contribution(row, own, recipe, context):
                    both = row.keys | keys
                    budget = budgets.setdefault(tuple(both.items()), StatedBudget(both, []))
                    budget.contributions.append(part)
                elif context.is_unclear(row.cells.get(amounts[-1].index)):
                    unclear.append((row.number, amounts[-1].index))
        if not budgets:
            continue
        relative = says_relative(amounts[0].text)
        expanded = amounts[0].k == 1 and says_expanded(amounts[0].text)
        yield from with_and_without_sum(
            BudgetVersion(
                list(budgets.values()), relative, recipe.role == "other", unclear, expanded
            )
        )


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


def _recipes(
    groups: list[dict[Role, list[BudgetColumn]]], rows: list[ComponentRow]
) -> Iterator[_Recipe]:
    roles = {role for by_role in groups for role in by_role}
    has_inputs = "sensitivity" in roles or {"contribution", "uncertainty"} <= roles
    has_units = "unit" in roles or any(split_unit(row.name).unit for row in rows)
    amounts: tuple[Role, ...] = ("contribution", "uncertainty", "other")
    for role in amounts:
        count = max(len(by_role.get(role, ())) for by_role in groups)
        is_input = role != "contribution"
        # Beside sensitivity coefficients, the unit of a row is mostly that of its input.
        units = [not has_inputs, has_inputs] if has_units else [False]
        most = _MOST_UNKNOWN if role == "other" and len(groups) == 1 else _MOST_ALIKE
        for position in range(min(count, most)):
            for multiplied in [True, False] if is_input and "sensitivity" in roles else [False]:
                for divided in [False, True] if is_input and "divisor" in roles else [False]:
                    for by_rows in [True, False] if multiplied else units:
                        yield _Recipe(role, position, multiplied, divided, by_rows)


def _contribution(
    row: ComponentRow, columns: dict[Role, BudgetColumn], recipe: _Recipe, context: BudgetContext
) -> Contribution | None:
    """Return a row's contribution. `columns` has the column of the figure under `other`."""

    def number(role: Role) -> Written | None:
        return context.number(row.cells.get(columns[role].index)) if role in columns else None

    column, amount = columns["other"], number("other")
    if not amount:
        return None
    factor, step, unit = 1 / column.k, amount.step, amount.unit or column.unit
    if recipe.in_units_of_rows:
        unit = unit or _unit_of_row(row, columns, context)
    if recipe.divided and (divisor := number("divisor")) and divisor.value:
        factor = 1 / abs(divisor.value)
    if recipe.multiplied and (sensitivity := number("sensitivity")):
        factor *= abs(sensitivity.value)
        if sensitivity.value % 1:
            step += abs(amount.value) * sensitivity.step / abs(sensitivity.value)
        per = sensitivity.unit or columns["sensitivity"].unit or _unit_beside(row, columns)
        if unit and per and context.fits(f"({per})*({unit})"):
            unit = f"({per})*({unit})"
        elif not (recipe.in_units_of_rows and unit and context.fits(unit)):
            unit = ""
    dof = number("dof")
    freedom = dof.value if dof and dof.value > 0 else nan
    size = abs(amount.value) * factor
    return Contribution(
        row.name, size, step * factor, unit, row.number, column.index, row.type, freedom
    )


def _unit_of_row(
    row: ComponentRow, columns: dict[Role, BudgetColumn], context: BudgetContext
) -> str:
    if "unit" in columns and (stated := as_text(row.cells.get(columns["unit"].index, ""))):
        return unit_alone(stated)
    # A bracket after a name may also hold a symbol, as in `Height (h)`.
    unit = split_unit(row.name).unit
    return unit if unit and context.fits(unit) else ""


def _unit_beside(row: ComponentRow, columns: dict[Role, BudgetColumn]) -> str:
    """Return the unit in the cell to the right of the sensitivity coefficient, if it is a rate."""
    text = as_text(row.cells.get(columns["sensitivity"].index + 1, ""))
    return unit_alone(text) if "/" in text else ""
