"""What each column of an unknown table is likely to hold."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from itertools import dropwhile, takewhile
from math import hypot

from keycomp.reading.headers import parse_header
from keycomp.reading.numbers import parse_number
from keycomp.reading.record.captions import captioned_cells
from keycomp.reading.record.header import HeaderFinder
from keycomp.reading.record.outline import Heading, Outline, number_in
from keycomp.reading.rows.uncertainties import UNCERTAINTIES
from keycomp.reading.sheets.cell import Cell, Number
from keycomp.reading.units import is_known, same_dimension
from keycomp.reading.vocabulary import REPEAT

_UNCERTAINTY = re.compile(
    r"(?<![^\W_])[uU](?![^\W_])|(?i:unc\b|uncert|incert|unsicher|\bs\.?d\b|\bstd|\bsigma|σ|±)"
)
_EXPANDED = re.compile(r"(?<![^\W_])U(?![^\W_])|(?i:expan|erweit|élarg|9[59] ?%)")
_NAMES = re.compile(r"(?i)nu[ck]lid|isotop|analyt|congener|serial")
_SAMPLE = 20
_NUMBERED = re.compile(r"\D{0,14}\d{1,2}")


@dataclass(frozen=True)
class Roles:
    """The headings of a table, by the name of the column that each stands for."""

    shared: dict[str, Heading]
    sets: list[dict[str, Heading]]
    """Each has a `value`. There are several in a wide table."""
    cells: dict[str, str]
    """The addresses of the cells that serve all rows."""
    rest: list[Heading]


def roles_in(outline: Outline, finder: HeaderFinder) -> Roles | None:
    """Return None if there is no column that could be the value."""
    headings = [
        replace(h, numeric=False) if _has_names(outline, h) else h for h in outline.headings
    ]
    roles = {h: finder.name_of(h.text) or finder.name_of(h.name) for h in headings}
    numeric = [heading for heading in headings if heading.numeric]
    if not set(roles.values()) & set(UNCERTAINTIES):
        roles |= {h: _uncertainty(h) for h in numeric if not roles[h]}
    components = _components(outline, numeric, roles)
    roles = {heading: role for heading, role in roles.items() if heading not in components}
    values = _values([heading for heading in numeric if heading in roles], roles)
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
    above = (row for row in outline.sheet.rows if row < outline.header)
    cells = captioned_cells(outline.sheet, above, finder)
    first = {name: found[0] for name, found in cells.items() if name not in shared}
    return Roles(shared, sets, first, rest)


def label_of(value: Heading, others: list[Heading]) -> str:
    """Return what sets a value's column apart in a wide table, such as `10 kPa` or `LAB-A`."""
    if sum(other.name == value.name for other in others) > 1:
        return value.upper
    common = set.intersection(*(set(_words(other.name)) for other in others))
    if value.name[0].isdigit():  # The kPa of 10 kPa is common to all, and needed.
        return value.name
    return " ".join(word for word in _words(value.name) if word not in common) or value.name


def _words(name: str) -> list[str]:
    return re.findall(r"\d[\d.,]* ?[^\s_()]*|[^\s_()]+", name)


def _cells(outline: Outline, heading: Heading) -> list[Cell | None]:
    """Return the first cells below a heading, down to the first empty row."""
    rows = outline.sheet.rows
    below = dropwhile(lambda n: n not in rows, range(outline.header + 1, outline.header + _SAMPLE))
    return [rows[n].get(heading.index) for n in takewhile(rows.__contains__, below)]


def _has_names(outline: Outline, heading: Heading) -> bool:
    """Return whether cells that look like numbers with units are names, as 60Co and 137Cs are."""
    units = {number_in(cell)[1] for cell in _cells(outline, heading)} - {""}
    if not units or heading.joined or heading.name != heading.text:
        return False
    is_quantity = all(is_known(unit) and same_dimension(unit, min(units)) for unit in units)
    return bool(_NAMES.search(heading.name)) or not (is_quantity or len(units) == 1)


def _components(
    outline: Outline, numeric: list[Heading], roles: dict[Heading, str]
) -> list[Heading]:
    """Return the columns just left of an uncertainty whose root sum of squares gives it."""
    stated = next((heading for heading in numeric if roles[heading] in UNCERTAINTIES), None)
    if not stated:
        return []
    left = [h for h in numeric if h.index < stated.index and roles[h] in ("", "temperature")]
    left = left[-_SAMPLE:]
    columns = [list(map(_figure, _cells(outline, heading))) for heading in (*left, stated)]
    rows = [row for row in zip(*columns, strict=True) if row[-1] > 0]
    for start in range(1, len(left) - 1):
        ratios = [hypot(*row[start:-1]) / row[-1] for row in rows]
        if ratios and any(all(abs(k * ratio - 1) < 0.06 for ratio in ratios) for k in (1, 2)):
            return left[start:]
    return []


def _figure(cell: Cell | None) -> float:
    if isinstance(cell, Number):
        return cell.value
    meanings = parse_number(cell) if isinstance(cell, str) else {}
    return min((abs(number.value) for number in meanings.values()), default=0.0)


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
    numbered = [h for h in free if _NUMBERED.fullmatch(h.name) or REPEAT.search(h.name)]
    if len(stated) < 2 <= len(numbered):
        return numbered
    # A value stands to the left of its uncertainty.
    lefts = ([h for h in free if h.index < u.index][-1:] for u in stated)
    return list(dict.fromkeys(heading for left in lefts for heading in left)) or free[-1:]
