"""Draws the chain as boxes and arrows, from the primary standards down."""

import textwrap
from collections.abc import Iterator
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.patches import FancyArrowPatch, Rectangle

from keycomp.facility.analysis.structure import stage_of
from keycomp.facility.report.source import FacilitySource
from keycomp.report.drawing import COLOURS, Drawing, label, new_figure
from keycomp.report.notation import quantity, sym
from keycomp.report.numbers import number, uncertainty
from keycomp.report.wording import span

# The lengths are in mm.
_WIDTH, _PAGE, _BOX, _LINE, _GAP, _LETTER = 160, 205, 66, 3.9, 7, 1.55

Key = tuple[str, str]


class _Box(NamedTuple):
    title: str
    lines: list[str]
    above: list[Key]
    claimed: bool = False


def draw(source: FacilitySource) -> Iterator[Drawing]:
    boxes = _boxes(source)
    depth: dict[Key, int] = {}
    for key, box in boxes.items():
        depth[key] = max((depth[parent] + 1 for parent in box.above), default=0)
    rows = [
        sorted((key for key in boxes if depth[key] == level), key=lambda key: boxes[key].claimed)
        for level in range(max(depth.values()) + 1)
    ]
    columns = max(map(len, rows))
    pitch = min(_BOX + _GAP, _WIDTH / columns)
    width, left = pitch - _GAP, (_WIDTH - columns * pitch + _GAP) / 2
    letters = int(width / _LETTER)
    texts = {key: [*textwrap.wrap(box.title, letters), *box.lines] for key, box in boxes.items()}
    frames: dict[Key, tuple[float, ...]] = {}
    top = 1.0
    for row in rows:
        height = _LINE * (max(len(texts[key]) for key in row) + 0.7)
        frames |= {key: (left + pitch * i, top, width, height) for i, key in enumerate(row)}
        top += height + _GAP
    bottom = top - _GAP + 1
    # A chain that is too long or too wide for the page is set smaller.
    scale = min(1.0, _PAGE / bottom)
    size = 8.5 * min(scale, width / 42)
    figure, axes = new_figure(bottom * scale)
    axes.set(xlim=(0, _WIDTH), ylim=(bottom, 0))
    axes.set_axis_off()
    for key, box in boxes.items():
        _draw_box(axes, frames[key], texts[key], box.claimed, size)
        for parent in box.above:
            _draw_arrow(axes, frames[parent], frames[key], skips=depth[key] - depth[parent] > 1)
    yield Drawing("chain", figure)


def _boxes(source: FacilitySource) -> dict[Key, _Box]:
    """Return a box for each primary standard and stage. Each comes after the boxes above it."""
    config, calibrated = source.config, stage_of(source.config)
    boxes = {
        ("primary", name): _Box(
            f"Primary standard: {name}", [label(sym("u") + f" = {quantity(primary.u, '%')}")], []
        )
        for name, primary in config.primary.items()
    }
    for row in source["stages"].itertuples():
        stage = config.chain[row.stage]
        flows = (quantity(number(q, 3), "m³/h") for q in (row.flow_low, row.flow_high))
        limits = (quantity(uncertainty(U), "%") for U in (row.U_min, row.U_max))
        above = (
            ("stage", calibrated[name]) if name in calibrated else ("primary", name)
            for name in stage.references
        )
        boxes["stage", row.stage] = _Box(
            f"Stage {row.stage}: {', '.join(stage.meters)}",
            [span(*flows), label(sym("U") + f" = {span(*limits)}")],
            list(dict.fromkeys(above)),
            row.claimed,
        )
    return boxes


def _draw_box(
    axes: Axes, frame: tuple[float, ...], lines: list[str], claimed: bool, size: float
) -> None:
    x, y, width, height = frame
    fill = "#dde6f0" if claimed else "white"
    axes.add_patch(Rectangle((x, y), width, height, facecolor=fill, edgecolor=COLOURS[0], zorder=2))
    for index, line in enumerate(lines):
        middle = y + height / 2 + _LINE * (index - (len(lines) - 1) / 2)
        axes.text(x + width / 2, middle, line, ha="center", va="center", size=size)


def _draw_arrow(axes: Axes, start: tuple[float, ...], end: tuple[float, ...], skips: bool) -> None:
    """Draw an arrow between two boxes. It goes round the left side if it `skips` other boxes."""
    (x0, y0, width, h0), (x1, y1, _, h1) = start, end
    if skips:
        side = min(x0, x1) - _GAP / 2
        axes.plot([x0, side, side], [y0 + h0 / 2, y0 + h0 / 2, y1 + h1 / 2], color="black")
        ends = (side, y1 + h1 / 2), (x1, y1 + h1 / 2)
    else:
        ends = (x0 + width / 2, y0 + h0), (x1 + width / 2, y1)
    arrow = FancyArrowPatch(*ends, arrowstyle="-|>", mutation_scale=8, shrinkA=0, shrinkB=0)
    arrow.set(color="black", linewidth=0.7)
    axes.add_patch(arrow)
