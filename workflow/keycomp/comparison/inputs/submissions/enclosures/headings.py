"""What the header of a budget says of each of its columns."""

import re
from collections import Counter
from dataclasses import dataclass, field
from itertools import pairwise

from keycomp.comparison.inputs.submissions.enclosures.context import BudgetContext
from keycomp.comparison.inputs.submissions.enclosures.stated import Keys
from keycomp.comparison.inputs.submissions.enclosures.words import (
    AMOUNTS,
    Role,
    role_of,
    split_unit,
    type_in,
    unit_alone,
)
from keycomp.reading.record.header import is_numeric
from keycomp.reading.sheets.cell import Cell, as_text
from keycomp.reading.sheets.grid import Row

_POWER_OF_TEN = re.compile(r"10[⁻^]|1[eE]-")  # as the unit of a column


@dataclass
class BudgetColumn:
    """A column of a budget. One with `keys` is for that point, laboratory or artefact only."""

    index: int
    text: str = ""
    role: Role = "other"
    unit: str = ""
    k: float = 1.0
    keys: Keys = field(default_factory=dict)
    holds: str = ""
    """The column of the readings that it stands for, such as `lab`, an axis or `value`."""
    type: str = ""
    """A or B, if the table gives the two types of evaluation in columns of their own."""


def read_headings(
    header: list[Row], titles: list[str], indices: set[int], context: BudgetContext
) -> list[BudgetColumn]:
    """Return the columns, from left to right. `indices` are those that have cells in the body."""
    columns = {index: BudgetColumn(index) for index in sorted(indices.union(*header))}
    texts = [*(as_text(cell) for row in header for cell in row.values()), *titles]
    axes = [text for text in texts if context.config.points.get(context.column_of(text))]
    keys_by_row = []
    for row in header:
        keys = _keys_of_row(row, axes, context)
        keys_by_row.append(keys)
        for index, cell in row.items():
            _describe(columns[index], cell, keys.get(index, {}), context)
    for keys, row in reversed(list(zip(keys_by_row, header, strict=True))):
        _spread(keys, row, list(columns.values()))
    across = {name for column in columns.values() for name in column.keys}
    for column in columns.values():
        if column.holds in across and column.role == "other":
            column.text = column.unit = ""  # This is the axis, written over its first point.
        if column.holds in across or column.keys:
            column.holds = ""
        if column.keys and column.role == "other" and not column.text:
            column.role = "uncertainty"
    _pair_types(list(columns.values()))
    return list(columns.values())


def _pair_types(columns: list[BudgetColumn]) -> None:
    """Mark the columns of type A and of type B. A header over both may stand only in the first."""
    typed = [c for c in columns if c.role in AMOUNTS and type_in(c.text)]
    for first, second in pairwise(typed):
        if (type_in(first.text), type_in(second.text)) == ("A", "B") and first.keys == second.keys:
            first.type, second.type = "A", "B"
            first.role = "uncertainty" if first.role == "other" else first.role
            second.role, second.unit = first.role, second.unit or first.unit


def _keys_of_row(row: Row, axes: list[str], context: BudgetContext) -> dict[int, Keys]:
    """Return the points, or the other keys, that a row of the header gives its columns."""
    first = as_text(row[min(row)])
    others = {index: cell for index, cell in row.items() if index != min(row)}
    name = context.column_of(first)
    words = [cell for cell in others.values() if not is_numeric(cell)]
    if name in context.keys and (not words or _are_names(name, words, context)):
        unit = split_unit(first).unit
        return {index: {name: context.key(name, cell, unit)} for index, cell in others.items()}
    numeric = [axis for axis, unit in context.config.points.items() if unit]
    axis = context.column_of(axes[0]) if axes else numeric[0] if len(numeric) == 1 else ""
    keys = {}
    for index, cell in row.items():
        text = as_text(cell)
        if found := context.keys_in(text) | context.label(text):
            keys[index] = found
        elif axis and context.number(cell) and not _POWER_OF_TEN.match(text):
            unit = split_unit(axes[0]).unit if axes else ""
            keys[index] = {axis: context.key(axis, cell, unit)}
    return keys


def _are_names(name: str, cells: list[Cell], context: BudgetContext) -> bool:
    """Tell whether the cells beside `analyte` or `artefact` are its values, and no headers."""
    texts = list(map(as_text, cells))
    return any(name in context.label(text) | context.keys_in(text) for text in texts)


def _describe(column: BudgetColumn, cell: Cell, keys: Keys, context: BudgetContext) -> None:
    """Add what one cell of the header says. A lower cell goes over an upper one."""
    text = as_text(cell)
    if is_numeric(cell) and keys:
        return
    header, role = split_unit(text), role_of(text)
    if keys and context.label(text):
        role = "other"
    if role == "other" and not keys and (column.text or column.keys) and (unit := unit_alone(text)):
        column.unit = unit
        return
    if role != "other":
        column.role = role
    if role != "other" or not keys:
        column.text = f"{column.text} {text}".strip()
        column.holds = context.column_of(text) or column.holds
    column.unit = header.unit or column.unit
    column.k = header.k or column.k


def _spread(keys: dict[int, Keys], row: Row, columns: list[BudgetColumn]) -> None:
    """Give each column its keys. A point also serves the headers that are repeated after it."""
    counts = Counter(column.text for column in columns)
    current: Keys = {}
    seen: set[str] = set()
    for column in columns:
        if column.index in keys:
            current, seen = keys[column.index], set()
        elif column.text in seen and not column.keys:
            current = {}
        seen.add(column.text)
        is_under_one = len(keys) == 1 and column.index not in row
        if column.index in keys or counts[column.text] > 1 or is_under_one:
            column.keys = current | column.keys
