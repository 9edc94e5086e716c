"""The reference value, or the offset of a link, under each other choice of method."""

from collections.abc import Iterator

import pandas as pd
from markupsafe import Markup
from matplotlib.axes import Axes

from keycomp.comparison.report.figures.labels import MM, name_rows
from keycomp.comparison.report.figures.panels import (
    STANDARD,
    Unit,
    point_names,
    scaled_title,
    spread,
    title,
    unit_at,
    which_points,
)
from keycomp.comparison.report.source import ComparisonSource
from keycomp.comparison.report.variant_names import variant_names
from keycomp.report.drawing import COLOURS, Drawing, new_figure
from keycomp.report.notation import sym

_MOST_PANELS = 3
_ROW = 4.6 * MM
_WIDTH = 98 * MM
# Values this many times their uncertainty have more digits than a tick has room for.
_LONG = 300


def draw(source: ComparisonSource) -> Iterator[Drawing]:
    if "sensitivity" not in source:
        return
    table = source["sensitivity"].query("printed").dropna(subset="value")
    chosen = table[table["chosen"]].set_index("point_no")["value"]
    variants = list(table["variant"].unique())
    if len(variants) < 2 or chosen.empty:
        return
    points = spread(list(chosen.index), _MOST_PANELS)
    table = table[table["point_no"].isin(points)]
    table = table.assign(row=table["variant"].map(variants.index))
    name, what = sym("x_ref"), "reference value"
    if source.config.link:
        name, what = sym("L"), "offset of the link"
    less = ""
    adopted = table["point_no"].map(chosen)
    is_long = table["value"].abs() > _LONG * table.groupby("point_no")["u"].transform("max")
    if points[0] in source.compared_as("ratio") and not source.config.link:
        table = table.assign(value=table["value"] / adopted - 1)
        name, less = Markup("Change"), ", relative to the adopted value"
    elif is_long.any() or (not source.config.link and len(set(source.units_at(points[0]))) > 1):
        table = table.assign(value=table["value"] - adopted)
        name, less = Markup("Change"), ", minus the adopted value"

    figure, panels = new_figure(
        20 + len(variants) * _ROW / MM, 1, len(points), gridspec_kw={"wspace": 0.08}
    )
    for axes, point in zip(panels, points, strict=True):
        _panel(axes, table[table["point_no"] == point], name, unit_at(source, point))
        axes.set(ylim=(len(variants) - 0.5, -0.5), yticks=[])
        axes.locator_params(axis="x", nbins=6 // len(points) + 1, steps=[1, 2, 5, 10])
        title(axes, point_names(source)[point], _WIDTH / len(points))
    name_rows(
        panels[0], [variant_names(source)[variant] for variant in variants], _ROW, room=60 * MM
    )
    caption = Markup(
        "The {}{} under each choice{}, with {}. The first row and the band are this report’s."
    )
    where = which_points(source, points, len(chosen))
    yield Drawing("sensitivity", figure, caption.format(what, where, less, STANDARD))


def _panel(axes: Axes, rows: pd.DataFrame, name: str, unit: Unit) -> None:
    factor, words = scaled_title(name, unit, rows["value"].abs() + rows["u"])
    value, u = rows["value"] * factor, rows["u"] * factor
    centre, half = value[rows["chosen"]].item(), u[rows["chosen"]].item()
    axes.axvspan(centre - half, centre + half, color="#e3ebf3", lw=0, zorder=0)
    axes.axvline(centre, color=COLOURS[0], lw=0.4, zorder=1)
    axes.hlines(rows["row"], value - u, value + u, color=COLOURS[0])
    for which, fill in ((rows["chosen"], COLOURS[0]), (~rows["chosen"], "white")):
        axes.plot(value[which], rows["row"][which], "o", color=COLOURS[0], mfc=fill)
    axes.use_sticky_edges = False
    axes.margins(x=0.1)
    axes.set_xlabel(words)
    axes.spines["left"].set_visible(False)
