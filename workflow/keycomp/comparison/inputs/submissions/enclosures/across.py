"""Reads a budget that has a column for each component and a row for each point."""

from collections.abc import Iterator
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
    is_total,
    role_of,
    says_relative,
    split_unit,
    type_in,
)
from keycomp.reading.sheets.cell import as_text
from keycomp.reading.sheets.grid import Row

_OF_RESULTS = ("value", "u", "U", "u_rel", "U_rel", "k", "dof", "date", "unit", "readings")


def is_auxiliary(column: BudgetColumn, context: BudgetContext) -> bool:
    """Tell whether a column is a key, a part of the result or a total."""
    is_known = column.holds in (*context.keys, *_OF_RESULTS) or column.holds.startswith("actual_")
    return is_known or is_total(column.text)


def component_columns(columns: list[BudgetColumn], context: BudgetContext) -> list[BudgetColumn]:
    """Return the columns that have the header and the unit of a component."""
    return [
        column
        for column in columns
        if column.text and not is_auxiliary(column, context)
        if not column.unit or context.fits(column.unit)
    ]


def versions_across(
    body: dict[int, Row], columns: list[BudgetColumn], context: BudgetContext
) -> Iterator[BudgetVersion]:
    """Yield the table without a last column that sums up the others, and then with it."""
    components = {column.index: column for column in component_columns(columns, context)}
    key_columns = [column for column in columns if column.holds in context.keys]
    about = {role_of(as_text(cells[min(cells)])): cells for cells in body.values()}
    types, freedoms, factors = (about.get(role, {}) for role in ("type", "dof", "sensitivity"))
    budgets, unclear = [], []
    keys: Keys = {}
    for number, cells in body.items():
        own = [column for column in key_columns if column.index in cells]
        if not own or any(cells is row for row in (types, freedoms, factors)):
            continue
        keys = keys | {c.holds: context.key(c.holds, cells[c.index], c.unit) for c in own}
        parts = []
        for column in (components[index] for index in sorted(cells) if index in components):
            if amount := context.number(cells[column.index]):
                dof, sensitivity = (
                    context.number(r.get(column.index)) for r in (freedoms, factors)
                )
                factor = (abs(sensitivity.value) if sensitivity else 1) / column.k
                part = Contribution(
                    split_unit(column.text).name if column.unit else column.text,
                    abs(amount.value) * factor,
                    amount.step * factor,
                    amount.unit or column.unit,
                    number,
                    column.index,
                    type_in(as_text(types.get(column.index, ""))) or type_in(column.text),
                    dof.value if dof and dof.value > 0 else nan,
                )
                parts.append(part)
            elif context.is_unclear(cells[column.index]):
                unclear.append((number, column.index))
        budgets += [StatedBudget(keys, parts)] if parts else []
    relative = any(says_relative(column.text) for column in columns if is_total(column.text))
    if budgets:
        yield from with_and_without_sum(BudgetVersion(budgets, relative, unclear=unclear))
