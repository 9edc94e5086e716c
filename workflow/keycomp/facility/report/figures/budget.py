"""Draws U over the range of flows, and the growth of the budget from stage to stage."""

from collections.abc import Callable, Iterator
from typing import Any

import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes

from keycomp.facility.report.figures.axes import batches, grid, legend, log_x, percent
from keycomp.facility.report.names import SOURCE_NAMES, origin_name
from keycomp.facility.report.source import FacilitySource
from keycomp.report.drawing import LINES, Drawing, label, new_figure, series
from keycomp.report.notation import header, quantity, sym
from keycomp.report.numbers import uncertainty

_PANELS = 8
# A smaller share of the variance, in %, would not show in a bar.
_VISIBLE = 0.2


def draw(source: FacilitySource) -> Iterator[Drawing]:
    stages = source["stages"]
    for names in batches(list(stages["stage"][stages["claimed"]]), _PANELS):
        yield _over_range(source, list(names))
    yield _growth(source)


def _over_range(source: FacilitySource, stages: list[str]) -> Drawing:
    points, pressures = source["uncertainty"], sorted(source.config.pressures)
    points = points[points["stage"].isin(stages)]
    figure, panels = grid(len(stages), 2, 48, sharey=True)
    entries = []
    for axes, stage in zip(panels, stages, strict=True):
        own = points[points["stage"] == stage]
        for (pressure, _), rows in own.groupby(["pressure", "meter"]):
            index = pressures.index(pressure)
            style: dict[str, Any] = series(index) | {"linestyle": LINES[index % len(LINES)]}
            entries.append((axes.plot(rows["flow"], rows["U"], **style), quantity(pressure, "bar")))
        if len(flagged := own[own["extrapolated"]]):
            marks = axes.plot(flagged["flow"], flagged["U"], "kx", ms=7)
            entries.append((marks, "reference outside its range"))
        axes.set_title(f"Stage {stage}", loc="left")
        axes.set_ylim(0, 1.1 * points["U"].max())
        axes.grid(axis="y")
        log_x(axes)
    figure.supxlabel(label(header(sym("Q"), "m³/h")))
    figure.supylabel(percent(sym("U")))
    legend(figure, entries)
    return Drawing("claim", figure)


def _growth(source: FacilitySource) -> Drawing:
    budget, origins = (source[name].query("showcase") for name in ("budget", "origins"))
    total = budget[budget["source"] == "total"].set_index("stage")["u"]
    figure, panels = new_figure(min(200, 40 + 12 * len(total)), 2, 1, sharex=True)
    _bars(panels[0], budget[budget["source"] != "total"], "source", SOURCE_NAMES.__getitem__, total)
    _bars(panels[1], origins, "origin", origin_name, total)
    panels[0].set_title("By source", loc="left")
    panels[1].set_title("By the stage in which the error arises", loc="left")
    panels[1].set_xlabel(label(sym("u^2") + " / (0.01 %)²"))
    return Drawing("growth", figure)


def _bars(
    axes: Axes, budget: pd.DataFrame, by: str, name_of: Callable[[str], str], total: pd.Series
) -> None:
    """Stack the variances of each stage. The parts go from dark to light, also in grey print."""
    parts = [part for part in budget.groupby(by, sort=False) if part[1]["share"].max() >= _VISIBLE]
    rows, left = range(len(total)), 0 * total
    handles: list[Any] = []
    for index, (_, part) in enumerate(parts):
        width = (100 * part.set_index("stage")["u"].reindex(total.index, fill_value=0)) ** 2
        colour = colormaps["viridis"](0.95 * index / max(len(parts) - 1, 1))
        handles.append(axes.barh(rows, width, 0.7, left=left, color=colour, edgecolor="white"))
        left += width
    for row, u in enumerate(total):
        text = label(sym("u") + f" = {quantity(uncertainty(u), '%')}")
        axes.annotate(text, ((100 * u) ** 2, row), (3, 0), textcoords="offset points", va="center")
    axes.set_yticks(rows, [f"Stage {stage}" for stage in total.index])
    axes.set(xlim=(0, 1.2 * (100 * total.max()) ** 2), ylim=(len(total) - 0.5, -0.5))
    names = [name_of(name) for name, _ in parts]
    axes.legend(handles, names, loc="center left", bbox_to_anchor=(1, 0.5), labelspacing=0.25)
