"""Where the cells go when the rows and the columns of a table are exchanged."""

from collections.abc import Sequence
from typing import NamedTuple


class Turn(NamedTuple):
    """A table's `rows` and `columns` in the file. It turns about its first cell.

    The lines above the table stay, and those below it move so that they are still below it.
    """

    rows: range
    columns: range

    def position(self, row: int, column: int) -> tuple[int, int]:
        """Return where a cell of the file goes."""
        if row in self.rows:
            top, left = self.rows.start, self.columns.start
            return top + column - left, left + row - top
        return (row if row < self.rows.start else row + len(self.columns) - len(self.rows)), column

    def origin(self, row: int, column: int) -> tuple[int, int]:
        """Return where a cell came from. A row or a column of 0 stands for all of them."""
        back = self._back()
        if not row:
            return (back.position(self.rows.start, column)[0] if column else 0), 0
        if not column and row in back.rows:
            return 0, back.position(row, self.columns.start)[1]
        return back.position(row, column)

    def corners(self, rows: Sequence[int], columns: Sequence[int]) -> tuple[list[int], list[int]]:
        """Return the first and last row and column in the file of a range of the turned sheet."""
        back = self._back()
        if rows[0] not in back.rows:
            return [back.position(row, 1)[0] for row in (rows[0], rows[-1])], list(columns)
        columns = columns or back.columns
        top, left = back.position(rows[0], columns[0])
        bottom, right = back.position(min(rows[-1], back.rows[-1]), columns[-1])
        return [top, bottom], [left, right]

    def _back(self) -> "Turn":
        top, left = self.rows.start, self.columns.start
        return Turn(range(top, top + len(self.columns)), range(left, left + len(self.rows)))
