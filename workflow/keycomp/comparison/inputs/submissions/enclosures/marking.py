"""Enters the cells of a budget's table in the record of its sheet."""

from keycomp.comparison.inputs.submissions.enclosures.blocks import BudgetBlock
from keycomp.comparison.inputs.submissions.enclosures.context import BudgetContext
from keycomp.comparison.inputs.submissions.enclosures.headings import BudgetColumn
from keycomp.comparison.inputs.submissions.enclosures.words import is_total
from keycomp.reading.record.uses import CellUse, SheetRecord
from keycomp.reading.sheets.grid import Row, as_text, quote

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
) -> None:
    """Claim a table. Its contributions are entered later, when the way to read it is chosen."""
    sheet.claimed.update(block.titles, block.header, block.body)
    uses = {column.index: _use(column, name, context) for column in columns}
    for row in block.titles:
        sheet.marked |= {(row, index): _TITLE for index in rows[row]}
    headers = {column.index: CellUse("header", _subject(column, context)) for column in columns}
    for row in block.header:
        sheet.marked |= {(row, n): headers[n] for n in rows[row].keys() & headers.keys()}
    for row in block.body:
        is_sum = len(rows[row]) > 1 and is_total(as_text(rows[row][min(rows[row])]))
        for index in rows[row].keys() & uses.keys():
            sheet.marked[row, index] = _TOTAL if is_sum else uses[index]
    for column in columns if any(column.keys for column in columns) else ():
        if column.role == "other" and not column.keys and column.text[:1].isdigit():
            found = f"{quote(column.text)} is no clear point, so this column was not read."
            place = sheet.sheet.place(block.header[-1], column.index)
            context.record.problems.warn(place, found, "Ask the laboratory which point is meant.")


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
