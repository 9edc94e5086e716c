"""A small matplotlib backend that writes the SVG of our figures.

matplotlib's own has an element for every marker and tick, each of which costs WeasyPrint about
1 ms, and sets subscripts through mathtext, which is slow and cannot hold users' text. Here
neighbouring shapes of one style share an element, and text stays text.
"""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from markupsafe import Markup, escape
from matplotlib.backend_bases import FigureCanvasBase, GraphicsContextBase, RendererBase
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, Transform

from keycomp.internals.matplotlib_fonts import KnownLineHeight
from keycomp.report.fonts import SCRIPT_SIZE, TEXT_FACES, line_metrics, text_width
from keycomp.report.notation import raise_powers

# matplotlib keeps only plain strings, so tags travel as characters that no text may hold.
_SIGNS = {"<i>": "\ufdd0", "</i>": "\ufdd1", "<sub>": "\ufdd2", "<sup>": "\ufdd3"}
_SIGNS |= {"</sub>": "\ufdd4", "</sup>": "\ufdd4"}
_SHIFTS = {_SIGNS["<sub>"]: 0.18, _SIGNS["<sup>"]: -0.38, _SIGNS["</sub>"]: 0.0}
_ASCENT, _DESCENT = 0.74, 0.24
_COMMANDS = {Path.MOVETO: "M", Path.LINETO: "L", Path.CURVE3: "Q", Path.CURVE4: "C"}
# WeasyPrint takes quadratic time over the data of one path.
_LONGEST_PATH = 3000
_FONTS = "'Source Serif 4','DejaVu Serif','Times New Roman',serif"
_NOT_IN_XML = re.compile("[\x00-\x1f\ufffe\uffff]")


def encode(text: str) -> str:
    """Turn HTML into a plain string in which `Renderer` still finds the italics and scripts."""
    return Markup(re.sub("<[^>]*>", lambda tag: _SIGNS.get(tag[0], ""), text)).unescape()


def to_svg(figure: Figure) -> str:
    renderer = Renderer(*figure.bbox.size)
    for axis in (axis for axes in figure.axes for axis in (axes.xaxis, axes.yaxis)):
        if not axis.get_label_text():
            # Or matplotlib would measure every tick, three times, to place the empty label.
            axis.set_label_coords(0.5, 0.5)
    figure.draw(renderer)
    return renderer.document()


@dataclass(frozen=True)
class _Run:
    """A stretch of text in one style. `shift` is downwards, in em."""

    text: str
    italic: bool
    shift: float

    @property
    def size(self) -> float:
        return SCRIPT_SIZE if self.shift else 1.0


@lru_cache(maxsize=2000)
def _runs(text: str) -> list[_Run]:
    runs, italic, shift = [], False, 0.0
    for part in re.split("([\ufdd0-\ufdd4])", encode(raise_powers(escape(text)))):
        if part in _SHIFTS:
            shift = _SHIFTS[part]
        elif part in _SIGNS.values():
            italic = part == _SIGNS["<i>"]
        elif part:
            runs.append(_Run(_NOT_IN_XML.sub(" ", part), italic, shift))
    return runs


def _short(x: float) -> str:
    return f"{round(x, 2) + 0:g}"


class Renderer(KnownLineHeight, RendererBase):
    """Collects shapes and text, in points. Text lies above every shape."""

    def __init__(self, width: float, height: float) -> None:
        super().__init__()
        self.width, self.height = width, height
        self.line_metrics = line_metrics(TEXT_FACES[0].path)
        self._flip = Affine2D().scale(1, -1).translate(0, height)
        self._shapes: list[tuple[str, str]] = []
        self._texts: list[str] = []
        self._clips: dict[str, str] = {}

    def document(self) -> str:
        width, height = _short(self.width), _short(self.height)
        clips = (f'<clipPath id="{name}">{rect}</clipPath>' for name, rect in self._clips.items())
        return "\n".join(
            [
                f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}pt" height="{height}pt" '
                f'viewBox="0 0 {width} {height}" font-family="{_FONTS}" stroke-linejoin="round">',
                f"<defs>{''.join(clips)}</defs>",
                *(f'<path {style} d="{data}"/>' for style, data in self._shapes),
                *self._texts,
                "</svg>\n",
            ]
        )

    def get_canvas_width_height(self) -> tuple[float, float]:
        return self.width, self.height

    def get_text_width_height_descent(
        self, s: str, prop: FontProperties, ismath: Any
    ) -> tuple[float, float, float]:
        size = prop.get_size_in_points()
        width = sum(text_width(run.text, run.italic) * run.size for run in _runs(s))
        return width * size, (_ASCENT + _DESCENT) * size, _DESCENT * size

    def draw_path(
        self, gc: GraphicsContextBase, path: Path, transform: Transform, rgbFace: Any = None
    ) -> None:
        if gc.get_hatch():
            raise NotImplementedError("Figures have no hatching.")
        points = transform.transform(path.vertices)
        # Lines are cut at the page, or a far outlier would overflow a viewer's arithmetic.
        page = None if rgbFace is not None else (0, 0, self.width, self.height)
        segments = path.iter_segments(transform + self._flip, clip=page, simplify=False)
        data = "".join(
            "Z" if code == Path.CLOSEPOLY else _COMMANDS[code] + " ".join(map(_short, xy.tolist()))
            for xy, code in segments
        )
        if not data:
            return
        style = _paint(gc, rgbFace) + self._clip(gc, points)
        last_style, last_data = self._shapes[-1] if self._shapes else ("", "")
        if style == last_style and len(last_data) < _LONGEST_PATH and "opacity" not in style:
            self._shapes[-1] = style, last_data + data
        else:
            self._shapes.append((style, data))

    def draw_text(
        self,
        gc: GraphicsContextBase,
        x: float,
        y: float,
        s: str,
        prop: FontProperties,
        angle: float,
        ismath: Any = False,
        mtext: Any = None,
    ) -> None:
        size = prop.get_size_in_points()
        style = f'font-size="{_short(size)}" fill="{to_hex(gc.get_rgb())}"'
        if prop.get_weight() in {"bold", "semibold", 600, 700}:
            style += ' font-weight="600"'
        if prop.get_style() != "normal":
            style += ' font-style="italic"'
        if angle:
            style += f' transform="rotate({_short(-angle)} {_short(x)} {_short(y)})"'
        spans, shift = [], 0.0
        for run in _runs(s):
            options = ' font-style="italic"' if run.italic else ""
            if run.shift:
                options += f' font-size="{_short(size * run.size)}"'
            if run.shift != shift:
                options += f' dy="{_short(size * (run.shift - shift))}"'
            # Viewers drop an ordinary space at the edge of a span.
            text = re.sub("^ | $", "\u00a0", escape(run.text))
            spans.append(f"<tspan{options}>{text}</tspan>" if options else text)
            shift = run.shift
        self._texts.append(f'<text x="{_short(x)}" y="{_short(y)}" {style}>{"".join(spans)}</text>')

    def _clip(self, gc: GraphicsContextBase, points: Any) -> str:
        """Return the attribute that clips a shape to its Axes, or "" if the shape lies inside."""
        box = gc.get_clip_rectangle()
        if box is None or not ((points + 0.01 < box.min) | (points - 0.01 > box.max)).any():
            return ""
        x, y, width, height = map(_short, (box.x0, self.height - box.y1, box.width, box.height))
        # Named by its shape, because the figures of report.html share their names.
        name = f"clip-{x}-{y}-{width}-{height}"
        self._clips[name] = f'<rect x="{x}" y="{y}" width="{width}" height="{height}"/>'
        return f' clip-path="url(#{name})"'


def _paint(gc: GraphicsContextBase, face: Any) -> str:
    style = 'fill="none"'
    if face is not None:
        own_alpha = face[3] if len(face) > 3 else 1
        alpha = gc.get_alpha() if gc.get_forced_alpha() else own_alpha
        if alpha:
            style = f'fill="{to_hex(face)}"'
        if 0 < alpha < 1:
            style += f' fill-opacity="{_short(alpha)}"'
    alpha = gc.get_rgb()[3]
    if gc.get_linewidth() and alpha:
        style += f' stroke="{to_hex(gc.get_rgb())}" stroke-width="{_short(gc.get_linewidth())}"'
        if alpha < 1:
            style += f' stroke-opacity="{_short(alpha)}"'
        if (dashes := gc.get_dashes()[1]) is not None:
            style += f' stroke-dasharray="{" ".join(map(_short, np.ravel(dashes)))}"'
    return style


class Canvas(FigureCanvasBase):
    """Lets matplotlib lay a figure out with the same measures that draw it."""

    _renderer: Renderer | None = None

    def get_renderer(self) -> Renderer:
        self._renderer = self._renderer or Renderer(*self.figure.bbox.size)
        return self._renderer
