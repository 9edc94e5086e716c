"""Fills the pages: a figure or table that does not fit waits, and what follows it moves up.

WeasyPrint has no page floats. So each page is looked at as soon as it is laid out, and if it ends
early, the blocks that are still to come are reordered and that page alone is laid out again.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import pairwise, takewhile
from math import inf
from typing import Any, TypeAlias

from weasyprint.css.properties import Dimension
from weasyprint.formatting_structure import boxes
from weasyprint.layout import page as pagination

from keycomp.internals.weasyprint_painting import Painting

Box: TypeAlias = Any

# The share of the text's height that may stay blank on any page, and the share beyond which a
# figure is shrunk or a block is broken.
_UNNOTICED, _MOST = 0.12, 0.3
# How far a figure may shrink. Ours have small type; the pilot's are mostly photographs.
_SMALLEST_DRAWING, _SMALLEST_PICTURE = 0.8, 0.45
_LINE, _LETTERS_A_LINE = 15.4, 100  # of a caption; the height is in px


@contextmanager
def floating() -> Iterator[None]:
    """Let the figures and tables float in the one document that is rendered within the block."""
    make_page, flow = pagination.remake_page, None

    def make_full_page(index: int, context: Any, root: Box, html: Any) -> tuple[Box, Any]:
        nonlocal flow
        lay_out = partial(make_page, index, context, root, html)
        if index + 1 < len(context.page_maker):  # once more, for the numbers in the contents
            return lay_out()

        waiting, carried_over = list(context.footnotes), list(context.reported_footnotes)

        def afresh() -> tuple[Box, Any]:
            # Laying out a page uses up its footnotes, so each attempt gets them back.
            context.footnotes, context.reported_footnotes = list(waiting), list(carried_over)
            context.page_maker[index][-1].update(anchors=[], content_lookups=[])
            return lay_out()

        flow = flow or _PageFlow(root)
        return flow.fill(afresh)

    pagination.remake_page = make_full_page
    try:
        yield
    finally:
        pagination.remake_page = make_page


class _LaidOutPage:
    """A page that has been laid out. The next page begins with, or within, the block `stop`."""

    def __init__(self, box: Box, resume_at: Any) -> None:
        self.box, self.resume_at = box, resume_at
        self.stop, self.splits, self.room = -1, False, 0.0
        if resume_at and (in_body := resume_at.get(0)):
            ((self.stop, within),) = in_body.items()
            self.splits = within is not None
            # A split block claims the rest of the page, so ask its lines.
            last = box.children[0].children[-1].children[-1]
            inked = (b for b in last.descendants() if isinstance(b, boxes.LineBox))
            ends = (b.position_y + b.margin_height() for b in inked)
            bottom = max(ends, default=last.position_y + last.margin_height())
            notes = box.children[1]
            foot = notes.position_y if notes.children else box.content_box_y() + box.height
            self.room = foot - bottom

    @property
    def blank(self) -> float:
        return self.room / self.box.height


class _PageFlow:
    """The blocks of the document's body. Sections are dissolved, to make one list of them all."""

    def __init__(self, root: Box) -> None:
        body = root.children[0]
        body.children = self.blocks = [b for child in body.children for b in _dissolved(child)]
        self.rank = {block: n for n, block in enumerate(self.blocks)}
        self.late: set[Box] = set()
        heads = [n for n, block in enumerate(self.blocks) if _is_heading(block)]
        # Headings with nothing but floats under them.
        self.bare = {
            self.blocks[start]
            for start, end in pairwise([*heads, len(self.blocks)])
            if start + 1 < end and all(map(_kind, self.blocks[start + 1 : end]))
        }

    def fill(self, lay_out: Callable[[], tuple[Box, Any]]) -> tuple[Box, Any]:
        page, tried = _LaidOutPage(*lay_out()), set()
        while page.blank > _UNNOTICED and (at := self._obstacle(page)) is not None:
            block = self.blocks[at]
            # Floats that have waited before may have a page to themselves.
            room = page.room - 3 * _LINE * (at - page.stop)
            wanted = page.blank > _MOST or block not in self.late
            if wanted and block not in tried and not page.splits and self._postpone(at):
                tried.add(block)
            elif page.blank <= _MOST or not _squeeze(block, room):
                break
            page = _LaidOutPage(*lay_out())
        if page.stop >= 0:
            self._restore(page)
        return page.box, page.resume_at

    def _obstacle(self, page: _LaidOutPage) -> int | None:
        """Return the position of the block that did not fit. Headings before it do not count."""
        ahead = range(page.stop, len(self.blocks))
        return next((n for n in ahead if not _is_heading(self.blocks[n])), None)

    def _postpone(self, at: int) -> bool:
        """Move a float and the later floats of its kind behind the blocks that may pass them.

        Tell whether the order has changed.
        """
        kind = _kind(self.blocks[at])
        if not kind or self.blocks[at - 1] in self.bare:
            return False
        stretch = list(takewhile(lambda block: not self._bars(block, kind), self.blocks[at:]))
        reordered = sorted(stretch, key=lambda block: _kind(block) == kind)
        self.blocks[at : at + len(stretch)] = reordered
        self.late.add(stretch[0])
        return reordered != stretch

    def _bars(self, block: Box, kind: str) -> bool:
        """Tell whether a float of this kind must stay before the block.

        A figure stays in its section and a table in its subsection, such as its laboratory's.
        No heading is left with nothing under it.
        """
        limits = ("h2", "h3") if kind == "table" else ("h2",)
        return block in self.bare or block.element_tag in limits

    def _restore(self, page: _LaidOutPage) -> None:
        """Put the blocks after this page back in their order, so waiting floats come first."""
        end = page.stop + 1 if page.splits else page.stop
        while page.splits and self.blocks[end:] and _continues(self.blocks[end]):
            end += 1
        self.blocks[end:] = sorted(self.blocks[end:], key=self.rank.__getitem__)


def _dissolved(box: Box) -> Sequence[Box]:
    if box.element_tag != "section" or not box.children:
        return [box]
    first, last = box.children[0], box.children[-1]
    _restyle(first, anchor=box.style["anchor"])
    for child, side in (first, "break_before"), (last, "break_after"):
        if box.style[side] != "auto":
            _restyle(child, **{side: box.style[side]})
    return box.children


def _kind(block: Box) -> str:
    """Return "figure" or "table" for a float, and "" for any other block."""
    if block.element_tag == "figure":
        return "figure"
    return "table" if "table" in block.element.get("class", "").split() else ""


def _is_heading(block: Box) -> bool:
    return block.element_tag in {"h2", "h3", "h4"}


def _continues(block: Box) -> bool:
    """Tell whether a block continues a sentence, as an equation and the words after it do."""
    goes_on = block.element_tag == "p" and (block.element.text or "").lstrip()[:1].islower()
    return goes_on or block.style["break_before"] == "avoid"


def _squeeze(block: Box, room: float) -> bool:
    """Shrink a figure, or let any other block break. Tell whether anything has changed."""
    if _kind(block) == "figure":
        return _shrink(block, room)
    if block.element_tag == "nav":  # Its two columns would each break by themselves.
        return False
    whole = [box for box in block.descendants() if box.style["break_inside"] == "avoid"]
    for box in whole:
        _restyle(box, break_inside="auto")
    return bool(whole)


def _shrink(figure: Box, room: float) -> bool:
    caption = "".join(figure.element.itertext()).strip()
    room = (room // _LINE - 3 - len(caption) // _LETTERS_A_LINE) * _LINE
    for box in figure.descendants():
        if isinstance(box, boxes.ReplacedBox):
            _, height, ratio = box.replacement.get_intrinsic_size(1, 1)
            now = min(height or inf, figure.width / (ratio or 1), _pixels(box.style["max_height"]))
            ours = isinstance(box.replacement, Painting)
            if (_SMALLEST_DRAWING if ours else _SMALLEST_PICTURE) * now <= room < now:
                _restyle(box, max_height=Dimension(room, "px"))
                return True
    return False


def _pixels(length: Any) -> float:
    return length.value if getattr(length, "unit", "") == "px" else inf


def _restyle(box: Box, **properties: Any) -> None:
    box.style = box.style.copy()  # Similar elements share one style.
    box.style.update(properties)
