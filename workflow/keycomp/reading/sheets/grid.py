"""A sheet as its author saw it, whatever the format of the file."""

import datetime as dt
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import chain, groupby
from math import isnan
from numbers import Real
from typing import NamedTuple

from keycomp.core.problems import Place, Remedy
from keycomp.reading import limits
from keycomp.reading.remedies import FILL_IN, ask_again, settle
from keycomp.reading.sheets.turn import Turn


class Look(NamedTuple):
    """What a number format adds to a stored number."""

    decimals: int | None = None
    scientific: bool = False
    unit: str = ""
    width: int = 0  # with leading zeros, as in 007
    prefix: str = ""  # shown before the digits of a label, as in LAB-7


class Number(NamedTuple):
    """A cell stored as a number. With the unit %, 0.01 is shown as 1 %."""

    value: float
    look: Look = Look()
    percent: bool = False


class Fault(NamedTuple):
    """A cell that cannot be read, with what is wrong with it and what to do."""

    found: str
    fix: str
    remedy: Remedy | None = None
    stored: Number | None = None
    shown: Number | None = None
    """The two numbers between which the pilot can choose, where a format is in the way."""


class StoredDay(dt.date):
    """A date that a workbook stores as a number. Its format may be all that makes it a date."""

    serial: float


class LastDigits(NamedTuple):
    """The bracket of `1.25(20)`, which counts in the last digit of its value."""

    digits: int
    value: str


Cell = str | Number | bool | dt.date | Fault | LastDigits
Row = dict[int, Cell]
Position = tuple[int, int]  # row and column

UNSAVED = Fault(
    "This formula has no saved value.",
    "Open the workbook in a spreadsheet program, recalculate it and save it.",
    settle(
        "Ask the laboratory for the saved workbook. Or let a spreadsheet program recalculate it, "
        "save that as a copy in submissions/, and name the copy.",
        recalculated=FILL_IN,
    ),
)
PLAIN_FORMAT = "Format it as a plain number, in the unit of its column."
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


def error_value(code: str) -> Fault:
    return Fault(f"The cell holds the error {code}.", "Mend its formula, or type the value.")


def scaled(value: float, look: Look, thousands: int) -> Cell:
    """Return a number as its format shows it, which divides it by 1000 `thousands` times."""
    shown = float(Decimal(repr(value)).scaleb(-3 * thousands))
    if look.unit:
        return Number(shown, look)
    found = f"The cell holds {value:.15g}, but its number format shows {shown:.15g}."
    return Fault(found, PLAIN_FORMAT, stored=Number(value), shown=Number(shown, look))


def as_numbers(cell: Cell | None) -> dict[str, Number]:
    """Return what is `stored` and what is `shown`, if a cell's format makes the two differ."""
    numbers: dict[str, Number | None] = {}
    if isinstance(cell, Fault):
        numbers = {"stored": cell.stored, "shown": cell.shown}
    elif isinstance(cell, StoredDay):
        numbers = {"stored": Number(cell.serial)}
    elif isinstance(cell, Number) and cell.look.prefix.strip() in ("-", "−"):
        plain = cell._replace(look=cell.look._replace(prefix=""))
        numbers = {"stored": plain, "shown": plain._replace(value=0.0 - plain.value)}
    return {way: number for way, number in numbers.items() if number is not None}


def tidy(text: str) -> str:
    """Return the text without stray spaces, line breaks and control characters."""
    check_limit(len(text), limits.CELL_CHARACTERS, "characters in a cell")
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return " ".join(text.split())


def as_text(cell: Cell) -> str:
    """Return the cell as a name or label."""
    match cell:
        case str():
            return cell
        case bool():
            return str(cell).upper()
        case Number(value, look, percent):
            digits = f"{value * 100:.15g}%" if percent else f"{value:.15g}".zfill(look.width)
            return f"{look.prefix}{digits} {'' if percent else look.unit}".rstrip()
        case LastDigits(digits):
            return f"({digits})"
        case Fault():
            return "#"
    return cell.isoformat()


def quote(cell: Cell) -> str:
    """Return the cell in quotes and shortened, for a message."""
    text = as_text(cell)
    return f"'{text}'" if len(text) <= 60 else f"'{text[:57]}…'"


def letters(column: int) -> str:
    """Return the name of a column: A for 1, AA for 27."""
    before, last = divmod(column - 1, 26)
    return (letters(before) if before else "") + chr(ord("A") + last)


def column_number(name: str) -> int:
    number = 0
    for letter in name:
        number = number * 26 + ord(letter) - ord("A") + 1
    return number
