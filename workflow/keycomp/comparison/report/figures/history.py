"""The history of each artefact: the pilot's runs, with the participants' dates between them."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from keycomp.comparison.analysis.dates import to_days
from keycomp.comparison.analysis.runs import CHANNEL
from keycomp.comparison.analysis.scale import Scale
from keycomp.comparison.report.figures.abscissa import mark_dates
from keycomp.comparison.report.figures.labels import FULL_WIDTH, MM, fit, legend, width_of
from keycomp.comparison.report.figures.overlay import MOST_SERIES
from keycomp.comparison.report.figures.panels import (
    by_sensor,
    changes,
    handle,
    ordinate,
    point_names,
    spread,
    unit_at,
    which_points,
)
from keycomp.comparison.report.source import ComparisonSource
from keycomp.comparison.report.vocabulary import named
from keycomp.report.drawing import GREY, LINES, Drawing, new_figure, series
from keycomp.stats.covariance import Array

_STEP: dict[str, Any] = {"color": "#f0a070", "lw": 3.5, "zorder": 1.5, "solid_capstyle": "round"}
_VISIT: dict[str, Any] = {"color": GREY, "lw": 0.4, "linestyle": (0, (3, 2)), "zorder": 0.5}
_MOST_ARTEFACTS = 8
_MOST_PANELS = 3
_NAME_SIZE = 7.0


def draw(source: ComparisonSource) -> Iterator[Drawing]:
    runs = source["runs"][source["runs"]["date"] != ""]
    runs = runs.assign(day=to_days(runs["date"]))
    own = runs["brackets"]
    pilot = runs[own].sort_values("day", kind="stable")
    pilot = pilot[pilot.groupby(CHANNEL)["day"].transform("nunique") > 1]
    change, origin = changes(source, pilot)
    artefacts = list(pilot.assign(change=change, origin=origin).groupby("artefact", sort=False))
    if len(artefacts) > _MOST_PANELS:  # The figure of the travel shows all single changes at once.
        artefacts = [(name, rows) for name, rows in artefacts if rows["run"].nunique() > 2]
    shown = spread(artefacts, _MOST_ARTEFACTS)
    for name, rows in shown:
        guests = runs[~own & (runs["artefact"] == name)]
        visits = guests.groupby(["lab", "run"], as_index=False)["day"].median()
        drawing = _artefact(source, rows, visits, -(-_MOST_PANELS // len(shown)))
        caption = drawing.caption
        if len(shown) < len(artefacts):
            caption += f" The figures show {len(shown)} of the {len(artefacts)} artefacts."
        yield Drawing("history", drawing.figure, caption)


def _artefact(
    source: ComparisonSource, pilot: pd.DataFrame, visits: pd.DataFrame, most: int
) -> Drawing:
    name, points = pilot["artefact"].iloc[0], sorted(pilot["point_no"].unique())
    lab = pilot["lab"].iloc[0]
    who = "the pilot" if lab == source.config.pilot else named(lab)
    steps = source["steps"][source["steps"]["artefact"] == name]
    shown = spread(points, most)
    if len(steps) and not steps["point_no"].isin(shown).any():
        shown = sorted({*shown[1:], steps["point_no"].iloc[-1]})
    sensors = by_sensor(pilot, MOST_SERIES)
    figure, panels = new_figure(30 + (32 if len(shown) > 1 else 42) * len(shown), len(shown))
    entries: dict[str, Any] = {}
    for axes, point in zip(panels, shown, strict=True):
        here = pilot[pilot["point_no"] == point]
        mark_dates(axes, pd.concat([pilot["day"], visits["day"]]))
        factor = ordinate(axes, "Change", unit_at(source, point), here["change"])
        for index, (sensor, rows) in enumerate(sensors.items()):
            entries[sensor or f"run of {who}"] = handle(**series(index))
            for _, runs in rows[rows["point_no"] == point].groupby("sensor"):
                entries |= _sensor(axes, source, runs, index, factor)
        axes.vlines(visits["day"], 0, 1, transform=axes.get_xaxis_transform(), **_VISIT)
        axes.tick_params(labelbottom=axes is panels[-1])
        axes.margins(y=0.1)
        beside = fit([point_names(source)[point]], 26 * MM, lines=2)[0]
        axes.text(
            1.01, 0.5, beside, transform=axes.transAxes, rotation=90, va="center", ma="center"
        )
    _name_visits(panels[0], visits)
    legend(figure, sorted(entries.items(), key=lambda entry: entry[0] in ("drift line", "step")))
    caption = (
        f"Runs of {who} on {name or 'the transfer standard'}"
        f"{which_points(source, shown, len(points))}, as changes since the first run."
    )
    if "drift" not in source:
        caption += " The lines between runs only guide the eye."
    if not visits.empty:
        caption += " Vertical lines mark the dates of the participants’ measurements."
    return Drawing("history", figure, caption)


def _sensor(
    axes: Axes, source: ComparisonSource, runs: pd.DataFrame, index: int, factor: float
) -> dict[str, Any]:
    """Draw one sensor's runs with its drift line and steps, and return the legend's entries."""
    entries, style, first = {}, series(index), runs.iloc[0]
    channel, scale = runs[CHANNEL].head(1), Scale.at(source.points, first["point_no"])
    change = runs["change"] * factor
    axes.plot(runs["day"], change, **style, ms=3.6 if len(runs) < 60 else 2, zorder=3)
    if "drift" not in source:
        axes.plot(runs["day"], change, color=style["color"], lw=0.35)
    for line in source["drift"].merge(channel).itertuples() if "drift" in source else ():
        days = np.array(axes.get_xlim())
        middle = scale.near(scale.compared(line.value), first["origin"])
        fitted = middle - first["origin"] + line.slope * (days - line.day)
        axes.plot(days, fitted * factor, color=style["color"], ls=LINES[index % len(LINES)])
        entries["drift line"] = handle(color=GREY)
    for step in source["steps"].merge(channel).itertuples():
        ends = runs["run"].isin([step.first, step.second])
        axes.plot(runs["day"][ends], change[ends], **_STEP)
        entries["step"] = handle(**_STEP)
    return entries


def _name_visits(axes: Axes, visits: pd.DataFrame) -> None:
    """Name the laboratories above the panel, each with a line to the date of its visit."""
    visits = visits.sort_values("day", kind="stable")
    if len(visits) > FULL_WIDTH / (1.3 * _NAME_SIZE) or visits.duplicated("lab").sum() > 8:
        visits = visits.drop_duplicates("lab")
    if visits.empty:
        return
    low, high = axes.get_xlim()
    width = 0.93 * FULL_WIDTH
    size = min(_NAME_SIZE, width / (1.2 * len(visits)))
    names = fit(visits["lab"], 20 * MM, size=size)
    widest = max(width_of(name, size) for name in names) + 4
    level = widest * len(names) < 0.6 * width
    dates = (visits["day"].to_numpy() - low) / (high - low)
    places = _apart(dates, (widest if level else 1.2 * size) / width)
    leader = {"arrowstyle": "-", "color": GREY, "lw": 0.4, "shrinkA": 0, "shrinkB": 0}
    leader |= {"relpos": (0.5, 0), "patchA": None}
    for name, date, place in zip(names, dates, places, strict=True):
        axes.annotate(
            name,
            (date, 1),
            (place, 9),
            xycoords="axes fraction",
            textcoords=("axes fraction", "offset points"),
            arrowprops=leader,
            rotation=0 if level else 90,
            ha="center",
            va="bottom",
            size=size,
        )


def _apart(places: Array, gap: float) -> Array:
    """Return sorted places between 0 and 1, moved so that they are at least `gap` apart."""
    steps = gap * np.arange(len(places))
    packed = places - steps
    rightwards = np.maximum.accumulate(packed)
    leftwards = np.minimum.accumulate(packed[::-1])[::-1]
    return np.clip((rightwards + leftwards) / 2, gap / 2, 1 - gap / 2 - steps[-1]) + steps
