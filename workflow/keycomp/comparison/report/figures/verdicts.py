"""Degrees of equivalence as markers that show their finding, with bars."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from markupsafe import Markup
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from keycomp.comparison.report.figures.labels import legend
from keycomp.comparison.report.figures.panels import Unit, bars, expanded, handle, ordinate, unit_at
from keycomp.comparison.report.relative import relative_unit
from keycomp.comparison.report.source import ComparisonSource
from keycomp.comparison.report.vocabulary import FINDING_WORDS
from keycomp.report.drawing import COLOURS, GREY, VERDICTS
from keycomp.report.notation import sym

FINDINGS: dict[str, dict[str, Any]] = {
    "supported": VERDICTS["pass"],
    "inconclusive": VERDICTS["pass"] | {"mfc": "white"},
    "untested": VERDICTS["pass"] | {"marker": "p", "color": GREY, "mfc": "white"},
    "doubtful": VERDICTS["warning"],
    "not-supported": VERDICTS["fail"],
}
# Where markers have no room, these findings shrink to dashes on pale bars.
_DASHES = {"supported": COLOURS[0], "inconclusive": COLOURS[4]}
_LEFT_OUT: dict[str, Any] = {"color": "black", "marker": "x", "linestyle": "none", "mew": 0.6}
_BEYOND: dict[str, Any] = {"color": "black", "marker": "^", "linestyle": "none"}
# One gross error must not flatten the rest: the scale ends at this many times the usual reach.
_FARTHEST = 12
_DENSE = 1.8  # the distance of neighbours, in points, below which dashes serve


@dataclass(frozen=True)
class Degrees:
    """The degrees of equivalence in the unit of the measurand, or in relative terms."""

    table: pd.DataFrame
    labs: list[str]
    symbol: Markup
    units: dict[int, Unit]
    words: Markup

    @classmethod
    def of(cls, source: ComparisonSource, relative: bool = False) -> "Degrees":
        table, config = source["equivalence"], source.config
        symbol, name = sym("d"), "Degrees of equivalence"
        units = {point: unit_at(source, point) for point in source.points["point_no"]}
        if relative and (chosen := relative_unit(source)):
            units = dict.fromkeys(units, Unit(*chosen))
            symbol, name = sym("d_rel"), "Relative degrees of equivalence"
            table = table.assign(d=table["d_rel"], U=table["U_rel"])
        table = table.dropna(subset="d")
        reach = table["d"].abs() + table["U"]
        usual = reach.groupby(table["point_no"]).transform("median")
        table = table.assign(
            unit=table["point_no"].map(lambda point: units[point].name),
            # In a link, `included` marks the link laboratories.
            left_out=~table["included"]
            & (not config.link and config.reference.method != "assigned"),
            reach=reach,
            limit=(_FARTHEST * usual).where(usual > 0, np.inf),
        )
        present = set(table["lab"])
        whose = f" of {config.link.to}" if config.link else ""
        words = Markup("{} {} with the reference value{}, and their {}").format(
            name, symbol, whose, expanded(table["k"])
        )
        return cls(table, [lab for lab in source.labs if lab in present], symbol, units, words)

    def by_unit(self) -> list["Degrees"]:
        """Split the table into the parts whose points can share an ordinate."""
        return [replace(self, table=rows) for _, rows in self.table.groupby("unit", sort=False)]

    def plot(self, axes: Axes, rows: pd.DataFrame, pitch: float) -> set[str]:
        """Draw rows with a column `x`, about `pitch` points apart. Returns the kinds of mark."""
        within = rows["reach"] <= rows["limit"].max()
        scaled = rows[within] if within.any() else rows
        # Panels of like size share their power of ten, or a reader would compare them wrongly.
        unit = self.units[rows["point_no"].iloc[0]]
        own = scaled["reach"].max()
        usual = self.table.loc[self.table["unit"] == unit.name, "reach"].median()
        alike = usual / 100 < own < usual * 100
        factor = ordinate(axes, self.symbol, unit, [usual if alike else own])
        low = min((scaled["d"] - scaled["U"]).min(), 0) * factor
        high = max((scaled["d"] + scaled["U"]).max(), 0) * factor
        margin = 0.07 * (high - low) or 1
        axes.set_ylim(low - (2 * margin if rows["left_out"].any() else margin), high + margin)

        x, d, half = (rows[["x", "d", "U"]].to_numpy() * (1, factor, factor)).T
        size = float(np.clip(0.8 * pitch, 1.8, 3.8))
        shown = (low <= d) & (d <= high)
        for kind, style in FINDINGS.items():
            if (chosen := (rows["finding"] == kind).to_numpy()).any():
                bar = {"color": style["color"], "lw": min(0.8, max(pitch / 5, 0.4))}
                marker: dict[str, Any] = style | {"ms": size, "mew": size / 5.5}
                if pitch < _DENSE and kind in _DASHES:
                    bar = {"color": "#b4c6da", "lw": max(pitch / 2, 0.3), "zorder": 0.9}
                    marker |= _dash(kind) | {"ms": max(pitch, 0.7), "mew": 0.8}
                bars(axes, x[chosen], d[chosen], half[chosen], **bar)
                axes.plot(x[chosen & shown], d[chosen & shown], **marker, zorder=3)

        edges: dict[str, Any] = {"transform": axes.get_xaxis_transform(), "ms": size, "zorder": 4}
        for chosen, height, style in (
            (rows["left_out"].to_numpy(), 0.035, _LEFT_OUT),
            (d > high, 0.975, _BEYOND),
            (d < low, 0.075, _BEYOND | {"marker": "v"}),
        ):
            if chosen.any():
                axes.plot(x[chosen], np.full(chosen.sum(), height), **style, **edges)
        marks = {
            f"{kind} dash" if pitch < _DENSE and kind in _DASHES else kind
            for kind in rows["finding"]
        }
        extras = {"left out": rows["left_out"].any(), "beyond": not shown.all()}
        return marks | {name for name, drawn in extras.items() if drawn}


def explain(figure: Figure, marks: set[str]) -> None:
    """Draw the legend for the kinds of mark that `Degrees.plot` drew."""
    entries = {f"{kind} dash": (kind, FINDINGS[kind] | _dash(kind)) for kind in _DASHES}
    entries |= {kind: (FINDING_WORDS[kind], style) for kind, style in FINDINGS.items()}
    entries["left out"] = "not in the reference value", _LEFT_OUT
    entries["beyond"] = "off the scale", _BEYOND
    legend(figure, [(name, handle(**style)) for k, (name, style) in entries.items() if k in marks])


def _dash(finding: str) -> dict[str, Any]:
    return {"marker": "_", "color": _DASHES[finding]}
