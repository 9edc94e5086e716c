"""The Youden plot between laboratories."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Circle
from matplotlib.transforms import Affine2D, Bbox

from keycomp.comparison.report.figures.labels import width_of
from keycomp.comparison.report.figures.panels import panel_width, spread, title, unit_at
from keycomp.comparison.report.source import ComparisonSource
from keycomp.report.drawing import GREY, Drawing, label, new_figure, series, settle_layout
from keycomp.report.notation import header

# Height, rows, columns and width of a figure, by its number of panels.
LAYOUTS = {1: (90, 1, 1, 100), 2: (78, 1, 2, 160), 3: (55, 1, 3, 160), 4: (124, 2, 2, 140)}
# In typographic points.
NAME_SIZE = 7.0
NAME_HEIGHT = 1.4 * NAME_SIZE
MARKER_RADIUS = 2.5
SIDES = np.array([(1, 0), (-1, 0), (1, -0.8), (-1, 0.8), (1, 0.8), (-1, -0.8), (0, 1), (0, -1)])
_NAME_STYLE: dict[str, Any] = {
    "textcoords": "offset points",
    "ha": "center",
    "va": "center",
    "size": NAME_SIZE,
    "in_layout": False,
}


def draw_between_labs(source: ComparisonSource) -> Drawing:
    """Draw a panel for each point, or for some points that are spread evenly over all."""
    plots, markers = source["between_labs_spread"], source["between_labs"]
    chosen = spread(plots.to_dict("records"), len(LAYOUTS))
    figure, panels = new_figure(*LAYOUTS[len(chosen)])
    shown = []
    for axes, plot in zip(panels, chosen, strict=True):
        rows = markers[markers["plot_no"] == plot["plot_no"]]
        factor, unit = unit_at(source, rows["point_no"].iloc[0])
        rows = rows.assign(**rows.filter(like="centred_") * factor)
        plot["radius"] *= factor
        axes.plot(rows["centred_first"], rows["centred_second"], **series(0))
        axes.add_patch(Circle((0, 0), plot["radius"], fill=False, edgecolor="black", lw=0.7))
        square(axes, max(plot["radius"], rows.filter(like="centred_").abs().max(axis=None)))
        axes.set_xlabel(label(header(f"({plot['name_first']} − median)", unit)))
        axes.set_ylabel(label(header(f"({plot['name_second']} − median)", unit)))
        if plot["over"] == "labs":
            title(axes, plot["point"], panel_width(min(len(chosen), 3)))
            shown.append((axes, rows, plot["radius"]))
    settle_layout(figure)
    for axes, rows, radius in shown:
        _name_markers(axes, rows, radius)
    some = f"The panels show {len(chosen)} of the {len(plots)} points."
    return Drawing("between-labs", figure, caption=some if len(chosen) < len(plots) else "")


def square(axes: Axes, reach: float) -> None:
    """Set equal scales round the origin, and draw the axes and the 45° line through it."""
    limit = 1.2 * reach or 1.0
    axes.set(xlim=(-limit, limit), ylim=(-limit, limit), aspect="equal")
    axes.locator_params(nbins=5)
    axes.axhline(0, color=GREY, lw=0.4, zorder=0)
    axes.axvline(0, color=GREY, lw=0.4, zorder=0)
    axes.plot([-limit, limit], [-limit, limit], color=GREY, lw=0.7, ls="--", zorder=0)


def _name_markers(axes: Axes, rows: pd.DataFrame, radius: float) -> None:
    """Name the markers from the outside in, each where its name covers nothing.

    Only a marker outside the circle matters enough for its name to cross a line.
    """
    to_points = Affine2D().scale(72 / axes.figure.dpi)
    on_paper = (axes.transData + to_points).transform
    frame = axes.bbox.transformed(to_points)
    lines = on_paper(_points_on_lines(axes.get_xlim()[1], radius))
    centred = rows[["centred_first", "centred_second"]].to_numpy()
    places = on_paper(centred)
    taken = [Bbox([place - MARKER_RADIUS, place + MARKER_RADIUS]) for place in places]
    for index in np.argsort(-np.hypot(*centred.T), kind="stable"):
        name, outside = rows[["lab", "outside"]].iloc[index]
        half = np.array([width_of(name, NAME_SIZE), NAME_HEIGHT]) / 2
        centres = places[index] + SIDES * (half + MARKER_RADIUS + 0.5)
        boxes = (Bbox([centre - half, centre + half]) for centre in centres)
        free = [
            box
            for box in boxes
            if frame.count_contains(box.corners()) == 4 and not box.count_overlaps(taken)
        ]
        clear = [box for box in free if not box.count_contains(lines)]
        if choices := clear or (free if outside else []):
            taken.append(choices[0])
            offset = choices[0].get_points().mean(axis=0) - places[index]
            axes.annotate(name, centred[index], offset, **_NAME_STYLE)


def _points_on_lines(limit: float, radius: float) -> np.ndarray:
    """Return closely spaced points along both medians, the 45° line and the circle."""
    along = np.linspace(-1, 1, 200)[:, None]
    circle = radius * np.hstack([np.cos(np.pi * along), np.sin(np.pi * along)])
    return np.vstack([circle, *(limit * along * way for way in ((1, 0), (0, 1), (1, 1)))])
