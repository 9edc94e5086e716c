"""A worksheet that takes its cells by the column, in a quarter of XlsxWriter's time.

XlsxWriter makes the XML of each cell anew, and a large comparison has two million. Here it makes
the XML of each text and of each number format only once.
"""

from collections.abc import Callable, Iterable, Iterator
from io import StringIO
from typing import Any, NewType

from xlsxwriter.format import Format
from xlsxwriter.utility import xl_col_to_name
from xlsxwriter.worksheet import Worksheet

Pattern = NewType("Pattern", str)
"""The XML of a cell after its address, with `{}` for a number that is left open."""

EMPTY = Pattern("")


class TablePage(Worksheet):
    """A worksheet whose first row is written as usual, and whose body by `append_column`."""

    def __init__(self) -> None:
        super().__init__()
        self._columns: list[Iterator[str]] = []

    def pattern(self, write: Callable[..., object], *arguments: Any) -> Pattern:
        """Return the pattern of the cell that `write(row, column, *arguments)` would make."""
        texts, self.fh = self.str_table.count, StringIO()
        write(1, 0, *arguments)
        self._write_cell(1, 0, self.table[1].pop(0))
        self.str_table.count = texts
        return Pattern(self.fh.getvalue().removeprefix('<c r="A2"'))

    def number_pattern(self, style: Format | None) -> Pattern:
        return Pattern(self.pattern(self.write_number, 0, style).replace("<v>0<", "<v>{}<"))

    def append_column(self, patterns: list[Pattern], cells: Iterable[object]) -> None:
        name = xl_col_to_name(len(self._columns))
        self._check_dimensions(len(patterns), len(self._columns))
        self.str_table.count += sum(' t="s"' in pattern for pattern in patterns)
        self._columns.append(
            f'<c r="{name}{row}"{pattern.format(cell)}' if pattern else ""
            for row, (pattern, cell) in enumerate(zip(patterns, cells, strict=True), start=2)
        )

    def _write_rows(self) -> None:
        self._write_row(0, None)
        for column, cell in self.table[0].items():
            self._write_cell(0, column, cell)
        self._xml_end_tag("row")
        for row, cells in enumerate(zip(*self._columns, strict=True), start=2):
            self.fh.write(f'<row r="{row}">{"".join(cells)}</row>')
