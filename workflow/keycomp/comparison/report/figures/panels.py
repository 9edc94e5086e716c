"""Panels with a readable ordinate, and how many of them a figure shows."""

import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np
import pandas as pd
from markupsafe import Markup
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from numpy.typing import ArrayLike

from keycomp.comparison.analysis.point import COVERAGE
from keycomp.comparison.analysis.runs import CHANNEL
from keycomp.comparison.analysis.scale import Scale
from keycomp.comparison.report.figures.labels import FULL_WIDTH, MM, shorten
from keycomp.comparison.report.relative import difference_unit
from keycomp.comparison.report.source import ComparisonSource
from keycomp.comparison.report.vocabulary import coverage
from keycomp.report.drawing import label
from keycomp.report.notation import header, sym
from keycomp.report.numbers import number
from keycomp.report.wording import count, in_words, listing

T = TypeVar("T")

EXPANDED = Markup("expanded uncertainties ({})").format(sym(f"k = {number(COVERAGE)}"))
STANDARD = Markup("standard uncertainties ({})").format(sym("k = 1"))
OWN_SCALE = " Each panel has its own scale."

_BETWEEN_COLUMNS = 19 * MM


class Unit(NamedTuple):
    """A unit as it is printed, and the factor that takes the tables' numbers to it."""

    factor: float
    name: str


def unit_at(source: ComparisonSource, point: int) -> Unit:
    """Return the unit in which differences and uncertainties are printed at a point."""
    return Unit(*difference_unit(source, point))


def by_unit(source: ComparisonSource, points: Iterable[int]) -> dict[Unit, list[int]]:
    """Group the points by their unit, since each group can share an ordinate."""
    groups: dict[Unit, list[int]] = {}
    for point in sorted(set(points)):
        groups.setdefault(unit_at(source, point), []).append(point)
    return groups


def changes(source: ComparisonSource, rows: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    """Return each value's change since the first of its sensor, and that first, as compared."""
    scale = Scale.of_rows(source.points, rows)
    compared = scale.compared(rows["value"])
    first = compared.groupby([rows[name] for name in CHANNEL]).transform("first")
    return scale.near(compared, first) - first, first


def expanded(k: pd.Series) -> Markup:
    """Return the words for expanded uncertainties with these coverage factors."""
    return Markup("expanded uncertainties, {}").format(coverage(k))


def panel_width(columns: int) -> float:
    return (FULL_WIDTH - _BETWEEN_COLUMNS * (columns - 1)) / columns


def in_parts(items: Sequence[T], most: int) -> list[list[T]]:
    """Split the items into as few parts of at most `most` as possible, of nearly equal length."""
    parts = np.array_split(np.arange(len(items)), -(-len(items) // most)) if items else []
    return [[items[index] for index in part] for part in parts]


def spread(items: Sequence[T], most: int) -> list[T]:
    """Return at most `most` items, evenly from the first to the last. One alone is the last."""
    chosen = np.linspace(len(items) - 1, 0, min(most, len(items))).round().astype(int)
    return [items[index] for index in chosen[::-1]]


def point_names(source: ComparisonSource) -> dict[int, str]:
    return dict(zip(source.points["point_no"], source.points["point"], strict=True))


def which_points(source: ComparisonSource, shown: Sequence[int], total: int) -> str:
    """Name points for a caption, as in ` at 1 MPa and 7 MPa (two of the seven points)`."""
    names = [point_names(source)[point] for point in shown]
    if len(source.config.axes) > 1 and len(names) > 1:
        names = [f"({name})" for name in names]
    some = f" ({in_words(len(shown))} of the {count(total, 'point')})" if len(shown) < total else ""
    return f" {at(source)} {listing(names)}{some}" if any(names) else ""


def at(source: ComparisonSource) -> str:
    """Return the preposition for a point: a result is at 10 kPa, but for lead."""
    return "at" if any(source.config.points.values()) else "for"


def by_sensor(table: pd.DataFrame, most: int) -> dict[str, pd.DataFrame]:
    """Group the rows by artefact and sensor, or keep them together if those are too many."""
    varying = [name for name in ("artefact", "sensor") if table[name].nunique() > 1]
    if not varying:
        return {"": table}
    groups = {", ".join(filter(None, key)): rows for key, rows in table.groupby(varying)}
    return groups if len(groups) <= most else {f"all {count(len(groups), 'sensor')}": table}


def scaled_title(name: str, unit: Unit, sizes: ArrayLike) -> tuple[float, str]:
    """Return a factor that brings numbers of these sizes near 1, and the axis title for it."""
    largest = unit.factor * np.nanmax(np.abs(np.asarray(sizes, dtype=float)), initial=0)
    exponent = 0
    if largest and not 5e-3 <= largest < 1e5:
        exponent = 3 * math.floor(math.log10(largest) / 3)
    return unit.factor * 10.0**-exponent, label(header(name, unit.name, exponent))


def ordinate(axes: Axes, name: str, unit: Unit, sizes: ArrayLike) -> float:
    """Title the ordinate, rule it at zero, and return the factor for what is drawn on it."""
    factor, title = scaled_title(name, unit, sizes)
    axes.set_ylabel(title)
    axes.locator_params(axis="y", nbins=6, steps=[1, 2, 5, 10], min_n_ticks=3)
    axes.axhline(0, color="black", lw=0.4, zorder=1)
    return factor


def title(axes: Axes, text: str, width: float = FULL_WIDTH) -> None:
    # A stated height spares matplotlib a costly search for what the title might cover.
    axes.set_title(shorten(text, 0.9 * width), loc="left", y=1)


def bars(axes: Axes, x: ArrayLike, y: ArrayLike, half: ArrayLike, **style: Any) -> None:
    """Draw error bars as one broken line, which is far quicker than `errorbar`."""
    x, y, half = (np.asarray(values, dtype=float) for values in (x, y, half))
    ends = np.column_stack([y - half, y + half, np.full(len(y), np.nan)])
    axes.plot(np.repeat(x, 3), ends.ravel(), solid_capstyle="butt", **style)


def handle(**style: Any) -> Line2D:
    """Return a legend's marker, at full size however small those in the panel are."""
    return Line2D([], [], **style)
