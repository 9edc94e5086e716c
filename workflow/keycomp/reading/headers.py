"""Column headers: a name, perhaps a unit, perhaps a coverage factor."""

import re
import unicodedata
from typing import NamedTuple

from keycomp.core.names import name_key  # noqa: F401


class Header(NamedTuple):
    """`U (k=2) / Pa` has the name U, the unit Pa and the coverage factor 2."""

    name: str
    unit: str = ""
    k: float | None = None
    expanded: bool = False  # it names a coverage probability of 90 % or more
    joined: str = ""  # what follows the sign in `value ± U`


_K = re.compile(r"(?<![^\W_])k ?= ?(\d+(?:[.,]\d+)?)(?![\d.])", re.IGNORECASE)
# A coverage probability, as in "U (95 %)". It is neither a unit nor a coverage factor.
_PROBABILITY = re.compile(r"(?:\b[pP] ?= ?)?(?<![\d.])(68|9\d)(?:[.,]\d+)? ?%")
_LEFT_OVER = re.compile(r"[(\[][ ,;]*[)\]]|(?<=[(\[])[ ,;]+|[ ,;]+(?=[)\]])|[ ,;]+$")
_SIGMAS = re.compile(r"(?<![\w.])([123])[ -]?(?:σ|sigma)(?!\w)", re.IGNORECASE)
_UNIT_START = re.compile(r"[(\[/,]| [ie]n | [×x] ?10\^?[-−⁻]", re.IGNORECASE)
_SYMBOL_U = re.compile(r"((?<![^\W_])[uU](?=(?i:rel|repeat|[cir]|95)?(?![^\W_])))")
_JOINED = re.compile(r"(?:±|\+/-) ?(.*?)(?= ?[(\[/,)]| [ie]n |$)")
_FOOTNOTE = re.compile(r"(?<=[)\]]) ?(?:[*†‡ᵃᵇᶜᵈᵉ]+|[¹²³]⁾)$")
_NARROW = {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)} | str.maketrans(
    "【】〔〕", "[][]"
)


def parse_header(text: str) -> list[Header]:
    """Return each way to split a header into a name and a unit, with the shortest name first."""
    text, joined = _without_joined(_FOOTNOTE.sub("", " ".join(narrow(text[:200]).split())))
    text = _SIGMAS.sub(r"k=\1", text)
    stated = _K.search(text)
    k = float(stated[1].replace(",", ".")) if stated else None
    expanded = any(level != "68" for level in _PROBABILITY.findall(text))
    bare = _PROBABILITY.sub("", _K.sub("", text, count=1))
    if bare != text:
        bare = " ".join(_LEFT_OVER.sub("", bare).split())
    starts = [match.start() for match in _UNIT_START.finditer(bare) if match.start()]
    return [
        Header(bare[:start].strip(), bare_unit(bare[start:]), k, expanded, joined)
        for start in (*starts, len(bare))
    ]


def narrow(text: str) -> str:
    """Replace the full-width letters and brackets of East Asian keyboards by plain ones."""
    return text.translate(_NARROW)


def _without_joined(text: str) -> tuple[str, str]:
    """Split `(value ± U) / Pa` into `value / Pa` and `U`. A column `± U` is U itself."""
    sign = _JOINED.search(text)
    if not sign or text[: sign.start()].endswith(("(", "[")):
        return text, ""
    before, after = text[: sign.start()].rstrip(), text[sign.end() :]
    if not before:
        return (sign[1] or "±") + after, ""
    if before.startswith("(") and after.startswith(")"):
        before, after = before[1:], after[1:]
    return before + after, sign[1]


def bare_unit(text: str) -> str:
    """Return a unit without the slash, comma or brackets around it. A dash means no unit."""
    text = re.sub(r"^ ?(?:[/,]|[ie]n )", "", narrow(text), flags=re.IGNORECASE).strip()
    while text[:1] + text[-1:] in ("()", "[]") and _is_balanced(text[1:-1]):
        text = re.sub("^[ie]n ", "", text[1:-1].strip())
    return "" if text in ("-", "–", "—") else text


def header_key(name: str) -> str:
    """Return a name without case, accents, spaces and punctuation. Only u and U stay apart."""
    parts = _SYMBOL_U.split(without_accents(name))
    key = "".join(part if n % 2 else part.casefold() for n, part in enumerate(parts))
    return re.sub(r"[\s_.:*'’-]", "", key)


def without_accents(text: str) -> str:
    if text.isascii():
        return text
    return "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))


def _is_balanced(text: str) -> bool:
    depth = 0
    for sign in text:
        depth += (sign in "([") - (sign in ")]")
        if depth < 0:
            return False
    return depth == 0
