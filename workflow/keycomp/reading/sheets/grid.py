"""A sheet as its author saw it, whatever the format of the file."""

import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import chain, groupby
from math import isnan
from numbers import Real
from typing import NamedTuple

from keycomp.core.problems import Place, Remedy
from keycomp.reading import limits
from keycomp.reading.remedies import ask_again
from keycomp.reading.sheets.cell import Cell, Number
from keycomp.reading.sheets.turn import Turn

Row = dict[int, Cell]
Position = tuple[int, int]  # row and column
_INVISIBLE = dict.fromkeys(
    [*range(9), *range(14, 28), 0x7F, 0xAD, 0x200B, 0x200E, 0x200F, 0x2060, 0xFEFF]
)


class Remark(NamedTuple):
    """What a cell shows besides its content. It matters only if the cell is read."""

    found: str
    fix: str
    rank: int
    subject: str = ""


class UnreadableError(Exception):
    """A whole file cannot be read."""

    def __init__(self, found: str, fix: str, cell: str = "", remedy: Remedy | None = None) -> None:
        super().__init__(found)
        self.found, self.fix, self.cell = found, fix, cell
        self.remedy = remedy or ask_again()


def check_limit(amount: int, limit: int, what: str) -> None:
    if amount > limit:
        raise UnreadableError(
            f"The file is beyond the limit of {limit:,} {what}.".replace(",", " "),
            "Copy the results alone into a new file, or split them over several.",
            remedy=ask_again("for its results alone in a smaller file"),
        )


@dataclass
class Sheet:
    """The filled cells by row and column, both counted from 1."""

    file: str
    name: str
    hidden: bool = False
    rows: dict[int, Row] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: list[range] = field(default_factory=list)
    merged_down: dict[int, Row] = field(default_factory=dict)  # what the lower rows show
    delimiter: str = ""  # of a text file
    widths: dict[int, int] = field(default_factory=dict)  # its fields by row, even empty ones
    member: str = ""  # of a zip; the sheet's name then starts with it
    lines: dict[int, int] = field(default_factory=dict)  # of a certificate, in place of its rows
    remarks: dict[tuple[int, int], Remark] = field(default_factory=dict)
    name_cell: Callable[[int, int], str] | None = None  # of a table in memory, which has no A1
    formulas: set[Position] = field(default_factory=set)
    turn: Turn | None = None  # of a transposed table, whose cells keep the addresses of the file

    @property
    def tab(self) -> str:
        """Return the name on its tab, or "" for a text file."""
        return self.name.removeprefix(self.member).removeprefix(": " if self.member else "")

    @property
    def source(self) -> str:
        """Return the name of its file, followed in a zip by that of the member."""
        return f"{self.file}/{self.member}" if self.member else self.file

    def place(self, row: int = 0, column: int = 0) -> Place:
        """Return the place of a cell, a row, a column or the whole sheet."""
        if self.turn:
            row, column = self.turn.origin(row, column)
        if self.name_cell:
            cell = self.name_cell(row, column)
        elif row in self.lines:
            cell = f"line {self.lines[row]}"
        elif row:
            cell = f"{letters(column)}{row}" if column else f"row {row}"
        else:
            cell = f"column {letters(column)}" if column else ""
        return Place(self.file, self.name, cell)

    def addresses(self, rows: Sequence[int], column: int) -> list[str]:
        """Return the names of a column's cells in these rows."""
        if self.lines or self.name_cell or self.turn:
            return [self.place(row, column).cell for row in rows]
        name = letters(column)
        return [f"{name}{row}" for row in rows]

    def area(self, rows: Sequence[int], columns: Sequence[int] = ()) -> str:
        """Return the range from the first to the last of these rows and columns, as in `ignore`."""
        if self.turn:
            rows, columns = self.turn.corners(rows, columns)
        return area_name(self.name, rows, columns)

    def origin(self, row: int, column: int) -> Position:
        """Return where a cell of this sheet stands in the file."""
        return self.turn.origin(row, column) if self.turn else (row, column)

    def position(self, row: int, column: int) -> Position:
        """Return where a cell of the file stands on this sheet."""
        return self.turn.position(row, column) if self.turn else (row, column)

    def shown(self, row: int) -> Row:
        """Return a row with the cells that are merged into it from above."""
        cells = self.rows.get(row, {})
        return cells | self.merged_down[row] if row in self.merged_down else cells


def area_name(sheet: str, rows: Sequence[int], columns: Sequence[int] = ()) -> str:
    """Return a range such as `Data!A5:D7`, `Data!B7`, or `5:7` for whole rows of a text file."""
    left, right = (letters(columns[0]), letters(columns[-1])) if columns else ("", "")
    start, end = f"{left}{max(rows[0], 1)}", f"{right}{rows[-1]}"
    cells = start if columns and start == end else f"{start}:{end}"
    return f"{sheet}!{cells}" if sheet else cells


def by_member(sheets: list[Sheet]) -> list[list[Sheet]]:
    """Return the sheets of each file in a zip. Any other file gives one group."""
    return [list(group) for _, group in groupby(sheets, lambda sheet: sheet.member)]


def sheet_of(file: str, header: Sequence[object], rows: Iterable[Sequence[object]]) -> Sheet:
    """Return a table from memory as a sheet. None and NaN are empty cells."""
    sheet = Sheet(file, "")
    for number, row in enumerate(chain([header], rows), 1):
        if cells := {n: cell for n, cell in enumerate(map(_as_cell, row), 1) if cell != ""}:
            sheet.rows[number] = cells
    return sheet


def _as_cell(content: object) -> Cell:
    if isinstance(content, bool):
        return content
    if isinstance(content, Real):
        return "" if isnan(content) else Number(float(content))
    text = "" if content is None else tidy(str(content)[: limits.CELL_CHARACTERS])
    return "" if text in ("<NA>", "NaT") else text


def tidy(text: str) -> str:
    """Return the text without stray spaces, line breaks and control characters."""
    check_limit(len(text), limits.CELL_CHARACTERS, "characters in a cell")
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return " ".join(text.split())


def letters(column: int) -> str:
    """Return the name of a column: A for 1, AA for 27."""
    before, last = divmod(column - 1, 26)
    return (letters(before) if before else "") + chr(ord("A") + last)


def column_number(name: str) -> int:
    number = 0
    for letter in name:
        number = number * 26 + ord(letter) - ord("A") + 1
    return number
