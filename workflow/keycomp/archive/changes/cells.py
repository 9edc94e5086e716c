"""The cells that changed in a spreadsheet, as they were typed."""

import re
from collections.abc import Iterator
from difflib import SequenceMatcher
from itertools import islice, zip_longest

from keycomp.archive.changes.change import Change
from keycomp.archive.changes.snapshot import Snapshot
from keycomp.core.problems import InputError, Problems
from keycomp.core.settings import Reading
from keycomp.reading.sheets.cell import as_text
from keycomp.reading.sheets.grid import Sheet
from keycomp.reading.sheets.load import SUFFIXES, load_sheets

_Cells = dict[int, str]
# The file, sheet and number of each row that was used: in the release, and today.
RowsRead = tuple[set[tuple[str, str, int]], set[tuple[str, str, int]]]
# A number or a date, perhaps with a short unit.
_FIGURE = re.compile(r"[-+−]?[\d.,][-+−\d.,:/eET() ]*\S{0,8}")


def changed_cells(
    old: Snapshot, new: Snapshot, file: str, read: RowsRead | None
) -> Iterator[Change]:
    """List the cells that changed in a file, if it is a readable spreadsheet.

    If `read` is given, list only the numbers and dates of those rows.
    """
    if not file.lower().endswith(SUFFIXES):
        return
    try:
        before, after = _sheets(old, file), _sheets(new, file)
    except InputError:
        return
    for name in before | after:
        empty = Sheet(file, name)
        yield from _sheet_changes(before.get(name, empty), after.get(name, empty), read)


def _sheets(snapshot: Snapshot, file: str) -> dict[str, Sheet]:
    reading = Reading(encoding=snapshot.settings["reading"]["encoding"])
    sheets = load_sheets(snapshot.study.input(file), file, reading, Problems())
    return {sheet.name: sheet for sheet in sheets}


def _sheet_changes(old: Sheet, new: Sheet, read: RowsRead | None) -> Iterator[Change]:
    before, after = _rows(old), _rows(new)
    # The first of the widest rows near the top; titles and remarks above it are narrower.
    header: _Cells = max(islice(after.values(), 30), key=len, default={})
    if read:
        before, after = _figures(old, before, read[0]), _figures(new, after, read[1])
    lines = [[tuple(cells.items()) for cells in rows.values()] for rows in (before, after)]
    numbers = list(before), list(after)
    for step, i, i_end, j, j_end in SequenceMatcher(None, lines[0], lines[1]).get_opcodes():
        if step == "equal":
            continue
        for then, now in zip_longest(numbers[0][i:i_end], numbers[1][j:j_end], fillvalue=0):
            if then and now:
                for column in sorted(before[then] | after[now]):
                    was, is_ = before[then].get(column, ""), after[now].get(column, "")
                    if was != is_:
                        key, place = header.get(column, "cell"), str(new.place(now, column))
                        yield Change("input", key=key, old=was, new=is_, place=place)
            else:
                was, is_ = (
                    ", ".join(row.values()) for row in (before.get(then, {}), after.get(now, {}))
                )
                yield Change(
                    "input", key="row", old=was, new=is_, place=str(new.place(then or now))
                )


def _rows(sheet: Sheet) -> dict[int, _Cells]:
    return {
        number: {column: as_text(cell) for column, cell in sorted(row.items())}
        for number, row in sorted(sheet.rows.items())
    }


def _figures(
    sheet: Sheet, rows: dict[int, _Cells], read: set[tuple[str, str, int]]
) -> dict[int, _Cells]:
    """Keep only the numbers and dates of the rows that were read.

    Words are left out, because they may be remarks that nobody meant to circulate.
    """
    return {
        number: {column: text for column, text in cells.items() if _FIGURE.fullmatch(text)}
        for number, cells in rows.items()
        if (sheet.file, sheet.name, number) in read
    }
