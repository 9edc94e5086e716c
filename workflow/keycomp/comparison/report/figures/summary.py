"""The one graph for the first page: every degree of equivalence, laboratory by laboratory."""

from collections.abc import Iterator

import numpy as np

from keycomp.comparison.report.figures.abscissa import mark_names
from keycomp.comparison.report.figures.labels import FULL_WIDTH
from keycomp.comparison.report.figures.panels import point_names, which_points
from keycomp.comparison.report.figures.verdicts import Degrees, explain
from keycomp.comparison.report.relative import relative_unit
from keycomp.comparison.report.source import ComparisonSource
from keycomp.report.drawing import Drawing, new_figure
from keycomp.report.wording import count

# The part of a laboratory's slot that its results take.
_FILLED = 0.84


def draw(source: ComparisonSource) -> Iterator[Drawing]:
    for degrees in _most_even(source).by_unit():
        yield _summary(source, degrees)


def _summary(source: ComparisonSource, degrees: Degrees) -> Drawing:
    table, labs = degrees.table, degrees.labs
    points, rank = np.unique(table["point_no"], return_inverse=True)
    slot = table["lab"].map({lab: index for index, lab in enumerate(labs)})
    x = slot + _FILLED * ((rank + 0.5) / len(points) - 0.5)

    figure, axes = new_figure(80)
    pitch = _FILLED * FULL_WIDTH / (len(labs) * len(points))
    explain(figure, degrees.plot(axes, table.assign(x=x), pitch))
    mark_names(axes, labs, FULL_WIDTH)
    if len(points) == 1:
        where = which_points(source, points.tolist(), len(source.points))
        where = f",{where}." if where else "."
    else:
        first, last = (point_names(source)[points[end]] for end in (0, -1))
        where = (
            f". Each laboratory’s results at the {count(len(points), 'point')} run from "
            f"{first} on the left to {last} on the right."
        )
    return Drawing("summary", figure, degrees.words + where)


def _most_even(source: ComparisonSource) -> Degrees:
    """Absolute or relative, whichever lets one scale serve all points better."""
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
