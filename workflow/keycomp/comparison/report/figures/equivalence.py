"""The graphs of equivalence, with a panel for each point or, if those are many, laboratory."""

from collections.abc import Iterator, Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from keycomp.comparison.report.figures.abscissa import Points, mark_names
from keycomp.comparison.report.figures.labels import MM, depth_of, fit
from keycomp.comparison.report.figures.panels import (
    OWN_SCALE,
    at,
    in_parts,
    panel_width,
    point_names,
    title,
)
from keycomp.comparison.report.figures.verdicts import Degrees, explain
from keycomp.comparison.report.relative import relative_unit
from keycomp.comparison.report.source import ComparisonSource
from keycomp.comparison.report.vocabulary import named
from keycomp.report.drawing import Drawing, new_figure

_MOST_POINTS = 12
_MOST_LABS_IN_HALF_WIDTH = 16
_ROWS_OF_LABS = 6


def draw(source: ComparisonSource) -> Iterator[Drawing]:
    for key in ("doe", "doe-relative") if relative_unit(source) else ("doe",):
        degrees = Degrees.of(source, relative=key != "doe")
        by_point = degrees.table["point_no"].nunique() <= min(_MOST_POINTS, 2 * len(degrees.labs))
        for part in [degrees] if by_point else degrees.by_unit():
            for figure, words in (_by_point if by_point else _by_lab)(source, part):
                yield Drawing(key, figure, degrees.words + words)


def _by_point(source: ComparisonSource, degrees: Degrees) -> Iterator[tuple[Figure, str]]:
    labs, names = degrees.labs, point_names(source)
    table = degrees.table.assign(x=degrees.table["lab"].map(labs.index))
    points = list(table.groupby("point_no"))
    columns = 2 if len(points) > 2 and len(labs) <= _MOST_LABS_IN_HALF_WIDTH else 1
    width = panel_width(columns)
    depth = depth_of(labs, width / len(labs)) / MM
    for part in in_parts(points, 4 * columns):
        figure, panels = _grid(len(part), columns, 60 if len(points) == 1 else 40, depth)
        marks: set[str] = set()
        for (axes, lowest), (point, rows) in zip(panels, part, strict=True):
            marks |= degrees.plot(axes, rows, width / len(labs))
            mark_names(axes, labs, width, named=lowest)
            title(axes, names[point], width)
        _finish(figure, marks)
        first, last = names[part[0][0]], names[part[-1][0]]
        if len(part) == len(points) > 1:
            yield figure, f", with a panel for each point.{OWN_SCALE}"
        elif len(part) > 1:
            yield figure, f", for the points from {first} to {last}.{OWN_SCALE}"
        else:
            yield figure, f", {at(source)} {first}." if first else "."


def _by_lab(source: ComparisonSource, degrees: Degrees) -> Iterator[tuple[Figure, str]]:
    along = Points(source, only=degrees.table["point_no"])
    labs = [lab for lab in degrees.labs if lab in set(degrees.table["lab"])]
    table = degrees.table.assign(x=degrees.table["point_no"].map(along.x))
    columns = 1 if len(labs) <= _ROWS_OF_LABS else 2
    width, height = panel_width(columns), 42 if len(labs) <= 3 else 28
    titles = dict(zip(labs, fit(labs, 0.9 * width), strict=True))
    for part in in_parts(labs, _ROWS_OF_LABS * columns):
        figure, panels = _grid(len(part), columns, height, along.depth(width))
        marks: set[str] = set()
        for (axes, lowest), lab in zip(panels, part, strict=True):
            marks |= degrees.plot(axes, table[table["lab"] == lab], along.pitch(width))
            along.mark(axes, width, named=lowest)
            title(axes, titles[lab], width)
        _finish(figure, marks)
        some = f" from {named(part[0])} to {named(part[-1])}" if len(part) < len(labs) else ""
        yield figure, f", with a panel for each laboratory{some}.{OWN_SCALE}"


def _grid(
    count: int, columns: int, height: float, depth: float
) -> tuple[Figure, Sequence[tuple[Axes, bool]]]:
    """Return a figure and its panels, each with whether it is the lowest of its column."""
    rows = -(-count // columns)
    figure, panels = new_figure(8 + height * rows + depth, rows, columns)
    for spare in panels[count:]:
        spare.remove()
    return figure, [(axes, n + columns >= count) for n, axes in enumerate(panels[:count])]


def _finish(figure: Figure, marks: set[str]) -> None:
    explain(figure, marks)
    # Labels above an empty cell hang into it, and must not push the last row down.
    for axes in figure.axes:
        if not axes.get_subplotspec().is_last_row():  # type: ignore[union-attr]
            axes.set_xlabel("")
            for text in axes.get_xticklabels(which="both"):
                text.set_in_layout(False)
