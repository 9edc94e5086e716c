"""Dates as people type them."""

import datetime as dt
import re
from typing import Literal

from keycomp.reading.headers import without_accents

Order = Literal["day-first", "month-first", "year-first"]

# Not from `calendar`, whose names follow the locale.
_MONTH_NAMES = (
    "january jan janvier janv januar janner enero ene",
    "february feb fevrier fevr fev februar febr febrero",
    "march mar mars marz maerz mrz marzo",
    "april apr avril avr abril abr",
    "may mai mayo",
    "june jun juin juni junio",
    "july jul juillet juil juill juli julio",
    "august aug aout agosto ago",
    "september sep sept septembre septiembre setiembre",
    "october oct octobre oktober okt octubre",
    "november nov novembre noviembre",
    "december dec decembre dezember dez diciembre dic",
)
_MONTHS = {name: n for n, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}
_WEEKDAY = re.compile(
    r"^(?:(?:mon|tue|wed|thu|fri|sat|sun|lun|mer|mie|jeu|jue|ven|vie|sam|sab|dim|dom)[a-z]*"
    r"|mardi|martes|dienstag|mittwoch|donnerstag|freitag|sonntag|mo|di|mi|do|fr|sa|so)\.?,? "
)
_FILLER = re.compile(r"(?<=\d)(?:st|nd|rd|th|er|o)\b|\b(?:of|del?|den|le) ")
_TIME = re.compile(
    r"(t|,? |,? at )\d{1,2}:\d\d(:\d\d([.,]\d+)?)? ?([ap]m)? ?(z|utc|gmt|[+-]\d\d(:?\d\d)?)?$"
)
_FIELD = r"([0-9]{1,4}|[a-z]{3,10})"
_GAP = r"[-/.,\s年月년월]{1,3}"
_THREE_FIELDS = re.compile(rf"{_FIELD}({_GAP}){_FIELD}{_GAP}{_FIELD}[.日일]?")
_COMPACT = re.compile(r"([0-9]{4})()([0-9]{2})([0-9]{2})|([0-9]{1,2})()([a-z]{3})([0-9]{2,4})")
_DASHES = str.maketrans("−–—‐‑", "-----")
_FROM = re.compile(r"^(?:from|between|du|vom|von|desde(?: el)?) ")
_UNTIL = re.compile(
    r" ?(?:--?|/|~|〜|～|&|\.{2,3}|\b(?:to|until|till|through|and|bis(?: zum)?|au|al?|hasta)\b) ?"
)
_LONGEST_PERIOD, _LONGEST_SHORTENED = 366, 122  # days


def parse_date(text: str) -> dict[Order | None, dt.date]:
    """Return what the text can mean, by the order that each meaning needs, or under None."""
    text = _FILLER.sub("", _TIME.sub("", _WEEKDAY.sub("", _plain(text))))
    parts = _COMPACT.fullmatch(text) or _THREE_FIELDS.fullmatch(text)
    if not parts:
        return {}
    first, gap, second, third = (part for part in parts.groups() if part is not None)
    fields: dict[Order | None, tuple[str, str, str]]
    if first in _MONTHS:
        fields = {None: (third, first, second)}
    elif len(first) == 4 or gap[:1] in ("年", "년"):
        fields = {None: (first, second, third)}
    elif second in _MONTHS:
        fields = {None: (third, second, first)}
    else:
        fields = {"day-first": (third, second, first), "month-first": (third, first, second)}
        if len(first) == len(second) == len(third) == 2 and not is_dotted(text):
            fields["year-first"] = (first, second, third)
    days = {order: _day(*values) for order, values in fields.items()}
    return {order: day for order, day in days.items() if day}


def parse_period(text: str) -> dict[Order | None, dt.date]:
    """Return the middle day of a period such as `19-23 February 2024`, as `parse_date` does."""
    text = _FILLER.sub("", _FROM.sub("", _plain(text)))
    middles: dict[Order | None, set[dt.date]] = {}
    for sign in _UNTIL.finditer(text):
        for order, (start, end) in _ends(text[: sign.start()], text[sign.end() :]).items():
            middles.setdefault(order, set()).add(start + (end - start) // 2)
    return {order: days.pop() for order, days in middles.items() if len(days) == 1}


def _ends(left: str, right: str) -> dict[Order | None, tuple[dt.date, dt.date]]:
    """Return the first and the last day. Each end may leave out what the other one says."""
    first, last = (re.findall(_FIELD, side) for side in (left, right))
    starts, ends = parse_date(left), parse_date(right)
    longest = _LONGEST_PERIOD
    if not (starts and ends):
        if not (0 < len(first) <= 3 and 0 < len(last) <= 3 and len(first) + len(last) > 3):
            return {}
        gap, longest = "." if "." in left + right else "/", _LONGEST_SHORTENED
        starts = parse_date(gap.join([*first, *last[len(first) + len(last) - 3 :]]))
        ends = parse_date(gap.join([*first[: 3 - len(last)], *last]))
    found = {}
    for order in {*starts, *ends}:
        start, end = starts.get(order, starts.get(None)), ends.get(order, ends.get(None))
        if start and end and start > end and len(first) == 2 and start.month > end.month:
            start = start.replace(year=start.year - 1) if start.month > 2 else None  # over New Year
        if not (start and end and 0 <= (end - start).days <= longest):
            continue
        # An end that is one number alone is a day, and not a month.
        if start.month == end.month or min(len(first), len(last)) > 1:
            found[order] = start, end
    return found


def is_dotted(text: str) -> bool:
    """Tell whether it is written like 03.04.2011, which by custom has the day first."""
    return bool(re.match(r"\D*(?:\d{1,2}\.? ?(?:[-–]|bis) ?)?\d{1,2}\. ?\d", text))


def _plain(text: str) -> str:
    text = re.sub(r"[^\u3000-\ud7ff]+", lambda latin: without_accents(latin[0]), text[:100])
    return " ".join(text.translate(_DASHES).lower().split()).removeprefix("'")


def _day(year: str, month: str, day: str) -> dt.date | None:
    if len(year) == 2:
        year = ("19" if year >= "69" else "20") + year
    try:
        date = dt.date(int(year), _MONTHS.get(month) or int(month), int(day))
    except ValueError:
        return None
    return date if 1875 <= date.year < 2200 else None
