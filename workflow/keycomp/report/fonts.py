"""The report's fonts: Source Serif 4, then DejaVu for the characters it lacks."""

import unicodedata
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path

from fontTools.ttLib import TTFont

from keycomp.internals.matplotlib_fonts import bundled_font

FOLDER = Path(__file__).with_name("fonts")
# The relative size of subscripts and superscripts, as in report.css.
SCRIPT_SIZE = 0.72


@dataclass(frozen=True)
class Face:
    """One font file, as a stylesheet names it."""

    family: str
    path: Path
    italic: bool = False
    bold: bool = False


TEXT_FACES = (
    Face("Source Serif 4", FOLDER / "SourceSerif4-Regular.ttf"),
    Face("Source Serif 4", FOLDER / "SourceSerif4-It.ttf", italic=True),
    Face("Source Serif 4", FOLDER / "SourceSerif4-Semibold.ttf", bold=True),
    Face("Source Serif 4", FOLDER / "SourceSerif4-SemiboldIt.ttf", italic=True, bold=True),
)
FALLBACK_FACES = (
    Face("DejaVu Serif", bundled_font("DejaVuSerif.ttf")),
    Face("DejaVu Sans", bundled_font("DejaVuSans.ttf")),
)


@cache
def advances(path: Path) -> dict[str, float]:
    """Return the width, in em, of each character that a font has."""
    with TTFont(path, fontNumber=0, lazy=True) as font:
        widths, em = font["hmtx"], font["head"].unitsPerEm
        return {chr(code): widths[glyph][0] / em for code, glyph in font.getBestCmap().items()}


@cache
def line_metrics(path: Path) -> tuple[float, float, float]:
    """Return a font's ascent, descent and gap between lines, in em."""
    with TTFont(path, fontNumber=0, lazy=True) as font:
        sizes, em = font["OS/2"], font["head"].unitsPerEm
        return sizes.sTypoAscender / em, -sizes.sTypoDescender / em, sizes.sTypoLineGap / em


@lru_cache(maxsize=20_000)
def text_width(text: str, italic: bool = False) -> float:
    """Return the width of a line in em, without kerning."""
    widths = advances(TEXT_FACES[1 if italic else 0].path)
    return sum(widths[char] if char in widths else _fallback_width(char) for char in text)


def is_visible(char: str) -> bool:
    """Tell whether a character needs a glyph. Spaces, joiners and variation selectors do not."""
    return not (
        char.isspace() or unicodedata.category(char) == "Cf" or "\ufe00" <= char <= "\ufe0f"
    )


def _fallback_width(char: str) -> float:
    # What no font of ours has is mostly Chinese, Japanese or Korean, and so one em wide.
    widths = (advances(face.path).get(char) for face in FALLBACK_FACES)
    return next((width for width in widths if width is not None), 1.0)
