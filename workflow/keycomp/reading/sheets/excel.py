"""What Excel's number formats say about a stored number, in XLSX and XLS alike."""

import datetime as dt
import re
from collections.abc import Callable
from functools import cache

from keycomp.reading.sheets.grid import Cell, Fault, Look, Number

_LITERAL = re.compile(r'"([^"]*)"|\\(.)|\[[^\]]*\]|[_*].')
_DIGITS = re.compile(r"([#?,]*)(0*)(?:\.(0*)[#?]*)?([eE][+-])?")
_NO_DAY = Fault("The cell is formatted as a date or time but holds no day.", "Retype it.")


@cache
def number_reader(code: str, since_1904: bool) -> Callable[[float], Cell]:
    """Turns the stored numbers of cells with this format code into cells."""
    code = code[:255]  # the most that Excel allows
    bare = _LITERAL.sub("", code).split(";")[0]
    if re.search("[dmyhs]", re.sub("general|standard", "", bare.lower())):
        return lambda serial: _day(serial, since_1904)
    percent = "%" in bare
    look = _look(code.split(";")[0], bare, percent)
    return lambda value: Number(value, look, percent)


def _look(code: str, bare: str, percent: bool) -> Look:
    after_digits = re.fullmatch(r'(?:[^"]|"[^"]*")*?(?:[0#?]|General)([^0#?]*|\W*".*")', code)
    suffix = _LITERAL.sub(lambda m: m[1] or m[2] or "", after_digits[1] if after_digits else "")
    unit = "%" if percent else suffix.strip(" ,.")
    digits = _DIGITS.match(bare.lstrip("+-( "))
    if not digits or not digits[0]:
        return Look(unit=unit)
    width = len(digits[2]) if digits[0] == digits[2] else 0
    return Look(len(digits[3] or ""), bool(digits[4]), unit, width)


def _day(serial: float, since_1904: bool) -> Cell:
    if not 61 <= serial < 200_000:  # below 61, Excel's calendar has a day that never was
        return _NO_DAY
    epoch = dt.date(1904, 1, 1) if since_1904 else dt.date(1899, 12, 30)
    return epoch + dt.timedelta(days=int(serial + 1e-8))
