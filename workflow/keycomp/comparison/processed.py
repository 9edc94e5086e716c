"""A comparison's folder in data/processed/."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, cached_property, partial

import pandas as pd

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.tables import TABLES
from keycomp.comparison.units import compares
from keycomp.core.declarations import DeclaredColumn, DeclaredTable
from keycomp.core.processed import Processed, Tables


class ProcessedComparison(Processed):
    """The tables of a comparison. In memory a point is its `point_no`; files add its axes."""

    declared = TABLES

    @cached_property
    def config(self) -> Comparison:
        return Comparison.model_validate_json(self.settings_file.read_bytes())

    def declaration(self, name: str) -> DeclaredTable:
        return self._declarations(name)

    @cached_property
    def _declarations(self) -> Callable[[str], DeclaredTable]:
        return cache(partial(declaration, config=self.config))

    def __getitem__(self, name: str) -> pd.DataFrame:
        return self.without_axes(name, self.as_filed(name))

    def without_axes(self, name: str, table: pd.DataFrame) -> pd.DataFrame:
        added = [] if TABLES[name].own_axes else map(TABLES[name].axis_column, self.config.axes)
        return table.drop(columns=list(added), errors="ignore")

    def write(self, tables: Tables, stage: str = "") -> None:
        points = tables["points"] if "points" in tables else self["points"]
        axes = points.set_index("point_no")[self.config.axes]
        super().write({n: _with_axes(t, TABLES[n], axes) for n, t in tables.items()}, stage)


def declaration(name: str, config: Comparison) -> DeclaredTable:
    """Return a table's declaration, with the columns and units that the settings decide."""
    table = TABLES[name].with_axes(config.points)
    # An uncertainty as submitted has the unit of its value, also where results become ratios.
    submitted = "{value}" if "ratio" in compares(config) else "{difference}"
    columns = {
        key: replace(column, unit=submitted) if column.unit == "{submitted}" else column
        for key, column in table.columns.items()
    }
    for condition in config.standard.corrected if "u_cell" in columns else ():
        columns.setdefault(
            condition, DeclaredColumn("number", f"The {condition} as submitted", "exact")
        )
    return replace(table, columns=columns)


def _with_axes(table: pd.DataFrame, declared: DeclaredTable, axes: pd.DataFrame) -> pd.DataFrame:
    if "point_no" not in table or (declared.own_axes and set(axes) <= set(table)):
        return table
    # As floats, since pandas fails on a lone missing integer.
    values = axes.reindex(table["point_no"].astype(float)).rename(columns=declared.axis_column)
    table = table.drop(columns=list(values), errors="ignore").reset_index(drop=True)
    at = list(table).index(declared.axes_before) if declared.axes_before in table else 0
    return pd.concat(
        [table.iloc[:, :at], values.reset_index(drop=True), table.iloc[:, at:]], axis=1
    )
