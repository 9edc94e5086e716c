"""Where matplotlib keeps its fonts, and how it asks a renderer for the height of a line."""

from importlib.util import find_spec
from pathlib import Path
from typing import Any


def bundled_font(name: str) -> Path:
    """Return the path of a font that comes with matplotlib, without the wait for its import."""
    spec = find_spec("matplotlib")
    assert spec and spec.origin
    return Path(spec.origin).parent / "mpl-data" / "fonts" / "ttf" / name


class KnownLineHeight:
    """A base class for a renderer whose text has one font.

    Without it, matplotlib 3.11 looks the font up and reads it again for every label.
    """

    line_metrics: tuple[float, float, float]
    """The font's ascent, descent and gap between lines, in em."""

    def _get_font_height_metrics(self, font: Any) -> list[float]:
        return [em * font.get_size_in_points() for em in self.line_metrics]
