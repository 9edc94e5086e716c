"""Typesets equations, from LaTeX to SVG."""

import hashlib
import re
import sys
from contextlib import suppress
from functools import cache
from html import unescape
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path
from xml.etree import ElementTree

from keycomp.core.files import write_file
from keycomp.core.problems import InputError
from keycomp.report.fonts import advances, is_visible
from keycomp.report.quoting import QuoteError

_SIZE = 13.9  # px; STIX Two then looks as large as the text's 10 pt
_KEPT = Path(__file__).with_name("__pycache__")

# What people write in LaTeX, and how it is said so that the PDF and Word print the same.
_RESPELLINGS = {
    r"(?<!\\)%": r"\\%",  # it would start a comment, and the rest would be lost
    r"\\(?:begin|end)\{equation\*?\}|\\label\{[^{}]*\}|\\no(?:number|tag)\b": "",
    r"\\(begin|end)\{(?:aligned|align|split)\}": r"\\\1{align*}",
    r"\s+": " ",
}


@cache
def equation_svg(latex: str, inline: bool = False) -> str:
    """Return the picture of an equation. One within a line of text has smaller fractions."""
    # Imported late: it takes longer than a report's equations.
    import ziamath

    ziamath.config.svg2 = False  # plain paths, which WeasyPrint draws faster than symbols
    ziamath.config.precision = 2
    return ziamath.Latex(latex, size=_SIZE, inline=inline).svg()


def own_equation_svg(latex: str) -> str:
    """Return the picture of one of keycomp's own equations, which is kept beside the bytecode.

    That folder is outside the project, so an equation from a study's prose must never come here.
    A file begins with the checksum of its picture, and is made anew if it is damaged.
    """
    path = _KEPT / f"equation-{_checksum(_typesetter() + latex)}.svg"
    with suppress(OSError, UnicodeError):
        checksum, _, svg = path.read_bytes().decode().partition("\n")
        if checksum == _checksum(svg):
            return svg
    svg = equation_svg(latex)
    if not sys.dont_write_bytecode:
        with suppress(OSError, InputError):  # The package may be installed read-only.
            write_file(path, f"{_checksum(svg)}\n{svg}")
    return svg


@cache
def _typesetter() -> str:
    """Return all that the picture of an equation depends on, besides its LaTeX."""
    versions = map(version, ("ziamath", "ziafont", "latex2mathml"))
    return " ".join([*versions, Path(__file__).read_text(encoding="utf-8")])


def _checksum(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def extent(svg: str) -> tuple[float, float]:
    """Return the width of an equation's picture and its depth below the baseline, in px."""
    _, top, width, height = map(float, ElementTree.fromstring(svg).attrib["viewBox"].split())
    return width, top + height


def checked_latex(latex: str) -> str:
    """Return the pilot's equation ready for typesetting, or refuse what would be misprinted."""
    from latex2mathml.converter import convert

    if re.search(r"\\tag\b", latex):
        raise QuoteError("Equations are numbered by keycomp.", "Remove \\tag.")
    if re.search(r"\{\s*[a-z_]{3,}[.:][A-Za-z]\w*(?:\}|\s+\w+=)", re.sub(r"\\label\S*", "", latex)):
        fix = "End the equation before it, as in $d$ = {equivalence.d …}."
        raise QuoteError("A placeholder cannot stand inside an equation.", fix)
    for pattern, replacement in _RESPELLINGS.items():
        latex = re.sub(pattern, replacement, latex).strip()
    try:
        equation_svg(latex)
        printed = unescape(re.sub("<[^>]*>", " ", convert(latex)))
    except Exception:  # the two libraries raise errors of many unrelated classes
        fix = "Check its braces and its \\left and \\right. For a plain dollar, write \\$."
        raise QuoteError(f"The equation '{latex}' cannot be typeset.", fix) from None
    if unknown := re.search(r"\\[A-Za-z]+", printed):
        fix = "Correct its spelling. Commands of extra LaTeX packages are not available."
        raise QuoteError(f"The command {unknown[0]} is not known in an equation.", fix)
    font = Path(str(files("ziamath.fonts") / "STIXTwoMath-Regular.ttf"))
    if lacking := [sign for sign in latex if is_visible(sign) and sign not in advances(font)]:
        found = f"The font of the equations has no {lacking[0]}."
        raise QuoteError(found, "Write that word outside the equation.")
    return latex
