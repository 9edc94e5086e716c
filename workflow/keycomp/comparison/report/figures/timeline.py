"""The circulation: where the transfer standard of each loop was, and when."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from keycomp.comparison.analysis.dates import to_days
from keycomp.comparison.report.figures.abscissa import mark_dates
from keycomp.comparison.report.figures.labels import MM, legend, name_rows, shorten
from keycomp.comparison.report.figures.panels import handle, in_parts
from keycomp.comparison.report.source import ComparisonSource
from keycomp.report.drawing import COLOURS, GREY, Drawing, new_figure

_FILLS = {"pilot": COLOURS[0], "participant": "#9dbfdf", "no result evaluated": "white"}
_OPEN_END: dict[str, Any] = {"marker": ">", "color": COLOURS[0], "linestyle": "none", "ms": 4.5}
_JOURNEY: dict[str, Any] = {"color": COLOURS[1], "lw": 0.6}
_ROW = 3.9 * MM
_MOST_ROWS = 48
_WIDTH = 105 * MM


def draw(source: ComparisonSource) -> Iterator[Drawing]:
    if "schedule" not in source or source["schedule"]["start"].nunique() < 2:
        return
    stays = _stays(source)
    shape = source["artefacts"]["shape"].iloc[0]
    circulates = source.config.schedule or shape not in ("samples", "common")
    if shape in ("star", "samples"):
        stays = stays.assign(loop="", loop_no=0)  # All rays meet in one row.
    rows = stays.sort_values(["loop_no", "guest", "first"])[["loop", "lab"]].drop_duplicates()
    caption = "The schedule of the circulation."
    if not source.config.schedule:
        caption = "The circulation of the transfer standard, from the dates of the measurements."
        caption = caption if circulates else "The dates of the measurements."
    elif (source["schedule"]["end"] == "").any():
        caption += " A stay with no stated end is drawn up to the start of the next."
    for part in in_parts(range(len(rows)), _MOST_ROWS):
        shown = rows.iloc[part].assign(row=range(len(part)))
        figure, axes = new_figure(19 + len(part) * _ROW / MM)
        placed = stays.merge(shown, how="left")
        entries = _draw_stays(axes, placed.dropna(subset="row"))
        legend(figure, entries + (_draw_route(axes, placed) if circulates else []))
        mark_dates(axes, pd.concat([stays["first"], stays["last"]]), _WIDTH)
        name_rows(axes, list(shown["lab"]), _ROW, room=34 * MM)
        if rows["loop"].nunique() > 1:
            _name_loops(axes, shown)
        axes.grid(axis="x")
        yield Drawing("timeline", figure, caption)


def _stays(source: ComparisonSource) -> pd.DataFrame:
    """Return the stays with their `first` and `last` day. A loop's last may have no end."""
    labs = source["labs"].groupby("laboratory")[["pilot", "evaluated"]].any()
    stays = source["schedule"].join(labs, on="lab").reset_index(drop=True)
    stays = stays.assign(first=to_days(stays["start"])).sort_values("first", kind="stable")
    following = stays.groupby("loop")["first"].shift(-1)
    roles = np.select([stays["pilot"], stays["evaluated"]], [0, 1], 2)
    return stays.assign(
        last=to_days(stays["end"]).fillna(following),
        role=np.array(list(_FILLS))[roles],
        route=stays["loop"],
        guest=~stays["pilot"],
        loop_no=pd.factorize(stays["loop"])[0],
    )


def _draw_stays(axes: Axes, stays: pd.DataFrame) -> list:
    """Draw a bar for each stay, and return the entries for the legend."""
    entries: list = []
    ended = stays["last"].notna()
    # A stay of a single day must still be seen.
    shortest = (stays["first"].max() - stays["first"].min()) / 150
    for role, fill in _FILLS.items():
        if len(rows := stays[ended & (stays["role"] == role)]):
            style: dict[str, Any] = {"facecolor": fill, "edgecolor": COLOURS[0], "lw": 0.5}
            days = (rows["last"] - rows["first"]).clip(lower=shortest)
            axes.barh(rows["row"], days, 0.62, rows["first"], **style, in_layout=False)
            entries.append((role, Patch(**style)))
    if not ended.all():
        axes.plot(stays["first"][~ended], stays["row"][~ended], **_OPEN_END)
        entries.append(("start of the last stay", handle(**_OPEN_END)))
    return entries


def _draw_route(axes: Axes, stays: pd.DataFrame) -> list:
    """Draw a line from each stay to the next, which shows petals and the rays of a star."""
    following = stays.groupby("route")[["first", "row"]].shift(-1)
    moves = (following["first"] > stays["first"]) & following["row"].notna()
    if not moves.any():
        return []
    gap = np.full(moves.sum(), np.nan)
    left = np.fmin(stays["last"], following["first"])
    x = np.column_stack([left[moves], following["first"][moves], gap])
    y = np.column_stack([stays["row"][moves], following["row"][moves], gap])
    axes.plot(x.ravel(), y.ravel(), **_JOURNEY)
    return [("journey", handle(**_JOURNEY))]


def _name_loops(axes: Axes, rows: pd.DataFrame) -> None:
    for loop, own in rows.groupby("loop", sort=False)["row"]:
        if own.min():
            axes.axhline(own.min() - 0.5, color=GREY, lw=0.5)
        name = shorten(f"Loop {loop}" if 0 < len(loop) <= 2 else loop, 20 * MM)
        axes.text(1.01, own.mean(), name, transform=axes.get_yaxis_transform(), va="center")
