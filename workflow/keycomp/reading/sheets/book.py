"""The sheets of one file while it is read."""

from keycomp.reading import limits
from keycomp.reading.sheets.grid import Row, Sheet, check_limit


class Book:
    """The sheets of one file, which cannot grow beyond the limits."""

    def __init__(self, file: str) -> None:
        self.file = file
        self.sheets: list[Sheet] = []
        self.member = ""
        """In a zip, the file that is being read."""
        self._rows = self._cells = self._bytes = self._elements = 0

    def name_of(self, tab: str) -> str:
        return ": ".join(filter(None, [self.member, tab]))

    def add_sheet(self, name: str, hidden: bool = False) -> Sheet:
        check_limit(len(self.sheets) + 1, limits.SHEETS, "sheets")
        self.sheets.append(Sheet(self.file, self.name_of(name), hidden, member=self.member))
        return self.sheets[-1]

    def add_row(self, number: int, cells: Row, hidden: bool = False, repeat: int = 1) -> None:
        if not cells:
            return
        self._rows += repeat
        check_limit(self._rows, limits.ROWS, "rows")
        self.count_cells(len(cells) * repeat)
        sheet = self.sheets[-1]
        for row in range(number, number + repeat):
            if row in sheet.rows:
                raise ValueError(f"row {row} is stored twice")
            sheet.rows[row] = cells.copy() if repeat > 1 else cells
            if hidden:
                sheet.hidden_rows.add(row)

    def merge(self, rows: range, columns: range) -> None:
        """Let a range show its first cell. What the others still hold, nobody sees."""
        self.count_cells(len(rows) * len(columns))
        sheet = self.sheets[-1]
        first = sheet.rows.get(rows[0], {}).get(columns[0])
        for row in filter(sheet.rows.__contains__, rows):
            for column in columns[1:] if row == rows[0] else columns:
                sheet.rows[row].pop(column, None)
            if not sheet.rows[row]:
                del sheet.rows[row]
            elif first is not None and row != rows[0]:
                sheet.merged_down.setdefault(row, {})[columns[0]] = first

    def count_xml(self, chunk: bytes) -> None:
        self._bytes += len(chunk)
        self._elements += chunk.count(b"<") - chunk.count(b"</")
        check_limit(self._bytes, limits.UNPACKED_BYTES, "bytes when unpacked")
        check_limit(self._elements, limits.XML_ELEMENTS, "XML elements")

    def count_cells(self, count: int) -> None:
        self._cells += count
        check_limit(self._cells, limits.CELLS, "cells")
