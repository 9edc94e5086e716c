"""What runs along a panel: the points of the comparison, laboratories, or dates."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.ticker import LogLocator, MaxNLocator

from keycomp.comparison.report.figures.labels import (
    FULL_WIDTH,
    LINE,
    MM,
    clear_of_each_other,
    depth_of,
    fit,
    name_ticks,
    shorten,
    width_of,
)
from keycomp.comparison.report.source import ComparisonSource
from keycomp.report.drawing import GREY, label
from keycomp.report.notation import header, quantity, sym
from keycomp.report.numbers import number
from keycomp.report.wording import MONTHS, capfirst
from keycomp.stats.covariance import Array

# Beyond this many values, round numbers make better ticks than the values themselves.
_MOST_TICKS = 12
# Points that fill less than this part of the grid of their axes are listed one by one.
_SPARSE = 0.4
_LOG_FROM_RATIO = 15
# A scale is given up if it brings two points closer than this part of an even spacing.
_CROWDED = 0.1
# In points: the breadth of an upright label, and of a slot beyond which stripes look heavy.
_UPRIGHT = 4.5
_WIDEST_STRIPE = 50
_DATE_STEPS = [("D", n) for n in (1, 2, 7, 14)] + [("M", n) for n in (1, 2, 3, 6)]
_DATE_STEPS += [("Y", n) for n in (1, 2, 5, 10, 20, 50, 100, 1000)]


class Points:
    """The points along an abscissa, on which the n-th block runs from n to n + 1.

    The axis with the most values runs along a block. The other axes make the blocks.
    A gas flow is shown as its Reynolds number.
    `x` and `block` are indexed by `point_no`, and `gap` is the usual distance of neighbours.
    """

    def __init__(
        self, source: ComparisonSource, evenly: bool = False, only: Iterable[int] = ()
    ) -> None:
        points, units = source.points.set_index("point_no"), source.config.points
        points = points.loc[sorted(set(only)) or slice(None)].copy()
        if len(points) < _SPARSE * points[list(units)].nunique().prod():
            units = {"point": None}
        axis = max(reversed(units), key=lambda name: points[name].nunique())
        # A symbol, such as p or pH, keeps its case.
        words = capfirst(axis) if axis.islower() and len(axis) > 2 else axis
        self._title = header(shorten(words, FULL_WIDTH / 3), units[axis])
        # A figure for one quantity among several, such as the phase, must name it too.
        others = [name for name in units if name != axis and source.points[name].nunique() > 1]
        over_reynolds = not evenly and source.config.flow and axis == source.config.flow.axis
        if over_reynolds:
            points[axis] = points["reynolds"] / 1e6
            self._title = header(sym("Re"), "1e6")
        names = [
            ", ".join(quantity(points.at[n, name], units[name]) for name in others)
            for n in points.index
        ]
        blocks, self._blocks = pd.factorize(pd.Series(names))
        self._names_blocks = bool(others)
        self.block = pd.Series(blocks, points.index)
        self.has_names = not units[axis]
        values = points[axis].unique()
        if not self.has_names:
            values = np.sort(values)
        if self.has_names or evenly or len(values) == 1:
            places, self._ticks = _even(values)
        else:
            places, self._ticks = _scale(values, nominal=not over_reynolds)
        self.x = points[axis].map(dict(zip(values, places, strict=True))) + self.block
        spaces = np.diff(self.x.sort_values()) if over_reynolds else np.diff(places)
        self.gap = float(np.quantile(spaces, 0.25)) if len(spaces) else 1.0

    def pitch(self, width: float = FULL_WIDTH) -> float:
        """Return the usual distance of neighbours, in points, in a panel of this width."""
        return self.gap * width / len(self._blocks)

    def depth(self, width: float = FULL_WIDTH) -> float:
        """Return the height, in mm, of the labels under a panel of this width."""
        return (self._labels(width)[2] + (LINE if self._names_blocks else 0)) / MM + 7

    def mark(self, axes: Axes, width: float = FULL_WIDTH, named: bool = True) -> None:
        """Set the abscissa of a panel. One that has another below it is not `named`."""
        count = len(self._blocks)
        axes.set_xlim(0, count)
        if count > 1:
            across = axes.get_xaxis_transform()
            axes.vlines(range(1, count), 0, 1, transform=across, color=GREY, lw=0.5)
        if not named:
            axes.set_xticks([])
            return
        ticks, texts, depth = self._labels(width)
        if depth > LINE:
            name_ticks(axes, ticks, texts, _closest(ticks) * width / count)
        else:
            axes.set_xticks(ticks, texts)
        axes.set_xlabel(label(self._title))
        if self._names_blocks:
            names = fit(self._blocks, max(width / count - 8, 60))
            centres = np.arange(count) + 0.5
            shown = clear_of_each_other(centres * width / count, map(width_of, names))
            axes.xaxis.remove_overlapping_locs = False
            axes.set_xticks(centres[shown], [names[n] for n in shown], minor=True)
            axes.tick_params(axis="x", which="minor", length=0, pad=depth + 7)

    def _labels(self, width: float) -> tuple[Array, list[str], float]:
        """Return the ticks that have room for a label, their labels, and the labels' height."""
        count = len(self._blocks)
        places, width = np.array(list(self._ticks)), width / count
        names = [v if self.has_names else number(v) for v in self._ticks.values()]

        def kept(sizes: Array) -> list[int]:
            # A label that reached into the next block could meet one of that block's.
            inside = (np.minimum(places, 1 - places) * width >= sizes / 2 + 1) | (count == 1)
            rows = np.flatnonzero(inside)
            return rows[clear_of_each_other(places[rows] * width, sizes[rows])].tolist()

        sizes = np.array([width_of(name) for name in names])
        if len(names) > _MOST_TICKS:
            sizes[:] = 1.5 * sizes.max()
        rows = kept(sizes)
        level = len(rows) == len(names) or (len(rows) >= 4 and not self.has_names)
        if not level:
            rows = kept(np.full(len(names), _UPRIGHT)) or [len(names) // 2]
        ticks = np.add.outer(np.arange(count), places[rows]).ravel()
        texts = [names[row] for row in rows] * count
        return (
            ticks,
            texts,
            LINE if level else max(depth_of(texts, _closest(ticks) * width), LINE + 1),
        )


def _closest(ticks: Array) -> float:
    return float(np.diff(ticks).min(initial=1))


def _even(values: Array) -> tuple[Array, dict]:
    places = (np.arange(len(values)) + 0.5) / len(values)
    return places, dict(zip(places, values, strict=True))


def _scale(values: Array, nominal: bool) -> tuple[Array, dict]:
    """Return the values' places from 0 to 1, and ticks, on a linear or a logarithmic scale.

    Only `nominal` values are round enough to serve as ticks themselves.
    """
    low, high, count = values[0], values[-1], len(values)
    log = low > 0 and high >= _LOG_FROM_RATIO * low
    log = log and _evenness(np.log(values)) > _evenness(values)
    scaled = np.log if log else np.asarray
    if nominal and _evenness(scaled(values)) < _CROWDED:
        return _even(values)

    def place(x: Array) -> Array:
        margin = max(0.5 / count, 0.02)
        return margin + (1 - 2 * margin) * (scaled(x) - scaled(low)) / np.ptp(scaled(values))

    ticks = values
    if count > _MOST_TICKS or not nominal:
        steps = (1, 2, 5) if high < 2000 * low else (1,)
        locator = LogLocator(subs=steps, numticks=20) if log else MaxNLocator(steps=[1, 2, 5])
        ticks = np.asarray(locator.tick_values(low, high))
        ticks = ticks[np.abs(place(ticks) - 0.5) < 0.5]
    return place(values), dict(zip(place(ticks), ticks, strict=True))


def _evenness(places: Array) -> float:
    return float(np.quantile(np.diff(places), 0.25) * (len(places) - 1) / np.ptp(places))


def mark_names(axes: Axes, names: Sequence[str], width: float, named: bool = True) -> None:
    """Name the slots at 0, 1, … of an abscissa, with stripes or rules that lead to the names."""
    count, across = len(names), axes.get_xaxis_transform()
    if width / count < _WIDEST_STRIPE:
        corners = np.array([(-0.5, 0), (0.5, 0), (0.5, 1), (-0.5, 1)])
        slots = [corners + np.array([slot, 0]) for slot in range(1, count, 2)]
        stripes = PolyCollection(slots, facecolor="#f3f3f3", lw=0, zorder=0, transform=across)
        axes.add_collection(stripes, autolim=False)
    else:
        axes.vlines(np.arange(1, count) - 0.5, 0, 1, transform=across, color="#cccccc", lw=0.4)
    axes.set_xlim(-0.5, count - 0.5)
    axes.tick_params(axis="x", length=0, pad=3)
    if named:
        name_ticks(axes, range(count), names, width / count)
    else:
        axes.set_xticks([])


def mark_dates(axes: Axes, days: pd.Series, width: float = FULL_WIDTH) -> None:
    """Set an abscissa for these days since 1970. Its words are English on every machine."""
    margin = max(0.03 * (days.max() - days.min()), 1)
    low, high = days.min() - margin, days.max() + margin
    axes.set_xlim(low, high)
    ends = np.array([low, high]).astype("datetime64[D]")
    for unit, step in _DATE_STEPS:
        first, last = ends.astype(f"datetime64[{unit}]").astype(int)
        starts = np.arange(-(-first // step) * step, last + 1, step).astype(f"datetime64[{unit}]")
        ticks = starts.astype("datetime64[D]")
        ticks = ticks[ticks.astype(int) >= low]
        if (len(ticks) + 1) * {"D": 52, "M": 40, "Y": 26}[unit] <= width:
            break
    words = {"D": "{0.day} {1} {0.year}", "M": "{1} {0.year}", "Y": "{0.year}"}[unit]
    texts = [words.format(day, MONTHS[day.month - 1][:3]) for day in ticks.tolist()]
    axes.set_xticks(ticks.astype(int), texts)
