"""The uncertainty of the transfer standard by effect, beside what the laboratories state."""

from collections.abc import Iterator
from typing import Any

import pandas as pd
from markupsafe import Markup
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from keycomp.comparison.report.figures.abscissa import Points
from keycomp.comparison.report.figures.labels import MM, legend, name_rows
from keycomp.comparison.report.figures.overlay import MOST_SERIES, curve
from keycomp.comparison.report.figures.panels import (
    STANDARD,
    by_unit,
    handle,
    point_names,
    scaled_title,
    title,
)
from keycomp.comparison.report.source import ComparisonSource
from keycomp.report.drawing import COLOURS, GREY, LINES, Drawing, new_figure, plain_log, series
from keycomp.report.notation import sym
from keycomp.report.wording import listing

_TOTAL: dict[str, Any] = {"color": "black", "lw": 1.5, "marker": "_", "ms": 6, "zorder": 1.9}
_TYPICAL: dict[str, Any] = {"color": GREY, "lw": 1.2, "ls": (0, (4, 1.5)), "marker": "+"}
_RANGE = "#e9e9e9"
_LOG_FROM_RATIO = 5
_MOST_BARS = 20
_ROW = 5.5 * MM


def draw(source: ComparisonSource) -> Iterator[Drawing]:
    table = source["stability"]
    counted = table[~table["negligible"]]
    by_artefact = counted["artefact"].nunique() > 1
    totals = counted[counted["effect"] == "total"]
    most = _MOST_BARS if len(source.points) == 1 else MOST_SERIES
    if by_artefact and counted["artefact"].nunique() <= most:
        sizes, what = _largest(totals, "artefact"), "each artefact"
    else:
        sizes, what = _largest(counted, "effect"), "the transfer standard, by effect and in total"
        if by_artefact:
            what += ", each for the least stable artefact"
    stated = source["stated"].set_index("point_no")[["u_min", "u_median", "u_max"]]
    stated = stated.rename(columns=lambda name: name.removeprefix("u_"))
    caption = Markup(
        "The {} of {}. The median and the range of the uncertainties that the laboratories state "
        "are shown for comparison."
    ).format(STANDARD, what)
    if negligible := list(table.loc[table["negligible"], "effect"].unique()):
        caption += f" Left out as negligible: {listing(negligible)}."
    for unit, points in by_unit(source, sizes.index).items():
        own, claims = sizes.loc[points].dropna(axis=1, how="all"), stated.loc[points]
        if not own.any(axis=None):
            continue
        factor, words = scaled_title(sym("u"), unit, [own.max(axis=None), claims["max"].max()])
        if len(points) == 1:
            figure = _at_one_point(own.iloc[0] * factor, claims.iloc[0] * factor, words)
            title(figure.axes[0], point_names(source)[points[0]])
        else:
            figure = _over_points(Points(source, only=points), own * factor, claims * factor, words)
        yield Drawing("budget", figure, caption)


def _largest(rows: pd.DataFrame, across: str) -> pd.DataFrame:
    """Return u at each point, with a column for each effect or artefact. The total is last."""
    sizes = rows.pivot_table(
        index="point_no", columns=across, values="u", aggfunc="max", sort=False
    )
    return sizes[sorted(sizes, key=lambda name: name == "total")]


def _over_points(along: Points, effects: pd.DataFrame, stated: pd.DataFrame, words: str) -> Figure:
    figure, axes = new_figure(62 + 1.5 * len(effects.columns) + along.depth())
    sizes = pd.concat([effects, stated], axis=1).stack()
    sizes = sizes[sizes > 0]
    entries: list = []
    for index, name in enumerate(effects.columns.drop("total", errors="ignore")):
        style: dict[str, Any] = series(index) | {"linestyle": LINES[index % len(LINES)], "lw": 0.6}
        curve(axes, along, effects[name], **style)
        entries.append((name, handle(**style)))
    if "total" in effects:
        curve(axes, along, effects["total"], **_TOTAL)
        entries.append(("total", handle(**_TOTAL)))
    curve(axes, along, stated["median"], **_TYPICAL)
    for _, rows in stated.assign(x=along.x).sort_values("x").groupby(along.block):
        axes.fill_between(rows["x"], rows["min"], rows["max"], color=_RANGE, zorder=0)
    entries.append(("laboratories, median", handle(**_TYPICAL)))
    legend(figure, [*entries, ("laboratories, range", Patch(color=_RANGE))])
    totals = effects.max(axis=1)
    smallest_total = totals[totals > 0].min()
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
    fills = [COLOURS[0] if name == "total" else "#9dbfdf" for name in effects.index] + ["#d0d0d0"]
    axes.barh(range(count + 1), [*effects, stated["median"]], 0.6, color=fills)
    axes.plot(stated[["min", "max"]], [count, count], color="black", marker="|", ms=5)
    name_rows(axes, [*effects.index, "laboratories"], _ROW)
    axes.set_xlabel(words)
    return figure
