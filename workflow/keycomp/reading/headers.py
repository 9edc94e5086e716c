"""Column headers: a name, perhaps a unit, perhaps a coverage factor."""

import re
import unicodedata
from typing import NamedTuple

from keycomp.core.names import name_key  # noqa: F401


class Header(NamedTuple):
    """`U (k=2) / Pa` has the name U, the unit Pa and the coverage factor 2."""

    name: str
    unit: str = ""
    k: float | None = None
    expanded: bool = False  # it names a coverage probability of 90 % or more


_K = re.compile(r"(?<![^\W_])k ?= ?(\d+(?:[.,]\d+)?)(?![\d.])", re.IGNORECASE)
# A coverage probability, as in "U (95 %)". It is neither a unit nor a coverage factor.
_PROBABILITY = re.compile(r"(?:\b[pP] ?= ?)?(?<![\d.])(68|9\d)(?:[.,]\d+)? ?%")
_LEFT_OVER = re.compile(r"[(\[][ ,;]*[)\]]|(?<=[(\[])[ ,;]+|[ ,;]+(?=[)\]])|[ ,;]+$")
_UNIT_START = re.compile(r"[(\[/,]| in ", re.IGNORECASE)
_SYMBOL_U = re.compile(r"[uU](?![^\W_])|[uU](?i:rel|repeat)$")


def parse_header(text: str) -> list[Header]:
    """Each way to split a header into name and unit, from the shortest name to the whole."""
    text = " ".join(text[:200].split())
    stated = _K.search(text)
    k = float(stated[1].replace(",", ".")) if stated else None
    expanded = any(level != "68" for level in _PROBABILITY.findall(text))
    bare = _PROBABILITY.sub("", _K.sub("", text, count=1))
    if bare != text:
        bare = " ".join(_LEFT_OVER.sub("", bare).split())
    starts = [match.start() for match in _UNIT_START.finditer(bare) if match.start()]
    splits = [
        Header(bare[:start].strip(), bare_unit(bare[start:]), k, expanded) for start in starts
    ]
    return [*splits, Header(bare, "", k, expanded)]


def bare_unit(text: str) -> str:
    """A unit without the slash, comma or brackets around it. A dash means none."""
    text = re.sub(r"^ ?(?:[/,]|in )", "", text, flags=re.IGNORECASE).strip()
    while text[:1] + text[-1:] in ("()", "[]") and _is_balanced(text[1:-1]):
        text = text[1:-1].strip().removeprefix("in ")
    return "" if text in ("-", "–", "—") else text


def header_key(name: str) -> str:
    """What is left of a name without case, spaces and punctuation. Only u and U stay apart."""
    name = unicodedata.normalize("NFKC", name).strip()
    key = re.sub(r"[\s_.:*-]", "", name).casefold()
    return name[0] + key[1:] if _SYMBOL_U.match(name) else key


def _is_balanced(text: str) -> bool:
    depth = 0
    for sign in text:
        depth += (sign in "([") - (sign in ")]")
        if depth < 0:
            return False
    return depth == 0
