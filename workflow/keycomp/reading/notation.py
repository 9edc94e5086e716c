"""What may stand around a number: a mark such as `*`, or brackets for a minus sign."""

import re

from keycomp.reading.joined import parse_joined
from keycomp.reading.numbers import parse_number

_MINUS = "-−–—‐‑‒﹣－"
_NEGATIVES = {
    "brackets": re.compile(r"\(([^()±]+)\)(.*)"),
    "minus-after": re.compile(rf"([^±]*\d) ?[{_MINUS}]( .*|)"),
}
_MARKED = re.compile(
    r"(?P<before>\+/-|\D*?) ?(?P<number>\(?[-−–+]? ?[.,]?\d.*?)(?P<after>\D*| \d\)| ?\[\d\d?\])"
)
_FOOTNOTE = re.compile(r"\[\d\d?\]|\(?\d\)")
_PART_OF_NUMBER = re.compile(rf"[0-9０-９<>≤≥]|^[{_MINUS}]|[{_MINUS}]$|^[.,]+$")


def negative_in(text: str) -> tuple[str, str] | None:
    """Return how a text such as `(1.5)` or `1.5-` may mark a negative number, and that number."""
    for style, pattern in _NEGATIVES.items():
        parts = pattern.fullmatch(text[:100])
        if parts and _is_number(signed := f"-{parts[1].strip()}{parts[2]}"):
            return style, signed
    return None


def marks_around(text: str) -> list[str]:
    """Return what stands before and after the number in a text such as `ca. 1.5*`."""
    if not (parts := _MARKED.fullmatch(text[:100])):
        return []
    number, after = parts["number"], parts["after"]
    # A closing bracket or a minus sign after the digits may make the number negative.
    if sign := re.match(r"\)" if number[0] == "(" else rf" ?[{_MINUS}]", after):
        number, after = number + sign[0], after[sign.end() :]
    marks = [mark for mark in (parts["before"].strip(), after.strip()) if mark]
    return marks if (_is_number(number) or negative_in(number)) and all(map(is_mark, marks)) else []


def is_mark(text: str) -> bool:
    """Tell whether a text can be taken from beside a number without changing that number."""
    return text == "+/-" or bool(_FOOTNOTE.fullmatch(text)) or not _PART_OF_NUMBER.search(text)


def _is_number(text: str) -> bool:
    return bool(parse_number(text) or parse_joined(text))
