"""Entries such as `Laboratory: PTB` above a table, which say something once for all its rows."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise

from keycomp.reading.record.column import InputColumn, Layout
from keycomp.reading.record.header import HeaderFinder
from keycomp.reading.sheets.cell import as_text
from keycomp.reading.sheets.grid import Position, Sheet, letters

ONCE_A_SHEET = ("lab", "date", "artefact", "k")


def captioned_cells(
    sheet: Sheet, rows: Iterable[int], finder: HeaderFinder
) -> dict[str, list[str]]:
    """Return the addresses of the entries in these rows, by the column that they stand for."""
    cells = defaultdict(list)
    for name, (row, index) in _entries(sheet, rows, finder):
        cells[name].append(f"{letters(index)}{row}")
    return dict(cells)


def later_captions(sheet: Sheet, rows: list[int], column: InputColumn) -> list[Position]:
    """Return the cells in these rows that give a column anew, in their order."""
    if not rows or column.name not in ONCE_A_SHEET:
        return []
    return [cell for _, cell in _entries(sheet, rows, HeaderFinder(Layout((column,))))]


def _entries(
    sheet: Sheet, rows: Iterable[int], finder: HeaderFinder
) -> Iterator[tuple[str, Position]]:
    """Yield each entry. It shares the cell of its caption, or has the next one to the right."""
    for number in rows:
        row = sheet.rows[number]
        for index, following in pairwise([*sorted(row), 0]):
            caption, _, entry = as_text(row[index])[:200].partition(":")
            name = finder.name_of(caption)
            if name not in ONCE_A_SHEET:
                continue
            if entry:
                yield name, (number, index)
            elif following and not _is_caption(as_text(row[following]), finder):
                yield name, (number, following)


def _is_caption(text: str, finder: HeaderFinder) -> bool:
    """Tell whether a cell is the next caption, so that the entry before it was left empty."""
    return text.endswith(":") or finder.name_of(text.partition(":")[0]) in ONCE_A_SHEET
