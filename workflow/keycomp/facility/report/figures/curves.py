"""Draws each meter's deviations, with its fitted curves and their confidence bands."""

from collections.abc import Iterator

import pandas as pd
from matplotlib.axes import Axes

from keycomp.facility.report.figures.axes import (
    MILLION,
    REYNOLDS,
    Entry,
    batches,
    grid,
    legend,
    log_x,
    percent,
)
from keycomp.facility.report.source import FacilitySource
from keycomp.report.drawing import COLOURS, GREY, LINES, Drawing, series
from keycomp.report.notation import quantity, sym
from keycomp.report.wording import listing

_PANELS = 6


def draw(source: FacilitySource) -> Iterator[Drawing]:
    bands = dict(list(source["bands"].groupby(["stage", "meter"], sort=False)))
    deviations = source["deviations"].groupby(["stage", "meter"])
    pressures = sorted(source.config.pressures)
    for keys in batches(list(bands), _PANELS):
        figure, panels = grid(len(keys), 2, 52)
        entries = []
        for axes, (stage, meter) in zip(panels, keys, strict=True):
            entries += _points(axes, deviations.get_group((stage, meter)), pressures)
            _bands(axes, bands[stage, meter], pressures)
            axes.set_title(f"{meter}, stage {stage}", loc="left")
            log_x(axes)
        figure.supxlabel(REYNOLDS)
        figure.supylabel(percent(sym("F")))
        legend(figure, entries)
        yield Drawing("curves", figure, f"This figure shows {listing(meter for _, meter in keys)}.")


def _points(axes: Axes, readings: pd.DataFrame, pressures: list[float]) -> list[Entry]:
    entries = []
    for pressure, rows in readings.groupby("pressure"):
        style = series(pressures.index(pressure))
        line = axes.plot(rows["reynolds"] / MILLION, rows["deviation"], **style, ms=2.4)
        entries.append((line, quantity(pressure, "bar")))
    if len(flagged := readings[readings["extrapolated"]]):
        line = axes.plot(flagged["reynolds"] / MILLION, flagged["deviation"], "kx", ms=6)
        entries.append((line, "reference outside its range"))
    return entries


def _bands(axes: Axes, bands: pd.DataFrame, pressures: list[float]) -> None:
    for pressure, band in bands.groupby("pressure", dropna=False):
        if pd.isna(pressure):
            colour, dashes = GREY, LINES[0]
        else:
            index = pressures.index(pressure)
            colour, dashes = COLOURS[index % len(COLOURS)], LINES[index % len(LINES)]
        x, y = band["reynolds"] / MILLION, band["deviation"]
        axes.fill_between(x, y - band["U"], y + band["U"], color=colour, alpha=0.13, linewidth=0)
        axes.plot(x, y, color=colour, linestyle=dashes, zorder=1.5)
