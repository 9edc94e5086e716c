"""A comparison's folder in data/processed/."""

from functools import cached_property

import pandas as pd

from keycomp.comparison.config.comparison import Comparison
from keycomp.core.processed import Processed, Tables
from keycomp.core.tables import read_table


class ProcessedComparison(Processed):
    """The tables of a comparison. In memory a point is its `point_no`; files add its axes."""

    @cached_property
    def config(self) -> Comparison:
        return Comparison.model_validate_json(self.settings_file.read_bytes())

    def _read(self, name: str) -> pd.DataFrame:
        return read_table(
            self.path(name), names=[a for a, u in self.config.points.items() if not u]
        )

    def write(self, tables: Tables) -> None:
        points = tables["points"] if "points" in tables else self["points"]
        axes = points.set_index("point_no")[self.config.axes]
        super().write({name: _with_axes(table, axes) for name, table in tables.items()})


def _with_axes(table: pd.DataFrame, axes: pd.DataFrame) -> pd.DataFrame:
    """An axis named like one of the table's own columns, such as `weight`, is `axis_weight`."""
    if "point_no" not in table or ("file" in table and set(axes) <= set(table)):
        return table
    table = table.reset_index(drop=True)
    values = axes.reindex(table["point_no"]).reset_index(drop=True)
    present = [axis for axis in axes if axis in table]
    own = [axis for axis in present if list(table[axis]) != list(values[axis])]
    values = values.rename(columns={axis: f"axis_{axis}" for axis in own})
    return pd.concat([values, table.drop(columns=list(values), errors="ignore")], axis=1)
