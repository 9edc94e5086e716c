"""The map of findings: a row for each laboratory, a column for each point."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from markupsafe import Markup
from matplotlib.axes import Axes
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path

from keycomp.comparison.config.evaluation import Verdicts
from keycomp.comparison.report.figures.abscissa import Points
from keycomp.comparison.report.figures.labels import MM, legend, name_rows, width_of
from keycomp.comparison.report.figures.panels import expanded, handle
from keycomp.comparison.report.source import ComparisonSource
from keycomp.comparison.report.vocabulary import FINDING_WORDS
from keycomp.report.drawing import GREY, Drawing, new_figure
from keycomp.report.notation import sym
from keycomp.report.numbers import against, number, significant

# From light to dark, so that the order survives in grey.
_FILLS = {
    "untested": "#ffffff",
    "inconclusive": "#e6ebf0",
    "supported": "#a9c7e2",
    "doubtful": "#e69f00",
    "not-supported": "#9c2a00",
}
_GAP: dict[str, Any] = {"color": GREY, "marker": "x", "mew": 0.5, "linestyle": "none"}
_OPEN = ("inconclusive", "untested")
_NUMBER_SIZE = 7.0
_IN_CELL: dict[str, Any] = {
    "size": _NUMBER_SIZE,
    "ha": "center",
    "va": "center_baseline",
    "in_layout": False,
}
_LONGEST_NAME = 36 * MM
_TALLEST = 170 * MM


def draw(source: ComparisonSource) -> Iterator[Drawing]:
    """Draw the map, unless there is one point only: the graph of equivalence shows that."""
    if len(source.points) == 1:
        return
    along, table = Points(source, evenly=True), source["equivalence"]
    labs = [lab for lab in source.labs if lab in set(table["lab"].unique())]
    cells = table.assign(x=table["point_no"].map(along.x), y=table["lab"].map(labs.index))
    names = min(_LONGEST_NAME, max(map(width_of, labs)))
    width = 152 * MM - names
    row = min(5 * MM, _TALLEST / len(labs))

    figure, axes = new_figure(12 + row * len(labs) / MM + along.depth(width))
    entries: list = []
    for kind, fill in _FILLS.items():
        if len(rows := cells[cells["finding"] == kind]):
            _fill(axes, rows, along.gap, fill)
            entries.append((FINDING_WORDS[kind], Patch(facecolor=fill, edgecolor=GREY, lw=0.3)))
    if _mark_gaps(axes, cells, along, len(labs), size=min(3, along.pitch(width) / 2)):
        entries.append(("no result", handle(**_GAP)))
    limits = source.config.verdicts
    texts = [_number(cell, limits) for cell in cells.itertuples()]
    numbered = _write_numbers(axes, cells, texts, along.pitch(width), row)
    along.mark(axes, width)
    name_rows(axes, labs, row, _LONGEST_NAME)
    axes.spines[:].set_visible(False)
    legend(figure, entries)
    yield Drawing("en-map", figure, _caption(table, limits, numbered))


def _fill(axes: Axes, cells: pd.DataFrame, width: float, colour: str) -> None:
    corners = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) * (0.48 * width, 0.46)
    for _, rows in cells.groupby("y"):
        shapes = rows[["x", "y"]].to_numpy()[:, None] + corners
        outline = 0.3 if colour == _FILLS["untested"] else 0
        path = Path.make_compound_path_from_polys(shapes)
        axes.add_artist(PathPatch(path, fc=colour, ec=GREY, lw=outline))


def _mark_gaps(axes: Axes, cells: pd.DataFrame, along: Points, rows: int, size: float) -> bool:
    filled = set(zip(cells["x"], cells["y"], strict=True))
    gaps = [(x, y) for x in along.x for y in range(rows) if (x, y) not in filled]
    if gaps:
        axes.plot(*zip(*gaps, strict=True), **_GAP, ms=size)
    return bool(gaps)


def _number(cell: Any, limits: Verdicts) -> str:
    text = against(cell.En, [limits.pass_limit, limits.warning_limit])
    text = significant(cell.En, 3) if abs(cell.En) >= max(10, 2 * limits.warning_limit) else text
    return f"({text})" if cell.finding in _OPEN else text


def _write_numbers(
    axes: Axes, cells: pd.DataFrame, texts: list[str], width: float, height: float
) -> bool:
    """Write each En into its cell if all of them fit, and tell whether they did."""
    if height < 1.2 * _NUMBER_SIZE or max(width_of(t, _NUMBER_SIZE) for t in texts) > 0.92 * width:
        return False
    for cell, text in zip(cells.itertuples(), texts, strict=True):
        colour = "white" if cell.finding == "not-supported" else "black"
        axes.text(cell.x, cell.y, text, color=colour, **_IN_CELL)
    return True


def _caption(table: pd.DataFrame, limits: Verdicts, numbered: bool) -> Markup:
    caption = Markup(
        "The findings{} {}, from {}. A result gets a warning if {} is above {}, and fails above {}."
    ).format(
        " and the normalised errors" if numbered else ", which rest on the normalised errors",
        sym("E_n = d/U(d)"),
        expanded(table["k"]),
        sym("|E_n|"),
        number(limits.pass_limit),
        number(limits.warning_limit),
    )
    if numbered and table["finding"].isin(_OPEN).any():
        caption += " A number is in brackets if the finding is inconclusive or untested."
    return caption
