"""Equations, from LaTeX to SVG."""

from functools import cache

_SIZE = 13.9  # px; STIX Two then looks as large as the text's 10 pt


@cache
def equation_svg(latex: str) -> str:
    # Imported late: it takes longer than a report's equations.
    import ziamath

    ziamath.config.svg2 = False  # plain paths, which WeasyPrint draws faster than symbols
    ziamath.config.precision = 2
    return ziamath.Latex(latex, size=_SIZE).svg()
