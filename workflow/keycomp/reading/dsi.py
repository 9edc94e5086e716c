r"""Units in the notation of PTB's Digital SI, such as \kilo\metre\hour\tothe{-1}."""

import re


def _symbols(pairs: str) -> dict[str, str]:
    return dict(pair.split(":") for pair in pairs.split())


_PREFIXES = _symbols(
    """atto:a femto:f pico:p nano:n micro:µ milli:m centi:c deci:d deca:da hecto:h kilo:k mega:M
    giga:G tera:T peta:P"""
)
_UNITS = _symbols(
    """metre:m kilogram:kg gram:g second:s ampere:A kelvin:K mole:mol candela:cd radian:rad
    steradian:sr hertz:Hz newton:N pascal:Pa joule:J watt:W coulomb:C volt:V farad:F ohm:Ω
    siemens:S weber:Wb tesla:T henry:H degreecelsius:°C lumen:lm lux:lx becquerel:Bq sievert:Sv
    gray:Gy katal:kat one:1 percent:% ppm:ppm day:d hour:h minute:min degree:deg arcminute:arcmin
    arcsecond:arcsec litre:L tonne:t electronvolt:eV bar:bar mmhg:mmHg decibel:dB neper:Np"""
)
_OUTSIDE_SI = re.compile(
    r"\\(percent|ppm|day|hour|minute|degree|arcminute|arcsecond|litre|tonne|electronvolt|bar|mmhg)\b"
)
_FACTOR = re.compile(
    rf"(\\per)?(?:\\({'|'.join(_PREFIXES)})(?=\\))?\\([a-z]+)(?:\\tothe\{{([+-]?\d(?:\.5)?)\}})?"
)


def is_si(unit: str) -> bool:
    """Return whether a D-SI unit is made of SI units alone, with or without prefixes."""
    return symbol_of(unit) != unit and not _OUTSIDE_SI.search(unit.lower())


def symbol_of(unit: str) -> str:
    """Return the usual symbols for a D-SI unit. Any other text comes back as it is."""
    text, factors, below = unit.lower()[:200], [], False
    if _FACTOR.sub("", text):
        return unit
    for per, prefix, name, power in _FACTOR.findall(text):
        if name not in _UNITS:
            return unit
        below |= bool(per)  # \per divides by all that follows it
        exponent = float(power or 1) * (-1 if below else 1)
        symbol = _PREFIXES.get(prefix, "") + _UNITS[name]
        factors.append(symbol if exponent == 1 else f"{symbol}^{exponent:g}")
    return " ".join(factor for factor in factors if factor != "1") or ("1" if factors else "")
