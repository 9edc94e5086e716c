"""A sheet as its author saw it, whatever the format of the file."""

import datetime as dt
import unicodedata
from dataclasses import dataclass, field
from typing import NamedTuple

from keycomp.core.problems import Place
from keycomp.reading import limits


class Look(NamedTuple):
    """What a number format adds to a stored number."""

    decimals: int | None = None
    scientific: bool = False
    unit: str = ""
    width: int = 0  # with leading zeros, as in 007


class Number(NamedTuple):
    """A cell stored as a number. With the unit %, 0.01 is shown as 1 %."""

    value: float
    look: Look = Look()
    percent: bool = False


class Fault(NamedTuple):
    """A cell that other readers show as empty, though it is not."""

    found: str
    fix: str


Cell = str | Number | bool | dt.date | Fault
Row = dict[int, Cell]

UNSAVED = Fault(
    "This formula has no saved value.",
    "Open the workbook in a spreadsheet program, recalculate it and save it.",
)
_RAISED = str.maketrans("0123456789+-−–", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁻")
_INVISIBLE = dict.fromkeys(
    [*range(9), *range(14, 28), 0x7F, 0xAD, 0x200B, 0x200E, 0x200F, 0x2060, 0xFEFF]
)


class UnreadableError(Exception):
    """A whole file cannot be read."""

    def __init__(self, found: str, fix: str, cell: str = "") -> None:
        super().__init__(found)
        self.found, self.fix, self.cell = found, fix, cell


def check_limit(amount: int, limit: int, what: str) -> None:
    if amount > limit:
        raise UnreadableError(
            f"The file is beyond the limit of {limit:,} {what}.".replace(",", " "),
            "Copy the results alone into a new file, or split them over several.",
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

    def place(self, row: int = 0, column: int = 0) -> Place:
        cell = f"{letters(column)}{row}" if column else f"row {row}" if row else ""
        return Place(self.file, self.name, cell)

    def shown(self, row: int) -> Row:
        """A row with the cells that are merged into it from above."""
        cells = self.rows.get(row, {})
        return cells | self.merged_down[row] if row in self.merged_down else cells


class Book:
    """The sheets of one file, which cannot grow beyond the limits."""

    def __init__(self, file: str) -> None:
        self.file = file
        self.sheets: list[Sheet] = []
        self._rows = self._cells = 0

    def add_sheet(self, name: str, hidden: bool = False) -> Sheet:
        check_limit(len(self.sheets) + 1, limits.SHEETS, "sheets")
        self.sheets.append(Sheet(self.file, name, hidden))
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

    def count_cells(self, count: int) -> None:
        self._cells += count
        check_limit(self._cells, limits.CELLS, "cells")


def error_value(code: str) -> Fault:
    return Fault(f"The cell holds the error {code}.", "Mend its formula, or type the value.")


def raised(text: str) -> str:
    """Superscript digits as such, so that neither 10³ nor a footnote mark becomes a digit."""
    return text.translate(_RAISED)


def tidy(text: str) -> str:
    """Text without what cannot be seen: stray spaces, line breaks and control characters."""
    check_limit(len(text), limits.CELL_CHARACTERS, "characters in a cell")
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return " ".join(text.split())


def as_text(cell: Cell) -> str:
    """The cell as a name or label."""
    match cell:
        case str():
            return cell
        case bool():
            return str(cell).upper()
        case Number(value, look, percent):
            return f"{value * 100:.15g}%" if percent else f"{value:.15g}".zfill(look.width)
        case Fault():
            return "#"
    return cell.isoformat()


def quote(cell: Cell) -> str:
    """The cell for a message."""
    text = as_text(cell)
    return f"'{text}'" if len(text) <= 60 else f"'{text[:57]}…'"


def letters(column: int) -> str:
    """The name of a column: A for 1, AA for 27."""
    before, last = divmod(column - 1, 26)
    return (letters(before) if before else "") + chr(ord("A") + last)


def column_number(name: str) -> int:
    number = 0
    for letter in name:
        number = number * 26 + ord(letter) - ord("A") + 1
    return number
