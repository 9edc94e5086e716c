"""Units as people type them. pint is slow to load, so it is asked only when two units differ."""

import re
import unicodedata
from decimal import Decimal
from functools import cache
from typing import Any, NamedTuple

import numpy as np

_MAX_LENGTH = 60
_RATIOS = {"": 0, "1": 0, "-": 0, "one": 0, "%": -2, "‰": -3, "ppm": -6, "ppb": -9}
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "0123456789+-")
_SIGNS = str.maketrans("−–·⋅×º˚", "--***°°")
_POWER_OF_TEN = re.compile(r"[x*]? ?(?:1(?:\.0*)?[eE]|10\^|10(?=-))([+-]?\d{1,2})(?!\d)[ *]*")
# Names with small exponents and nothing else: pint would set about computing 9^9^9.
_NAME = r"(?:[^\W\d]|[°%‰])++(?:2O)?"
_EXPONENT = r"(?:\^(?:[+-]?\d(?:\.\d)?)(?![\d.]))?"
_PRODUCT = re.compile(rf"(?:1 ?/)?(?:{_NAME}{_EXPONENT}|\){_EXPONENT}|[ */(])+")


class UnitError(ValueError):
    """A unit cannot be understood or converted. The text is a sentence for the user."""


class _Unit(NamedTuple):
    """x of this unit is `size * x + zero` of the `base` units."""

    base: frozenset[tuple[str, float]]
    size: float
    zero: float = 0.0


def factor(unit: str, to: str) -> float:
    """What turns a difference or an uncertainty in `unit` into one in `to`."""
    return _conversion(unit, to)[0]


def convert(values: Any, unit: str, to: str, *, difference: bool = False) -> Any:
    """A number, array or Series in another unit; 20 °C is 293.15 K unless it is a `difference`.

    The arithmetic is decimal, so 1.1 kPa is 1100 Pa and not 1100.0000000000002 Pa.
    """
    slope, offset = _conversion(unit, to)
    if (slope, offset) == (1, 0):
        return values
    a, b = Decimal(repr(slope)), Decimal(0 if difference else repr(offset))
    result = np.frompyfunc(lambda x: float(a * Decimal(str(x)) + b), 1, 1)(values)
    return result if isinstance(result, float) else result.astype(float)


def same_dimension(a: str, b: str) -> bool:
    """Whether one converts to the other. An unknown unit converts only to itself."""
    try:
        _conversion(a, b)
    except UnitError:
        return False
    return True


def is_dimensionless(unit: str) -> bool:
    """Whether it is a plain ratio, such as % or µV/V. Angles, counts and dB are not."""
    return same_dimension(unit, "1")


def check_unit(unit: str) -> None:
    """Refuse a unit that is unknown. Such a unit still serves where nothing is converted."""
    _parse(unit)


@cache
def _conversion(unit: str, to: str) -> tuple[float, float]:
    if _respell(unit) == _respell(to):
        return 1.0, 0.0
    source, target = _parse(unit), _parse(to)
    if source.base != target.base:
        raise UnitError(f"The unit '{unit or 1}' cannot be converted to '{to or 1}'.")
    slope, offset = source.size / target.size, (source.zero - target.zero) / target.size
    # The last digits are noise from the way through the base units.
    return float(f"{slope:.15g}"), float(f"{offset:.13g}")


def _respell(unit: str) -> str:
    """One spelling for m³/h, m3/h and m**3 / h."""
    text = re.sub("[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda raised: "^" + raised[0].translate(_RAISED), unit)
    text = " ".join(unicodedata.normalize("NFKC", text.translate(_SIGNS)).split())
    text = re.sub(r" ?([*/^]) ?", r"\1", text.replace("**", "^"))
    text = re.sub(r"\^\(([+-]?\d+)\)", r"^\1", text)
    text = re.sub(r"(?:°|\b[dD]eg\.?|\bo) ?([CF])\b", r"°\1", text)
    text = re.sub(r"(?<=[^\W\d])\.(?=[^\W\d])", "*", text)
    text = re.sub(r"^mol[ -]?%$", "%", re.sub(r"\b(m?bar) ?a$", r"\1", text))
    return re.sub(r"(?<=[^\W\d])(?<![\d.][eE])(?<!\bx)(-?\d)(?![\dO])", r"^\1", text)


def _parse(unit: str) -> _Unit:
    text, power = _respell(unit), 0
    if prefix := _POWER_OF_TEN.match(text):
        text, power = text[prefix.end() :], int(prefix[1])
    if text.lower() in _RATIOS:
        return _Unit(frozenset(), 10.0 ** (power + _RATIOS[text.lower()]))
    text = re.sub("^/", "1/", text)
    if len(text) <= _MAX_LENGTH and _PRODUCT.fullmatch(text) and (known := _look_up(text)):
        return known._replace(size=known.size * 10.0**power)
    shown = unit if len(unit) <= _MAX_LENGTH else unit[:_MAX_LENGTH] + "…"
    raise UnitError(f"The unit '{shown}' is not known; symbols are written as in kPa or m³/h.")


@cache
def _look_up(text: str) -> _Unit | None:
    registry = _registry()
    try:
        unit = registry.parse_units(text)
        zero, one = (registry.Quantity(x, unit) for x in (0.0, 1.0))
        root = zero.to_root_units()
        if (root.dimensionless and root.magnitude) or "decibel" in str(unit):
            return _Unit(frozenset({(str(unit), 1)}), 1.0)  # No factor converts a level.
        size = (one - zero).to_root_units().magnitude
    except Exception:  # pint's parser fails with a dozen unrelated types.
        return None
    # Root units keep radians and counts apart from plain ratios, as dimensions do not.
    base = frozenset(root.unit_items())
    return _Unit(base, size, root.magnitude) if 1e-100 < size < 1e100 else None


@cache
def _registry() -> Any:
    import pint

    registry: Any = pint.UnitRegistry()
    registry.define("ppb = 1e-9")
    return registry
