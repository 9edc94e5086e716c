"""A value and its uncertainty in one text: `1.25(20)` and `1.25 ± 0.40`."""

import re
from typing import NamedTuple

from keycomp.reading.headers import narrow
from keycomp.reading.numbers import parse_number


class Joined(NamedTuple):
    """Both parts as texts of their own. `in_last_digits`: 20 stands for 0.20 beside 1.25."""

    value: str
    uncertainty: str
    concise: bool
    in_last_digits: bool = False
    k: str = ""
    trailing: str = ""  # a unit after the uncertainty alone, which was given to both


_SIGN = re.compile(r" ?(?:±|\+/[-−]|\+[-−]) ?")
_BRACKET = re.compile(r"([^()a-zA-Z]*\d) ?\((\d[\d., ]*)\)(.*)")
_ENCLOSED = re.compile(r"\(([^()]*)\)(.*)")
_STATED_K = re.compile(r"(.*?)[ ,;(]+k ?= ?([\d.,]+)\)?")
_POWER = re.compile(r"\d ?(?:[eE][-+−]?\d|[×xX*·⋅] ?10)")


def parse_joined(text: str) -> Joined | None:
    """Split a text into a value and its uncertainty, or return None if that is not clear."""
    if len(text) > 100 or not re.search(r"[±(（]|\+/?[-−]", text):
        return None
    text, k = narrow(text), ""
    if stated := _STATED_K.fullmatch(text):
        text, k = stated.groups()
    joined = _plus_minus(text) if _SIGN.search(text) else _concise(text)
    is_clear = joined and parse_number(joined.value) and parse_number(joined.uncertainty)
    return joined._replace(k=k) if joined and is_clear else None


def with_stated_k(text: str) -> tuple[str, str] | None:
    """Split a text such as `0.40 (k = 2)` into the number and its coverage factor."""
    stated = _STATED_K.fullmatch(narrow(text)) if len(text) <= 100 and "k" in text else None
    return (stated[1], stated[2]) if stated and parse_number(stated[1].lstrip("± ")) else None


def _concise(text: str) -> Joined | None:
    if not (parts := _BRACKET.fullmatch(text)):
        return None
    value, digits, rest = parts.groups()
    if re.search("[.,]", digits):
        return Joined(value + rest, digits + rest, concise=True)
    return Joined(value + rest, digits.replace(" ", ""), concise=True, in_last_digits=True)


def _plus_minus(text: str) -> Joined | None:
    enclosed = _ENCLOSED.fullmatch(text)
    inner, rest = enclosed.groups() if enclosed else (text, "")
    value, *others = _SIGN.split(inner)
    if len(others) != 1:
        return None
    uncertainty = others[0]
    if enclosed:
        return Joined(value + rest, uncertainty + rest, concise=False)
    if _POWER.search(uncertainty) and not _POWER.search(value):
        decimals = [re.findall(r"[.,](\d+)", part)[:1] for part in (value, uncertainty)]
        if all(decimals) and len(decimals[0][0]) == len(decimals[1][0]):
            return None  # In 1.25 ± 0.40e-3 the power may be meant for both.
    own, unit = (_unit(part) for part in (value, uncertainty))
    if unit and not own:
        return Joined(f"{value} {unit}", uncertainty, concise=False, trailing=unit)
    return Joined(value, f"{uncertainty} {own}" if own and not unit else uncertainty, concise=False)


def _unit(text: str) -> str:
    return next((number.unit for number in parse_number(text).values()), "")
