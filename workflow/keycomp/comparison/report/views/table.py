"""A table as a view hands it to a template."""

from dataclasses import dataclass, replace
from typing import Literal

import pandas as pd

from keycomp.report.columns import Column
from keycomp.report.notation import sym
from keycomp.report.numbers import probability
from keycomp.report.wording import capfirst

# Longer tables are left to the workbook, or the report would run to hundreds of pages.
MOST_CELLS, MOST_ROWS = 3000, 120
# From this many points on, a table whose points all have the same numbers gives them once.
_FEWEST_MERGED = 4
LAB = Column("lab", "Laboratory")
P = Column("p", sym("p"), show=probability)


@dataclass(frozen=True)
class Amount(Column):
    """A column that gets its unit from the points in its table.

    A `reading` is a value whose uncertainty is in the same unit, even where ratios are compared.
    """

    of: Literal["difference", "value", "reading"] = "difference"


@dataclass(frozen=True)
class Table:
    """A table without its caption. With `across`, it is a matrix.

    If it is not `printed`, the text points to the workbook's `sheet`, and the pilot's prose can
    still call the table back by its key. With `in_full`, its points are never merged.
    """

    key: str
    rows: pd.DataFrame
    stub: list[Column]
    cells: list[Column]
    across: Column | None = None
    printed: bool = True
    sheet: str = ""
    in_full: bool = False

    def has(self, column: str) -> bool:
        """Tell whether that column has anything to show."""
        cells = self.rows[column]
        return bool((cells.notna() & (cells != "")).any())

    def has_gaps(self, column: str) -> bool:
        return self.has(column) and bool(self.rows[column].isna().any())

    def without_blank_columns(self) -> "Table":
        return replace(self, cells=[cell for cell in self.cells if self.has(cell.name)])

    def with_alike_points_merged(self, points: int) -> "Table":
        """Return the table with one point for all, if all the study's points have equal rows."""
        keys = [column.name for column in (*self.stub, self.across) if column]
        if self.in_full or points < _FEWEST_MERGED or "point" not in keys:
            return self
        shown = [name for cell in self.cells for name in (cell.name, cell.u, cell.mark) if name]
        names = [name for name in dict.fromkeys([*keys, *shown]) if name != "point"]
        first = self.rows[self.rows["point"] == self.rows["point"].iloc[0]]
        if len(self.rows) != points * len(first):
            return self
        cells = self.rows[names].map(lambda x: f"{x:.9g}" if isinstance(x, float) else str(x))
        if len(cells.drop_duplicates()) > len(first):
            return self
        return replace(self, rows=first.assign(point="every point"))


def titled(*names: str) -> list[Column]:
    return [Column(name, capfirst(name)) for name in names]


def varying(rows: pd.DataFrame, *names: str) -> list[str]:
    """Return those of the named columns that tell some rows apart."""
    return [name for name in names if name in rows and rows[name].nunique() > 1]
