"""Enters the cells of a budget's table in the record of its sheet."""

from keycomp.comparison.inputs.submissions.enclosures.across import is_auxiliary
from keycomp.comparison.inputs.submissions.enclosures.blocks import BudgetBlock
from keycomp.comparison.inputs.submissions.enclosures.context import BudgetContext
from keycomp.comparison.inputs.submissions.enclosures.headings import BudgetColumn
from keycomp.comparison.inputs.submissions.enclosures.words import (
    OF_THE_RESULT,
    is_of_input,
    is_total,
    role_of,
    says_expanded,
    says_relative,
)
from keycomp.reading.record.uses import CellUse, SheetRecord
from keycomp.reading.sheets.cell import as_text
from keycomp.reading.sheets.grid import Position, Row

_TITLE = CellUse("note", "title of a budget; only a unit, a k or a point is taken from it")
_TOTAL = CellUse("unread", "the row sums up the budget")
_UNUSED = CellUse("unread", "not used for the budget")
_MEANINGS = {"type": "type", "dof": "dof", "sensitivity": "sensitivity coefficient"}


def mark_budget(
    sheet: SheetRecord,
    rows: dict[int, Row],
    block: BudgetBlock,
    columns: list[BudgetColumn],
    name: BudgetColumn | None,
    context: BudgetContext,
) -> dict[Position, str]:
    """Claim a table, and return the figures that may be contributions, each with its kind.

    The contributions are entered later, when the way to read the table is chosen.
    """
    sheet.claimed.update(block.titles, block.header, block.repeated, block.body)
    uses = {column.index: _use(column, name, context) for column in columns}
    for row in block.titles:
        for index in rows[row]:
            sheet.marked.setdefault((row, index), _TITLE)  # A caption has been read already.
    headers = {column.index: CellUse("header", _subject(column, context)) for column in columns}
    for row in (*block.header, *block.repeated):
        sheet.marked |= {(row, n): headers[n] for n in rows[row].keys() & headers.keys()}
    kinds, figures = _kinds(columns, name, context), {}
    for row in block.body:
        own = sorted(n for n in rows[row] if n in uses)
        label = as_text(rows[row].get(name.index if name else min(own, default=0), ""))
        is_sum = len(own) > 1 and is_total(label or as_text(rows[row][own[0]]))
        sheet.marked |= {(row, index): _TOTAL if is_sum else uses[index] for index in own}
        is_about = context.column_of(label) in OF_THE_RESULT or (
            not name and role_of(label) in _MEANINGS
        )
        for index in () if is_sum or is_about else own:
            number = context.number(rows[row][index]) if index in kinds else None
            # Under an unknown header, `10 samples` is a remark.
            if number and number.value and (kinds[index] or context.fits(number.unit or "1")):
                figures[row, index] = kinds[index]
    # A first column that counts 1, 2, 3 only numbers the rows.
    first = [cell for cell in figures if cell[1] == columns[0].index]
    if all(as_text(rows[row][index]) == str(n) for n, (row, index) in enumerate(first, 1)):
        return {cell: kind for cell, kind in figures.items() if cell[1] != columns[0].index}
    return figures


def _kinds(
    columns: list[BudgetColumn], name: BudgetColumn | None, context: BudgetContext
) -> dict[int, str]:
    """Return the kind of figure in each column that is not known to be auxiliary.

    A row may give its contribution as several kinds, such as in Pa and in ppm, and only one is
    read. An unknown header has the kind "".
    """
    if not name:
        return {column.index: "" for column in columns if not is_auxiliary(column, context)}
    shows_steps = any(column.role in ("sensitivity", "divisor") for column in columns)
    # Beside a column for each type of evaluation, it is not clear which one a dof belongs to.
    has_types = any(column.type for column in columns)
    kinds = {column.index: "" for column in columns if has_types and column.role == "dof"}
    for column in (c for c in columns if c is not name and c.holds not in context.keys):
        text = column.text
        if column.role in ("contribution", "uncertainty"):
            kind = (column.role, column.unit, column.k, says_relative(text), says_expanded(text))
            kinds[column.index] = str(column.index if shows_steps or is_of_input(text) else kind)
        elif column.role == "other" and not is_of_input(text):
            kinds[column.index] = ""
    return kinds


def _subject(column: BudgetColumn, context: BudgetContext) -> str:
    """Return what a column was taken to be for, such as `budget for 50 kPa`."""
    names = []
    for name, key in column.keys.items():
        if isinstance(key, str):
            names.append(key)
        else:
            ends = dict.fromkeys(f"{end:.12g} {context.config.points[name]}" for end in key)
            names.append(" to ".join(ends))
    return f"budget for {', '.join(names)}" if names else "budget"


def _use(column: BudgetColumn, name: BudgetColumn | None, context: BudgetContext) -> CellUse:
    if column is name:
        return CellUse("read", "budget: component")
    meaning = column.holds if column.holds in context.keys else _MEANINGS.get(column.role)
    return CellUse("read", f"budget: {meaning}") if meaning else _UNUSED
