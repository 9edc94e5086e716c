"""Names fitted into the room that a figure has for them. Lengths are in typographic points."""

from collections.abc import Iterable, Sequence
from itertools import zip_longest

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from keycomp.report.fonts import text_width

MM = 72 / 25.4
SIZE = 8.0
LINE = 1.2 * SIZE
# Of a panel as wide as the text, beside the numbers and the title of its ordinate.
FULL_WIDTH = 141 * MM

_LONGEST_UPRIGHT = 24 * MM
_ALWAYS_LEVEL = 21 * MM
_SPACE = 4.0
_LEGEND_HANDLE = 3.8 * SIZE


def width_of(text: str, size: float = SIZE) -> float:
    return size * max(map(text_width, text.split("\n")))


def shorten(text: str, room: float, size: float = SIZE) -> str:
    """Shorten a text to one line. Its middle goes, since names mostly differ at an end."""
    short = text = text.replace("\n", " ")
    keep = min(len(text) // 2, int(room))
    while width_of(short, size) > room and keep > 1:
        keep -= 1
        short = f"{text[:keep].rstrip()}…{text[-keep:].lstrip()}"
    return short


def fit(names: Iterable[str], room: float, lines: int = 1, size: float = SIZE) -> list[str]:
    """Wrap or shorten the names. Any that would then read alike start where they differ."""
    names = list(names)
    fitted = {name: _wrap(name, room, lines, size) for name in names}
    texts = []
    for name in names:
        alike = [other for other in fitted if other != name and fitted[other] == fitted[name]]
        shared = max((_shared(name, other) for other in alike), default=0)
        start = max(name.rfind(" ", 0, shared) + 1, shared - 3)
        texts.append(_wrap("…" + name[start:], room, lines, size) if start else fitted[name])
    return texts


def _shared(one: str, other: str) -> int:
    """Return how many characters two different names have in common at their start."""
    return next(n for n, (a, b) in enumerate(zip_longest(one, other)) if a != b)


def _wrap(text: str, room: float, lines: int, size: float) -> str:
    words = text.replace("\n", " ").split(" ")
    fitting = sum(width_of(" ".join(words[:n]), size) <= room for n in range(1, len(words) + 1))
    if lines == 1 or fitting in (0, len(words)):
        return shorten(text, room, size)
    rest = _wrap(" ".join(words[fitting:]), room, lines - 1, size)
    return " ".join(words[:fitting]) + "\n" + rest


def name_ticks(axes: Axes, places: ArrayLike, names: Sequence[str], pitch: float) -> None:
    """Name places on the abscissa that are `pitch` apart: level if there is room, else upright."""
    texts, size, upright = _arranged(names, pitch)
    alignment, rotation = ("right", 90) if upright else ("center", 0)
    axes.set_xticks(places, texts, size=size, rotation=rotation, multialignment=alignment)


def depth_of(names: Sequence[str], pitch: float) -> float:
    """Return how far below the abscissa the names of `name_ticks` reach."""
    texts, size, upright = _arranged(names, pitch)
    return max(width_of(t, size) if upright else LINE * (1 + t.count("\n")) for t in texts)


def _arranged(names: Sequence[str], pitch: float) -> tuple[list[str], float, bool]:
    """Return the names as they fit, their size, and whether they stand upright."""
    room = 0.94 * pitch - 2
    level = fit(names, room, lines=3)
    whole = [text.replace("\n", " ") for text in level] == list(names)
    if pitch >= _ALWAYS_LEVEL or (whole and max(map(width_of, level)) <= room):
        return level, SIZE, False
    size, lines = min(SIZE, pitch / 1.1), int(np.clip(pitch / (LINE + 2), 1, 3))
    return fit(names, _LONGEST_UPRIGHT, lines, size), size, True


def name_rows(axes: Axes, names: Sequence[str], pitch: float, room: float = 42 * MM) -> None:
    """Name the rows 0, 1, … from the top."""
    size = min(SIZE, pitch / 1.15)
    axes.set_yticks(range(len(names)), fit(names, room, size=size), size=size)
    axes.set_ylim(len(names) - 0.5, -0.5)
    axes.tick_params(axis="y", length=0, pad=4)


def clear_of_each_other(places: Iterable[float], widths: Iterable[float]) -> list[int]:
    """Return the labels to keep, from the left, so that none touches the one before."""
    kept, edge = [], -np.inf
    for index, (place, width) in enumerate(zip(places, widths, strict=True)):
        if place - width / 2 >= edge:
            kept.append(index)
            edge = place + width / 2 + _SPACE
    return kept


def legend(above: Figure | Axes, entries: Sequence[tuple[str, Artist]]) -> None:
    """Put a legend, in as few rows as fit, above a figure or a panel as wide as the text."""
    if not entries:
        return
    names = fit((name for name, _ in entries), FULL_WIDTH / 2 - _LEGEND_HANDLE)
    widths = np.array([width_of(name) + _LEGEND_HANDLE for name in names])
    columns = max(
        n
        for n in range(1, len(names) + 1)
        if n == 1 or sum(part.max() for part in np.array_split(widths, n)) <= FULL_WIDTH
    )
    rows = -(-len(names) // columns)
    handles = [handle for _, handle in entries]
    options = {"ncols": -(-len(names) // rows), "borderaxespad": 0.2, "labelspacing": 0.3}
    if isinstance(above, Figure):
        above.legend(handles, names, loc="outside upper center", **options)
    else:
        above.legend(handles, names, loc="lower center", bbox_to_anchor=(0.5, 1), **options)
