"""Numbers as people type them."""

import math
import re
from decimal import Decimal
from typing import Literal, NamedTuple

DecimalSign = Literal["point", "comma"]


class Written(NamedTuple):
    """A number, one unit of its last digit, and the unit that follows it."""

    value: float
    step: float
    unit: str = ""


_SIGNS = str.maketrans("−–—‐‑‒﹣－＋０１２３４５６７８９．，’", "--------+0123456789.,'")
_LOWERED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "0123456789+-")
_PLAIN = re.compile(r"-?(?:0|\d{4,20})\.(\d{1,20})|-?\d{1,20}(?:\.(\d\d?|\d{4,20}))?", re.ASCII)
# Without a sign or a caret, "× 106" could be a power that lost its superscript.
_POWER = r"(?:\^|\*\*) ?\(?[+-]?[0-9]{1,3}\)?|[⁺⁻-]?[⁰¹²³⁴⁵⁶⁷⁸⁹]{1,3}"
_NUMBER = re.compile(
    rf"""'?(?P<sign>[+-]?)[ ]?
    (?: 10(?=[⁻^*])(?P<bare>{_POWER.replace(" ", "[ ]")})
      | (?P<digits>[.,]?[0-9](?:[0-9.,' ]*[0-9])?[.,]?)
        (?: (?:[ ]?[eE]|[dD](?=[+-][0-9]{{2}}))(?P<e>[+-]?[0-9]{{1,3}})
          | [ ]?[×xX*·⋅][ ]?10[ ]?(?P<power>{_POWER.replace(" ", "[ ]")}|[+-][ ]?[0-9]{{1,3}}) )? )
    (?: [ ]?(?P<unit>(?![eExX]\b|[eExX][0-9])(?:[%‰°℃]|[^\W\d_⁰¹²³⁴⁵⁶⁷⁸⁹])[^ ]*(?:[ ][^ ]+)?) )?""",
    re.VERBOSE,
)


def _mantissa(decimal: str, grouping: str) -> re.Pattern[str]:
    whole = rf"\d*|[1-9]\d{{0,2}}(?P<group>[ '{grouping}])\d{{3}}(?:(?P=group)\d{{3}})*"
    fraction = r"\d*|(?:\d{3} )+\d{1,4}"
    return re.compile(rf"(?P<whole>{whole})(?:[{decimal}](?P<fraction>{fraction}))?")


_MANTISSAS: dict[DecimalSign, re.Pattern[str]] = {
    "point": _mantissa(".", ","),
    "comma": _mantissa(",", "."),
}


def parse_number(text: str) -> dict[DecimalSign | None, Written]:
    """Return what the text can mean, by the decimal sign that each meaning needs.

    `12` gives one meaning under None, `1,5` one under "comma", `1,234` two, and `abc` none.
    """
    if plain := _PLAIN.fullmatch(text):
        decimals = len(plain[1] or plain[2] or "")
        return {"point" if decimals else None: Written(float(text), float(f"1e-{decimals}"))}
    parts = _NUMBER.fullmatch(" ".join(text.translate(_SIGNS).split())) if len(text) < 100 else None
    if not parts:
        return {}
    power = parts["bare"] or parts["e"] or parts["power"] or ""
    exponent = int(re.sub(r"[^\d+-]", "", power.translate(_LOWERED)) or 0)
    digits = parts["digits"] or "1"
    meanings: dict[DecimalSign | None, Written] = {}
    for decimal, pattern in _MANTISSAS.items():
        mantissa = pattern.fullmatch(digits)
        # Nobody groups thousands in front of a power of ten.
        if mantissa and not (power and mantissa["group"] in (".", ",")):
            whole, fraction = (re.sub(r"\D", "", mantissa[n] or "") for n in ("whole", "fraction"))
            meanings[decimal if re.search("[.,]", digits) else None] = Written(
                float(f"{parts['sign']}0{whole}.{fraction}e{exponent}"),
                float(f"1e{exponent - len(fraction)}"),
                parts["unit"] or "",
            )
    return meanings


def in_digits(number: Written) -> str:
    """Return a number with a decimal point and all the digits that it was written with."""
    if not math.isfinite(number.value) or not 0 < number.step < math.inf:
        return ""
    exact = Decimal(f"{number.value:.15g}")
    last = max(Decimal(f"{number.step:.1g}").adjusted(), exact.adjusted() - 20)
    if last > 0 or exact.adjusted() < -7:
        return f"{number.value:.{max(exact.adjusted() - last, 0)}e}"
    return f"{exact:.{-last}f}"


def last_digit(value: float) -> float:
    """Return one unit of a stored number's last digit, within a spreadsheet's 15 digits."""
    mantissa, _, exponent = f"{value:.15g}".partition("e")
    return float(f"1e{int(exponent or 0) - len(mantissa.partition('.')[2])}")
