"""The words for what settings and tables name by key."""

from collections.abc import Sequence

import pandas as pd
from markupsafe import Markup

from keycomp.report.notation import sym
from keycomp.report.numbers import NBSP, fixed
from keycomp.report.wording import capfirst, listing, plural, span
from keycomp.stats.methods import METHODS, method_named

TYPES = {
    "key": "key comparison",
    "supplementary": "supplementary comparison",
    "pilot-study": "pilot study",
}

VARIANTS = {name: method_named(name).words for name in METHODS} | {
    "assigned": "assigned value",
    "dersimonian-laird with bootstrap": "DerSimonian–Laird mean with bootstrap",
    "chain": "chain through the pilot",
    "gls": "generalised least squares",
    "full": "full propagation",
    "quadrature": "plain quadrature",
    "correlated": "readings fully correlated",
    "defaults": "full propagation, readings fully correlated",
}

FINDING_WORDS = {
    "supported": "supported",
    "inconclusive": "inconclusive",
    "untested": "untested",
    "doubtful": "in doubt",
    "not-supported": "not supported",
}
FINDING_MARKS: dict[object, str] = {
    "inconclusive": "*",
    "untested": "§",
    "doubtful": "†",
    "not-supported": "‡",
}


def named(labs: str | Sequence[str], start: bool = False) -> str:
    """Write `A and B`, but `laboratories 1 and 2`, since a bare number reads as a count."""
    labs = [labs] if isinstance(labs, str) else labs
    if all(any(map(str.isalpha, lab)) for lab in labs):
        return listing(labs)
    word = plural(len(labs), "laboratory")
    return f"{capfirst(word) if start else word}{NBSP}{listing(labs)}"


def coverage(factors: pd.Series) -> Markup:
    """Word these coverage factors. It is `k = 2` only where that is so for all of them."""
    factors = factors.dropna()
    if ((factors - 2).abs() < 0.005).all():
        return sym("k = 2")
    spread = span(fixed(factors.min(), 2), fixed(factors.max(), 2))
    return f"about 95{NBSP}% coverage (" + sym("k = ") + f"{spread})"
