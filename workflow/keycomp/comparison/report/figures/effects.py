"""The evidence for each effect on the transfer standard: its raw series, or its differences."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from markupsafe import Markup
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from keycomp.comparison.analysis.dates import to_days
from keycomp.comparison.analysis.runs import CHANNEL
from keycomp.comparison.report.figures.abscissa import mark_dates, mark_names
from keycomp.comparison.report.figures.labels import legend
from keycomp.comparison.report.figures.overlay import MOST_SERIES, overlay
from keycomp.comparison.report.figures.panels import (
    STANDARD,
    by_sensor,
    changes,
    handle,
    ordinate,
    panel_width,
    point_names,
    spread,
    title,
    unit_at,
    which_points,
)
from keycomp.comparison.report.figures.stated_effects import draw_stated_effects, stated_effects
from keycomp.comparison.report.source import ComparisonSource
from keycomp.report.drawing import GREY, Drawing, label, new_figure, series
from keycomp.report.notation import header, sym
from keycomp.report.numbers import number

_MOST_PANELS = 2
_AGAINST = {"temperature": "room", "time": "date", "travel": "date", "leak": "rate"}
_READINGS = {
    "temperature": "Readings against the temperature of the room",
    "time": "Readings of the standard that stayed at the pilot laboratory",
    "travel": "Readings before and after the trips",
    "leak": "The difference that a leak causes, against the leak rate or fall rate",
}
_DIFFERENCES = {
    "temperature": "Differences between runs at two temperatures",
    "time": "Differences between consecutive runs of the standard that stayed with the pilot",
    "travel": "Differences between the runs before and after each trip",
}


def draw(source: ComparisonSource) -> Iterator[Drawing]:
    """Draw each effect, and one figure for all whose differences the pilot only states.

    An effect's key holds its place in the table `stability`, since its name may be anything.
    """
    if together := stated_effects(source):
        yield draw_stated_effects(source, together)
    for place, effect in enumerate(source["stability"]["effect"].unique(), start=1):
        given = source["series"][source["series"]["effect"] == effect]
        raw = given.dropna(subset="value")
        undated = _AGAINST.get(effect) == "date" and (raw["date"] == "").any()
        if len(raw) and not undated:
            yield Drawing(f"effect-{place}", *_readings(source, effect, raw))
        else:
            for figure, caption in _differences(source, effect, given):
                part_of = "effects" if effect in together else ""
                yield Drawing(f"effect-{place}", figure, caption, part_of)


def _readings(source: ComparisonSource, effect: str, raw: pd.DataFrame) -> tuple[Figure, str]:
    against = _AGAINST.get(effect, "setting")
    raw = raw.sort_values("date", kind="stable")
    raw = raw.assign(y=raw["value"] if effect == "leak" else changes(source, raw)[0])
    points = sorted(raw["point_no"].unique())
    # A series with no column for the axes holds at every point, and is drawn once.
    everywhere = len(points) > 1 and raw.groupby("point_no")["value"].agg(tuple).nunique() == 1
    shown = spread(points, 1 if everywhere else _MOST_PANELS)
    raw = raw[raw["point_no"].isin(shown)]

    width = panel_width(len(shown))
    figure, panels = new_figure(62, 1, len(shown))
    sensors = by_sensor(raw, MOST_SERIES)
    for axes, point in zip(panels, shown, strict=True):
        here = raw[raw["point_no"] == point]
        name = "Difference" if effect == "leak" else "Change"
        factor = ordinate(axes, name, unit_at(source, point), here["y"])
        x = _abscissa(axes, here, against, width).astype(float)
        for index, rows in enumerate(sensors.values()):
            own = rows.index.intersection(here.index)
            style = series(index) | {"ms": 3.6 if len(here) < 100 else 2}
            if against == "room":  # Sensors step aside, as all are read in the same two rooms.
                x[own] += (index - (len(sensors) - 1) / 2) * 0.02 * np.ptp(here["room"])
            elif against == "date" and not rows.loc[own, "date"].duplicated().any():
                style |= {"linestyle": "-", "lw": 0.4}
            axes.plot(x[own], here["y"][own] * factor, **style)
        title(axes, "" if everywhere else point_names(source)[point], width)
    entries = [(name, handle(**series(index))) for index, name in enumerate(sensors) if name]
    if effect == "leak":
        entries += _mark_admitted(source, panels, raw["rate"])
    legend(figure, entries)

    caption = _READINGS.get(effect, f"Readings in the test of the effect of {effect}")
    if where := "" if everywhere else which_points(source, shown, len(points)):
        caption += "," + where
    if effect == "leak":
        return figure, f"{caption}."
    return figure, f"{caption}. Each is shown as its change since the first reading."


def _abscissa(axes: Axes, rows: pd.DataFrame, against: str, width: float) -> pd.Series:
    """Set the abscissa, and return the place of each reading on it."""
    if against == "date":
        mark_dates(axes, days := to_days(rows["date"]), width)
        return days
    if against == "setting" and (rows["setting"] != "").all():
        slots, names = pd.factorize(rows["setting"])
        mark_names(axes, list(names), width)
        return pd.Series(slots, rows.index)
    axes.locator_params(axis="x", nbins=5, steps=[1, 2, 5, 10], integer=against == "setting")
    if against == "setting":
        axes.set_xlabel("Reading")
        return rows.groupby(CHANNEL).cumcount() + 1
    if against == "room":
        axes.set_xlabel(label(header("Temperature", "°C")))
    else:
        axes.set_xlabel(label(header("Rate", rows["rate_unit"].iloc[0])))
        axes.xaxis.set_major_formatter(lambda rate, _: number(round(rate, 20), digits=6))
    return rows[against]


def _mark_admitted(source: ComparisonSource, panels: list[Axes], rates: pd.Series) -> list:
    """Mark the protocol's limit on the leak rate, if any, and return the entry for the legend."""
    settings = source.config.standard.effects.get("leak")
    if not settings or not settings.admitted:
        return []
    for axes in panels:
        for sign in sorted({1 if rate > 0 else -1 for rate in rates if rate}):
            axes.axvline(sign * settings.admitted, color=GREY, ls="--")
    return [("largest admitted rate", handle(color=GREY, ls="--"))]


def _differences(
    source: ComparisonSource, effect: str, given: pd.DataFrame
) -> Iterator[tuple[Figure, str]]:
    found = source["differences"][source["differences"]["effect"] == effect]
    name, caption = "Difference", _DIFFERENCES.get(effect, f"Differences due to {effect}")
    if len(found):
        rows = found.assign(y=found["difference"])
    elif given["difference"].notna().any():
        rows = given.assign(y=given["difference"])
        caption = f"The largest differences stated for the effect of {effect}"
    else:
        rows, name = given.assign(y=given["u"]), sym("u")
        caption = Markup("The {} stated for the effect of {}").format(STANDARD, effect)
    if len(rows[["artefact", "sensor", "y"]].drop_duplicates()) > 1:
        most = MOST_SERIES * (4 if len(source.points) == 1 else 1)
        sensors = {n: r[["point_no", "y"]] for n, r in by_sensor(rows, most).items()}
        for figure, _ in overlay(source, sensors, name):
            yield figure, caption + "."
