"""The map of verdicts: a row for each laboratory, a column for each point."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from markupsafe import Markup
from matplotlib.axes import Axes
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path

from keycomp.comparison.report.figures.abscissa import Points
from keycomp.comparison.report.figures.labels import MM, legend, name_rows, width_of
from keycomp.comparison.report.figures.panels import EXPANDED, handle
from keycomp.comparison.report.figures.verdicts import INCONCLUSIVE, kinds
from keycomp.comparison.report.source import ComparisonSource
from keycomp.report.drawing import GREY, Drawing, new_figure
from keycomp.report.notation import sym
from keycomp.report.numbers import fixed, number, significant

# From light to dark, so that the order survives in grey.
_FILLS = {INCONCLUSIVE: "#eef1f4", "pass": "#bcd3e8", "warning": "#e69f00", "fail": "#9c2a00"}
_GAP: dict[str, Any] = {"color": GREY, "marker": "x", "mew": 0.5, "linestyle": "none"}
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
    """At a single point, the graph of equivalence shows as much."""
    if len(source.points) == 1:
        return
    along, table = Points(source, evenly=True), source["equivalence"]
    labs = [lab for lab in source.labs if lab in set(table["lab"].unique())]
    cells = table.assign(
        x=table["point_no"].map(along.x), y=table["lab"].map(labs.index), kind=kinds(table)
    )
    names = min(_LONGEST_NAME, max(map(width_of, labs)))
    width = 152 * MM - names
    row = min(5 * MM, _TALLEST / len(labs))

    figure, axes = new_figure(12 + row * len(labs) / MM + along.depth(width))
    entries: list = []
    for kind, fill in _FILLS.items():
        if len(rows := cells[cells["kind"] == kind]):
            _fill(axes, rows, along.gap, fill)
            entries.append((kind, Patch(facecolor=fill, edgecolor=GREY, lw=0.3)))
    if _mark_gaps(axes, cells, along, len(labs), size=min(3, along.pitch(width) / 2)):
        entries.append(("no result", handle(**_GAP)))
    numbered = _write_numbers(axes, cells, along.pitch(width), row)
    along.mark(axes, width)
    name_rows(axes, labs, row, _LONGEST_NAME)
    axes.spines[:].set_visible(False)
    legend(figure, entries)
    yield Drawing("en-map", figure, _caption(source, numbered, not table["conclusive"].all()))


def _fill(axes: Axes, cells: pd.DataFrame, width: float, colour: str) -> None:
    corners = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) * (0.48 * width, 0.46)
    for _, rows in cells.groupby("y"):
        shapes = rows[["x", "y"]].to_numpy()[:, None] + corners
        axes.add_artist(PathPatch(Path.make_compound_path_from_polys(shapes), fc=colour, lw=0))


def _mark_gaps(axes: Axes, cells: pd.DataFrame, along: Points, rows: int, size: float) -> bool:
    filled = set(zip(cells["x"], cells["y"], strict=True))
    gaps = [(x, y) for x in along.x for y in range(rows) if (x, y) not in filled]
    if gaps:
        axes.plot(*zip(*gaps, strict=True), **_GAP, ms=size)
    return bool(gaps)


def _write_numbers(axes: Axes, cells: pd.DataFrame, width: float, height: float) -> bool:
    """Each En in its cell, if all of them fit."""
    texts = [fixed(en, 2) if abs(en) < 10 else significant(en, 3) for en in cells["En"]]
    texts = [t if sure else f"({t})" for t, sure in zip(texts, cells["conclusive"], strict=True)]
    if height < 1.2 * _NUMBER_SIZE or max(width_of(t, _NUMBER_SIZE) for t in texts) > 0.92 * width:
        return False
    for cell, text in zip(cells.itertuples(), texts, strict=True):
        colour = "white" if cell.kind == "fail" else "black"
        axes.text(cell.x, cell.y, text, color=colour, **_IN_CELL)
    return True


def _caption(source: ComparisonSource, numbered: bool, inconclusive: bool) -> Markup:
    limits = source.config.verdicts
    caption = Markup(
        "{} {}, from {}. A result passes up to a size of {} and fails above {}."
    ).format(
        "Normalised errors" if numbered else "Verdicts on the normalised errors",
        sym("E_n = d/U(d)"),
        EXPANDED,
        number(limits.pass_limit),
        number(limits.warning_limit),
    )
    if inconclusive:
        caption += (
            f" A pass is inconclusive{' (in brackets)' * numbered} where the uncertainty of the "
            f"transfer standard exceeds {number(limits.conclusive_ratio)} times the laboratory’s."
        )
    return caption
