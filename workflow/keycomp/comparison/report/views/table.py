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
    """A table short of its caption; with `across`, a matrix. If it is not printed, see `sheet`."""

    key: str
    rows: pd.DataFrame
    stub: list[Column]
    cells: list[Column]
    across: Column | None = None
    printed: bool = True
    sheet: str = ""

    def has(self, column: str) -> bool:
        """Whether that column has anything to show."""
        cells = self.rows[column]
        return bool((cells.notna() & (cells != "")).any())

    def has_gaps(self, column: str) -> bool:
        return self.has(column) and bool(self.rows[column].isna().any())

    def without_blank_columns(self) -> "Table":
        return replace(self, cells=[cell for cell in self.cells if self.has(cell.name)])


def titled(*names: str) -> list[Column]:
    return [Column(name, capfirst(name)) for name in names]


def varying(rows: pd.DataFrame, *names: str) -> list[str]:
    """Those of the columns that tell some rows apart."""
    return [name for name in names if name in rows and rows[name].nunique() > 1]
