"""One figure for all the effects on the standard of which the pilot states only a summary."""

from typing import Any

import pandas as pd
from markupsafe import Markup
from matplotlib.axes import Axes

from keycomp.comparison.report.figures.abscissa import Points, mark_names
from keycomp.comparison.report.figures.labels import legend
from keycomp.comparison.report.figures.overlay import MOST_SERIES, curve
from keycomp.comparison.report.figures.panels import (
    STANDARD,
    by_sensor,
    by_unit,
    handle,
    ordinate,
    panel_width,
    title,
    unit_at,
)
from keycomp.comparison.report.source import ComparisonSource
from keycomp.report.drawing import Drawing, new_figure, series
from keycomp.report.notation import sym
from keycomp.report.wording import capfirst

_MOST_PANELS = 8


def stated_effects(source: ComparisonSource) -> dict[str, pd.DataFrame]:
    """Return the rows of each effect for the figure, with `y`; nothing unless there are several."""
    given = source["series"]
    given = given[~given["effect"].isin(source["differences"]["effect"])]
    stated = {}
    for effect in source["stability"]["effect"].unique():
        rows = given[given["effect"] == effect]
        rows = rows.assign(y=rows["difference"] if rows["difference"].notna().any() else rows["u"])
        varies = len(rows[["artefact", "sensor", "y"]].drop_duplicates()) > 1
        if varies and rows["value"].isna().all() and len(by_unit(source, rows["point_no"])) == 1:
            stated[effect] = rows
    return dict(list(stated.items())[:_MOST_PANELS]) if len(stated) > 1 else {}


def draw_stated_effects(source: ComparisonSource, effects: dict[str, pd.DataFrame]) -> Drawing:
    """Draw a panel for each effect. A sensor has the same marker in all of them."""
    sensors = by_sensor(pd.concat(effects.values()), MOST_SERIES)
    lines = -(-len(effects) // 2)
    figure, panels = new_figure(8 + 46 * lines, lines, 2)
    for axes in panels[len(effects) :]:
        axes.remove()
    for axes, (effect, rows) in zip(panels, effects.items(), strict=False):
        name = "Difference" if rows["difference"].notna().any() else sym("u")
        factor = ordinate(axes, name, unit_at(source, rows["point_no"].iloc[0]), rows["y"])
        own = {name: part[part["effect"] == effect] for name, part in sensors.items()}
        _draw_sensors(source, axes, own, factor)
        if rows["y"].min() > 0:
            axes.set_ylim(0, 1.08 * factor * rows["y"].max())
        title(axes, capfirst(effect), panel_width(2))
    legend(figure, [(name, handle(**series(n))) for n, name in enumerate(sensors) if name])
    caption = Markup("The largest difference that the pilot states for each effect.")
    if any(rows["difference"].isna().all() for rows in effects.values()):
        caption = Markup("The largest differences or the {} that the pilot states for each effect.")
    return Drawing("effects", figure, caption.format(STANDARD))


def _draw_sensors(
    source: ComparisonSource, axes: Axes, sensors: dict[str, pd.DataFrame], factor: float
) -> None:
    points = set(pd.concat(sensors.values())["point_no"])
    if len(points) == 1:
        for slot, rows in enumerate(sensors.values()):
            axes.plot([slot] * len(rows), rows["y"] * factor, **series(slot))
        mark_names(axes, list(sensors), panel_width(2), named=False)
        return
    along = Points(source, only=points)
    for index, rows in enumerate(sensors.values()):
        style: dict[str, Any] = series(index)
        if rows["point_no"].is_unique and not along.has_names:
            y = rows.set_index("point_no")["y"] * factor
            style |= {"linestyle": "-", "lw": 0.7}
            curve(axes, along, y, **style)
        else:
            axes.plot(rows["point_no"].map(along.x), rows["y"] * factor, **style)
    along.mark(axes, panel_width(2))
