"""A study's figures as files. These travel without the report, so each carries the marks."""

import json
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import TYPE_CHECKING, NamedTuple

from markupsafe import escape

from keycomp.core.files import write_file
from keycomp.report.finished import markup_texts
from keycomp.report.fonts import text_width
from keycomp.report.source import ReportSource

if TYPE_CHECKING:
    from keycomp.report.drawing import Drawing

_STRIP, _SIZE = 14, 8  # pt: the room for the marks under a figure, and their type
_HEIGHT = re.compile(r'height="[\d.]+pt" viewBox="0 0 ([\d.]+) ([\d.]+)"')
_MARKS = re.compile(r'<text class="file-marks".*\n')


class DrawnFigure(NamedTuple):
    """A `Drawing` that has become SVG. Its caption is HTML."""

    key: str
    svg: str
    caption: str
    part_of: str


def drawn_figures(source: ReportSource, *series: Iterable["Drawing"]) -> list[DrawnFigure]:
    """Draw each figure only when its turn comes, so that matplotlib holds just one at a time."""
    # Imported late, so that a change of prose needs no matplotlib.
    from keycomp.report.drawing import style
    from keycomp.report.svg import to_svg

    drawn = []
    with style():
        for drawing in chain(*series):
            svg = marked(to_svg(drawing.figure), source.marks)
            source.refuse_names(f"figures/{drawing.key}.svg", markup_texts(svg))
            drawn.append(DrawnFigure(drawing.key, svg, escape(drawing.caption), drawing.part_of))
    return drawn


def write_figures(
    source: ReportSource, *series: Iterable["Drawing"], after: Iterable[DrawnFigure] = ()
) -> None:
    """Write figures/*.svg, and figures.json, which lists them for the report.

    The figures in `after` have been drawn already, and come first.
    """
    drawn = [*after, *drawn_figures(source, *series)]
    counts = Counter(figure.key for figure in drawn)
    index: dict[str, list[dict[str, str]]] = {key: [] for key in counts}
    for key, svg, caption, part_of in drawn:
        name = f"{key}-{len(index[key]) + 1}.svg" if counts[key] > 1 else f"{key}.svg"
        write_file(source.study.figures / name, svg)
        index[key].append({"file": name, "caption": caption, "part_of": part_of})
    write_file(source.study.processed / "figures.json", json.dumps(index, indent=2) + "\n")


def marked(svg: str, marks: Sequence[str]) -> str:
    """Return the figure with the marks in a strip below it, where they can cover nothing."""
    if not marks:
        return svg
    svg, width, height = _taller(svg, _STRIP)
    line = " · ".join(marks)
    size = min(_SIZE, 0.9 * width / text_width(line))
    text = (
        f'<text class="file-marks" x="2" y="{height - 3:g}" font-size="{size:.3g}" '
        f'font-weight="600" fill="#8f1d21">{escape(line)}</text>\n'
    )
    return svg.replace("</svg>", f"{text}</svg>")


def unmarked(svg: str) -> str:
    """Return the figure without its marks, which the report's pages have already."""
    svg, found = _MARKS.subn("", svg)
    return _taller(svg, -_STRIP)[0] if found else svg


def _taller(svg: str, by: float) -> tuple[str, float, float]:
    """Return the figure with more room at its foot, and its new width and height."""
    size = _HEIGHT.search(svg)
    assert size
    width, height = float(size[1]), float(size[2]) + by
    resized = f'height="{height:g}pt" viewBox="0 0 {size[1]} {height:g}"'
    return svg.replace(size[0], resized, 1), width, height
