"""The meters' curves, the correlation of their residuals, and a flow study's meter deviations."""

from collections.abc import Iterator

import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.config.standard import Curve
from keycomp.comparison.report.figures.labels import legend
from keycomp.comparison.report.figures.panels import in_parts, title
from keycomp.comparison.report.figures.youden_plot import draw_between_labs, square
from keycomp.comparison.report.source import ComparisonSource
from keycomp.report.drawing import LINES, Drawing, label, new_figure, plain_log, series
from keycomp.report.notation import header, quantity, sym
from keycomp.report.wording import capfirst

# More kinds of marker than this cannot be told apart.
MAX_SERIES = 6
PANELS = 3
REYNOLDS_POWER = 6


def draw(source: ComparisonSource) -> Iterator[Drawing]:
    if settings := source.config.youden:
        if settings.curve:
            yield _curves(source, settings.sensors, settings.curve)
        yield _residuals(source, settings.sensors)
    if "between_labs" in source:
        # A plot of the points of one laboratory serves only a bilateral comparison.
        is_bilateral = source["labs"]["evaluated"].sum() == 2
        if is_bilateral or source["between_labs_spread"]["over"].iloc[0] == "labs":
            yield draw_between_labs(source)
    if source.config.flow:
        yield from _meter_deviations(source)


def _curves(source: ComparisonSource, sensors: list[str], curve: Curve) -> Drawing:
    config, traces = source.config, source["youden_curves"]
    apart = [name for name in ("artefact", *config.axes) if name in traces]
    kinds = _kinds(source)
    unit = config.points.get(curve.axis)
    scale = 1 if unit else 10**REYNOLDS_POWER
    figure, panels = new_figure(95, 2, 1, sharex=True)
    for axes, sensor, which in zip(panels, sensors, ("first", "second"), strict=True):
        for index, (name, rows) in enumerate(kinds):
            x, y = rows[f"abscissa_{which}"] / scale, rows[f"value_{which}"]
            axes.plot(x, y, **series(index), label=name)
        fitted = _named_groups(config, traces[traces["sensor"] == sensor], apart)
        for index, (name, rows) in enumerate(fitted):
            named = name and len(fitted) <= len(LINES)
            line = {"linestyle": LINES[index], "label": f"fit, {name}"} if named else {}
            axes.plot(rows["abscissa"] / scale, rows["fitted"], color="black", **line)
        title(axes, sensor)
    _frame(figure, source, header(capfirst(curve.axis), unit) if unit else _reynolds_header())
    return Drawing("youden-curves", figure)


def _residuals(source: ComparisonSource, sensors: list[str]) -> Drawing:
    figure, axes = new_figure(90)
    for index, (name, rows) in enumerate(_kinds(source)):
        axes.plot(rows["residual_first"], rows["residual_second"], **series(index), label=name)
    square(axes, source["youden_residuals"].filter(like="residual_").abs().max(axis=None))
    unit = source.unit("youden_residuals", "residual_first")
    axes.set_xlabel(label(header(f"Residual of {sensors[0]}", unit)))
    axes.set_ylabel(label(header(f"Residual of {sensors[1]}", unit)))
    legend(figure, _entries(axes))
    return Drawing("youden-residuals", figure)


def _meter_deviations(source: ComparisonSource) -> Iterator[Drawing]:
    config = source.config
    reynolds = source.points.set_index("point_no")["reynolds"] / 10**REYNOLDS_POWER
    meters = _named_groups(config, source["runs"], ["artefact", "sensor"])
    margins = 20 + len(source.labs)  # in mm, with room for the legend
    for shown in in_parts(meters, PANELS):
        figure, panels = new_figure(margins + 40 * len(shown), len(shown), 1, sharex=True)
        for axes, (name, rows) in zip(panels, shown, strict=True):
            for index, lab in enumerate(source.labs):
                own = rows[rows["lab"] == lab]
                axes.plot(reynolds[own["point_no"]], own["value"], **series(index), label=lab)
            title(axes, name)
        _frame(figure, source, _reynolds_header())
        yield Drawing("meter-deviations", figure)


def _kinds(source: ComparisonSource) -> list[tuple[str, pd.DataFrame]]:
    """Group the pairs by run and conditions, or as finely as the markers can show."""
    config, pairs = source.config, source["youden_residuals"]
    conditions = [name for name in ("artefact", *config.axes) if name in source["youden_groups"]]
    for by in (["run", *conditions], ["run"], conditions):
        if len(groups := _named_groups(config, pairs, by)) <= MAX_SERIES:
            return groups
    return [("", pairs)]


def _named_groups(
    config: Comparison, table: pd.DataFrame, by: list[str]
) -> list[tuple[str, pd.DataFrame]]:
    """Group the rows by the columns that vary, under names such as "before, 5 MPa"."""
    varying = [name for name in by if table[name].nunique() > 1]
    if not varying:
        return [("", table)]
    units = [config.points.get(name) for name in varying]
    return [
        (", ".join(quantity(v, u) if u else v for v, u in zip(key, units, strict=True)), rows)
        for key, rows in table.groupby(varying, sort=False)
    ]


def _reynolds_header() -> str:
    return header(sym("Re"), "", REYNOLDS_POWER)


def _frame(figure: Figure, source: ComparisonSource, abscissa: str) -> None:
    """Label a column of panels that share a logarithmic axis."""
    bottom = figure.axes[-1]
    bottom.set_xscale("log")
    plain_log(bottom.xaxis)
    bottom.set_xlabel(label(abscissa))
    figure.supylabel(
        label(header(capfirst(source.config.measurand.name), source.unit("runs", "value")))
    )
    legend(figure, _entries(figure.axes[0]))


def _entries(axes: Axes) -> list[tuple[str, Artist]]:
    handles, names = axes.get_legend_handles_labels()
    return list(zip(names, handles, strict=True))
