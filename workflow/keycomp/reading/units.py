"""Units as people type them. pint is slow to load, so it is asked only about the rarer ones."""

import re
from decimal import Decimal
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from keycomp.reading.unit_spellings import is_misleading, marked_fraction, respell

_MAX_LENGTH = 60
_RATIOS = {"": 0, "1": 0, "-": 0, "one": 0, "%": -2, "‰": -3, "ppm": -6, "ppb": -9}
_LEVEL = re.compile(r"dB ?((?:[^\W\d]+(?:/\w+)?|\(.*\)|re .*)?)")
_DECIBEL = frozenset({("decibel", 1.0)})
_FRACTIONS: dict[frozenset[tuple[str, float]], str] = {
    frozenset({("gram", 1)}): "mass",
    frozenset({("mole", 1)}): "amount",
    frozenset({("meter", 3)}): "volume",
}
# The SI keeps these quantities apart by the names of their units, though the dimensions are equal.
# A unit without such a name, as s⁻¹ or J/kg, converts to either.
_RIVALS = (
    {"absorbed dose": r"Gy|grays?", "dose equivalent": r"Sv|sieverts?|rem"},
    {"activity": r"Bq|becquerels?|Ci|curies?", "frequency": r"Hz|hertz"},
    {"torque": r"N[* ]+[mc]?m", "energy": r"J|joules?|Wh|eV|cal"},
    {"active power": r"W|watts?", "apparent power": r"VA"},
)
_PREFIX = r"(?:[fpnμumckMGTP]|micro|milli|kilo|mega)?"
# The commonest units need no pint: each as a power of ten, and those of the root units.
_ROOTS = ("gram", "meter", "second", "ampere", "kelvin", "mole")
_COMMON = {
    "g": (0, 1),
    "m": (0, 0, 1),
    "Hz": (0, 0, 0, -1),
    "K": (0, 0, 0, 0, 0, 1),
    "mol": (0, 0, 0, 0, 0, 0, 1),
    "N": (3, 1, 1, -2),
    "Pa": (3, 1, -1, -2),
    "bar": (8, 1, -1, -2),
    "W": (3, 1, 2, -3),
    "V": (3, 1, 2, -3, -1),
    "Ω": (3, 1, 2, -3, -2),
}
_PREFIXES = {"p": -12, "n": -9, "μ": -6, "m": -3, "": 0, "k": 3, "M": 6, "G": 9}
_PREFIXED = re.compile(f"([{''.join(_PREFIXES)}]?)({'|'.join(_COMMON)})")
_POWER_OF_TEN = re.compile(r"[x*]? ?(?:1(?:\.0*)?[eE]|10\^|10(?=-))([+-]?\d{1,2})(?!\d)[ *]*")
# Names with small exponents and nothing else: pint would set about computing 9^9^9.
_NAME = r"(?:[^\W\d]|[°%‰])++(?:2O)?"
_EXPONENT = r"(?:\^(?:[+-]?\d(?:\.\d)?)(?![\d.]))?"
_PRODUCT = re.compile(rf"(?:1 ?/)?(?:{_NAME}{_EXPONENT}|\){_EXPONENT}|[ */(])+")


class UnitError(ValueError):
    """A unit cannot be understood or converted. The text is a sentence for the user."""


class _ParsedUnit(NamedTuple):
    """x of this unit is `size * x + zero` of the `base` units."""

    base: frozenset[tuple[str, float]]
    size: float
    zero: float = 0.0
    kind: str = ""
    """What a fraction is of, what a level refers to, or which quantity its name stands for."""


def factor(unit: str, to: str) -> float:
    """Return the factor that turns a difference or an uncertainty in `unit` into one in `to`."""
    return _conversion(unit, to)[0]


def convert(values: Any, unit: str, to: str, *, difference: bool = False) -> Any:
    """Convert a number, array or Series. 20 °C is 293.15 K, unless it is a `difference`.

    The arithmetic is decimal, so 1.1 kPa is 1100 Pa and not 1100.0000000000002 Pa.
    """
    slope, offset = _conversion(unit, to)
    if (slope, offset) == (1, 0):
        return values
    a, b = Decimal(repr(slope)), Decimal(0 if difference else repr(offset))
    result = np.frompyfunc(lambda x: float(a * Decimal(str(x)) + b), 1, 1)(values)
    return result if isinstance(result, float) else result.astype(float)


def same_dimension(a: str, b: str) -> bool:
    """Return whether one unit converts to the other. An unknown one converts only to itself."""
    try:
        _conversion(a, b)
    except UnitError:
        return False
    return True


def is_dimensionless(unit: str) -> bool:
    """Return whether it is a plain ratio, such as % or µV/V. Angles, counts and dB are not."""
    return same_dimension(unit, "1")


def fraction_kind(unit: str) -> str:
    """Return `mass`, `amount` or `volume` for a fraction that says which it is, or else ""."""
    if not re.search(r"%|‰|pp|(?:g|mol|[lL]|m\^3)\b.*(?:/|\^-)", respell(unit)):
        return ""  # and pint need not be loaded
    return _parse(unit).kind if is_dimensionless(unit) else ""


def is_known(unit: str) -> bool:
    try:
        _parse(unit)
    except UnitError:
        return False
    return True


@cache
def _conversion(unit: str, to: str) -> tuple[float, float]:
    if respell(unit) == respell(to):
        return 1.0, 0.0
    source, target = _parse(unit), _parse(to)
    if source.base != target.base:
        raise UnitError(f"The unit '{unit or 1}' cannot be converted to '{to or 1}'.")
    if why := _unlike(source, target):
        raise UnitError(f"The unit '{unit}' cannot be converted to '{to}': {why}.")
    slope, offset = source.size / target.size, (source.zero - target.zero) / target.size
    # The last digits are noise from the way through the base units.
    return float(f"{slope:.15g}"), float(f"{offset:.13g}")


def _unlike(source: _ParsedUnit, target: _ParsedUnit) -> str:
    """Say why two units of one dimension do not convert. Return "" if they do."""
    if not (source.kind and target.kind) or source.kind == target.kind:
        return ""
    if not source.base:
        return f"one is a fraction by {source.kind} and the other by {target.kind}"
    if source.base == _DECIBEL:
        return "they are levels of different things"
    if any(source.kind in rivals and target.kind in rivals for rivals in _RIVALS):
        return f"one is a unit of {source.kind} and the other of {target.kind}"
    return ""


def _parse(unit: str) -> _ParsedUnit:
    (text, kind), power = marked_fraction(respell(unit[: 2 * _MAX_LENGTH])), 0
    if prefix := _POWER_OF_TEN.match(text):
        text, power = text[prefix.end() :], int(prefix[1])
    if small := re.fullmatch("([mμu])(°C|dB)", text):
        text, power = small[2], power + (-3 if small[1] == "m" else -6)
    if text.lower() in _RATIOS:
        return _ParsedUnit(frozenset(), 10.0 ** (power + _RATIOS[text.lower()]), kind=kind)
    if level := _LEVEL.fullmatch(text):
        return _ParsedUnit(_DECIBEL, 10.0**power, kind=level[1])
    text = re.sub("^/", "1/", text)
    is_plain = len(text) <= _MAX_LENGTH and _PRODUCT.fullmatch(text) and not is_misleading(text)
    if is_plain and (known := _look_up(text)):
        return known._replace(size=known.size * 10.0**power, kind=_kind(text, known))
    shown = unit if len(unit) <= _MAX_LENGTH else unit[:_MAX_LENGTH] + "…"
    if re.match(r"M[A-Z]+\b", text):
        raise UnitError(f"In capitals, the unit '{shown}' could be milli or mega.")
    raise UnitError(f"The unit '{shown}' is not known; symbols are written as in kPa or m³/h.")


def _kind(text: str, unit: _ParsedUnit) -> str:
    """Tell apart units that are equal to pint, as mg/kg and µmol/mol, by their first symbol."""
    if unit.base:
        names = {kind: name for rivals in _RIVALS for kind, name in rivals.items()}
        return next((k for k in names if re.match(rf"{_PREFIX}(?:{names[k]})\b", text)), "")
    first = re.match(_NAME + _EXPONENT, text)
    numerator = _look_up(first[0]) if first else None
    return _FRACTIONS.get(numerator.base, "") if numerator else ""


@cache
def _look_up(text: str) -> _ParsedUnit | None:
    if text == "°C":  # Most submissions state a temperature.
        return _ParsedUnit(frozenset({("kelvin", 1)}), 1.0, 273.15)
    if not (common := _PREFIXED.fullmatch(text)):
        return _ask_pint(text)
    power, *exponents = _COMMON[common[2]]
    base = frozenset((root, n) for root, n in zip(_ROOTS, exponents, strict=False) if n)
    return _ParsedUnit(base, float(f"1e{power + _PREFIXES[common[1]]}"))


def _ask_pint(text: str) -> _ParsedUnit | None:
    registry = _registry()
    try:
        unit = registry.parse_units(text)
        zero, one = (registry.Quantity(x, unit) for x in (0.0, 1.0))
        root = zero.to_root_units()
        if (root.dimensionless and root.magnitude) or "decibel" in str(unit):
            return _ParsedUnit(frozenset({(str(unit), 1)}), 1.0)  # No factor converts a level.
        size = (one - zero).to_root_units().magnitude
    except Exception:  # pint's parser fails with a dozen unrelated types.
        return None
    # Root units keep radians and counts apart from plain ratios, as dimensions do not.
    base = frozenset(root.unit_items())
    if re.search("becquerel|curie", str(unit)):  # To pint it counts, but in the SI it is 1 s⁻¹.
        base = frozenset(item for item in base if item[0] != "count")
    return _ParsedUnit(base, size, root.magnitude) if 1e-100 < size < 1e100 else None


@cache
def _registry() -> Any:
    import pint

    registry: Any = pint.UnitRegistry()
    registry.define("ppb = 1e-9")
    registry.define("normalcubicmetre = [normal_volume]")
    registry.define("normallitre = 1e-3 * normalcubicmetre")
    registry.define("standardcubicmetre = [standard_volume]")
    return registry


def same_unit(a: str, b: str) -> bool:
    return a == b or (same_dimension(a, b) and convert(1.0, a, b) == 1)
