"""The panels, axes and legends that the figures of a facility share."""

from collections.abc import Iterable, Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from keycomp.report.drawing import label, new_figure, plain_log
from keycomp.report.notation import header, sym

REYNOLDS = label(sym("Re") + " / 10⁶")
MILLION = 1e6

Entry = tuple[list[Line2D], str]
"""The lines that `Axes.plot` drew, and their name in the legend."""


def percent(name: str) -> str:
    return label(header(name, "%"))


def grid(count: int, columns: int, height: float, **options: Any) -> tuple[Figure, list[Axes]]:
    """Return a figure with `count` panels. Each row of panels is `height` mm high."""
    columns = min(columns, count)
    rows = -(-count // columns)
    figure, panels = new_figure(14 + height * rows, rows, columns, **options)
    for spare in panels[count:]:
        spare.remove()
    return figure, panels[:count]


def log_x(axes: Axes) -> None:
    axes.set_xscale("log")
    plain_log(axes.xaxis)


def legend(figure: Figure, entries: Iterable[Entry], beside: bool = False) -> None:
    """Add a legend with one entry for each name, even a name that starts with an underscore."""
    lines = {name: drawn[0] for drawn, name in entries}
    if beside:
        figure.legend(lines.values(), list(lines), loc="outside right center")
    else:
        figure.legend(lines.values(), list(lines), loc="outside upper center", ncols=5)


def batches(items: Sequence[Any], size: int) -> list[Sequence[Any]]:
    return [items[start : start + size] for start in range(0, len(items), size)]
