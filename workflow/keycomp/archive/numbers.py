"""Compares the numbers of an archived table with those of its rebuild."""

import csv
import io
import math
from collections.abc import Collection, Iterator
from pathlib import PurePosixPath

from keycomp.pipeline.kinds import KINDS

# The results are the public tables, and a facility's readings and evidence. Any version may recast
# the working tables, and reword the list of changes.
_PUBLIC = {name for kind in KINDS for name, table in kind.TABLES.items() if table.public}
_RESULTS = (_PUBLIC | {"readings", "evidence"}) - {"changes"}
# These columns of text hold a result, or say whose a result is. Other text is only wording.
_DECISIVE = {"lab", "other", "verdict", "finding", "because", "chosen", "status", "stage", "meter"}
# Large values differ in late digits, so these columns are judged by their row's uncertainty.
_MEASURED = {"value", "d", "offset"}
# Every changed decision is listed, but of a column of numbers only this many cells.
_NUMBERS_LISTED = 3

_Columns = dict[str, list[str]]


def is_table(name: str) -> bool:
    """Tell whether the file at this path from the project is a processed table."""
    return name.startswith("data/processed/") and name.endswith(".csv")


def holds_results(name: str) -> bool:
    """Tell whether the file at this path from the project is a table of results."""
    return is_table(name) and PurePosixPath(name).stem in _RESULTS


def difference(archived: bytes, rebuilt: bytes, but: Collection[str] = ()) -> str:
    """Say how the rebuilt table departs from the archived one, or return "" if it does not.

    Added columns do not count, nor do the columns in `but`.
    """
    try:
        old, new = _columns(archived), _columns(rebuilt)
    except (ValueError, csv.Error):
        return "it cannot be read as a table"
    names = [name for name in old if name not in but]
    if missing := [name for name in names if name not in new]:
        return f"the rebuild has no column {missing[0]!r}"
    rows = [len(next(iter(table.values()), [])) for table in (old, new)]
    if rows[0] != rows[1]:
        return f"{rows[0]} rows archived, {rows[1]} rebuilt"
    cells = sorted((row, name) for name in names for row in _unequal_rows(name, old, new))
    if not cells:
        return ""
    first = _cell_difference(*cells[0], old, new)
    return first if len(cells) == 1 else f"{first}; {len(cells)} cells differ in all"


def differences_in(columns: Collection[str], archived: bytes, rebuilt: bytes) -> Iterator[str]:
    """List the cells that differ in these columns, for two tables that have no other difference."""
    old, new = _columns(archived), _columns(rebuilt)
    for name in (name for name in old if name in columns and name in new):
        rows = _unequal_rows(name, old, new)
        listed = rows if _is_decision(name, old) else rows[:_NUMBERS_LISTED]
        yield from (_cell_difference(row, name, old, new) for row in listed)
        if len(rows) > len(listed):
            yield f"{name!r} differs in {len(rows)} rows in all"


def differs_in_last_digits(archived: bytes, rebuilt: bytes) -> bool:
    """Tell whether two tables are equal but for rounding, as those of two processors may be."""
    if difference(archived, rebuilt):
        return False
    old, new = _columns(archived), _columns(rebuilt)
    pairs = (pair for name in old for pair in zip(old[name], new[name], strict=True))
    return any(then != now and math.isfinite(_number(now)) for then, now in pairs)


def _is_decision(name: str, table: _Columns) -> bool:
    return name in _DECISIVE or not {"true", "false"}.isdisjoint(table[name])


def _cell_difference(row: int, name: str, old: _Columns, new: _Columns) -> str:
    labs = [new[column][row] for column in ("lab", "other") if column in new and new[column][row]]
    whose = f" ({', '.join(map(repr, labs))})" if labs else ""
    cells = f"{old[name][row]!r} archived, {new[name][row]!r} rebuilt"
    return f"row {row + 2}{whose}, {name!r}: {cells}"


def _columns(content: bytes) -> _Columns:
    header, *rows = csv.reader(io.StringIO(content.decode(), newline=""))
    return {name: cells for name, *cells in zip(header, *rows, strict=True)}


def _unequal_rows(name: str, old: _Columns, new: _Columns) -> list[int]:
    if old[name] == new[name]:
        return []
    largest = max((abs(x) for x in map(_number, new[name]) if math.isfinite(x)), default=0)
    unequal = []
    for row, (then, now) in enumerate(zip(old[name], new[name], strict=True)):
        a, b = _number(then), _number(now)
        if name in _DECISIVE or {then, now} & {"true", "false"}:
            equal = False
        elif not (math.isfinite(a) and math.isfinite(b)):
            equal = math.isnan(a) and math.isnan(b)  # Both cells are wording.
        elif name in _MEASURED and "u" in new and (u := _number(new["u"][row])) > 0:
            equal = abs(a - b) <= 1e-6 * u + 1e-14 * abs(b)
        else:
            equal = abs(a - b) <= 1e-6 * abs(b) + 1e-9 * largest
        if then != now and not equal:
            unequal.append(row)
    return unequal


def _number(cell: str) -> float:
    try:
        return float(cell)
    except ValueError:
        return math.nan
