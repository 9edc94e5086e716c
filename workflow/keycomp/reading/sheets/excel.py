"""What Excel's number formats say about a stored number, in XLSX and XLS alike."""

import datetime as dt
import operator
import re
from collections.abc import Callable
from functools import cache

from keycomp.reading.sheets.cell import Cell, Fault, Look, Number, StoredDay, scaled
from keycomp.reading.sheets.grid import tidy

_TOKEN = re.compile(r'"[^"]*"?|\\.|\[[^\]]*\]?|[_*].|(?i:general|standard)|[eE][+-]|.', re.DOTALL)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) ?(-?\d+(?:\.\d*)?(?:[eE][+-]?\d+)?)\]")
_COMPARE = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_COMPARE |= {"=": operator.eq, "<>": operator.ne}
_DIGITS = re.compile(r"([#?,]*)(0*)[,]*(?:\.(0*)[#?]*,*)?([eE][+-])?")
_NO_DAY = Fault("The cell is formatted as a date or time but holds no day.", "Retype it.")

Reader = Callable[[float], Cell]


@cache
def number_reader(code: str, since_1904: bool) -> Reader:
    """Return the function that turns a stored number with this format code into a cell."""
    sections = _sections(code)
    if any(token.lower() in tuple("dmyhs") for token in sections[0]):
        return lambda serial: _day(serial, since_1904)
    sections = [tokens for tokens in sections[:3] if "@" not in tokens] or [["General"]]
    first = _section(sections[0])
    if len(sections) == 1:
        return first
    # A section without digits, such as a dash for zero, says nothing of the unit.
    readers = [_section(tokens) if any(map(_is_digit, tokens)) else first for tokens in sections]
    tests = [_condition(tokens) for tokens in sections[:2]]
    if not any(tests):
        return lambda value: _by_sign(value, readers)
    if len(sections) > 2 and not tests[1]:
        tests[1] = lambda value: value < 0
    return lambda value: next(
        (read for test, read in zip(tests, readers, strict=False) if test and test(value)),
        readers[-1],
    )(value)


@cache
def text_pattern(code: str) -> tuple[str, str]:
    """Return what the format prints before and after a text, as `@" kPa"` does."""
    tokens = next((tokens for tokens in _sections(code) if "@" in tokens), ["@"])
    at = tokens.index("@")
    return "".join(map(_literal, tokens[:at])), "".join(map(_literal, tokens[at + 1 :]))


def _sections(code: str) -> list[list[str]]:
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(code[:255]):  # the most that Excel allows
        if token == ";":
            sections.append([])
        else:
            sections[-1].append(token)
    return sections


def _by_sign(value: float, readers: list[Reader]) -> Cell:
    """Read a number by the format for its sign. That for negative numbers often lacks the unit."""
    cell = readers[0](value)
    other = readers[1 if value < 0 else -1](value) if value <= 0 else cell
    if isinstance(other, Number) and other.look.unit and (value or len(readers) > 2):
        return other._replace(look=other.look._replace(prefix=""))
    return cell


def _condition(tokens: list[str]) -> Callable[[float], bool] | None:
    found = next(filter(None, map(_CONDITION.fullmatch, tokens)), None)
    return (lambda value: _COMPARE[found[1]](value, float(found[2]))) if found else None


def _section(tokens: list[str]) -> Reader:
    places = [n for n, token in enumerate(tokens) if _is_digit(token)]
    if not places:
        return Number
    start, end = places[0], places[-1] + 1
    before, after = ("".join(map(_literal, part)) for part in (tokens[:start], tokens[end:]))
    percent = "%" in tokens
    unit = "%" if percent else tidy(after.strip(" ,.)" if "(" in before else " ,."))
    bare = "".join(token for token in tokens if re.fullmatch(r"[0#?.,]|[eE][+-]", token))
    look = Look(unit=unit, prefix=before.lstrip(" (+.").replace("%", ""))
    if (digits := _DIGITS.match(bare)) and digits[0]:
        width = len(digits[2]) if digits[0] == digits[2] else 0
        look = look._replace(decimals=len(digits[3] or ""), scientific=bool(digits[4]), width=width)
    # Each comma that no digit follows divides by a thousand.
    if thousands := sum(map(len, re.findall(r"(?<=[0#?]),+(?=\.|$)", bare))):
        return lambda value: scaled(value, look, thousands)
    return lambda value: Number(value, look, percent)


def _is_digit(token: str) -> bool:
    return token.lower() in ("0", "#", "?", "general", "standard")


def _literal(token: str) -> str:
    """Return what a token prints. `[$kPa-409]` is a unit in the place of a currency."""
    if token[0] == "[":
        return re.sub(r"-[\da-fA-F]{3,}$|^-.*", "", token[2:-1]) if token[1:2] == "$" else ""
    if token[0] in "_*":
        return ""
    return token.strip('"') if token[0] == '"' else token.removeprefix("\\")


def _day(serial: float, since_1904: bool) -> Cell:
    if not 61 <= serial < 200_000:  # below 61, Excel's calendar has a day that never was
        return _NO_DAY._replace(stored=Number(serial))
    epoch = dt.date(1904, 1, 1) if since_1904 else dt.date(1899, 12, 30)
    day = StoredDay.fromordinal(epoch.toordinal() + int(serial + 1e-8))
    day.serial = serial
    return day
