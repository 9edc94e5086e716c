"""The ways to get a contribution from the row of a component in the GUM's table."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import nan

from keycomp.comparison.inputs.submissions.enclosures.context import BudgetContext
from keycomp.comparison.inputs.submissions.enclosures.headings import BudgetColumn
from keycomp.comparison.inputs.submissions.enclosures.stated import Contribution, Keys
from keycomp.comparison.inputs.submissions.enclosures.words import (
    AMOUNTS,
    Role,
    root_in,
    split_unit,
    unit_alone,
)
from keycomp.reading.numbers import Written
from keycomp.reading.sheets.cell import as_text
from keycomp.reading.sheets.grid import Row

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
class Recipe:
    """Which column gives the contributions, and what is done to it."""

    role: Role
    position: int = 0
    multiplied: bool = False
    divided: bool = False
    in_units_of_rows: bool = False

    def columns(self, by_role: dict[Role, list[BudgetColumn]]) -> list[dict[Role, BudgetColumn]]:
        """Return a point's columns by role, with the column of the figure under `other`.

        There are two such sets where type A and type B each have a column.
        """
        amounts = by_role.get(self.role, [])[self.position :]
        own = {role: alike[0] for role, alike in by_role.items()}
        if not amounts or not amounts[0].type:
            return [own | {"other": column} for column in amounts[:1]]
        own.pop("dof", None)
        pair = [column for column in amounts if column.type][:2] if amounts[0].type == "A" else []
        return [own | {"other": column} for column in pair]

    def unclear(
        self, row: ComponentRow, columns: dict[Role, BudgetColumn], context: BudgetContext
    ) -> list[int]:
        """Return the columns in which the row has something in place of a number that is needed."""
        needed: dict[Role, bool] = {"sensitivity": self.multiplied, "divisor": self.divided}
        others = [columns[role].index for role in needed if needed[role] and role in columns]
        return [
            index
            for index in (columns["other"].index, *others)
            if context.is_unclear(cell := row.cells.get(index))
            if index not in others or not root_in(as_text(cell or ""))
        ]


def recipes(
    groups: list[dict[Role, list[BudgetColumn]]], rows: list[ComponentRow]
) -> Iterator[Recipe]:
    """Yield the recipes that the columns allow, the most likely first."""
    roles = {role for by_role in groups for role in by_role}
    has_inputs = "sensitivity" in roles or {"contribution", "uncertainty"} <= roles
    has_units = "unit" in roles or any(split_unit(row.name).unit for row in rows)
    for role in AMOUNTS:
        count = max(len(by_role.get(role, ())) for by_role in groups)
        is_input = role != "contribution"
        # Beside sensitivity coefficients, the unit of a row is mostly that of its input.
        units = [not has_inputs, has_inputs] if has_units else [False]
        most = _MOST_UNKNOWN if role == "other" and len(groups) == 1 else _MOST_ALIKE
        for position in range(min(count, most)):
            for multiplied in [True, False] if is_input and "sensitivity" in roles else [False]:
                for divided in [False, True] if is_input and "divisor" in roles else [False]:
                    for by_rows in [True, False] if multiplied else units:
                        yield Recipe(role, position, multiplied, divided, by_rows)


def contribution_of(
    row: ComponentRow, columns: dict[Role, BudgetColumn], recipe: Recipe, context: BudgetContext
) -> Contribution | None:
    """Return a row's contribution. `columns` has the column of the figure under `other`."""

    def number(role: Role) -> Written | None:
        cell = row.cells.get(columns[role].index) if role in columns else None
        root = root_in(cell) if isinstance(cell, str) and role != "other" else 0
        return Written(root, 0.0) if root else context.number(cell)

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
        if per and context.fits(product := f"({per})*({unit})" if unit else per):
            unit = product
        elif not (recipe.in_units_of_rows and unit and context.fits(unit)):
            unit = ""
    dof = number("dof")
    freedom = dof.value if dof and dof.value > 0 else nan
    size = abs(amount.value) * factor
    name = f"{row.name} (type {column.type})" if column.type else row.name
    kind = column.type or row.type
    return Contribution(name, size, step * factor, unit, row.number, column.index, kind, freedom)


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
