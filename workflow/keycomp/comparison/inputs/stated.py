"""The reader of tables that state figures and uncertainties at the points of a comparison.

It serves the earlier results, the assigned values, the claimed capabilities and published tables.
"""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.inputs.axes import axis_columns
from keycomp.comparison.inputs.names import lab_names
from keycomp.comparison.inputs.points import at_points
from keycomp.comparison.inputs.submissions.scale import relative_basis, scale_of
from keycomp.comparison.units import column_compares, column_units, common_units
from keycomp.core.names import name_key
from keycomp.core.problems import Place, Problems, setting_error
from keycomp.core.processed import Tables
from keycomp.reading.columns import sources
from keycomp.reading.record.column import InputColumn, Layout
from keycomp.reading.record.table import find_tables
from keycomp.reading.rows.uncertainties import (
    UNCERTAINTIES,
    UNCERTAINTY_COLUMNS,
    UNIT,
    settle_units,
    standard_uncertainty,
)
from keycomp.reading.rows.values import Array, Mask, Values, read_values, same_unit
from keycomp.reading.sheets.grid import Sheet
from keycomp.reading.units import factor, fraction_kind, is_dimensionless, same_dimension

DEGREE = InputColumn(
    "d",
    aliases=(
        *("degree of equivalence", "degrees of equivalence", "DoE", "D_i"),
        *("d_rel", "relative degree of equivalence"),
    ),
)
_SAYS_RELATIVE = re.compile(r"^rel|rel$", re.IGNORECASE)


def says_relative(values: Values, name: str) -> bool:
    """Tell whether the header of a column calls its numbers relative, as `d_rel` does."""
    return bool(_SAYS_RELATIVE.search(values.fields[name].header.name))


def is_relative_unit(written: str, own: str) -> bool:
    """Tell whether a difference in the unit `written` is relative, if the study's unit is `own`."""
    if not written or not is_dimensionless(written):
        return False
    if not same_dimension(written, own):
        return True
    # Per cent converts to mg/kg, but nobody gives the difference of two traces in per cent.
    return bool(fraction_kind(own)) and not fraction_kind(written) and factor(written, own) >= 100


def entries_of(lab: str, laboratories: Mapping[str, str]) -> list[str]:
    """Return the entries of a laboratory that has several, or else nothing."""
    return [name for name, own in laboratories.items() if own == lab != name]


def rows_with_axes(values: Values, rows: Mask, axes: list[InputColumn]) -> pd.DataFrame:
    """Return the axes of these rows in the study's units, with each row's `position` and place."""
    given = [axis for axis in axes if axis.name in values]
    for axis in given:
        values.require(axis.name, rows)
        if isinstance(axis.unit, str) and axis.unit:
            values.convert(axis.name, axis.unit, difference=False)
    columns = {axis.name: values[axis.name] for axis in given} | sources(values)
    return pd.DataFrame(columns | {"position": np.arange(len(values))})[rows & ~values.bad]


class StatedFile:
    """Reads a table whose rows have a `name`, an uncertainty and perhaps a `figure`.

    A relative uncertainty refers to what it does in the submissions. Where that is the value, a
    row without a figure takes its laboratory's own. `tables` has `points` and `measurements`.
    """

    def __init__(
        self,
        config: Comparison,
        tables: Tables,
        name: InputColumn,
        figure: InputColumn | None,
        k: float | None = None,
    ) -> None:
        self.config, self.name, self.k = config, name, k or config.reading.k
        self.figure = figure.name if figure else ""
        self.points = tables["points"]
        self.measurements = tables["measurements"]
        self.typical = self.measurements.groupby("point_no")[["value", "u"]].median()
        # Where the points differ in unit, no number holds at them all.
        varies = not common_units(config)
        self.axes = [replace(a, required=varies and not a.unit) for a in axis_columns(config)]
        self.columns = [name, *UNCERTAINTY_COLUMNS, UNIT]
        self.columns += [replace(figure, required=True)] if figure else []

    def read(self, file: str, sheets: list[Sheet], problems: Problems) -> pd.DataFrame:
        """Return a row for each name and point, with the standard uncertainty `u`."""
        layout, found = Layout((*self.columns, *self.axes), (UNCERTAINTIES,)), Problems()
        with found.collecting():
            tables = find_tables(file, sheets, layout, found)
            each = read_values(tables, self.config.reading, found)
            placed = self._at_points(each, found)
            parts = [self._rows(*pair) for pair in zip(each, placed, strict=True)]
        if not found.errors and not any(map(len, parts)):
            found.error(Place(file), *self._nothing_found())
        found.raise_errors()
        problems.extend(found)
        return pd.concat([part for part in parts if len(part)], ignore_index=True)

    def _nothing_found(self) -> tuple[str, str]:
        return "It holds nothing for the points of this study.", "Add rows for these points."

    def _at_points(self, each: list[Values], problems: Problems) -> list[pd.DataFrame]:
        """Return for each table which of its rows holds at which point."""
        frames = (rows_with_axes(values, np.ones(len(values), bool), self.axes) for values in each)
        return [at_points(self.config, frame, self.points, problems) for frame in frames]

    def _rows(self, values: Values, placed: pd.DataFrame) -> pd.DataFrame:
        name, figure = self.name.name, self.figure
        at = placed["position"].to_numpy(int)
        rows = np.isin(np.arange(len(values)), at)
        for column in filter(values.__contains__, (name, figure)):
            values.require(column, rows)
        unit = self._settle_units(values, rows)
        relative = self._to_fractions(values, unit)
        if figure:
            is_difference = figure == "d" or bool(self.config.measurand.from_readings)
            values.convert(figure, unit, is_difference)
        stated_as_relative = ~values.filled("u", "U") & values.filled("u_rel", "U_rel")
        u_is_relative = stated_as_relative | relative.get("u", False) | relative.get("U", False)
        base = self._base(values, placed, relative)
        if np.isnan(base[np.any([u_is_relative, *relative.values()], axis=0)[at]]).any():
            found = f"It is unclear what the relative figures in {values.sheet.file} refer to."
            raise setting_error("measurand.relative_to", found, "Set it, or give them in the unit.")

        # A row that holds at several points is read at one of them, and scaled to the others.
        one = np.full(len(values), np.nan)
        one[at] = np.abs(base)
        for column in relative.keys() & {"u", "U"}:
            size = np.where(relative[column], one, 1.0)
            values.replace(column, values[column] * size, values.steps[column] * size)
        u, step = standard_uncertainty(values, rows, unit, lambda: one, self._coverage(values))
        grows = u_is_relative[at] & (one[at] > 0)
        growth = np.divide(np.abs(base), one[at], out=np.ones(len(at)), where=grows)
        cell = values.addresses(figure or next(filter(values.__contains__, UNCERTAINTIES)))
        name_cell = values.addresses(name) if name in values else cell
        table = placed.drop(columns=["position", *(a.name for a in self.axes)], errors="ignore")
        table = table.assign(**{name: values.get(name, "")[at]}, cell=cell[at])
        table = table.assign(name_cell=name_cell[at], u=u[at] * growth, u_step=step[at] * growth)
        return table.assign(**self._figures(values, at, base, relative))[~values.bad[at]]

    def _figures(
        self, values: Values, at: Array, base: Array, relative: dict[str, Mask]
    ) -> dict[str, Array]:
        """Return the columns other than u for the rows `at`, each with its last digit."""
        if not (figure := self.figure):
            return {}
        size = np.where(relative[figure][at], base, 1.0) if figure in relative else 1.0
        step = values.steps[figure][at] * np.abs(size)
        return {figure: values[figure][at] * size, f"{figure}_step": step}

    def _coverage(self, values: Values) -> float | None:
        """Return the k of a U that has none. Beside a complete column u, U is only a check."""
        return self.k or (2.0 if values.filled("u").all() else None)

    def _to_fractions(self, values: Values, unit: Array) -> dict[str, Mask]:
        """Return the rows of each column that are relative by their unit. Here none may be."""
        return {}

    def _settle_units(self, values: Values, rows: Mask) -> Array:
        """Give the numbers the units that the table states, and return the study's for each row."""
        config, figure = self.config, self.figure
        given = list(filter(values.__contains__, (figure, "u", "U")))
        named = {axis: values[axis] for axis in config.axes if axis in values}
        unit = np.full(len(values), column_units(config, named, figure != "value"), object)
        settle_units(values, rows, unit)
        if figure == "d" and not values.fields["d"].header.unit:
            # A title that makes the degrees of equivalence relative does so for their U too.
            is_relative = list(map(is_relative_unit, values.units["d"], unit))
            for name in given:
                values.give_units(name, np.where(is_relative, values.units["d"], ""))
        if given and not common_units(config):
            unit = np.where(unit == "", values.units[given[0]], unit)  # no point of this study
        pairs = {pair for name in given for pair in zip(values.units[name], unit, strict=True)}
        has_other = any(own and not same_unit(own, target) for own, target in pairs)
        is_ratio = column_compares(config, named) == "ratio"
        for column in given:
            is_bare = values.filled(column) & (values.units[column] == "")
            if has_other and is_bare.any():
                found = f"{column} names no unit and was read in the study's, unlike its neighbour."
                values.problems.warn(values.fields[column].place, found, "Put it in the header.")
            if not figure and np.any(is_bare & is_ratio):
                found = "Results are compared as ratios, so this must be relative."
                values.refuse_column(column, found, f"Head it {column}_rel (%).")
        return unit

    def _base(self, values: Values, placed: pd.DataFrame, relative: dict[str, Mask]) -> Array:
        """Return what a relative figure refers to in each placed row; NaN where that is unclear."""
        own = self._own_values(values, placed, relative)
        base = np.abs(own) if self.figure == "value" else np.ones(len(own))
        compare = placed["point_no"].map(self.points.set_index("point_no")["compare"])
        if (others := (compare != "ratio").to_numpy()).any():
            base[others] = self._base_of_differences(values, placed[others], own[others])
        return base

    def _base_of_differences(self, values: Values, placed: pd.DataFrame, own: Array) -> Array:
        config, numbers = self.config, placed["point_no"]
        rows = self.points.set_index("point_no").loc[numbers, config.axes]
        # A row that is interpolated refers to its own point, not to the one that it is carried to.
        at = placed["position"].to_numpy(int)
        rows = rows.assign(value=own, **{a: values[a][at] for a in config.axes if a in values})
        base = scale_of(rows, len(rows), config)
        if relative_basis(config) != "value":
            return base
        base = np.copysign(base, own)
        if config.measurand.relative_to:
            return base
        # A correction near zero is no base, and 0.1 % of a result in % can mean two things.
        units = np.full(len(rows), column_units(config, rows), object)
        in_per_cent = [unit != "1" and "/" not in unit and is_dimensionless(unit) for unit in units]
        near_zero = np.abs(base) < 10 * self.typical.loc[numbers, "u"].to_numpy()
        return np.where(near_zero | np.array(in_per_cent, bool), np.nan, base)

    def _own_values(self, values: Values, placed: pd.DataFrame, relative: dict[str, Mask]) -> Array:
        """Return the value of each placed row: its figure, or else its laboratory's mean result."""
        at = placed["position"].to_numpy(int)
        if self.figure == "value":
            return values["value"][at]
        known = lab_names(self.config, set(self.measurements["lab"]))
        labs = (known.get(name_key(name)) for name in values[self.name.name][at])
        own = self.measurements.groupby(["lab", "point_no"])["value"].mean().to_dict()
        keys = zip(labs, placed["point_no"], strict=True)
        return np.array([own.get(key, self.typical["value"][key[1]]) for key in keys], float)
