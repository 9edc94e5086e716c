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
# A number without an uncertainty gets enough digits for any reading, but none of rounding noise.
_MOST_DIGITS = 12
_DIGITS_IF_EXACT = 7
# Beyond these last places, a cell is too long without a power of ten of its own.
_PLACES_IN_COLUMN = range(-13, 7)


def uncertainty(u: Number) -> str:
    """Write an uncertainty with two significant digits."""
    return significant(u, 2)


def value(x: Number, u: Number, beside: Number = 0) -> str:
    """Write `x` to the place of the second significant digit of its uncertainty.

    It has no power of ten if its uncertainty, or the number that it stands `beside`, has none.
    """
    place = last_place(u)
    if place is None:
        return number(x, _DIGITS_IF_EXACT)
    return _at_place(x, place, plain=any(_is_plain(other, place) for other in (u, beside)))


def value_in_column(x: Number, u: Number) -> str:
    """Write `x` like `value`, for a column whose heading gives the power of ten for all cells."""
    place = last_place(u)
    if place is None or place not in _PLACES_IN_COLUMN:
        return value(x, u)
    return _at_place(x, place, plain=True)


def plus_minus(x: Number, u: Number) -> str:
    """Write a value and its uncertainty in one notation, in brackets and ready for a unit."""
    if math.isnan(_float(x)) or math.isnan(_float(u)):
        return value(x, u)
    place = last_place(u)
    if place is None or math.isinf(_float(x)) or _is_plain(x, place) or _is_plain(u, place):
        return f"({value(x, u)}{NBSP}±{NBSP}{value(u, u, beside=x)})"
    pair = [_decimal(_float(part), place) for part in (x, u)]
    exponent = max(part.adjusted() for part in pair if part)
    first, second = (_signed(part.scaleb(-exponent, _ROUNDING)) for part in pair)
    return f"({first}{NBSP}±{NBSP}{second}){NBSP}×{NBSP}{power_of_ten(exponent)}"


def fixed(x: Number, places: int) -> str:
    """Write a number with a fixed number of decimals."""
    return _at_place(x, -places, plain=abs(_float(x)) < 1e9)


def significant(x: Number, digits: int = 2) -> str:
    place = last_place(x, digits)
    return number(x) if place is None else _at_place(x, place)


def number(x: Number, digits: int = _MOST_DIGITS) -> str:
    """Write a count or a nominal value with as few digits as it needs."""
    x = _float(x)
    if x == 0 or not math.isfinite(x):
        return _at_place(x, 0)
    shortest = Decimal(f"{x:.{digits}g}").normalize()
    return _at_place(float(shortest), int(shortest.as_tuple().exponent), plain=1e-4 <= abs(x) < 1e9)


def against(x: Number, limits: Iterable[float], places: int = 2) -> str:
    """Write x with enough decimals to stay on its side of each limit: 1.003 is not 1.00."""
    size, limits = abs(_float(x)), list(limits)
    while places < _MOST_DIGITS and _misleads(_rounded(size, -places), size, limits):
        places += 1
    return fixed(x, places)


def probability(p: Number, level: float = 0.05) -> str:
    """Write the p of a test. It is never rounded to 0.000, nor across the level of the test."""
    if _float(p) < 0.001:
        return "<0.001"
    # A test fails below its level, so there the limit itself is on the other side.
    return against(p, [math.nextafter(level, 0)], 3)


def rounding_guide(d: float, expanded: float, limits: Sequence[float]) -> float:
    """Return the `u` by which to round d and U, so that their printed ratio keeps the verdict.

    It is U, divided by ten for each further digit that is needed.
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
    """Round up to two significant digits, for a limit that must still hold as it is printed."""
    place = last_place(u)
    return u if place is None else float(f"{math.ceil(round(u / 10.0**place, 9))}e{place}")


def power_of_ten(exponent: int) -> str:
    return "10" + str(exponent).translate(SUPERSCRIPT)


def last_place(x: Number, digits: int = 2) -> int | None:
    """Return the power of ten of the last digit kept (0.0996 is 0.10); None for zero or a gap."""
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
    if plain or _is_plain(x, place):
        return _signed(rounded)
    exponent = _exponent(rounded, place)
    return f"{_signed(rounded.scaleb(-exponent, _ROUNDING))}{NBSP}×{NBSP}{power_of_ten(exponent)}"


def _is_plain(x: Number, place: int) -> bool:
    """Tell whether a number needs no power of ten. Long runs of zeros are hard to count."""
    x = _float(x)
    return math.isfinite(x) and place <= 3 and _exponent(_decimal(x, place), place) >= -4


def _exponent(rounded: Decimal, place: int) -> int:
    return rounded.adjusted() if rounded else place + 1


def _signed(rounded: Decimal) -> str:
    return f"{MINUS if rounded < 0 else ''}{rounded.copy_abs():f}"
