"""Plain tables and matrices, from frames to grids of text."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import TypeAlias

import pandas as pd

from keycomp.report.columns import Cells, Column, format_columns
from keycomp.report.numbers import GAP

# So many rows are kept together on one page.
SHORT = 16

Rows: TypeAlias = pd.DataFrame | Iterable[Mapping[str, object]]
Order = Callable[[str], Sequence[Hashable]]


@dataclass(frozen=True)
class TableGrid:
    """The stub names the rows. A page may break the table between groups, not inside one."""

    stub: Sequence[Cells]
    groups: Sequence[Sequence[Cells]]
    spanners: Sequence[str] = ()


def plain_table(rows: Rows, columns: Sequence[Column], stub: int = 1) -> TableGrid:
    cells = format_columns(_frame(rows, columns), columns)
    return TableGrid(_without_repeats(cells[:stub]), [[column] for column in cells[stub:]])


def matrix_table(
    rows: Rows, down: Sequence[Column], across: Column, cells: Sequence[Column], order: Order
) -> TableGrid:
    """Return a grid with a row for each value of `down`, and `cells` for each of `across`."""
    frame = _frame(rows, [*down, across, *cells]).reset_index(drop=True)
    keys = [column.name for column in down]
    row_of, row_heads = _distinct(frame, keys, order)
    group_of, group_heads = _distinct(frame, [across.name], order)
    position = {place: n for n, place in enumerate(zip(row_of, group_of, strict=True))}
    if len(position) < len(frame):
        raise ValueError(f"A matrix has several rows for one {', '.join(keys)} and {across.name}.")

    (titles,) = format_columns(group_heads, [across])
    quantities = format_columns(frame, cells)
    groups = []
    for group, title in enumerate(titles.texts):
        found = [position.get((row, group)) for row in range(len(row_heads))]
        # A study with no axis has one point, without a label.
        groups.append([_pick(q, found, "" if title == GAP else title) for q in quantities])
    stub = _without_repeats(format_columns(row_heads, down))
    if len(quantities) > 1 or not all(group[0].group for group in groups):
        return TableGrid(stub, groups, [titles.header])
    # One quantity is named once, above the headings of its columns.
    lifted = [[replace(only, header=only.group, group="")] for (only,) in groups]
    return TableGrid(stub, lifted, [quantities[0].header, titles.header])


def _frame(rows: Rows, columns: Sequence[Column]) -> pd.DataFrame:
    if isinstance(rows, pd.DataFrame):
        return rows
    # Objects, so that markup stays markup.
    frame = pd.DataFrame(list(rows), dtype=object)
    if frame.empty:
        return frame.reindex(columns=list({n for c in columns for n in (c.name, c.u, c.mark) if n}))
    return frame


def _distinct(frame: pd.DataFrame, keys: list[str], order: Order) -> tuple[list[int], pd.DataFrame]:
    """Return the number of each row's key, and the first row of each key, in report order."""
    ranks = []
    for key in keys:
        codes, values = pd.factorize(frame[key], use_na_sentinel=False)
        known = {value: rank for rank, value in enumerate(order(key))}
        rank_of = [known.get(value, len(known) + n) for n, value in enumerate(values)]
        ranks.append([rank_of[code] for code in codes])
    places = list(zip(*ranks, strict=True))
    first = {place: row for row, place in reversed(list(enumerate(places)))}
    numbers = {place: n for n, place in enumerate(sorted(first))}
    return [numbers[place] for place in places], frame.iloc[[first[place] for place in numbers]]


def _pick(cells: Cells, rows: Sequence[int | None], group: str) -> Cells:
    texts = [GAP if row is None else cells.texts[row] for row in rows]
    marks = ["" if row is None else cells.marks[row] for row in rows]
    return replace(cells, texts=texts, marks=marks, group=group)


def _without_repeats(stub: Sequence[Cells]) -> list[Cells]:
    """Blank an outer heading that repeats the row above, if its rows will share a page."""
    if stub and max((len(list(run)) for _, run in groupby(stub[0].texts)), default=0) > SHORT:
        return list(stub)
    keys = list(zip(*(column.texts for column in stub), strict=True))
    outer = []
    for depth, column in enumerate(stub[:-1], start=1):
        repeats = [n > 0 and key[:depth] == keys[n - 1][:depth] for n, key in enumerate(keys)]
        texts = ["" if repeat else text for repeat, text in zip(repeats, column.texts, strict=True)]
        outer.append(replace(column, texts=texts))
    return [*outer, *stub[-1:]]
