"""Equations, from LaTeX to SVG."""

_SIZE = 13.9  # px; STIX Two then looks as large as the text's 10 pt


def equation_svg(latex: str) -> str:
    # Imported late: it takes 0.3 s, which a report without equations need not spend.
    import ziamath

    ziamath.config.svg2 = False  # plain paths, which WeasyPrint draws faster than symbols
    ziamath.config.precision = 2
    return ziamath.Latex(latex, size=_SIZE).svg()
