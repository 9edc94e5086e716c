"""Finds the tables of results on a file's sheets, and enters them in the file's record."""

from keycomp.core.names import name_key
from keycomp.core.problems import Problems
from keycomp.core.settings import Reading
from keycomp.reading.headers import Header, bare_unit, header_key
from keycomp.reading.numbers import parse_number
from keycomp.reading.record.blocks import Block, find_blocks, foreign_aside
from keycomp.reading.record.column import InputColumn, Layout
from keycomp.reading.record.fields import Field, FoundTable
from keycomp.reading.record.file_record import DECLINED, FileRecord
from keycomp.reading.record.header import HeaderFinder, HeaderRow, is_numeric
from keycomp.reading.record.header_units import column_unit
from keycomp.reading.record.ignoring import mark_ignored
from keycomp.reading.record.result_rows import result_rows, units_row
from keycomp.reading.record.splitting import with_split_cells
from keycomp.reading.record.unread import report_record
from keycomp.reading.record.uses import Aside, CellUse, SheetRecord
from keycomp.reading.sheets.cell import as_text
from keycomp.reading.sheets.grid import Sheet, by_member, letters
from keycomp.reading.vocabulary import BUDGET_TITLE, COMMENT, REPEAT


def find_tables(
    file: str, sheets: list[Sheet], layout: Layout, problems: Problems
) -> list[FoundTable]:
    """Return the tables of each visible sheet, and report whatever else the sheets hold."""
    tables = []
    for grids in by_member(sheets) or [[]]:
        record = FileRecord(file, grids, Reading(), problems)
        locate_tables(record, layout, record.sheets)
        report_record(record)
        tables += record.tables
    return tables


def locate_tables(
    record: FileRecord, layout: Layout, sheets: list[SheetRecord], even_hidden: bool = False
) -> None:
    """Enter in the record the tables of results on these sheets, and the rows around them."""
    finder = HeaderFinder(layout)
    for own in sheets:
        own.layout, own.header = layout, finder.find(own.sheet)
    headed = [(own, own.header) for own in sheets if own.header]
    for column in layout.columns:
        _label_by_sheet(column, [header for _, header in headed], finder)
    for own, header in headed:
        if header.lacking:
            own.passed_over = f"it has no column {layout.headers_of(header.lacking[0])}"
        elif not header.matches:
            own.passed_over = "it has no known header"
        elif own.sheet.hidden and not even_hidden:
            own.passed_over = "it is hidden"
    usable = [own for own, _ in headed if not own.passed_over]
    budgets = [own for own in usable if BUDGET_TITLE.search(own.sheet.tab)]
    for own in budgets if len(budgets) < len(usable) else ():
        own.passed_over = "it is named as a budget"
    for own, header in headed:
        if not own.passed_over:
            own.asides += _titles(header)
            for block in find_blocks(header, finder, record.problems):
                _enter(block, own, record)


def _label_by_sheet(column: InputColumn, headers: list[HeaderRow], finder: HeaderFinder) -> None:
    """Let the name of a sheet stand for a column, as where each analyte has its own sheet."""
    if column.sheet_names is None:
        return
    wanting = [h for h in headers if h.sheet.tab and h.matches and column not in h.matches]
    alone = [header for header in wanting if header.lacking == [(column.name,)]]
    for header in wanting:
        tab = header.sheet.tab
        keys = {name_key(tab), *map(name_key, tab.split())}
        named = [name for name in column.sheet_names if name_key(name) in keys]
        named = [name for name in named if name == tab] or named
        if column.kind == "number":
            named = [tab] if any(number.unit for number in parse_number(tab).values()) else []
        elif REPEAT.search(tab):
            named = [name for name in named if name == tab]
        elif not column.sheet_names and len(alone) > 1 and any(header is h for h in alone):
            named = [tab]
        if len(named) == 1:
            header.fixed[column] = named[0]
            finder.complete(header)


def _titles(header: HeaderRow) -> list[Aside]:
    """Return the rows above the header. One with numbers in the table's columns is suspect."""
    columns, upper = header.number_columns, {match.upper for match in header.matches.values()}
    least = max(min(len(columns), 2), 1)
    return [
        Aside("title", [row], row not in upper and numbers >= least)
        for row, cells in header.sheet.rows.items()
        if row < header.number
        for numbers in [sum(is_numeric(cells.get(index)) for index in columns)]
    ]


def _enter(block: Block, own: SheetRecord, record: FileRecord) -> None:
    header, below, sheet = block.header, block.rows, own.sheet
    units = units_row(header, below[0]) if below else {}
    rows, asides = result_rows(header, below[1:] if units else below, record.problems)
    own.asides += asides
    own.asides += [Aside("title", [row]) for row in block.own_titles]
    if block.foreign:
        own.asides.append(foreign_aside(block))
    for row in block.repeats:
        own.marked |= {(row, n): CellUse("header", "the header again") for n in sheet.rows[row]}
    for index, entry in header.ignored.items():
        cells = ((row, index) for row in (header.number, *below) if index in sheet.shown(row))
        mark_ignored(record, own, entry, cells)
    fields = _fields(header, rows, units, below[0] if units else 0, record.problems)
    if fields is None:
        return
    for field in (f for f in fields if f.index and f.column.set_unit not in ("", f.header.unit)):
        record.count(DECLINED, field.column.name, 1)
    fields = [record.as_meant(field, rows) for field in fields]
    notes = sorted([*block.titles, *(a.rows[0] for a in asides if a.kind == "note")])
    unread, comments = _unread_columns(header, rows)
    table = FoundTable(sheet, header.number, rows, fields, notes, unread, comments)
    own.headed.append((header, table))
    own.tables.append(with_split_cells(table, own.layout))


def _fields(
    header: HeaderRow, rows: list[int], units: dict[int, str], unit_row: int, problems: Problems
) -> list[Field] | None:
    """Return the cells of each known column, or None if the unit of one is not clear."""
    sheet = header.sheet
    shown = [sheet.shown(number) for number in rows]
    fields = [
        Field(column, Header(column.name), sheet.place(), [label] * len(rows))
        for column, label in header.fixed.items()
    ]
    unit_cells = [m.index for m in header.matches.values() if m.column.name == "unit"]
    for match in header.matches.values():
        index, under = match.index, bare_unit(units.get(match.index, ""))
        place = sheet.place(unit_row if under else header.number, index)
        elsewhere = (as_text(row.get(n, "")) for row in shown for n in (index, *unit_cells))
        unit = column_unit(match, under, elsewhere, sheet.place(header.number, index), problems)
        if unit is None:
            return None
        head = tuple(filter(None, (match.upper, header.number, unit_row)))
        cells = [row.get(index) for row in shown]
        named = match.header._replace(unit=unit)
        fields.append(Field(match.column, named, place, cells, index, head))
    return fields


def _unread_columns(header: HeaderRow, rows: list[int]) -> tuple[dict[int, str], list[int]]:
    """Return the headers of the filled columns that are not read, and the columns of comments."""
    sheet, last = header.sheet, max(header.texts, default=0)
    known = {*header.ignored, *(m.index for m in (*header.matches.values(), *header.doubles))}
    filled = {n for row in rows for n, cell in sheet.rows[row].items() if cell != "±"}
    unread, comments = {}, []
    for index in sorted(filled - known):
        text = header.texts.get(index, "")
        if COMMENT.fullmatch(header_key(text)):
            comments.append(index)
        elif text or not sheet.delimiter or index < last:
            unread[index] = text or f"column {letters(index)}"
    return unread, comments
