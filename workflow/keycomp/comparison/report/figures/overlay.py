"""Several series over the points: laboratories, sensors or effects."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from keycomp.comparison.report.figures.abscissa import Points, mark_names
from keycomp.comparison.report.figures.labels import FULL_WIDTH, legend
from keycomp.comparison.report.figures.panels import (
    Unit,
    bars,
    by_unit,
    handle,
    in_parts,
    ordinate,
    point_names,
    title,
)
from keycomp.comparison.report.source import ComparisonSource
from keycomp.report.drawing import LINES, new_figure, series

# More kinds of marker than this are hard to tell apart in one panel.
MOST_SERIES = 6
COMBINED: dict[str, Any] = {"color": "black", "marker": "*", "ms": 6, "linestyle": "none"}

Series = Mapping[str, pd.DataFrame]
"""The rows of each series by its name, with the columns `point_no`, `y` and perhaps `U`."""

# The distance, in points, below which neighbouring bars or markers run together.
_TIGHT = 1.5
# Curves whose points are closer than the first have a marker only every so many points.
_CROWDED, _MARKER_EVERY = 6, 25


def overlay(
    source: ComparisonSource, parts: Series, name: str, combined: Series | None = None
) -> Iterator[tuple[Figure, bool]]:
    """Yield each figure, and whether all its series have bars. `combined` is in every panel."""
    combined = combined or {}
    drawn = pd.concat(rows["point_no"] for rows in (*parts.values(), *combined.values()))
    for unit, points in by_unit(source, drawn).items():
        here, both = (_at(points, rows) for rows in (parts, combined))
        if len(points) > 1:
            yield from _over_points(Points(source, only=points), here, both, name, unit)
            continue
        figure, axes = new_figure(56)
        everything = pd.concat([*here.values(), *both.values()])
        _side_by_side(axes, here, both, ordinate(axes, name, unit, _reach(everything)))
        title(axes, point_names(source)[points[0]])
        yield figure, True


def _at(points: list[int], parts: Series) -> Series:
    chosen = {name: rows[rows["point_no"].isin(points)] for name, rows in parts.items()}
    return {name: rows for name, rows in chosen.items() if len(rows)}


def _over_points(
    along: Points, parts: Series, combined: Series, name: str, unit: Unit
) -> Iterator[tuple[Figure, bool]]:
    groups = in_parts(list(parts), MOST_SERIES) or [[]]
    with_bars = along.pitch() / (len(groups[0]) + len(combined) + 1) >= _TIGHT
    for page in in_parts(groups, 3):
        barred = any("U" in rows for rows in (*parts.values(), *combined.values()))
        height = 44 if len(page) > 2 or not barred else 52
        figure, panels = new_figure(along.depth() + height * len(page), len(page))
        for axes, names in zip(panels, page, strict=True):
            styled = [(n, parts[n], series(index)) for index, n in enumerate(names)]
            styled += [(n, rows, COMBINED) for n, rows in combined.items()]
            shown = pd.concat(rows for _, rows, _ in styled)
            _panel(axes, along, styled, ordinate(axes, name, unit, _reach(shown)), with_bars)
            if "U" not in shown and shown["y"].min() > 0:
                axes.set_ylim(0, 1.06 * axes.dataLim.y1)
            along.mark(axes, named=axes is panels[-1])
        yield figure, with_bars


def _reach(rows: pd.DataFrame) -> pd.Series:
    return rows["y"].abs() + rows.get("U", 0)


def curve(axes: Axes, along: Points, y: pd.Series, shift: float = 0, **style: Any) -> None:
    """Draw values by `point_no`, joined within each block. A missing point breaks the line."""
    x = along.x.sort_values()
    breaks = np.flatnonzero(np.diff(along.block[x.index])) + 1
    values = np.insert(y.reindex(x.index).to_numpy(float), breaks, np.nan)
    marked = np.isfinite(values)
    if along.pitch() < _CROWDED:
        alone = ~np.r_[False, marked[:-1]] & ~np.r_[marked[1:], False]
        marked &= alone | (np.arange(len(values)) % round(_MARKER_EVERY / along.pitch()) == 0)
    style = {"markevery": marked} | style
    axes.plot(np.insert(x.to_numpy() + shift, breaks, np.nan), values, **style)


def _panel(
    axes: Axes,
    along: Points,
    styled: list[tuple[str, pd.DataFrame, dict[str, Any]]],
    factor: float,
    with_bars: bool,
) -> None:
    """Draw the series, each a little aside from the others, so that no bar hides another."""
    aside = with_bars and any(
        "U" in rows or rows["point_no"].duplicated().any() for _, rows, _ in styled
    )
    step = min(0.8 / len(styled), 5 / along.pitch()) * along.gap if aside else 0
    entries = []
    for index, (name, rows, style) in enumerate(styled):
        shift = step * (index - (len(styled) - 1) / 2)
        x, y = rows["point_no"].map(along.x) + shift, rows["y"] * factor
        if "U" in rows and with_bars:
            bars(axes, x, y, rows["U"] * factor, color=style["color"], lw=0.6)
        elif "U" in rows and style is COMBINED:
            bars(axes, x, y, rows["U"] * factor, color="#c8c8c8", lw=0.8, zorder=0.9)
        # Lines among the bars of many series would only make a tangle.
        tangled = with_bars and (along.has_names or ("U" in rows and len(styled) > 3))
        if rows["point_no"].is_unique and not tangled:
            style = style | {"linestyle": "-" if with_bars else LINES[index % len(LINES)]}
            style["lw"] = 0.35 if with_bars and "U" in rows else 0.7
            if len(styled) == 1 and along.pitch() < _CROWDED:
                style |= {"markevery": 1, "ms": 2}
            curve(axes, along, y.set_axis(rows["point_no"]), shift, **style)
        else:
            axes.plot(x, y, **style)
        if name:
            entries.append((name, handle(**style)))
    legend(axes, entries)


def _side_by_side(axes: Axes, parts: Series, combined: Series, factor: float) -> None:
    """Draw the series of a single point, with their names along the abscissa."""
    for slot, rows in enumerate([*parts.values(), *combined.values()]):
        style = series(0) if slot < len(parts) else COMBINED
        x, y = np.full(len(rows), slot), rows["y"] * factor
        if "U" in rows:
            bars(axes, x, y, rows["U"] * factor, color=style["color"])
        axes.plot(x, y, **style)
    mark_names(axes, [*parts, *combined], FULL_WIDTH)
