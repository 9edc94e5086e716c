"""Turns the many ways to type a unit into one that pint reads rightly."""

import re
import unicodedata

_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "0123456789+-")
_SIGNS = str.maketrans(
    {"−": "-", "–": "-", "·": "*", "⋅": "*", "×": "*", "º": "°", "˚": "°"}
    | {"″": "arcsec", "′": "arcmin"}
)
# Symbols that mean the same in any case. pA is none of them, nor is Mbar.
_CASELESS = {
    symbol.lower(): symbol
    for symbol in re.split(
        r"\s+",
        """Pa hPa kPa bar mbar torr psi mmHg Hz kHz GHz kg km cm kV kW kJ kBq Bq mol mmol μmol umol
        nmol ohm kohm kΩ ppm ppb dB dBm min sec rad deg lux""",
    )
}
_WORDS = {"mtorr": "mtorr", "Mpa": "MPa", "Mhz": "MHz", "MHZ": "MHz", "KN": "kN", "Grad": "deg"}
_WORDS |= {"lpm": "L/min", "LPM": "L/min", "sccm": "NmL/min", "slm": "NL/min", "slpm": "NL/min"}
_WORDS |= {"Nm": "N*m", "kNm": "kN*m", "mNm": "mN*m", "Ncm": "N*cm"}
_PHRASES = [
    (r" ?([*/^]) ?", r"\1"),
    (r"\^\(([+-]?\d+)\)", r"^\1"),
    (r"(?:°|\b(?:[dD]eg(?:rees?)?|Grad)\.?|(?<=\bm)deg|\bo) ?([CF])(?:elsius)?\b", r"°\1"),
    (r"° ?K\b", "K"),
    (r"(?i)\b(?:per ?cent|pour ?cent|prozent|por ciento)\b", "%"),
    (r"(?i)^parts? (?:per million|in 10\^6)$", "ppm"),
    (r"(?i)\bmm Hg\b", "mmHg"),
    (r"(?<=[a-zA-Zμ])(?:Ohms?|ohms|(?<!M)OHM)\b|\b(?:Ohms|ohms)\b", "ohm"),
    (r"\b([kKhM]) Pa\b", r"\1Pa"),
    (r"\b(g|mol|m[lL])/100 ?\1$", r"1e-2 \1/\1"),
    (r"(?i)^% ?r\.?[hf]\.?$", "%rh"),
    (r"\bmTorr\b", "mtorr"),
    (r"(?i)\b(m?bar|psi) ?a$|\b(m?bar|psi|[hkM]?Pa) ?(?:\(a\)|\(?abs\.?\)?)$", r"\1\2"),
    (r"(?<=[^\W\d])\.(?=[^\W\d])", "*"),
    (r"(?<=[^\W\d])(?<![\d.][eE])(?<!\bx)(-?\d)(?![\dO])", r"^\1"),
    # Volumes at reference conditions. To pint, kNm³ is a cubed kilo-something.
    (r"\b(k?)(?:Nm\^3|NM\^3|nm\^3(?=/)|m\^3 ?(?:\([nN]\)|[nN]\b))", r"\1normalcubicmetre"),
    (r"\b(k?)(?:Sm\^3|scm\b)", r"\1standardcubicmetre"),
    (r"\b(?:N(m?)[lL]|(m?)[lL]n)\b", r"\1\2normallitre"),
]
_KINDS = {
    "mass": r"m/m|w/w|wt\.?|w|mass|masse|gew\.?|ma\.?",
    "amount": r"n/n|mol/mol|mol|mole|at\.?",
    "volume": r"v/v|vol\.?|v",
}
_RATIO = r"(%|‰|ppm|ppb)"
# In capitals these would be mega, which nobody means. pint's gr is a grain, its km³ a billion m³.
_MISLEADING = re.compile(r"\b(?:M[GLMSTAKFH]|PA[A-Z]|gr|tons?|[kM]m\^3|\w+[NS]m\^3)\b")


def respell(unit: str) -> str:
    """Return one spelling for m³/h, m3/h and m**3 / h, and for kPa, KPa and KPA."""
    text = re.sub("[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda raised: "^" + raised[0].translate(_RAISED), unit)
    text = " ".join(unicodedata.normalize("NFKC", text.translate(_SIGNS)).split())
    text = re.sub(r"\b(sccm|slp?m)\b", lambda word: _WORDS[word[0]], text.replace("**", "^"))
    for pattern, replacement in _PHRASES:
        text = re.sub(pattern, replacement, text)
    return re.sub(r"[^\W\d]+(?!\^3|\w)", lambda word: _symbol(word[0]), text)


def is_misleading(text: str) -> bool:
    """Return whether pint would read a respelt unit as something that its author did not mean."""
    return bool(_MISLEADING.search(text))


def marked_fraction(text: str) -> tuple[str, str]:
    """Split `wt%` into `%` and `mass`. Any other unit comes back as it is, with no kind."""
    for kind, mark in _KINDS.items():
        pattern = rf"(?:{mark})[ *-]?{_RATIO}|{_RATIO} ?\(?(?:by )?(?:{mark})\)?"
        if marked := re.fullmatch(pattern, text, re.IGNORECASE):
            return marked[1] or marked[2], kind
    return text, ""


def _symbol(word: str) -> str:
    if word == "pA" or (word[0] == "M" and not word.isupper()):
        return _WORDS.get(word, word)
    return _WORDS.get(word) or _CASELESS.get(word.lower(), word)
