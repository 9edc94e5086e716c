"""The style of every figure: the text's font, and series that differ in grey too."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import matplotlib.style
from markupsafe import Markup
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.font_manager import FontEntry, fontManager
from matplotlib.rcsetup import cycler
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from keycomp.report.fonts import TEXT_FACES
from keycomp.report.numbers import number
from keycomp.report.svg import Canvas, encode

# After the palette of Okabe and Ito, which colour-blind readers can tell apart.
COLOURS = ("#1c3f66", "#d55e00", "#009e73", "#cc79a7", "#56b4e9", "#e69f00", "#000000")
GREY = "#8a8a8a"
LINES = ("-", "--", "-.", ":")
VERDICTS: dict[str, dict[str, Any]] = {
    "pass": {"color": COLOURS[0], "marker": "o", "mfc": COLOURS[0], "linestyle": "none"},
    "warning": {"color": "#b87a00", "marker": "D", "mfc": "white", "linestyle": "none"},
    "fail": {"color": "#c43c00", "marker": "s", "mfc": "#c43c00", "linestyle": "none"},
}

_MARKERS = "os^Dv<>PXph"
_MM = 1 / 25.4
# A name that no font of the machine has. matplotlib takes the height of a line from the file.
_FAMILY = "keycomp text"
_SETTINGS: dict[Any, Any] = {
    "font.family": _FAMILY,
    "font.size": 8.5,
    "text.parse_math": False,
    "figure.dpi": 72,
    "figure.constrained_layout.use": True,
    "figure.labelsize": 8.5,
    "figure.titlesize": 9,
    "axes.titlesize": 8.5,
    "axes.titlepad": 4,
    "axes.linewidth": 0.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-5, 7),
    "axes.axisbelow": True,
    "grid.color": "#dddddd",
    "grid.linewidth": 0.4,
    "lines.linewidth": 0.8,
    "lines.markersize": 3.6,
    "lines.markeredgewidth": 0.7,
    "patch.linewidth": 0.5,
    "legend.frameon": False,
    "legend.fontsize": 8,
    "legend.handletextpad": 0.4,
    "legend.columnspacing": 1.4,
    **{f"{axis}tick.labelsize": 8 for axis in "xy"},
    **{f"{axis}tick.major.size": 2.5 for axis in "xy"},
    **{f"{axis}tick.major.width": 0.5 for axis in "xy"},
    **{f"{axis}tick.major.pad": 2.5 for axis in "xy"},
}


@dataclass(frozen=True)
class Drawing:
    """A figure, under the key by which a template places it. Several may share a key.

    One that is `part_of` another is shown there, and is printed alone only if prose asks for it.
    """

    key: str
    figure: Figure
    caption: str = ""
    part_of: str = ""


@contextmanager
def style() -> Iterator[None]:
    """Put our settings on matplotlib's defaults, whatever the user's matplotlibrc says."""
    entry = FontEntry(fname=str(TEXT_FACES[0].path), name=_FAMILY, size="scalable")
    if entry not in fontManager.ttflist:
        fontManager.ttflist.append(entry)
    with matplotlib.style.context(["default", _SETTINGS]):
        yield


def new_figure(
    height: float = 70,
    rows: int | None = None,
    columns: int | None = None,
    width: float = 160,
    **options: Any,
) -> tuple[Figure, Any]:
    """Return a figure, sized in mm, and its Axes, which are a list if given rows or columns."""
    figure = Figure(figsize=(width * _MM, height * _MM))
    Canvas(figure)
    panels = list(figure.subplots(rows or 1, columns or 1, squeeze=False, **options).flat)
    return figure, panels if rows or columns else panels[0]


def settle_layout(figure: Figure) -> None:
    """Put the panels where they will stay, so that labels can be placed by their look."""
    if engine := figure.get_layout_engine():
        engine.execute(figure)
    figure.set_layout_engine("none")
    for axes in figure.axes:
        axes.apply_aspect()


def label(text: str) -> str:
    """Turn markup from `sym` or `header` into a string for matplotlib. Text stays as it is."""
    return encode(text) if isinstance(text, Markup) else text


def series(index: int) -> dict[str, Any]:
    """Return the style of a series. Its shape and filling tell it from the others in grey."""
    colour = COLOURS[index % len(COLOURS)]
    return {
        "color": colour,
        "marker": _MARKERS[index % len(_MARKERS)],
        "mfc": "white" if index % 2 else colour,
        "linestyle": "none",
    }


def plain_log(axis: Axis) -> None:
    """Label a logarithmic axis with plain numbers. Call it once the data is drawn."""
    low, high = sorted(axis.get_view_interval())
    steps = range(1, 10) if high < 5 * low else (1, 2, 5) if high < 2000 * low else (1,)
    axis.set_major_locator(LogLocator(subs=tuple(steps)))
    axis.set_major_formatter(FuncFormatter(lambda x, _: number(x)))
    axis.set_minor_formatter(NullFormatter())
    axis.set_ticks([], minor=True)
