"""Whether two builds of the same inputs gave the same numbers."""

import csv
import io
import math
from pathlib import PurePosixPath

from keycomp.pipeline.kinds import KINDS

# The public tables, and a facility's readings and evidence. Any version may recast the working
# tables, and reword the list of changes.
_PUBLIC = {name for kind in KINDS for name, table in kind.TABLES.items() if table.public}
_RESULTS = (_PUBLIC | {"readings", "evidence"}) - {"changes"}
# Text that is a result, or says whose a result is. Other text is wording.
_DECISIVE = {"lab", "other", "verdict", "finding", "because", "chosen", "status", "stage", "meter"}
# Large values differ in late digits, so these are judged by their row's uncertainty.
_MEASURED = {"value", "d", "offset"}

Table = dict[str, list[str]]


def holds_results(name: str) -> bool:
    """Whether the file at this path from the project is a table of results."""
    path = PurePosixPath(name)
    is_table = name.startswith("data/processed/") and path.suffix == ".csv"
    return is_table and path.stem in _RESULTS


def difference(archived: bytes, rebuilt: bytes) -> str:
    """How the rebuilt table departs from the archived one, or "". Added columns do not count."""
    try:
        old, new = _columns(archived), _columns(rebuilt)
    except (ValueError, csv.Error):
        return "it cannot be read as a table"
    if missing := [name for name in old if name not in new]:
        return f"the rebuild has no column {missing[0]!r}"
    rows = [len(next(iter(table.values()), [])) for table in (old, new)]
    if rows[0] != rows[1]:
        return f"{rows[0]} rows archived, {rows[1]} rebuilt"
    cells = sorted((row, name) for name in old for row in _unequal_rows(name, old, new))
    if not cells:
        return ""
    row, name = cells[0]
    first = f"row {row + 2}, {name!r}: {old[name][row]!r} archived, {new[name][row]!r} rebuilt"
    return first if len(cells) == 1 else f"{first}; {len(cells)} cells differ in all"


def _columns(content: bytes) -> Table:
    header, *rows = csv.reader(io.StringIO(content.decode(), newline=""))
    return {name: cells for name, *cells in zip(header, *rows, strict=True)}


def _unequal_rows(name: str, old: Table, new: Table) -> list[int]:
    if old[name] == new[name]:
        return []
    largest = max((abs(x) for x in map(_number, new[name]) if math.isfinite(x)), default=0)
    unequal = []
    for row, (then, now) in enumerate(zip(old[name], new[name], strict=True)):
        a, b = _number(then), _number(now)
        if name in _DECISIVE or {then, now} & {"true", "false"}:
            equal = False
        elif not (math.isfinite(a) and math.isfinite(b)):
            equal = math.isnan(a) and math.isnan(b)  # wording, on both sides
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
