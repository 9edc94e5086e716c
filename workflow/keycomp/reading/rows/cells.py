"""What a cell means, where the rest of its file may have to settle it."""

import datetime as dt
import re
from collections.abc import Iterable, Iterator
from decimal import Decimal
from functools import cache
from math import isfinite

from keycomp.core.settings import Reading
from keycomp.reading.dates import Order, is_dotted, parse_date, parse_period
from keycomp.reading.numbers import DecimalSign, Written, last_digit, parse_number
from keycomp.reading.record.column import InputColumn
from keycomp.reading.record.fields import Field
from keycomp.reading.remedies import settle
from keycomp.reading.rows.unclear import ditto, not_a_number, which_number
from keycomp.reading.sheets.cell import Cell, Fault, LastDigits, Number, as_text, error_value, quote
from keycomp.reading.units import is_known
from keycomp.reading.vocabulary import FLAGS, NOTHING

_INFINITE = frozenset({"inf", "infinite", "infinity", "∞", "+∞", "+inf"})
_SMALLEST, _LARGEST = 1e-100, 1e100  # beyond, a variance and its inverse would overflow
_NOT_ISO = "Write it as year-month-day, such as 2011-04-03"


class CellReader:
    """Reads the cells of one file. It gives None for an empty cell, a Fault for a bad one."""

    def __init__(self, fields: list[Field], delimiter: str, reading: Reading) -> None:
        self._meanings, self._delimiter = cache(_meanings), delimiter
        clear = (self._meanings(text) for text in _texts(fields, "number"))
        shown = {sign for meanings in clear if len(meanings) == 1 for sign in meanings if sign}
        self.shows_decimal = len(shown) == 1
        self._decimal = min(shown) if self.shows_decimal else reading.decimal
        # Whoever separates cells with commas writes a decimal point, unless the file shows both.
        self._points_are_decimal = delimiter == "," and "comma" not in shown
        self._days = cache(lambda text: parse_date(text) or parse_period(text))
        self._order = {
            dotted: self._settle_order(fields, dotted, reading.dates) for dotted in (False, True)
        }
        self.grouped: set[str] = set()
        """The ambiguous texts in which a point or comma was taken to group thousands."""

    def number(self, cell: Cell | None, column: InputColumn) -> Written | Fault | None:
        if cell is None:
            return None
        if isinstance(cell, Fault):
            return cell._replace(remedy=cell.remedy or which_number(cell))
        if isinstance(cell, Number):
            if re.match("[-−<>≤≥]", cell.look.prefix):
                found = f"The cell holds {cell.value:.15g}, but its format shows {quote(cell)}."
                return Fault(found, "Format it as a plain number.", which_number(cell))
            number = _stored(cell)
        elif isinstance(cell, LastDigits):
            if isinstance(value := self._choose(cell.value), Fault):
                return value
            number = value._replace(value=float(cell.digits * Decimal(repr(value.step))))
        elif not isinstance(cell, str):
            kind = "a date" if isinstance(cell, dt.date) else "a logical value"
            fix = "Format the cell as a number and retype it."
            return Fault(f"{quote(cell)} is {kind}.", fix, which_number(cell))
        elif self._meanings(cell) and (column.positive or cell[0] != "±"):
            if isinstance(chosen := self._choose(cell), Fault):
                return chosen
            number = chosen
        elif cell.lower() in NOTHING or (column.infinite and cell.lower() in _INFINITE):
            return None
        else:
            return (
                saved_error(cell) or ditto(cell, column.name) or not_a_number(cell, self._delimiter)
            )
        if number.value and not _SMALLEST < abs(number.value) < _LARGEST:
            return Fault(f"{quote(cell)} is out of all range.", "Correct its exponent.")
        if column.positive and number.value <= 0 and not (column.or_zero and number.value == 0):
            return Fault(f"{quote(cell)} is not positive.", f"Give {column.name} above zero.")
        return number

    def label(self, cell: Cell | None, column: InputColumn) -> str | bool | Fault | None:
        """Return the cell as a text, a flag or an ISO date."""
        if cell is None or isinstance(cell, Fault):
            return cell
        text = as_text(cell)
        if fault := ditto(text, column.name):
            return fault
        if column.kind == "text":
            return saved_error(text) or text
        if text.lower() in NOTHING:
            return None
        if column.kind == "flag":
            fault = Fault(f"{quote(cell)} is neither yes nor no.", "Write yes or no.")
            return FLAGS.get(text.lower(), fault)
        days, order = self._days(text), self._order[is_dotted(text)]
        if not days and re.fullmatch(r"[2-6]\d{4}", text):
            found = f"{quote(cell)} is not a date: spreadsheets count days from 1900 or from 1904."
            return Fault(found, f"Format the cell as a date. Or: {_NOT_ISO}.")
        if not days:
            return Fault(f"{quote(cell)} is not a date.", f"{_NOT_ISO}.")
        if len(set(days.values())) > 1 and order not in days:
            options = " or ".join(f"{day.isoformat()}" for day in dict.fromkeys(days.values()))
            found = (
                f"{quote(cell)} could be {options}, and the file's other dates do not settle it."
            )
            fix = f"{_NOT_ISO}, or set reading.dates to day-first or month-first."
            advice = "For all files, set reading.dates. If the day comes first in this file:"
            return Fault(found, fix, settle(advice, dates="day-first"))
        return days.get(order, next(iter(days.values()))).isoformat()

    def _choose(self, text: str) -> Written | Fault:
        meanings = self._meanings(text)
        if len(meanings) == 1:
            return next(iter(meanings.values()))
        decimal = "point" if self._points_are_decimal and "." in text else self._decimal
        if decimal is None:
            low, high = sorted((meaning.value for meaning in meanings.values()), key=abs)
            sign = "comma" if "," in text else "point"
            return Fault(
                f"{quote(text)} could be {low:g} or {high:g}, "
                "and the file's other numbers do not settle the decimal sign.",
                "Set reading.decimal to point or comma, or store the cell as a number.",
                settle(
                    f"For all files, set reading.decimal. If the {sign} is the decimal sign here:",
                    decimal=sign,
                ),
            )
        if meanings[decimal].step == 1:
            self.grouped.add(text)
        return meanings[decimal]

    def _settle_order(
        self, fields: list[Field], dotted: bool, stated: Order | None
    ) -> Order | None:
        """Return the one order that fits all dates of a style, else the header's or `stated`."""
        possible: set[Order | None] = {"day-first", "month-first", "year-first"}
        for text in _texts(fields, "date"):
            days = self._days(text)
            if days and None not in days and is_dotted(text) == dotted:
                possible &= days.keys()
        if len(possible) == 1:
            return possible.pop()
        hints = _hinted_orders(field for field in fields if field.column.kind == "date")
        preferred = [*hints, "day-first" if dotted else stated]
        return next((order for order in preferred if order in possible), None)


def _meanings(text: str) -> dict[DecimalSign | None, Written]:
    return parse_number(text.removeprefix("±").lstrip())


def _texts(fields: list[Field], kind: str) -> set[str]:
    cells = (cell for field in fields if field.column.kind == kind for cell in field.cells)
    return {cell for cell in cells if isinstance(cell, str)}


def _hinted_orders(fields: Iterable[Field]) -> Iterator[Order]:
    """Yield the order in a header such as `date (dd/mm/yyyy)`."""
    orders: dict[str, Order] = {"dm": "day-first", "md": "month-first", "ym": "year-first"}
    for field in fields:
        hint = re.fullmatch(r"([dmy])\1*\W([dm])\2*\W[dy]+", _in_english(field.header.unit))
        if hint and hint[1] + hint[2] in orders:
            yield orders[hint[1] + hint[2]]


def _in_english(pattern: str) -> str:
    """Return jj/mm/aaaa and TT.MM.JJJJ as dd/mm/yyyy."""
    letters = {"t": "d", "j": "y"} if "t" in pattern.lower() else {"j": "d", "a": "y"}
    return "".join(letters.get(letter, letter) for letter in pattern.lower())


def saved_error(text: str) -> Fault | None:
    """Return the fault of a spreadsheet's error value, which a CSV file holds as text."""
    if text[0] == "#" and re.fullmatch(r"#(N/A|[¡¿]?[A-Z/0]{3,}[!?])", text):
        return error_value(text)
    return None


def _stored(cell: Number) -> Written:
    value, look, percent = cell
    if not isfinite(value):
        return Written(float("inf"), 1)
    if percent:
        value = float(Decimal(repr(value)) * 100)
    step = last_digit(value)
    if look.decimals is not None:  # the format shows zeros that the stored number lacks
        power = Decimal(repr(value)).adjusted() if look.scientific and value else 0
        step = min(step, float(f"1e{power - look.decimals}"))
    before = look.prefix.strip(" ±")
    return Written(value, step, look.unit or (before if before and is_known(before) else ""))
