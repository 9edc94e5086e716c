"""The chart of the pilot's runs so far, from the values as they were submitted."""

from dataclasses import dataclass

import pandas as pd
from markupsafe import Markup
from matplotlib.axes import Axes

from keycomp.comparison.analysis.dates import to_days
from keycomp.comparison.analysis.scale import Scale
from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.inputs.bracketing import bracketing_labs
from keycomp.comparison.inputs.points import point_label
from keycomp.comparison.report.figures.abscissa import mark_dates
from keycomp.comparison.report.figures.panels import Unit, bars, ordinate, spread, title
from keycomp.comparison.units import column_compares, column_units, units_at
from keycomp.core.problems import Problems
from keycomp.report.drawing import new_figure, series, style
from keycomp.report.svg import to_svg

_MOST_ARTEFACTS, _MOST_PANELS, _MOST_SENSORS = 8, 4, 6


@dataclass(frozen=True)
class StabilityChart:
    """The chart of one artefact, which shows some of its points and sensors."""

    artefact: str
    lab: str
    svg: Markup
    points_shown: int
    points: int
    sensors_left_out: int


def stability_charts(config: Comparison, rows: pd.DataFrame) -> tuple[list[StabilityChart], int]:
    """Return a chart for some of the artefacts, and the number of artefacts that are left out."""
    if rows.empty:
        return [], 0
    homes = bracketing_labs(config, rows, Problems())
    own = rows[(rows["lab"] == rows["artefact"].map(homes)) & (rows["date"] != "")]
    artefacts = list(changes_of_runs(config, own).groupby("artefact")) if len(own) else []
    with style():
        charts = [_chart(config, runs) for _, runs in artefacts[:_MOST_ARTEFACTS]]
    return charts, len(artefacts) - len(charts)


def changes_of_runs(config: Comparison, rows: pd.DataFrame) -> pd.DataFrame:
    """Return the mean of each run, as its change since the first run of its sensor."""
    rows = rows.assign(compare=column_compares(config, rows), unit=column_units(config, rows))
    rows = rows[(rows["compare"] != "ratio") | (rows["value"] > 0)]
    points = rows.drop_duplicates("point_no")
    rows = rows.assign(
        day=to_days(rows["date"]),
        change=Scale.of_rows(points, rows).of_readings(rows),
        u=rows["u"] / rows["value"].where(rows["compare"] == "ratio", 1),
    )
    channel = ["artefact", "point_no", "sensor"]
    kept = dict.fromkeys(["lab", *config.axes], "first")
    means = dict.fromkeys(["change", "u", "day"], "mean")
    runs = rows.groupby([*channel, "run"], as_index=False).agg(kept | means).sort_values("day")
    runs["change"] = Scale.of_rows(points, runs).difference(
        runs["change"] - runs.groupby(channel)["change"].transform("first")
    )
    return runs


def _chart(config: Comparison, runs: pd.DataFrame) -> StabilityChart:
    points, sensors = sorted(runs["point_no"].unique()), sorted(runs["sensor"].unique())
    shown = points
    if len(points) > _MOST_PANELS:
        largest = runs.at[(runs["change"].abs() / runs["u"]).idxmax(), "point_no"]
        shown = sorted({largest, *spread(points, _MOST_PANELS - 1)})
    figure, panels = new_figure(14 + 32 * len(shown), len(shown))
    for axes, point in zip(panels, shown, strict=True):
        mark_dates(axes, runs["day"])
        _panel(config, axes, runs[runs["point_no"] == point], sensors[:_MOST_SENSORS])
    if len(sensors) > 1:
        named = {line.get_gid(): line for axes in panels for line in axes.lines if line.get_gid()}
        # matplotlib leaves out a label that starts with an underscore.
        labels = [f" {name[:30]}" for name in named]
        figure.legend(list(named.values()), labels, loc="outside lower center", ncols=3)
    first, left_out = runs.iloc[0], len(sensors[_MOST_SENSORS:])
    svg = Markup(to_svg(figure))
    return StabilityChart(first["artefact"], first["lab"], svg, len(shown), len(points), left_out)


def _panel(config: Comparison, axes: Axes, runs: pd.DataFrame, sensors: list[str]) -> None:
    point = runs.iloc[0]
    title(axes, point_label(config, tuple(point[config.axes])))
    unit = Unit(1.0, units_at(config, point).difference)
    factor = ordinate(axes, "Change", unit, runs["change"].abs() + runs["u"])
    for index, sensor in enumerate(sensors):
        own, marks = runs[runs["sensor"] == sensor], series(index)
        change = own["change"] * factor
        bars(axes, own["day"], change, own["u"] * factor, color=marks["color"], lw=0.5)
        axes.plot(own["day"], change, color=marks["color"], lw=0.35)
        axes.plot(own["day"], change, **marks, gid=sensor)
