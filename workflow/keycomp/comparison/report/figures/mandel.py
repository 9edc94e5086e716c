"""Mandel's h and k charts: a slot for each laboratory, with a bar for each point."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from markupsafe import Markup
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from keycomp.comparison.report.figures.abscissa import mark_names
from keycomp.comparison.report.figures.labels import FULL_WIDTH, MM, depth_of, legend
from keycomp.comparison.report.figures.panels import handle, spread, which_points
from keycomp.comparison.report.source import ComparisonSource
from keycomp.report.drawing import COLOURS, VERDICTS, Drawing, label, new_figure
from keycomp.report.notation import sym

_MOST_BARS = 240
_MOST_NAMED = 8
# Of a laboratory's slot, what its bars fill.
_FILLED = 0.8
_WIDEST_BAR = 9.0
_LINES: dict[str, dict[str, Any]] = {
    "5": {"color": "black", "lw": 0.6, "ls": (0, (4, 2))},
    "1": {"color": "black", "lw": 0.6, "ls": "-"},
}
_BARS = {"": COLOURS[0], "5 %": VERDICTS["warning"]["color"], "1 %": VERDICTS["fail"]["color"]}
_MEANINGS = {
    "h": "how far each laboratory’s mean lies from the mean of all, in standard deviations of "
    "the means",
    "k": "the standard deviation of each laboratory’s repeats, as a multiple of that of all",
}


def draw(source: ComparisonSource) -> Iterator[Drawing]:
    if "mandel" not in source:
        return
    table = source["mandel"].merge(source["precision"][["point_no", "h_5", "h_1"]])
    labs = [lab for lab in source.labs if lab in set(table["lab"])]
    every = sorted(set(table["point_no"]))
    points = spread(every, max(_MOST_BARS // len(labs), 1))
    table = table[table["point_no"].isin(points)]
    place = (table["point_no"].map(points.index) + 0.5) / len(points) - 0.5
    table = table.assign(x=table["lab"].map(labs.index) + _FILLED * place).sort_values("x")
    for name, meaning in _MEANINGS.items():
        rows = table.dropna(subset=name)
        if len(rows):
            caption = Markup("Mandel’s {}: {}.").format(sym(name), meaning)
            caption += _order(source, points, len(every))
            yield Drawing(f"mandel-{name}", _chart(rows, name, labs, len(points)), caption)


def _order(source: ComparisonSource, points: list[int], total: int) -> str:
    if total == 1:
        return ""
    if len(points) <= _MOST_NAMED:
        where = which_points(source, points, total)
        return Markup(" From left to right, a laboratory’s bars are those{}.").format(where)
    which = "the points" if len(points) == total else f"{len(points)} of the {total} points"
    return f" A laboratory’s bars are those of {which}, in their order."


def _chart(rows: pd.DataFrame, name: str, labs: list[str], bars: int) -> Figure:
    pitch = FULL_WIDTH / len(labs)
    figure, axes = new_figure(50 + depth_of(labs, pitch) / MM)
    width = min(0.7 * _FILLED * pitch / bars, _WIDEST_BAR)
    for beyond, colour in _BARS.items():
        some = rows[rows[f"{name}_beyond"] == beyond]
        ends = np.column_stack([np.zeros(len(some)), some[name], np.full(len(some), np.nan)])
        x = np.repeat(some["x"], 3)
        axes.plot(x, ends.ravel(), color=colour, lw=width, solid_capstyle="butt")
    for level, style in _LINES.items():
        for sign in (1, -1) if name == "h" else (1,):
            _limit(axes, rows["x"], sign * rows[f"{name}_{level}"], len(labs), style)
    axes.axhline(0, color="black", lw=0.4)
    if name == "k":
        axes.set_ylim(bottom=0)
    axes.set_ylabel(label(sym(name)))
    axes.locator_params(axis="y", nbins=6, steps=[1, 2, 5, 10])
    mark_names(axes, labs, FULL_WIDTH)
    lines = _LINES.items()
    legend(figure, [(f"exceeded by chance in {at} % of cases", handle(**s)) for at, s in lines])
    return figure


def _limit(axes: Axes, x: pd.Series, limits: pd.Series, slots: int, style: dict[str, Any]) -> None:
    """Draw a limit across the chart. It steps between bars whose numbers of readings differ."""
    edges = np.concatenate([[-0.5], x.rolling(2).mean()[1:], [slots - 0.5]])
    steps = np.append(limits.diff().ne(0), True)
    levels = np.append(limits, limits.iloc[-1])
    axes.plot(edges[steps], levels[steps], drawstyle="steps-post", **style)
