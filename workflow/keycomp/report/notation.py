"""Symbols and units, set as the SI Brochure asks."""

import re

from markupsafe import Markup, escape

from keycomp.report.numbers import GAP, MINUS, NBSP, SUPERSCRIPT, Number, number, power_of_ten

_SYMBOL_PARTS = re.compile(r"([_^])(?:\{([^}]*)\}|([^\W_]+))|([^\W\d_]+)|(.)", re.DOTALL)
_INDICES = re.compile(r"\b[ijk]{1,2}\b")
_FACTOR = re.compile(r"(?:1(?:\.0*)?[eE]|10\^|10\*\*)\(?([+-]?\d+)\)?")
_EXPONENT = re.compile(r"(?<=[^\W\d_])(?:\^|\*\*)?(-?\d)(?![\w.])|(?<=\))(?:\^|\*\*)(-?\d)")
_SPELLINGS = {
    r"\b(?:deg_?C|celsius|degree_Celsius)\b": "°C",
    r"\b(?:deg_?F|fahrenheit)\b": "°F",
    r"\bdeg(?:ree)?\b": "°",
    r"\bpercent\b": "%",
    r"\bu(?=(?:m|g|s|A|V|W|F|H|T|S|K|L|l|N|J|Pa|Gy|Sv|mol|rad|bar|[oO]hm|Ω)\b)": "µ",
    r"(?:\b|(?<=\b[µmkMGT]))[oO]hm\b": "Ω",
    r"\s*/\s*": "/",
    r"\s*\*\s*|\s+": NBSP,
}
_NEGATIVE_POWER = re.compile("(?:(?<=10)⁻?|⁻)[⁰¹²³⁴-⁹]+(?![^<]*>)")
_NUMBER_AND_UNIT = re.compile(r"\b\d+ [^\s&]{1,5}(?!\S)")
# Tags are passed over, and so is the text of cells, which can be packed only if it is plain.
_QUOTIENT = re.compile(
    r"<td[^>]*>[^<]*|<[^>]*>|(\b\w{1,4}/\w{1,4}\b|\|<i>\w</i>(?:<sub>\w+</sub>)?\|\u00a0?)"
)
_BASELINE = {raised: chr(plain) for plain, raised in SUPERSCRIPT.items()} | {ord("⁻"): MINUS}


def sym(notation: str) -> Markup:
    """Typeset a symbol such as `u_lab`, `U(d_i)` or `χ^2`, with italic quantities and indices."""
    return Markup(_SYMBOL_PARTS.sub(_symbol_part, notation))


def unit_text(unit: str | None) -> str:
    """Typeset a unit as it is typed in the settings, such as `m3/h`, `degC` or `1e-6`."""
    text = (unit or "").strip()
    if text == "1":
        return ""
    text = _FACTOR.sub(lambda match: power_of_ten(int(match[1])), text)
    text = _EXPONENT.sub(lambda match: (match[1] or match[2]).translate(SUPERSCRIPT), text)
    for spelling, typeset in _SPELLINGS.items():
        text = re.sub(spelling, typeset, text)
    return text


def quantity(amount: str | Number, unit: str | None) -> str:
    """Write a number with its unit. A gap stays a dash."""
    text = amount if isinstance(amount, str) else number(amount)
    typeset = unit_text(unit)
    if text == GAP or not typeset:
        return text
    if typeset == "°":
        return text + typeset
    times = f"×{NBSP}" if typeset[0].isdigit() else ""
    return f"{text}{NBSP}{times}{typeset}"


def header(name: str, unit: str | None, exponent: int = 0) -> Markup:
    """Write a heading such as `d / Pa`, for numbers that are in 10^exponent of the unit."""
    if exponent and (factor := _FACTOR.fullmatch(unit or "")):
        exponent, unit = exponent + int(factor[1]), ""
    parts = (power_of_ten(exponent) if exponent else "", unit_text(unit))
    typeset = NBSP.join(part for part in parts if part)
    if not typeset or not name:
        return escape(name or typeset)
    if "/" in typeset or NBSP in typeset:
        typeset = f"({typeset})"
    space = NBSP if len(plain(name)) <= 6 else " "
    return escape(name) + f"{space}/{NBSP}{typeset}"


def plain(text: str) -> str:
    """Return the characters of a text that may be markup."""
    return Markup(re.sub("<[^>]*>", "", text)).unescape() if isinstance(text, Markup) else text


def units_kept(text: str) -> Markup:
    """Return a user's text so that no line breaks between a number and a short word after it."""
    return Markup(_NUMBER_AND_UNIT.sub(_kept, str(escape(text))))


def quotients_kept(html: str) -> str:
    """Return HTML in which no line breaks after the slash of `m³/h` or a bar of `|d| < 1`."""
    return _QUOTIENT.sub(lambda match: _kept(match) if match[1] else match[0], html)


def raise_powers(html: str) -> str:
    """Turn `10⁻⁶` into a real superscript, because the text font has no raised minus."""
    return _NEGATIVE_POWER.sub(lambda match: f"<sup>{match[0].translate(_BASELINE)}</sup>", html)


def _symbol_part(match: re.Match[str]) -> str:
    script, braced, bare, word, other = match.groups()
    if script:
        tag = "sub" if script == "_" else "sup"
        text = str(escape((bare or braced).replace("-", MINUS)))
        italic_indices = _INDICES.sub(r"<i>\g<0></i>", text)
        return f"<{tag}>{italic_indices}</{tag}>"
    if word:
        operator, letters = ("Δ", word[1:]) if word.startswith("Δ") else ("", word)
        return operator + (f"<i>{letters}</i>" if 0 < len(letters) <= 2 else letters)
    return escape({"-": MINUS, " ": NBSP}.get(other, other))


def _kept(match: re.Match[str]) -> str:
    return f'<span class="kept">{match[0]}</span>'
