"""What one cell of a sheet can hold, whatever the format of the file."""

import datetime as dt
from decimal import Decimal
from typing import NamedTuple

from keycomp.core.problems import Remedy
from keycomp.reading.remedies import FILL_IN, settle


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
