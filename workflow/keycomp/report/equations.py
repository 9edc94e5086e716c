"""Equations, from LaTeX to SVG."""

import hashlib
import sys
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path

from keycomp.core.files import write_file
from keycomp.core.problems import InputError

_SIZE = 13.9  # px; STIX Two then looks as large as the text's 10 pt
_KEPT = Path(__file__).with_name("__pycache__")


def equation_svg(latex: str) -> str:
    """Kept where, and when, Python keeps its bytecode. No equation holds data of a study."""
    path = _KEPT / f"equation-{hashlib.sha256((_setter() + latex).encode()).hexdigest()}.svg"
    with suppress(OSError, UnicodeError):
        if (svg := path.read_bytes().decode()).endswith("</svg>"):
            return svg
    svg = _set(latex)
    if not sys.dont_write_bytecode:
        with suppress(OSError, InputError):
            write_file(path, svg)
    return svg


def _set(latex: str) -> str:
    # Imported late: it takes longer than a report's equations.
    import ziamath

    ziamath.config.svg2 = False  # plain paths, which WeasyPrint draws faster than symbols
    ziamath.config.precision = 2
    return ziamath.Latex(latex, size=_SIZE).svg()


@cache
def _setter() -> str:
    """All that an equation's picture depends on, beside its text."""
    packages = map(version, ("ziamath", "ziafont", "latex2mathml"))
    return " ".join([*packages, Path(__file__).read_text(encoding="utf-8")])
