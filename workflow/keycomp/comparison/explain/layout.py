"""The rows that concern one result, and their numbers as text."""

import math
from typing import Any

import pandas as pd

from keycomp.core.problems import Place
from keycomp.core.processed import Tables
from keycomp.core.terminal import aligned


class TextLayout:
    """The layout of one result's numbers, with two more places than a report prints.

    Each step can then be checked by hand.
    """

    def __init__(self, tables: Tables, lab: str, point_no: int, is_ratio: bool) -> None:
        self.tables, self.point_no = tables, point_no
        result = self.rows("equivalence", lab).iloc[0]
        self._u = min(result["u_lab"], result["u"] or math.inf)
        # Under ratio, differences are fractions and values are not.
        size = self.rows("measurements", lab)["value"].min() if is_ratio else 1.0
        self._u_of_values = self._u * size

    def rows(self, name: str, lab: str | None = None) -> pd.DataFrame:
        table = self.tables[name]
        table = table[table["point_no"] == self.point_no]
        return table if lab is None else table[table["lab"] == lab]

    def table(self, table: pd.DataFrame, names: list[str]) -> str:
        """Lay out these columns of a table, less those that it lacks or that are empty."""
        cells = {n: [self._cell(n, cell) for cell in table[n]] for n in names if n in table}
        filled = {name: column for name, column in cells.items() if any(column)}
        return aligned({n.replace("pilot_", "pilot's "): column for n, column in filled.items()})

    def line(self, **numbers: float) -> str:
        return ", ".join(f"{name} = {self._cell(name, x) or 'none'}" for name, x in numbers.items())

    def number(self, x: float, is_value: bool = False) -> str:
        u = self._u_of_values if is_value else self._u
        return "" if pd.isna(x) else f"{x:z.{max(0, 3 - math.floor(math.log10(u)))}f}"

    def _cell(self, name: str, cell: Any) -> str:
        if isinstance(cell, str):
            return cell
        if name.endswith("weight"):
            return f"{cell:.4f}"
        return self.number(cell, is_value=name.endswith("value"))


def with_source(rows: pd.DataFrame) -> pd.DataFrame:
    cells = rows["cell"] if "cell" in rows else "row " + rows["row"].astype(str)
    return rows.assign(source=list(map(str, map(Place, rows["file"], rows["sheet"], cells))))
