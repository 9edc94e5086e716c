"""The one graph for the first page: every degree of equivalence, laboratory by laboratory."""

from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.axes import Axes

from keycomp.comparison.report.figures.abscissa import mark_names
from keycomp.comparison.report.figures.labels import FULL_WIDTH
from keycomp.comparison.report.figures.panels import in_parts, point_names, title, which_points
from keycomp.comparison.report.figures.verdicts import Degrees, explain
from keycomp.comparison.report.relative import relative_unit
from keycomp.comparison.report.source import ComparisonSource
from keycomp.report.drawing import Drawing, new_figure
from keycomp.report.wording import count

# The part of a laboratory's slot that its results take.
_FILLED = 0.84
_MOST_PANELS = 3


def draw(source: ComparisonSource) -> Iterator[Drawing]:
    degrees = _most_even(source)
    for parts in in_parts(degrees.by_unit(), _MOST_PANELS):
        figure, panels = new_figure(max(80, 10 + 36 * len(parts)), len(parts))
        marks: set[str] = set()
        for axes, part in zip(panels, parts, strict=True):
            marks |= _panel(axes, part)
            mark_names(axes, degrees.labs, FULL_WIDTH, named=part is parts[-1])
            if len(parts) > 1:
                title(axes, _title(source, _points(part)))
        explain(figure, marks)
        yield Drawing("summary", figure, degrees.words + _where(source, parts))


def _title(source: ComparisonSource, points: list[int]) -> str:
    """Name the points of a panel. With several axes, each name has commas of its own."""
    names = [point_names(source)[point] for point in points]
    if len(source.config.axes) == 1:
        return ", ".join(names)
    return "; ".join(names) if len(names) < 3 else f"from {names[0]} to {names[-1]}"


def _points(degrees: Degrees) -> list[int]:
    return sorted(set(degrees.table["point_no"]))


def _panel(axes: Axes, degrees: Degrees) -> set[str]:
    table, labs = degrees.table, degrees.labs
    points, rank = np.unique(table["point_no"], return_inverse=True)
    slot = table["lab"].map({lab: index for index, lab in enumerate(labs)})
    x = slot + _FILLED * ((rank + 0.5) / len(points) - 0.5)
    return degrees.plot(axes, table.assign(x=x), _FILLED * FULL_WIDTH / (len(labs) * len(points)))


def _where(source: ComparisonSource, parts: Sequence[Degrees]) -> str:
    if len(parts) > 1:
        several = any(len(_points(part)) > 1 for part in parts)
        order = " Each laboratory’s results are in the order of the panel’s title."
        return f", with a panel for each unit.{order if several else ''}"
    points = _points(parts[0])
    if len(points) == 1:
        where = which_points(source, points, len(source.points))
        return f",{where}." if where else "."
    first, last = (point_names(source)[points[end]] for end in (0, -1))
    return (
        f". Each laboratory’s results at the {count(len(points), 'point')} run from "
        f"{first} on the left to {last} on the right."
    )


def _most_even(source: ComparisonSource) -> Degrees:
    """Return the absolute or the relative degrees, whichever fit one scale better."""
    absolute = Degrees.of(source)
    if not relative_unit(source):
        return absolute
    relative = Degrees.of(source, relative=True)
    complete = len(relative.table) == len(absolute.table)
    better = len(absolute.by_unit()) > 1 or _evenness(relative) > 1.5 * _evenness(absolute)
    return relative if complete and better else absolute


def _evenness(degrees: Degrees) -> float:
    usual = degrees.table.groupby("point_no")["U"].median()
    return usual.min() / usual.max() if usual.max() else 1.0
