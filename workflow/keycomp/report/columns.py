"""A column of a printed table: what a template asks for, and the cells that result."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from keycomp.report import notation, numbers, wording
from keycomp.report.numbers import GAP

FAIL_MARK = "‡"
VERDICT_MARKS: Mapping[object, str] = {"warning": "†", "fail": FAIL_MARK}


@dataclass(frozen=True)
class Column:
    """How to print the column `name` of a frame.

    Numbers are multiplied by `scale`, then rounded by the uncertainty in the column `u`, to
    `places` decimals or to significant `digits`, or written by `show`. `marks` maps the column
    `mark` to signs.
    """

    name: str
    header: str = ""
    unit: str | None = ""
    u: str | None = None
    places: int | None = None
    digits: int | None = None
    scale: float = 1
    mark: str | None = None
    marks: Mapping[object, str] = field(default_factory=lambda: VERDICT_MARKS)
    show: Callable[[float], str] | None = None


@dataclass(frozen=True)
class Cells:
    """A column as text. In a matrix, `group` is the heading it shares with its neighbours."""

    header: str
    texts: Sequence[str]
    marks: Sequence[str]
    numeric: bool
    group: str = ""


def format_columns(frame: pd.DataFrame, columns: Sequence[Column]) -> list[Cells]:
    """Write the cells. Columns of one unit share a power of ten, so that they can be compared."""
    alike: dict[str, list[Column]] = {}
    for column in columns:
        if column.u or (column.digits and column.unit):
            alike.setdefault(column.unit or column.u or "", []).append(column)
    exponents = {id(c): _exponent(frame, group) for group in alike.values() for c in group}
    return [_format(frame, column, exponents.get(id(column), 0)) for column in columns]


def _exponent(frame: pd.DataFrame, columns: Sequence[Column]) -> int:
    """Return the multiple of three that rids the cells of long runs of zeros, or 0."""
    sizes = np.abs([_floats(frame[column.name], column.scale) for column in columns])
    sizes = sizes[np.isfinite(sizes) & (sizes > 0)]
    if not sizes.size:
        return 0
    if sizes.max() < 1e-3:
        return 3 * math.floor(math.log10(sizes.max()) / 3)
    return 3 * math.floor(math.log10(sizes.min()) / 3) if sizes.min() >= 1e4 else 0


def _format(frame: pd.DataFrame, column: Column, exponent: int) -> Cells:
    cells = frame[column.name].infer_objects()
    rounded = bool(column.u or column.digits or column.show) or column.places is not None
    numeric = rounded or cells.dtype.kind in "iuf"
    if numeric:
        texts = _numbers(frame, column, column.scale * 10.0**-exponent)
    else:
        dated = column.name in {"date", "start", "end"} or column.name.endswith("_on")
        texts = [_text(cell, dated) for cell in cells]
    marks = [""] * len(frame)
    if column.mark:
        marks = [column.marks.get(cell, "") for cell in frame[column.mark]]
    return Cells(notation.header(column.header, column.unit, exponent), texts, marks, numeric)


def _numbers(frame: pd.DataFrame, column: Column, scale: float) -> list[str]:
    values = _floats(frame[column.name], scale)
    if column.show:
        return list(map(column.show, values))
    if column.u:
        return list(map(numbers.value_in_column, values, _floats(frame[column.u], abs(scale))))
    if column.places is not None:
        return [numbers.fixed(x, column.places) for x in values]
    if column.digits:
        return [numbers.significant(x, column.digits) for x in values]
    return list(map(numbers.number, values))


def _floats(cells: pd.Series, scale: float) -> list[float]:
    values = pd.to_numeric(cells).to_numpy(dtype=float, na_value=np.nan).tolist()
    # Scaling must not move a half such as 1.25e-6 to the other side of the rounding.
    return values if scale == 1 else [float(f"{x * scale:.15g}") for x in values]


def _text(cell: object, dated: bool) -> str:
    if isinstance(cell, bool | np.bool_):
        return "yes" if cell else "no"
    if pd.isna(cell) or cell == "":
        return GAP
    if isinstance(cell, float | int):
        return numbers.number(cell)
    text = cell if isinstance(cell, str) else str(cell)
    try:
        return wording.date(text) if dated and len(text) == len("2011-04-03") else text
    except ValueError:
        return text
