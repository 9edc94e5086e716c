"""The words of uncertainty budgets, in English, French, German and Spanish."""

import re
import unicodedata
from functools import lru_cache
from typing import Literal

from keycomp.reading import units
from keycomp.reading.headers import Header, bare_unit, parse_header, without_accents
from keycomp.reading.vocabulary import BUDGET_TITLE

Role = Literal[
    "name",
    "type",
    "dof",
    "unit",
    "sensitivity",
    "divisor",
    "contribution",
    "uncertainty",
    "share",
    "other",
]

AMOUNTS: tuple[Role, ...] = ("contribution", "uncertainty", "other")
"""The roles of the columns that may give the contributions, the most likely first."""
OF_THE_RESULT = ("value", "date", "lab", "unit")  # rows that may stand above the components

_UNCERTAINTY = r"uncert\w*|unc\b|incert\w*|\w*unsicherheit\w*"
_SOURCE = (
    r"(?:sources?|[ck]omponent\w*|composantes?|fuentes?|\w*quellen?|einfluss\w*|influence\w*"
    r"|quantit\w+|grandeurs?|magnitud\w*|\w*grossen?|effects?|parameters?|items?|description)"
)
# The first pattern that fits a header gives its role.
_ROLES: dict[Role, str] = {
    "dof": r"^(dof|d\.?o?\.?f\.?|[νv]_? ?(i|eff)?( or \w+)?|nu_?(i|eff)?)$"
    r"|freedom|libert[ea]|freiheitsgrad",
    "sensitivity": r"sensitiv|sensibil|^sens\b|empfindlichkeit|^c_? ?i?$|^coeff?\w*\.?$"
    r"|^\W*[d∂]\w ?/ ?[d∂]\w+\W*$",
    "divisor": r"divis[oe]u?r|teiler|^k$|coverage factor",
    "share": r"index|indice|share|proportion$|weight|varian|anteil|percent(age)? of|% of|\^ ?2|²$",
    "type": r"^(eval\w* )?(type?|tipo)( of eval\w*)?\W*(a\W+(or )?b)?\W*$|^a\W+(or )?b$",
    "unit": r"^(units?|unite|einheit|unidad)$",
    "contribution": r"contribu|beitrag|^u_? ?i?\(y\)|^u_?i$|^\|?c_?i?\|?\W*u|^u\W+c$",
    "name": rf"^(\w+ ){{0,2}}{_SOURCE}( (of|de|der|d') ?\w+( \w+)?| name| x_?i)?$",
    "uncertainty": rf"{_UNCERTAINTY}|^u(_?rel|_?[ri])?(?![^\W_])",
}
_PATTERNS = {role: re.compile(pattern) for role, pattern in _ROLES.items()}

_SUMS_UP = re.compile(
    r"""combin\w+|(sub)?total\w*|overall|expanded|rss|rms|sum\w*|somme|suma|quadrat\w+|coverage
    |freedom|composee|elargi\w+|kombiniert\w*|gesamt\w*|erweiter\w+|expandida|cobertura
    |freiheitsgrade|libert\w+|uc|k|dof|[νv]?eff""",
    re.VERBOSE,
)
_FILLS = re.compile(
    rf"""{_UNCERTAINTY}|standard|std|rel\w*|type?|tipo|of|in|the|all|root|squares?|factor|facteur
    |effe[ck]ti\w+|degre\w+|de|grados|tipica|estandar|measurement|components|nu|\w|\d+""",
    re.VERBOSE,
)
_TYPE = re.compile(r"(?:\b(?i:type?|tipo)[ -]?|\bu_?i?,?|(?<!u)[(\[]|^(?=.$))([AB])(?![^\W_])")
_OF_UNCERTAINTY = re.compile(r"u[_(]|u[AB]\b|(?i:(type?|tipo) [AB]\b)")
_OF_INPUT = re.compile(
    r"valu?e|valor|wert|estim|\bmean\b|magnitud|limit|grenz|width|breite"
    r"|(?<![^\W_])x_?i?\b",
    re.IGNORECASE,
)
_STANDARD = re.compile(r"^u(?![a-z])|(?i:st(an)?d|estándar|typ|típica)")
_DISTRIBUTION = re.compile(r"distribu|verteilung|\bpdf\b", re.IGNORECASE)
_CORRELATION = re.compile(r"[ck]orr[eé]la[tc]i[oó]n|[ck]ovarian", re.IGNORECASE)
_ROOT = re.compile(r"(\d)?[ ·*×]*(?:√|sqrt|root) ?\(?(\d{1,3})\)?", re.IGNORECASE)
_RELATIVE = re.compile(
    r"(?<![^\W_])(u?rel(ativ\w*)?|u_r)(?![^\W_])|\((\w+)\) ?/ ?\3\b", re.IGNORECASE
)
_EXPANDED = re.compile(r"^U(_?rel)?(?![^\W_])|(?i:expand|elargi|erweiter)")
_UNIT_IN_TITLE = re.compile(
    r"(?:\b[ie]n |(?i:\bunits?)[ :=]+|[(\[]| / )([×x] ?10[^\s)\]]+|[^\s,;()\[\]]{1,20})"
)
_PARTS = re.compile(r"(?:in )?parts? (?:in|per) (?:10\^?([1-9¹²³⁴-⁹])|million)", re.IGNORECASE)
_BUDGET_TAB = re.compile(rf"\W*(?:{_UNCERTAINTY})\W*", re.IGNORECASE)


@lru_cache(maxsize=4096)
def role_of(header: str) -> Role:
    """Return what a column of a budget holds, by its header."""
    whole = without_accents(header[:200]).casefold()
    short = without_accents(parse_header(header)[0].name).casefold()
    if header.endswith("²") and not split_unit(header).unit:
        return "share"
    for role, pattern in _PATTERNS.items():
        if pattern.search(whole) or pattern.search(short):
            return role
    return "other"


@lru_cache(maxsize=4096)
def is_total(name: str) -> bool:
    """Tell whether a row or column sums up a budget. `Total pressure` is a component."""
    bare = split_unit(name).name
    if re.fullmatch(r"[uU](_?c|_?rel|95)?( ?\([xy]\))?", bare):
        return True
    words = re.findall(r"[^\W_]+", without_accents(bare[:200]).casefold())
    others = [word for word in words if not _SUMS_UP.fullmatch(word)]
    return len(others) < len(words) and all(map(_FILLS.fullmatch, others))


@lru_cache(maxsize=4096)
def split_unit(text: str) -> Header:
    """Part a header into its name and a known unit. In `u(T)` or `Masses (B)` there is none."""
    headers = parse_header(text)
    # In `u(l) / nm` the unit begins after the bracket, but `u(l)/l` is a fraction.
    symbol = re.match(r"[uU](?:_?\w)?\((\w{1,3})\)(?! ?/ ?\1$)", text)
    for header in headers:
        is_symbol = (symbol and len(header.name) < symbol.end()) or header.unit in ("A", "B")
        if header.unit and not is_symbol and units.is_known(header.unit):
            return header
    return headers[-1]


def unit_alone(text: str) -> str:
    """Return the unit if the text is nothing else, as in a row of units."""
    unit = bare_unit(text) if len(text) < 30 else ""
    return unit if unit and unit != "u" and units.is_known(unit) else ""


def units_of_titles(titles: list[str], unit: str) -> list[str]:
    """Return the units in these titles that the uncertainty of a result in `unit` can have."""
    titles = [_PARTS.sub(_as_power, title) for title in titles]
    found = (own.rstrip(".:") for title in titles for own in _UNIT_IN_TITLE.findall(title))
    known = (own for own in found if not own.isdigit() and unit_alone(own))
    return [own for own in known if any(units.same_dimension(own, to) for to in (unit, "1"))][:3]


def _as_power(parts: re.Match[str]) -> str:
    return f"in 1e-{unicodedata.digit(parts[1]) if parts[1] else 6}"


def type_in(text: str) -> str:
    """Return A or B if the text names that type of evaluation, and names no other."""
    found = set(_TYPE.findall(text.upper() if len(text) == 1 else text[:200]))
    return found.pop() if len(found) == 1 and not re.search(r"A ?(\W|and) ?B\b", text) else ""


def is_named_as_uncertainty(header: str) -> bool:
    """Tell whether a header is like u_A, u(T) or Type B."""
    return bool(_OF_UNCERTAINTY.match(header))


def root_in(text: str) -> float:
    """Return the value of a divisor such as √3, 2√3 or sqrt(12), or 0 if the text is none."""
    root = _ROOT.fullmatch(text)
    return int(root[1] or 1) * int(root[2]) ** 0.5 if root else 0.0


def is_of_input(header: str) -> bool:
    """Tell whether a column describes an input quantity, as its estimate or its limits do."""
    return bool(_OF_INPUT.search(header))


def may_be_limits(header: str, others: list[str]) -> bool:
    """Tell whether the uncertainties under a header may be the limits of their distributions."""
    return not _STANDARD.search(header) and any(map(_DISTRIBUTION.search, others))


def says_correlation(text: str) -> bool:
    return bool(_CORRELATION.search(text))


def says_relative(text: str) -> bool:
    return bool(_RELATIVE.search(text))


def says_expanded(text: str) -> bool:
    return bool(_EXPANDED.search(without_accents(text))) or parse_header(text)[0].expanded


def says_budget(text: str) -> bool:
    """Tell whether a title or the name of a sheet announces a budget."""
    return bool(BUDGET_TITLE.search(text) or _BUDGET_TAB.fullmatch(text))
