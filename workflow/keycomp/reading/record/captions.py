"""Entries such as `Laboratory: PTB` above a table, which say something once for all its rows."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise

from keycomp.reading.record.column import InputColumn, Layout
from keycomp.reading.record.header import HeaderFinder
from keycomp.reading.sheets.cell import Cell, as_text
from keycomp.reading.sheets.grid import Position, Sheet, letters

ONCE_A_SHEET = ("lab", "date", "artefact", "k")
_WITHOUT_COLON = re.compile(r"(\w+) ([A-Z0-9]\S*)")  # as in "Artefact B"


def captioned_cells(
    sheet: Sheet, rows: Iterable[int], finder: HeaderFinder
) -> dict[str, list[str]]:
    """Return the addresses of the entries in these rows, by the column that they stand for."""
    cells = defaultdict(list)
    for name, (row, index) in _entries(sheet, rows, finder):
        cells[name].append(f"{letters(index)}{row}")
    return dict(cells)


def later_captions(sheet: Sheet, rows: list[int], column: InputColumn) -> dict[Position, Cell]:
    """Return the cells in these rows that give a column anew, each with its entry."""
    if not rows or column.name not in ONCE_A_SHEET:
        return {}
    finder = HeaderFinder(Layout((column,)))
    found = {cell: sheet.rows[cell[0]][cell[1]] for _, cell in _entries(sheet, rows, finder)}
    for row in rows if column.name == "artefact" else ():
        index = min(sheet.rows[row])
        words = _WITHOUT_COLON.fullmatch(as_text(sheet.rows[row][index])[:200])
        if words and finder.name_of(words[1]):
            found[row, index] = words[2]
    return dict(sorted(found.items()))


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
