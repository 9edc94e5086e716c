"""Degrees of equivalence as markers that show their verdict, with bars."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from markupsafe import Markup
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from keycomp.comparison.report.figures.labels import legend
from keycomp.comparison.report.figures.panels import EXPANDED, bars, handle, ordinate
from keycomp.comparison.report.relative import relative_unit
from keycomp.comparison.report.source import ComparisonSource
from keycomp.report.drawing import VERDICTS
from keycomp.report.notation import sym

INCONCLUSIVE = "inconclusive pass"

_PASSES = {"pass", INCONCLUSIVE}
_STYLES: dict[str, dict[str, Any]] = {
    "pass": VERDICTS["pass"],
    INCONCLUSIVE: VERDICTS["pass"] | {"mfc": "white"},
    "warning": VERDICTS["warning"],
    "fail": VERDICTS["fail"],
}
_LEFT_OUT: dict[str, Any] = {"color": "black", "marker": "x", "linestyle": "none", "mew": 0.6}
_BEYOND: dict[str, Any] = {"color": "black", "marker": "^", "linestyle": "none"}
# One gross error must not flatten the rest: the scale ends at this many times the usual reach.
_FARTHEST = 12
# Below this distance of neighbours, in points, passes shrink to dashes on pale bars.
_DENSE = 1.8


def kinds(equivalence: pd.DataFrame) -> pd.Series:
    """The verdicts, with the inconclusive passes told apart."""
    return equivalence["verdict"].where(equivalence["conclusive"], INCONCLUSIVE)


@dataclass(frozen=True)
class Degrees:
    """The degrees of equivalence in the unit of the measurand, or in relative terms."""

    table: pd.DataFrame
    labs: list[str]
    symbol: Markup
    unit: str
    words: Markup

    @classmethod
    def of(cls, source: ComparisonSource, relative: bool = False) -> "Degrees":
        table, config = source["equivalence"], source.config
        symbol, unit, name = sym("d"), config.measurand.unit, "Degrees of equivalence"
        if relative and (chosen := relative_unit(source)):
            scale, unit = chosen
            symbol, name = sym("d_rel"), "Relative degrees of equivalence"
            table = table.assign(d=table["d_rel"] * scale, U=table["U_rel"] * scale)
        table = table.dropna(subset="d")
        reach = table["d"].abs() + table["U"]
        usual = reach.groupby(table["point_no"]).transform("median")
        table = table.assign(
            kind=kinds(table),
            # In a link, `included` marks the link laboratories.
            left_out=~table["included"] & (config.link is None),
            reach=reach,
            limit=(_FARTHEST * usual).where(usual > 0, np.inf),
        )
        present = set(table["lab"])
        whose = f" of {config.link.to}" if config.link else ""
        words = Markup("{} {} with the reference value{}, and their {}").format(
            name, symbol, whose, EXPANDED
        )
        return cls(table, [lab for lab in source.labs if lab in present], symbol, unit, words)

    def plot(self, axes: Axes, rows: pd.DataFrame, pitch: float) -> set[str]:
        """Draw rows with a column `x`, about `pitch` points apart. Returns the kinds of mark."""
        within = rows["reach"] <= rows["limit"].max()
        scaled = rows[within] if within.any() else rows
        # Panels of like size share their power of ten, or a reader would compare them wrongly.
        own, usual = scaled["reach"].max(), self.table["reach"].median()
        alike = usual / 100 < own < usual * 100
        factor = ordinate(axes, self.symbol, self.unit, [usual if alike else own])
        low = min((scaled["d"] - scaled["U"]).min(), 0) * factor
        high = max((scaled["d"] + scaled["U"]).max(), 0) * factor
        margin = 0.07 * (high - low) or 1
        axes.set_ylim(low - margin * (1 + rows["left_out"].any()), high + margin)

        x, d, expanded = (rows[["x", "d", "U"]].to_numpy() * (1, factor, factor)).T
        size = float(np.clip(0.8 * pitch, 1.8, 3.8))
        shown = (low <= d) & (d <= high)
        for kind, style in _STYLES.items():
            if (chosen := (rows["kind"] == kind).to_numpy()).any():
                bar = {"color": style["color"], "lw": min(0.8, max(pitch / 5, 0.4))}
                marker: dict[str, Any] = style | {"ms": size, "mew": size / 5.5}
                if pitch < _DENSE and kind in _PASSES:
                    bar = {"color": "#b4c6da", "lw": max(pitch / 2, 0.3), "zorder": 0.9}
                    marker |= {"marker": "_", "ms": max(pitch, 0.7), "mew": 0.8}
                bars(axes, x[chosen], d[chosen], expanded[chosen], **bar)
                axes.plot(x[chosen & shown], d[chosen & shown], **marker, zorder=3)

        edges: dict[str, Any] = {"transform": axes.get_xaxis_transform(), "ms": size, "zorder": 4}
        for chosen, height, style in (
            (rows["left_out"].to_numpy(), 0.035, _LEFT_OUT),
            (d > high, 0.975, _BEYOND),
            (d < low, 0.075, _BEYOND | {"marker": "v"}),
        ):
            if chosen.any():
                axes.plot(x[chosen], np.full(chosen.sum(), height), **style, **edges)
        marks = set(rows["kind"])
        if pitch < _DENSE and marks & _PASSES:
            marks = marks - _PASSES | {"dash"}
        extras = {"left out": rows["left_out"].any(), "beyond": not shown.all()}
        return marks | {name for name, drawn in extras.items() if drawn}


def explain(figure: Figure, marks: set[str]) -> None:
    """The legend for the kinds of mark that `Degrees.plot` drew."""
    styles = {"dash": _STYLES["pass"] | {"marker": "_"}} | _STYLES
    styles |= {"left out": _LEFT_OUT, "beyond": _BEYOND}
    words = {"dash": "pass", "left out": "not in the reference value", "beyond": "off the scale"}
    entries = [(words.get(k, k), handle(**style)) for k, style in styles.items() if k in marks]
    legend(figure, entries)
