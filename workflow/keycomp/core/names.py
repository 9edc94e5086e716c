"""Names as people type them: which are the same, and which one was meant."""

import re
import unicodedata
from collections.abc import Iterable
from difflib import get_close_matches
from functools import lru_cache

_LISTED = 40


@lru_cache(maxsize=4096)
def name_key(name: str) -> str:
    """Return what two spellings of a laboratory, artefact or sensor have in common."""
    # A raised footnote mark must not join the name: 1² is not laboratory 12.
    name = re.sub(r"(?<=[^\W⁰¹²³⁴-⁹])(?=[⁰¹²³⁴-⁹ᵃᵇᶜᵈᵉ]+$)", "^", name)
    name = unicodedata.normalize("NFKC", name).casefold()
    return re.sub(r"\s", "", re.sub("[‐–—−]", "-", name))


def closest(name: str, known: Iterable[str], cutoff: float = 0.7) -> str:
    """Return the known name that is most like this one, or "" if none is near."""
    by_key = {name_key(other): other for other in known if other}
    close = get_close_matches(name_key(name[:100]), by_key, 1, cutoff)
    return by_key[close[0]] if close else ""


def suggestion(name: str, known: Iterable[str]) -> str:
    """Return a sentence that offers the nearest of the known names, or else all of them."""
    names = sorted(set(filter(None, known)))
    if close := closest(name, names):
        return f"Did you mean '{close}'?"
    listed = ", ".join(names[:_LISTED]) + (" …" if len(names) > _LISTED else ".")
    return f"Use one of: {listed}" if names else "Remove it."
