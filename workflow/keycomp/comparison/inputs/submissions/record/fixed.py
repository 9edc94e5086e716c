"""The one cell that serves all rows of a table, such as `Laboratory: PTB` above it."""

import re
from bisect import bisect_left
from dataclasses import replace

from keycomp.comparison.config.form import ADDRESS
from keycomp.core.names import name_key
from keycomp.reading.headers import Header
from keycomp.reading.record.captions import later_captions
from keycomp.reading.record.column import InputColumn
from keycomp.reading.record.fields import Field, FoundTable
from keycomp.reading.record.file_record import FileRecord
from keycomp.reading.record.uses import CellUse, SheetRecord
from keycomp.reading.remedies import FILL_IN, RESULT_COLUMNS, settle
from keycomp.reading.sheets.cell import Cell, as_text
from keycomp.reading.sheets.grid import column_number

_CAPTION = re.compile(r"[^\W\d][^\d:]*:(?: |$)")  # as in "Laboratory: PTB"


def fixed_field(
    column: InputColumn, address: str, table: FoundTable, own: SheetRecord, record: FileRecord
) -> Field | None:
    """Return the one cell that serves all rows as a column, or None if its sheet is missing."""
    name, row, index = cell_at(address)
    named = (other for other in record.sheets if name_key(other.sheet.tab) == name_key(name))
    whole = own.part_of.whole if own.part_of else own
    holder = next(named, None) if name else whole
    if holder is None:
        found = f"There is no sheet '{name}', on which the form has the cell {address}."
        remedy = settle(f"Say what {column.name} is.", set={column.name: FILL_IN})
        if column.name in RESULT_COLUMNS:
            remedy = settle(f"Name the cell of {column.name}.", cells={column.name: FILL_IN})
        record.problems.error(record.place, found, "Use the protocol's workbook.", remedy)
        return None
    # A sheet that is ignored as a whole may still hold such a cell.
    sheet = holder.sheet if holder.sheet.rows else holder.grid
    sheet = holder.grid if (row, index) in holder.part_at else sheet
    cell = sheet.shown(row).get(index)
    if cell is not None:
        holder.marked[row, index] = CellUse("read", column.name)
    if holder is whole:
        whole.claimed.add(row)
        own.claimed.add(own.sheet.position(row, index)[0])
    header = Header(column.name, column.assumed_unit)
    origin = (row, index) if holder is own else None
    cells = [_without_caption(cell)] * len(table.rows)
    field = Field(column, header, sheet.place(row, index), cells, origin=origin)
    return record.as_meant(_with_later_captions(field, table, own), table.rows)


def _with_later_captions(field: Field, table: FoundTable, own: SheetRecord) -> Field:
    """Let a second `Artefact: B` hold from its row down, in place of the first."""
    first = own.header.number if own.header else table.header
    rows = [row for row in table.notes if first < row < max(table.rows, default=0)]
    entries = later_captions(table.sheet, rows, field.column)
    if not entries:
        return field
    for (row, index), entry in entries.items():
        content = as_text(_without_caption(entry) or "")
        own.marked[row, index] = CellUse("read", f"{field.column.name} from here down", content)
        own.claimed.add(row)
    later, cells, places = list(entries), list(field.cells), {}
    for position, row in enumerate(table.rows):
        if count := bisect_left(later, (row, 0)):
            cells[position] = _without_caption(entries[later[count - 1]])
            places[row] = table.sheet.place(*later[count - 1])
    return replace(field, cells=cells, captions=places)


def _without_caption(cell: Cell | None) -> Cell | None:
    if isinstance(cell, str) and (caption := _CAPTION.match(cell)):
        return cell[caption.end() :] or None
    return cell


def cell_at(address: str) -> tuple[str, int, int]:
    """Return the sheet, the row and the column of an address such as `Cover!B2`."""
    parts = ADDRESS.fullmatch(address)
    assert parts, "the settings were validated"
    return parts["sheet"] or "", int(parts["row"]), column_number(parts["column"].upper())
