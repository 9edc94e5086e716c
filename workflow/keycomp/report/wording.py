"""Lists, counts, ranges and dates in running text, so that no sentence can go stale."""

import datetime as dt
import re
from collections.abc import Iterable

from markupsafe import Markup

from keycomp.report.numbers import GAP, NBSP

# Spelt out here because strftime follows the machine's language.
MONTHS = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)
_SMALL_NUMBERS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")

Date = dt.date | str | None


def listing(items: Iterable[object], conjunction: str = "and") -> str:
    """Join the items as `A, B and C`. The result is markup if any item is."""
    words = [item if isinstance(item, str) else str(item) for item in items]
    kind = Markup if any(isinstance(word, Markup) for word in words) else str
    parts = [kind(", ").join(words[:-1]), *words[-1:]]
    return kind(f" {conjunction} ").join(part for part in parts if part)


def plural(n: int, one: str, many: str | None = None) -> str:
    """Return the form of a word that goes with the number `n`."""
    if n == 1:
        return one
    if many is not None:
        return many
    if one.endswith("y") and one[-2:-1] not in "aeiou":
        return one[:-1] + "ies"
    return one + ("es" if one.endswith(("s", "x", "ch", "sh")) else "s")


def count(n: int, one: str, many: str | None = None) -> str:
    """Write a count with its noun, as in `no points`, `one point` and `12 points`."""
    return f"{in_words(n)} {plural(n, one, many)}"


def in_words(n: int) -> str:
    """Write a whole number in words up to nine, and in figures above that."""
    return _SMALL_NUMBERS[int(n)] if n < len(_SMALL_NUMBERS) else str(int(n))


def span(low: str, high: str) -> str:
    """Write a range such as `10 kPa to 110 kPa`, or only one end if both read the same."""
    return low if low == high else low + " to " + high


def date(day: Date) -> str:
    """Write a date, or its ISO form, as `3 April 2011`."""
    day = _as_date(day)
    return f"{day.day}{NBSP}{MONTHS[day.month - 1]} {day.year}" if day else GAP


def date_span(first: Date, last: Date) -> str:
    """Write a period such as `3 to 9 April 2011`, giving once what both dates share."""
    start, end = _as_date(first), _as_date(last)
    if not start or not end or start == end:
        return date(start or end)
    if start.year != end.year:
        return span(date(start), date(end))
    month = "" if start.month == end.month else NBSP + MONTHS[start.month - 1]
    return span(f"{start.day}{month}", date(end))


def sentence(text: str) -> str:
    """End the pilot's phrase with a full stop, if it lacks one."""
    return f"{text}." if text and text[-1] not in ".!?。" else text


def curly_apostrophes(text: str) -> str:
    """Typeset a text that was written for the terminal: a quote within a word becomes ’."""
    return re.sub(r"(?<=\w)'(?=\w)", "’", text)


def capfirst(text: str) -> str:
    """Give the text a capital at its start, and leave the rest as it is."""
    return text[:1].upper() + text[1:]


def _as_date(day: Date) -> dt.date | None:
    if isinstance(day, str) and day:
        return dt.date.fromisoformat(day[:10])
    return day if isinstance(day, dt.date) else None
