"""Which column a header cell stands for."""

import re
from dataclasses import dataclass
from functools import cache, lru_cache

from keycomp.reading.headers import Header, header_key, parse_header
from keycomp.reading.record.column import InputColumn
from keycomp.reading.units import is_known
from keycomp.reading.vocabulary import VAGUE, synonyms

BY_FORM, BY_NAME, BY_ALIAS, BY_SYNONYM, VAGUELY = 0, 2, 3, 4, 5
"""The ranks of matches. A name in its own case has 1."""

# `u × 10⁴` and `10⁴ u`, which a form may name in full, still leave open which way the factor goes.
_RAISED = r"(?:\^\d+|[¹²³⁴⁵⁶⁷⁸⁹][⁰¹²]?)"
_FACTOR = re.compile(rf"(?<![\d ]) ?[×*·] ?(10{_RAISED})|^(10{_RAISED}) ?[×*·]? ?[uUdDx](?![^\W_])")


@dataclass(frozen=True)
class Match:
    """A header cell, taken as the header of a column."""

    index: int
    column: InputColumn
    header: Header
    rank: int = 0  # the lowest fits best
    verbatim: bool = False  # the form names it by all of its text, brackets and all
    upper: int = 0  # the row of the header above, by which the form names it


@cache
def known_headers(name: str, aliases: tuple[str, ...] = ()) -> dict[str, int]:
    """Return the key of each header that a column goes by, with its rank."""
    ranked = [
        *((text, VAGUELY) for text in VAGUE.get(name, ())),
        *((text, BY_SYNONYM) for known in (name, *aliases) for text in synonyms(known)),
        *((text, BY_ALIAS) for text in aliases),
        (name, BY_NAME),
    ]
    return {header_key(text): rank for text, rank in ranked}


def is_vague(header: str) -> bool:
    """Tell whether the header of an uncertainty leaves open whether it is expanded."""
    return any(known_headers(name).get(header_key(header)) == VAGUELY for name in ("U", "U_rel"))


def is_symbol(text: str) -> bool:
    """Tell whether it is a symbol such as w(x), which forms print where a unit could stand."""
    return bool(re.fullmatch(r"[^\W\d]\(\w{1,3}\)|[xy]_?\w?", text))


def match_cell(
    index: int, column: InputColumn, header: Header, text: str, upper: dict[int, str]
) -> Match | None:
    """Return the match of a header cell, or None if the form wants another header above it.

    `header` is the split of `text` that has the column's name. `upper` has, by row, the headers
    above it and the one to its left.
    """
    if not column.header:
        return Match(index, column, header)
    unit, verbatim = header.unit or _unit_within(text), not header.unit
    if factor := _FACTOR.search(text.replace(unit, "")):
        unit, verbatim = f"× {factor[1] or factor[2]}", True
    k, row = header.k, 0
    if wanted := column.header.rpartition(" > ")[0]:
        key = whole_key(wanted)
        named = [(n, split) for n in upper for split, own in splits(upper[n]) if own == key]
        if not named:
            return None
        row, above = named[0]
        if not unit:
            unit, verbatim = above.unit or _unit_within(upper[row]), not above.unit
        k = k or above.k
    return Match(index, column, header._replace(unit=unit, k=k), verbatim=verbatim, upper=row)


def _unit_within(text: str) -> str:
    """Return the unit in a header that a form names in full, or else its last bracket."""
    candidates = [header.unit for header, _ in splits(text) if header.unit]
    unknown = candidates[-1] if candidates and text.endswith((")", "]")) else ""
    return next(filter(is_known, candidates), unknown)


def whole_key(header: str) -> str:
    return splits(header)[-1][1]


@lru_cache(maxsize=4096)
def splits(text: str) -> list[tuple[Header, str]]:
    return [(header, header_key(header.name)) for header in parse_header(text)]
