"""Paints our own figures and equations into the PDF, in a fifth of WeasyPrint's time.

WeasyPrint reads any SVG, number by number, and sets its text letter by letter. Ours hold only
plain paths, rectangles and lines of text, which go into a PDF almost as they are.
"""

import math
import re
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any
from xml.etree import ElementTree

from tinycss2.color5 import parse_color
from weasyprint.css.properties import INITIAL_VALUES
from weasyprint.draw.text import draw_first_line
from weasyprint.matrix import Matrix
from weasyprint.svg.text import Style, TextBox
from weasyprint.text.line_break import create_layout, line_size

_SEGMENT = re.compile("([MLQCZ])([^MLQCZ]*)")
_OPERATORS = {"M": "m", "L": "l", "C": "c", "Z": "h"}
# PDF's operator that ends a path, by whether the path is filled and whether it is stroked.
_PAINT = {(False, False): "n", (True, False): "f", (False, True): "S", (True, True): "B"}
_KNOWN = {"svg", "defs", "clipPath", "rect", "path", "text", "tspan"}
_colour = cache(parse_color)


def can_paint(svg: bytes) -> bool:
    return set(re.findall(r"<(\w+)", svg.decode())) <= _KNOWN


class Painting:
    """An image that we put into WeasyPrint's cache, so that WeasyPrint does not load the SVG."""

    def __init__(self, svg: bytes, font_config: Any) -> None:
        self._root = ElementTree.fromstring(svg)
        self._font_config = font_config
        self._box = [float(number) for number in self._root.attrib["viewBox"].split()]
        self._clips = {f"url(#{c.get('id')})": c[0] for c in self._root.iterfind(".//{*}clipPath")}
        self._lines: dict[tuple[str, ...], tuple[TextBox, float]] = {}

    def get_intrinsic_size(self, resolution: float, font_size: float) -> tuple[float, float, float]:
        _, _, width, height = self._box
        pixels = 96 / 72 if self._root.attrib["width"].endswith("pt") else 1
        return width * pixels, height * pixels, width / height

    def draw(self, stream: Any, width: float, height: float, style: Any) -> None:
        scale = width / self._box[2]
        stream.transform(scale, 0, 0, scale, -self._box[0] * scale, -self._box[1] * scale)
        _clip(stream, *self._box)
        stream.set_line_join(1)
        for element in self._root:
            with stream.stacked():
                if element.tag.endswith("text"):
                    self._text(stream, element)
                elif not element.tag.endswith("defs"):
                    self._shape(stream, element.attrib)

    def _shape(self, stream: Any, shape: Mapping[str, str]) -> None:
        if "clip-path" in shape:
            _clip(stream, *_rectangle(self._clips[shape["clip-path"]].attrib))
        filled, stroked = (shape.get(paint, "none") != "none" for paint in ("fill", "stroke"))
        if filled:
            stream.set_color(_colour(shape["fill"]))
            stream.set_alpha(float(shape.get("fill-opacity", 1)))
        if stroked:
            stream.set_color(_colour(shape["stroke"]), stroke=True)
            stream.set_alpha(float(shape.get("stroke-opacity", 1)), stroke=True)
            stream.set_line_width(float(shape.get("stroke-width", 1)))
            if dashes := shape.get("stroke-dasharray"):
                stream.set_dash(map(float, dashes.split()), 0)
        if "d" in shape:
            stream.stream.append(" ".join(_operators(shape["d"])))
        else:
            stream.rectangle(*_rectangle(shape))
        stream.stream.append(_PAINT[filled, stroked])

    def _text(self, stream: Any, text: ElementTree.Element) -> None:
        turn = re.match(r"rotate\((\S+)", text.get("transform", ""))
        angle = math.radians(float(turn[1])) if turn else 0
        cos, sin = math.cos(angle), math.sin(angle)
        stream.transform(cos, sin, -sin, cos, float(text.attrib["x"]), float(text.attrib["y"]))
        stream.set_color(_colour(text.attrib["fill"]))
        runs = [(text.text, text.attrib)]
        for span in text:
            runs += [(span.text, text.attrib | span.attrib), (span.tail, text.attrib)]
        x = y = 0.0
        stream.begin_text()
        for words, font in runs:
            if words:
                y += float(font.get("dy", 0))
                line, width = self._line(words, font)
                draw_first_line(stream, line, "none", "none", Matrix(d=-1, e=x, f=y))
                x += width
        stream.end_text()

    def _line(self, words: str, font: Mapping[str, str]) -> tuple[TextBox, float]:
        """Return a line as Pango sets it, and its width. Each repeated label is set only once."""
        size, slant = font["font-size"], font.get("font-style", "normal")
        key = words, size, slant, (weight := font.get("font-weight", "400"))
        if key not in self._lines:
            families = self._root.attrib["font-family"].replace("'", "").split(",")
            style = Style(INITIAL_VALUES, font_family=families, font_size=float(size))
            style.update(font_style=slant, font_weight=int(weight), font_kerning="none")
            style.font_config = self._font_config
            layout = create_layout(words, style, None, None, 0)
            line = TextBox(layout, style)
            line.baseline = 0
            self._lines[key] = line, line_size(layout.get_first_line()[0], style)[0]
        return self._lines[key]


def _rectangle(rect: Mapping[str, str]) -> list[float]:
    return [float(rect[name]) for name in ("x", "y", "width", "height")]


def _clip(stream: Any, *rectangle: float) -> None:
    stream.rectangle(*rectangle)
    stream.clip()
    stream.end()


def _operators(path: str) -> Iterator[str]:
    """Translate an SVG path into PDF operators. PDF has cubic curves but no quadratic ones."""
    previous = ""
    for command, points in _SEGMENT.findall(path):
        if command == "Q":
            x0, y0, x, y, x3, y3 = map(float, [*previous.split()[-2:], *points.split()])
            thirds = (x0 + 2 * x, y0 + 2 * y, x3 + 2 * x, y3 + 2 * y)
            yield " ".join(f"{third / 3:.2f}" for third in thirds) + f" {x3} {y3} c"
        else:
            yield f"{points} {_OPERATORS[command]}"
        previous = points
