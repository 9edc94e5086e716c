"""Ranges of cells as a spreadsheet names them: `B7`, `Data!A20:F22`, `20:22` and `E:F`."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from keycomp.core.names import name_key
from keycomp.reading.sheets.grid import Sheet, area_name, column_number

_CORNER = r"\$?([A-Za-z]{1,3})?\$?([1-9][0-9]{0,6})?"
_AREA = re.compile(rf"(?:'?(.+?)'?!)?{_CORNER}(?:(:){_CORNER})?")
_ALL = range(1, 10**8)


class Area(NamedTuple):
    """A rectangle of cells. Without the name of a sheet, it lies on every sheet."""

    sheet: str
    rows: range
    columns: range

    @property
    def is_cell(self) -> bool:
        return len(self.rows) == len(self.columns) == 1

    def lies_on(self, sheet: Sheet) -> bool:
        return not self.sheet or is_named(sheet, self.sheet)

    @property
    def has_whole_rows(self) -> bool:
        return self.columns == _ALL

    def holds(self, row: int, column: int) -> bool:
        return row in self.rows and column in self.columns

    def positions(self, sheet: Sheet, rows: list[int], column: int) -> Sequence[int]:
        """Return which of these sorted rows have their cell of this column within the area."""
        if sheet.turn:
            return [n for n, row in enumerate(rows) if self.holds(*sheet.origin(row, column))]
        start, stop = (bisect_left(rows, end) for end in (self.rows.start, self.rows.stop))
        return range(start, stop) if column in self.columns else ()

    def cells(self, sheet: Sheet, numbers: list[int]) -> Iterator[tuple[int, int]]:
        """Yield the filled cells of the area. `numbers` are the sheet's filled rows, sorted."""
        start, stop = (bisect_left(numbers, end) for end in (self.rows.start, self.rows.stop))
        for row in numbers[start:stop]:
            shown = sheet.shown(row)
            if len(self.columns) < len(shown):
                yield from ((row, column) for column in self.columns if column in shown)
            else:
                yield from ((row, column) for column in shown if column in self.columns)


def parse_area(text: str) -> Area | None:
    """Return the area that a text names, or None if it names none."""
    if len(text) > 600 or not (parts := _AREA.fullmatch(text)):
        return None
    sheet, left, top, colon, right, bottom = parts.groups()
    if not colon:
        if not (left and top):
            return None
        right, bottom = left, top
    if bool(left) != bool(right) or bool(top) != bool(bottom) or not (left or top):
        return None
    rows = _span(int(top), int(bottom)) if top else _ALL
    columns = _span(column_number(left.upper()), column_number(right.upper())) if left else _ALL
    return Area(sheet or "", rows, columns)


def area_on(sheet: Sheet, name: str) -> Area | None:
    """Return the cells of a sheet that a name stands for: all of them, a range, or none."""
    if is_named(sheet, name):
        return Area("", _ALL, _ALL)
    area = parse_area(name)
    return area if area and area.lies_on(sheet) else None


def whole_column(text: str) -> int:
    """Return the number of the column that a text such as `C:C` names, or else 0."""
    area = parse_area(text)
    is_column = area and not area.sheet and area.rows == _ALL and len(area.columns) == 1
    return area.columns[0] if area and is_column else 0


def joined_rows(entries: list[str]) -> list[str]:
    """Return these entries of `ignore` with neighbouring rows as one: 5:5 and 6:6 become 5:6."""
    joined: list[str] = []
    last = None
    for entry in entries:
        area = parse_area(entry)
        is_next = last and area and (last.sheet, last.rows.stop) == (area.sheet, area.rows.start)
        if last and area and is_next and last.columns == area.columns == _ALL:
            area = area._replace(rows=range(last.rows.start, area.rows.stop))
            joined[-1] = area_name(area.sheet, area.rows)
        else:
            joined.append(entry)
        last = area
    return joined


def on_sheet(sheet: str, cells: str) -> str:
    """Return a range with the name of its sheet, or "" if `cells` is a place such as `line 7`."""
    if not parse_area(cells):
        return ""
    return f"{sheet}!{cells}" if sheet else cells


def is_named(sheet: Sheet, name: str) -> bool:
    """Tell whether a sheet has this name. In a zip, the name may begin with that of the file."""
    return name_key(name) in (name_key(sheet.tab), name_key(sheet.name))


def _span(first: int, last: int) -> range:
    return range(min(first, last), max(first, last) + 1)
