"""Numbers as a report prints them (JCGM 100:2008, 7.2.6)."""

import math
from collections.abc import Iterable, Sequence
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import cache
from typing import SupportsFloat

GAP = "–"
MINUS = "−"
NBSP = "\u00a0"
SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")

Number = SupportsFloat | None

# Halves round away from zero, as in a spreadsheet. The precision spans every float.
_ROUNDING = Context(prec=700, rounding=ROUND_HALF_UP)
# Digits of a number that has no uncertainty to go by: enough for any reading, short of noise.
_MOST_DIGITS = 12
_DIGITS_IF_EXACT = 7


def uncertainty(u: Number) -> str:
    """Two significant digits."""
    return significant(u, 2)


def value(x: Number, u: Number) -> str:
    """`x` to the place of the second significant digit of its uncertainty."""
    place = last_place(u)
    return number(x, _DIGITS_IF_EXACT) if place is None else _at_place(x, place)


def plus_minus(x: Number, u: Number) -> str:
    """A value and its uncertainty in brackets, ready for a unit."""
    if math.isnan(_float(x)) or math.isnan(_float(u)):
        return value(x, u)
    return f"({value(x, u)}{NBSP}±{NBSP}{uncertainty(u)})"


def fixed(x: Number, places: int) -> str:
    """A fixed number of decimals."""
    return _at_place(x, -places, plain=abs(_float(x)) < 1e9)


def significant(x: Number, digits: int = 2) -> str:
    place = last_place(x, digits)
    return number(x) if place is None else _at_place(x, place)


def number(x: Number, digits: int = _MOST_DIGITS) -> str:
    """As short as possible, for counts and nominal values."""
    x = _float(x)
    if x == 0 or not math.isfinite(x):
        return _at_place(x, 0)
    shortest = Decimal(f"{x:.{digits}g}").normalize()
    return _at_place(float(shortest), int(shortest.as_tuple().exponent), plain=1e-4 <= abs(x) < 1e9)


def against(x: Number, limits: Iterable[float], places: int = 2) -> str:
    """With the decimals it takes to stay on its side of each limit: 1.003 is not 1.00."""
    size, limits = abs(_float(x)), list(limits)
    while places < _MOST_DIGITS and _misleads(_rounded(size, -places), size, limits):
        places += 1
    return fixed(x, places)


def probability(p: Number, level: float = 0.05) -> str:
    """The p of a test at that level: never 0.000, and never the level unless it is."""
    if _float(p) < 0.001:
        return "<0.001"
    # A test fails below its level, so there the limit itself is on the other side.
    return against(p, [math.nextafter(level, 0)], 3)


def rounding_guide(d: float, expanded: float, limits: Sequence[float]) -> float:
    """The `u` by which to round both d and U, so that their printed ratio gives the same verdict.

    It is U, less a power of ten for each further digit that is needed.
    """
    # Rounding moves d and U by at most a twentieth of U, so most ratios are safe at a glance.
    if all(abs(abs(d) - limit * expanded) > 0.06 * (1 + limit) * expanded for limit in limits):
        return expanded
    first = last_place(expanded)
    if first is None or not math.isfinite(d):
        return expanded
    for more in range(_MOST_DIGITS):
        printed = _rounded(abs(d), first - more) / _rounded(expanded, first - more)
        if not _misleads(printed, abs(d) / expanded, limits):
            return expanded / 10**more
    return expanded


def rounded_up(u: float) -> float:
    """To two significant digits, for a limit that must still hold as printed."""
    place = last_place(u)
    return u if place is None else float(f"{math.ceil(round(u / 10.0**place, 9))}e{place}")


def power_of_ten(exponent: int) -> str:
    return "10" + str(exponent).translate(SUPERSCRIPT)


def last_place(x: Number, digits: int = 2) -> int | None:
    """The power of ten of the last digit kept; None for zero or a gap. 0.0996 becomes 0.10."""
    x = _float(x)
    if x == 0 or not math.isfinite(x):
        return None
    return _keeping(digits).create_decimal(repr(x)).adjusted() - digits + 1


@cache
def _keeping(digits: int) -> Context:
    return Context(prec=digits, rounding=ROUND_HALF_UP)


def _misleads(printed: float, exact: float, limits: Iterable[float]) -> bool:
    # 0.84 / 0.70 is the limit 1.2 to a reader, whatever its last bits.
    return any((round(printed, _MOST_DIGITS) > limit) != (exact > limit) for limit in limits)


def _rounded(x: float, place: int) -> float:
    return float(_decimal(x, place)) if math.isfinite(x) else x


def _decimal(x: float, place: int) -> Decimal:
    # 0.0535 − 0.0490 is a half too, though its last bits say otherwise.
    exact = Decimal(repr(float(x))).quantize(Decimal(1).scaleb(place - 8), context=_ROUNDING)
    return exact.quantize(Decimal(1).scaleb(place), context=_ROUNDING)


def _float(x: Number) -> float:
    try:
        return math.nan if x is None else float(x)
    except TypeError:  # pandas.NA
        return math.nan


def _at_place(x: Number, place: int, plain: bool = False) -> str:
    x = _float(x)
    if math.isnan(x):
        return GAP
    if math.isinf(x):
        return "∞" if x > 0 else f"{MINUS}∞"
    rounded = _decimal(x, place)
    sign = MINUS if rounded < 0 else ""
    size = rounded.copy_abs()
    exponent = size.adjusted() if size else place + 1
    # Long runs of zeros, before the digits or after them, are hard to count.
    if plain or (exponent >= -4 and place <= 3):
        return f"{sign}{size:f}"
    return f"{sign}{size.scaleb(-exponent, _ROUNDING):f}{NBSP}×{NBSP}{power_of_ten(exponent)}"
