"""Draws the repeated tests, the recalibrations and the harmonisation beside the budget."""

from collections.abc import Iterator
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator

from keycomp.facility.report.figures.axes import (
    MILLION,
    REYNOLDS,
    batches,
    grid,
    legend,
    log_x,
    percent,
)
from keycomp.facility.report.source import FacilitySource
from keycomp.report.drawing import COLOURS, GREY, LINES, Drawing, new_figure, series
from keycomp.report.notation import quantity, sym

_PRESSURES_IN_A_FIGURE = 4
_SETUP_PANELS = 8


def draw(source: FacilitySource) -> Iterator[Drawing]:
    config = source.config
    if config.repeatability:
        groups = list(source["repeatability"].groupby(["meter", "pressure"], sort=False))
        yield from (_repeatability(list(batch)) for batch in batches(groups, _SETUP_PANELS))
    if config.recalibration:
        shifts = source["common_shift"]
        for (since, campaign), rows in source["recalibration"].groupby(
            ["since", "campaign"], sort=False
        ):
            common = shifts[(shifts["since"] == since) & (shifts["campaign"] == campaign)]
            for pressures in batches(sorted(set(rows["pressure"])), _PRESSURES_IN_A_FIGURE):
                yield _recalibration(rows, common, list(pressures))
    if config.harmonisation:
        yield _differences(source["harmonisation"])
        yield _youden(source["harmonisation"])


def _repeatability(groups: list[tuple[tuple[str, float], pd.DataFrame]]) -> Drawing:
    figure, panels = grid(len(groups), 2, 42, sharey=True)
    entries = []
    for axes, ((meter, pressure), setups) in zip(panels, groups, strict=True):
        setups = setups.reset_index()
        entries += [
            (axes.plot(setups["s"], **series(0)), "standard deviation"),
            (axes.plot(setups["u"], "_", color=GREY, ms=14, mew=1.2), "standard uncertainty"),
        ]
        if setups["outlying"].any():
            ring = axes.plot(setups["s"][setups["outlying"]], "o", ms=8, mfc="none", c=COLOURS[1])
            entries.append((ring, "scatters more than the others"))
        axes.set_xticks(setups.index, setups["setup"])
        if setups["setup"].str.len().sum() > 35:
            axes.tick_params(axis="x", labelrotation=90)
        axes.set_xlim(-0.5, len(setups) - 0.5)
        axes.set_title(f"{meter}, {quantity(pressure, 'bar')}", loc="left")
    panels[0].set_ylim(0, 1.1 * max(rows[["s", "u"]].max(axis=None) for _, rows in groups))
    figure.supxlabel("Set-up")
    figure.supylabel(percent(sym("s") + ", " + sym("u")))
    legend(figure, entries)
    return Drawing("repeatability", figure)


def _recalibration(changes: pd.DataFrame, shifts: pd.DataFrame, pressures: list[float]) -> Drawing:
    figure, panels = grid(
        3 * len(pressures), 3, max(28, 50 / len(pressures)), sharex=True, sharey=True
    )
    meters, entries = list(changes["meter"].unique()), []
    for (whole, common, residual), pressure in zip(batches(panels, 3), pressures, strict=True):
        for meter, rows in changes[changes["pressure"] == pressure].groupby("meter", sort=False):
            index = meters.index(meter)
            style = {"color": COLOURS[index % len(COLOURS)], "ls": LINES[index % len(LINES)]}
            entries.append((_trace(whole, rows, "change", "U", **style), meter))
            _trace(residual, rows, "residual", "U_residual", **style)
        if len(shift := shifts[shifts["pressure"] == pressure]):
            _trace(common, shift, "shift", "U", color="black")
        whole.set_ylabel(quantity(pressure, "bar"))
    for axes, title in zip(panels, ("Change", "Common shift", "Residual"), strict=False):
        axes.set_title(title, loc="left")
    panels[0].set_xscale("log")
    panels[0].xaxis.set_major_locator(LogLocator(subs=(1, 3)))
    panels[0].xaxis.set_major_formatter("{x:g}")
    panels[0].minorticks_off()
    figure.supxlabel(REYNOLDS)
    figure.supylabel(percent(sym("ΔF")))
    legend(figure, entries, beside=True)
    since, campaign = changes[["since", "campaign"]].iloc[0]
    return Drawing("recalibration", figure, f"The change is from “{since}” to “{campaign}”.")


def _trace(axes: Axes, rows: pd.DataFrame, name: str, limit: str, **style: Any) -> list[Line2D]:
    """Draw a column against the Reynolds number, on a band of ± its limit."""
    x = rows["reynolds"] / MILLION
    axes.fill_between(x, -rows[limit], rows[limit], color="#e6e6e6", linewidth=0)
    return axes.plot(x, rows[name], **style)


def _differences(table: pd.DataFrame) -> Drawing:
    figure, axes = new_figure(70)
    entries = [
        (axes.plot(rows["reynolds"] / MILLION, rows["difference"], **series(index)), campaign)
        for index, (campaign, rows) in enumerate(table.groupby("campaign", sort=False))
    ]
    ends = table.sort_values("reynolds").iloc[[0, -1]]
    entries.append((axes.plot(ends["reynolds"] / MILLION, ends["H"], color="black"), "fitted line"))
    axes.axhline(0, color=GREY, linewidth=0.5, zorder=0)
    axes.set(xlabel=REYNOLDS, ylabel=percent("Difference"))
    log_x(axes)
    legend(figure, entries)
    return Drawing("differences", figure)


def _youden(table: pd.DataFrame) -> Drawing:
    figure, axes = new_figure(85, width=120)
    entries = []
    for index, (campaign, rows) in enumerate(table.groupby("campaign", sort=False)):
        pairs = rows.pivot(index="pair_no", columns="position", values="residual")
        entries.append((axes.plot(pairs[1], pairs[2], **series(index)), campaign))
    reach = 1.1 * table["residual"].abs().max() or 1.0
    axes.plot([-reach, reach], [-reach, reach], color=GREY, zorder=0)
    axes.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal")
    axes.set(xlabel=percent("Residual of meter 1"), ylabel=percent("Residual of meter 2"))
    axes.locator_params(nbins=6)
    axes.grid()
    legend(figure, entries, beside=True)
    return Drawing("youden", figure)
