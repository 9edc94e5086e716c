"""What each column of an unknown table is likely to hold."""

import re
from collections import Counter
from dataclasses import dataclass

from keycomp.reading.headers import parse_header
from keycomp.reading.sheets.grid import as_text, letters
from keycomp.reading.sheets.header import HeaderFinder
from keycomp.reading.sheets.outline import Heading, Outline
from keycomp.reading.uncertainties import UNCERTAINTIES

_UNCERTAINTY = re.compile(
    r"(?<![^\W_])[uU](?![^\W_])|(?i:unc\b|uncert|incert|unsicher|\bs\.?d\b|\bstd|\bsigma|σ|±)"
)
_EXPANDED = re.compile(r"(?<![^\W_])U(?![^\W_])|(?i:expan|erweit|élarg|9[59] ?%)")
_NUMBERED = re.compile(r"\D{0,14}\d{1,2}")
_ONCE_A_SHEET = ("lab", "date", "artefact", "sensor", "run", "k", "temperature")


@dataclass(frozen=True)
class Roles:
    """Headings by the name of the column that they stand for."""

    shared: dict[str, Heading]
    sets: list[dict[str, Heading]]
    """Each has a `value`. There are several in a wide table."""
    cells: dict[str, str]
    """The addresses of the cells that serve all rows."""
    rest: list[Heading]


def roles_in(outline: Outline, finder: HeaderFinder) -> Roles | None:
    """None if there is no column that could be the value."""
    roles = {h: finder.name_of(h.text) or finder.name_of(h.name) for h in outline.headings}
    numeric = [heading for heading in outline.headings if heading.numeric]
    if not set(roles.values()) & set(UNCERTAINTIES):
        roles |= {h: _uncertainty(h) for h in numeric if not roles[h]}
    values = _values(numeric, roles)
    if not values:
        return None
    roles = {h: role for h, role in roles.items() if role != "value"}
    counts, sets = Counter(roles.values()), []
    for value, following in zip(values, [*values[1:], None], strict=True):
        span = range(value.index, following.index if following else value.index + len(roles) + 1)
        own = {r: h for h, r in roles.items() if r and h.index in span and counts[r] > 1}
        sets.append({"value": value} | (own if len(values) > 1 else {}))
    shared = {role: h for h, role in reversed(roles.items()) if role and role not in sets[0]}
    rest = [heading for heading, role in roles.items() if not role and heading not in values]
    cells = _captioned(outline, finder)
    return Roles(shared, sets, {n: cell for n, cell in cells.items() if n not in shared}, rest)


def label_of(value: Heading, others: list[Heading]) -> str:
    """What sets a value's column apart in a wide table: `10 kPa`, `LAB-A` or `Cycle 1`."""
    if sum(other.name == value.name for other in others) > 1:
        return value.upper
    common = set.intersection(*(set(_words(other.name)) for other in others))
    if value.name[0].isdigit():  # The kPa of 10 kPa is common to all, and needed.
        return value.name
    return " ".join(word for word in _words(value.name) if word not in common) or value.name


def _words(name: str) -> list[str]:
    return re.findall(r"\d[\d.,]* ?[^\s_()]*|[^\s_()]+", name)


def _uncertainty(heading: Heading) -> str:
    if not _UNCERTAINTY.search(heading.text):
        return ""
    is_expanded = _EXPANDED.search(heading.text) or parse_header(heading.text)[0].k not in (None, 1)
    is_relative = re.search(r"(?i)(?<![a-z])rel", heading.text)
    return ("U" if is_expanded else "u") + ("_rel" if is_relative else "")


def _values(numeric: list[Heading], roles: dict[Heading, str]) -> list[Heading]:
    if named := [heading for heading in numeric if roles[heading] == "value"]:
        return [heading for heading in named if heading.name == named[0].name]
    free = [heading for heading in numeric if not roles[heading]]
    if joined := [heading for heading in free if heading.joined]:
        return joined
    stated = [heading for heading in numeric if roles[heading] in UNCERTAINTIES]
    stated = [heading for heading in stated if roles[heading] == roles[stated[0]]]
    numbered = [heading for heading in free if _NUMBERED.fullmatch(heading.name)]
    if len(stated) < 2 <= len(numbered):
        return numbered
    # A value stands to the left of its uncertainty.
    lefts = ([h for h in free if h.index < u.index][-1:] for u in stated)
    return list(dict.fromkeys(heading for left in lefts for heading in left)) or free[-1:]


def _captioned(outline: Outline, finder: HeaderFinder) -> dict[str, str]:
    """`Laboratory: PTB` in one cell above the table, or in two."""
    cells: dict[str, str] = {}
    for number, row in outline.sheet.rows.items():
        for index, cell in row.items() if number < outline.header else ():
            caption, _, entry = as_text(cell).partition(":")
            name = finder.name_of(caption)
            at = index if entry else min((n for n in row if n > index), default=0)
            if name in _ONCE_A_SHEET and at and (entry or not finder.name_of(as_text(row[at]))):
                cells.setdefault(name, f"{letters(at)}{number}")
    return cells
