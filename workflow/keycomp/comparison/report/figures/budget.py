"""The uncertainty of the transfer standard by effect, beside what the laboratories state."""

from collections.abc import Iterator
from typing import Any

import pandas as pd
from markupsafe import Markup
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from keycomp.comparison.report.figures.abscissa import Points
from keycomp.comparison.report.figures.labels import MM, legend, name_rows
from keycomp.comparison.report.figures.overlay import curve
from keycomp.comparison.report.figures.panels import STANDARD, handle, scaled_title
from keycomp.comparison.report.source import ComparisonSource
from keycomp.report.drawing import COLOURS, GREY, LINES, Drawing, new_figure, plain_log, series
from keycomp.report.notation import sym
from keycomp.report.wording import listing

_TOTAL: dict[str, Any] = {"color": "black", "lw": 1.5, "marker": "_", "ms": 6, "zorder": 1.9}
_TYPICAL: dict[str, Any] = {"color": GREY, "lw": 1.2, "ls": (0, (4, 1.5)), "marker": "+"}
_RANGE = "#e9e9e9"
_LOG_FROM_RATIO = 5
_ROW = 5.5 * MM


def draw(source: ComparisonSource) -> Iterator[Drawing]:
    table = source["stability"]
    counted = table[~table["negligible"]]
    effects = counted.pivot(index="point_no", columns="effect", values="u")
    effects = effects[counted["effect"].unique()]
    if not effects["total"].any():
        return
    stated = source["stated"].set_index("point_no")[["u_min", "u_median", "u_max"]]
    stated = stated.rename(columns=lambda name: name.removeprefix("u_"))
    unit = source.config.measurand.unit
    factor, words = scaled_title(sym("u"), unit, [effects["total"].max(), stated["max"].max()])
    if len(effects) == 1:
        figure = _at_one_point(effects.iloc[0] * factor, stated.iloc[0] * factor, words)
    else:
        figure = _over_points(Points(source), effects * factor, stated * factor, words)
    caption = Markup(
        "The {} of the transfer standard, by effect and in total, "
        "beside the median and the range of those that the laboratories state."
    ).format(STANDARD)
    if negligible := list(table.loc[table["negligible"], "effect"].unique()):
        caption += f" Left out as negligible: {listing(negligible)}."
    yield Drawing("budget", figure, caption)


def _over_points(along: Points, effects: pd.DataFrame, stated: pd.DataFrame, words: str) -> Figure:
    figure, axes = new_figure(62 + 1.5 * len(effects.columns) + along.depth())
    sizes = pd.concat([effects, stated], axis=1).stack()
    sizes = sizes[sizes > 0]
    entries: list = []
    for index, name in enumerate(effects.columns.drop("total")):
        style: dict[str, Any] = series(index) | {"linestyle": LINES[index % len(LINES)], "lw": 0.6}
        curve(axes, along, effects[name], **style)
        entries.append((name, handle(**style)))
    curve(axes, along, effects["total"], **_TOTAL)
    curve(axes, along, stated["median"], **_TYPICAL)
    for _, rows in stated.assign(x=along.x).sort_values("x").groupby(along.block):
        axes.fill_between(rows["x"], rows["min"], rows["max"], color=_RANGE, zorder=0)
    entries += [("total", handle(**_TOTAL)), ("laboratories, median", handle(**_TYPICAL))]
    legend(figure, [*entries, ("laboratories, range", Patch(color=_RANGE))])
    smallest_total = effects["total"][effects["total"] > 0].min()
    if sizes.max() > _LOG_FROM_RATIO * smallest_total:
        axes.set_yscale("log", nonpositive="mask")
        # An effect that is zero but for rounding would add a dozen empty decades.
        axes.set_ylim(sizes[sizes > smallest_total / 1000].min() / 1.3, sizes.max() * 1.3)
        plain_log(axes.yaxis)
    else:
        axes.set_ylim(bottom=0)
    axes.set_ylabel(words)
    along.mark(axes)
    return figure


def _at_one_point(effects: pd.Series, stated: pd.Series, words: str) -> Figure:
    count = len(effects)
    figure, axes = new_figure(14 + (count + 1) * _ROW / MM)
    fills = ["#9dbfdf"] * (count - 1) + [COLOURS[0], "#d0d0d0"]
    axes.barh(range(count + 1), [*effects, stated["median"]], 0.6, color=fills)
    axes.plot(stated[["min", "max"]], [count, count], color="black", marker="|", ms=5)
    name_rows(axes, [*effects.index, "laboratories"], _ROW)
    axes.set_xlabel(words)
    return figure
