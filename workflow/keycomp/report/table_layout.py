"""Fits a grid to the page and writes it as HTML.

Widths are worked out here from the font's metrics. That decides where a wide table is split,
and it spares WeasyPrint from measuring every cell twice. All lengths are in em.
"""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from markupsafe import Markup, escape

from keycomp.report.columns import FAIL_MARK, Cells
from keycomp.report.fonts import SCRIPT_SIZE, text_width
from keycomp.report.notation import plain
from keycomp.report.numbers import GAP
from keycomp.report.tables import SHORT, TableGrid

# The text's width of 160 mm in the two type sizes of report.css, 8.5 pt and 7.5 pt.
_PAGE, _DENSE_PAGE = 53.358, 60.472
_GUTTER = 0.9
_AIR = 0.6
_MARK = 0.35
_WRAP_AT = 11.0
_LONGEST_WORD = 24.0
_WHOLE_PART = re.compile(r"[^.\u00a0]*")


@dataclass(frozen=True)
class TableBlock:
    """A `<table>` that fits the page's width. A short one is kept on one page."""

    html: Markup
    short: bool


@dataclass
class _Measured:
    """A column with the width it needs and the width at which nothing wraps."""

    cells: Cells
    least: float
    best: float
    whole: float = 0.0
    fraction: float = 0.0


def table_blocks(grid: TableGrid) -> list[TableBlock]:
    stub = [_measure(cells) for cells in grid.stub]
    groups = [_measure_group(group) for group in grid.groups]
    page, blocks = _PAGE, _split(stub, groups, _PAGE)
    if len(dense := _split(stub, groups, _DENSE_PAGE)) < len(blocks):
        page, blocks = _DENSE_PAGE, dense
    return [_table(stub, block, grid.spanners, page) for block in blocks]


def _width(text: str) -> float:
    return text_width(plain(text))


def _longest_word(text: str) -> float:
    return max(map(text_width, plain(text).split(" ")))


def _measure(cells: Cells) -> _Measured:
    texts = set(cells.texts)
    whole = fraction = 0.0
    if cells.numeric:
        fraction = max(map(_fraction_width, texts), default=0)
        whole = max((text_width(text) - _fraction_width(text) for text in texts), default=0)
        least = best = whole + fraction
    else:
        best = max(map(_width, texts), default=0) * 1.02
        word = max(map(_longest_word, texts), default=0) * 1.02 if best > _WRAP_AT else 0
        least = min(best, max(_WRAP_AT, min(word, _LONGEST_WORD)))
    margin = _GUTTER + (_MARK if any(cells.marks) else 0)
    # A heading may take two or three lines before it widens its column.
    title = _width(cells.header)
    least = max(least + margin, min(_longest_word(cells.header), _WRAP_AT) + _GUTTER)
    best = max(best + margin + _AIR, least, min(title, max(_WRAP_AT, title / 2)) + _GUTTER + _AIR)
    return _Measured(cells, least, best, whole, fraction)


def _fraction_width(text: str) -> float:
    """Return the width of a number from its decimal point on."""
    return text_width(_WHOLE_PART.sub("", text, count=1))


def _measure_group(group: Sequence[Cells]) -> list[_Measured]:
    columns = [_measure(cells) for cells in group]
    title = min(_longest_word(group[0].group), _WRAP_AT) + _GUTTER + 0.1
    lacking = max(0, title - sum(column.least for column in columns)) / len(columns)
    for column in columns:
        column.least += lacking
        column.best = max(column.best, column.least)
    return columns


def _split(
    stub: list[_Measured], groups: list[list[_Measured]], page: float
) -> list[list[list[_Measured]]]:
    """Split the groups of columns into as few blocks as fit, which are about equally full."""
    room = page - sum(column.least for column in stub)

    def fill(most: int) -> list[list[list[_Measured]]]:
        blocks: list[list[list[_Measured]]] = [[]]
        used = 0.0
        for group in groups:
            width = sum(column.least for column in group)
            if blocks[-1] and (used + width > room or len(blocks[-1]) == most):
                blocks.append([])
                used = 0.0
            blocks[-1].append(group)
            used += width
        return blocks

    fullest = fill(len(groups))
    return min(fill(math.ceil(len(groups) / len(fullest))), fullest, key=len)


def _widths(columns: Sequence[_Measured], page: float) -> list[float]:
    least, best = sum(c.least for c in columns), sum(c.best for c in columns)
    if best > page:
        # The columns that lack least are served first, so that as few as possible wrap.
        widths, spare = [column.least for column in columns], max(0, page - least)
        lacks = sorted((c.best - c.least, n) for n, c in enumerate(columns))
        for served, (lack, n) in enumerate(lacks):
            share = min(lack, spare / (len(columns) - served))
            widths[n], spare = widths[n] + share, spare - share
        return widths
    # Spread out, to the full width unless that would leave the columns far apart.
    roomy = best + 3 * len(columns)
    spare = (page if roomy > 0.75 * page else roomy) - best
    return [column.best + spare / len(columns) for column in columns]


def _table(
    stub: list[_Measured], groups: list[list[_Measured]], spanners: Sequence[str], page: float
) -> TableBlock:
    columns = [*stub, *(column for group in groups for column in group)]
    widths = _widths(columns, page)
    total = sum(widths)
    shrink = min(1, page / total)
    lengths = " ".join(f"{width * shrink:.3f}" for width in widths)
    cols = "".join(f'<col style="width:{100 * width / total:.2f}%">' for width in widths)
    cells = [_cells(column, width) for column, width in zip(columns, widths, strict=True)]
    rows = [f"<tr>{''.join(row)}</tr>\n" for row in zip(*cells, strict=True)]
    # The rows under one outer heading of the stub form a body of their own.
    outer = stub[0].cells.texts if stub else []
    grouped = "" in outer and outer[0] != ""
    starts = [n for n, text in enumerate(outer) if text] if grouped else [0]
    bodies = ("".join(rows[start:end]) for start, end in pairwise([*starts, len(rows)]))
    kind = "data dense" if page == _DENSE_PAGE else "data"
    tbody = "<tbody class=short>" if grouped else "<tbody>"
    html = (
        f'<table class="{kind}" data-em="{lengths}" '
        f'style="width:{100 * total * shrink / page:.2f}%;--width:{total * shrink:.1f}em">'
        f"<colgroup>{cols}</colgroup>\n"
        f"<thead>{''.join(_head(stub, groups, spanners))}</thead>\n"
        + "".join(f"{tbody}{body}</tbody>" for body in bodies)
        + "</table>"
    )
    return TableBlock(Markup(html), len(rows) <= SHORT)


def _head(
    stub: list[_Measured], groups: list[list[_Measured]], spanners: Sequence[str]
) -> Iterator[str]:
    columns = [column.cells for group in groups for column in group]
    corner = f"<td colspan={len(stub)}></td>" if stub else ""
    for spanner in filter(None, spanners if columns else ()):
        yield f"<tr>{corner}{_spanning(spanner, len(columns))}</tr>"
    if any(cells.group for cells in columns):
        titles = (_spanning(group[0].cells.group, len(group)) for group in groups)
        yield f"<tr>{corner}{''.join(titles)}</tr>"
    columns = [*(column.cells for column in stub), *columns]
    titles = (f"<th{'' if c.numeric else ' class=text'}>{escape(c.header)}</th>" for c in columns)
    yield f"<tr>{''.join(titles)}</tr>"


def _spanning(title: str, span: int) -> str:
    return f"<th colspan={span}><div>{escape(title)}</div></th>"


def _cells(column: _Measured, width: float) -> Iterator[str]:
    """Yield a column's cells. A padding centres the numbers and aligns their decimal points."""
    beside = (width - column.whole - column.fraction) / 2
    for text, mark in zip(column.cells.texts, column.cells.marks, strict=True):
        is_raised = mark in ("", "*")  # as it comes from the font
        sign = mark if is_raised else f"<sup>{escape(mark)}</sup>"
        if not column.cells.numeric:
            yield f"<td class=text>{escape(text)}{sign}</td>"
        elif text == GAP:
            yield f'<td class="gap">{GAP}</td>'
        else:
            # A mark hangs into the padding.
            after = column.fraction - _fraction_width(text)
            after -= text_width(mark) * (1 if is_raised else SCRIPT_SIZE)
            tenths = max(0, round(10 * beside) + round(10 * after))
            bold = " fail" if mark == FAIL_MARK else ""
            yield f'<td class="pad{tenths}{bold}">{escape(text)}{sign}</td>'


def padding_rules(html: str) -> str:
    """Return the style rules for the paddings that the tables in `html` use."""
    used = sorted(set(map(int, re.findall(r'<td class="pad(\d+)', html))))
    return "".join(f".pad{tenths} {{ padding-right: {tenths / 10}em }}\n" for tenths in used)
