"""Takes the sheets and ranges that a setting ignores out of a file, and records which they are."""

from collections.abc import Iterable
from itertools import islice

from keycomp.reading import limits
from keycomp.reading.record.file_record import FileRecord
from keycomp.reading.record.matching import splits, whole_key
from keycomp.reading.record.uses import CellUse, SheetRecord
from keycomp.reading.remedies import WHOLE_FILE
from keycomp.reading.sheets.areas import is_named, parse_area
from keycomp.reading.sheets.cutting import without_cells
from keycomp.reading.sheets.grid import Position, Sheet


def ignore_areas(record: FileRecord, entries: list[str]) -> None:
    """Remove the cells of each entry that names a sheet or a range."""
    areas = {entry: area for entry in entries if (area := parse_area(entry))}
    if any(area.is_cell and not area.sheet for area in areas.values()):
        # CO2 and U95 are the addresses of cells too, but a header of that name comes first.
        words = {key for own in record.sheets for key in _header_keys(own.grid)}
        areas = {entry: area for entry, area in areas.items() if whole_key(entry) not in words}
    names = {e for e in entries if any(is_named(own.grid, e) for own in record.sheets)}
    for own in record.sheets if entries else ():
        grid, numbers = own.grid, sorted(own.grid.rows)
        for entry in entries:
            if entry == WHOLE_FILE or is_named(grid, entry):
                cells = ((row, column) for row in numbers for column in grid.shown(row))
                mark_ignored(record, own, entry, cells)
                own.passed_over = "a setting ignores the sheet"
            elif entry in areas and entry not in names and areas[entry].lies_on(grid):
                mark_ignored(record, own, entry, areas[entry].cells(grid, numbers))
        if own.marked:
            own.sheet = without_cells(grid, own.marked)


def ignore_labelled_lines(record: FileRecord, entries: list[str]) -> None:
    """Ignore each title or note that begins with one of the entries, such as `Humidity, 45`."""
    by_key = {whole_key(entry): entry for entry in entries}
    for own in record.sheets if entries else ():
        lines = (row for a in own.asides if a.kind in ("title", "note") for row in a.rows)
        ignored = set()
        for row in (row for row in lines if row not in own.claimed):
            cells = own.sheet.rows[row]
            first = cells[min(cells)]
            keys = (key for _, key in splits(first)) if isinstance(first, str) else ()
            if entry := next(filter(None, map(by_key.get, keys)), ""):
                mark_ignored(record, own, entry, ((row, column) for column in cells))
                ignored.add(row)
        own.claimed |= ignored
        for table in own.tables if ignored else ():
            table.notes[:] = [row for row in table.notes if row not in ignored]


def mark_ignored(
    record: FileRecord, own: SheetRecord, entry: str, cells: Iterable[Position]
) -> None:
    """Record that an entry of `ignore` leaves out these cells."""
    use = CellUse("ignored", f"ignore: {entry}")
    for cell in cells:
        if cell not in own.marked:
            own.marked[cell] = use
            record.applied["ignore", entry] += 1


def _header_keys(grid: Sheet) -> set[str]:
    rows = islice(sorted(grid.rows), limits.TITLE_ROWS + 1)
    texts = {cell for row in rows for cell in grid.rows[row].values() if isinstance(cell, str)}
    return {key for text in texts for _, key in splits(text)}
