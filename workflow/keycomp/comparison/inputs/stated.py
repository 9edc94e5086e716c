"""Tables beside the submissions that state an uncertainty at each point, in any of its forms."""

from dataclasses import replace

import numpy as np
import pandas as pd

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.inputs.axes import axis_columns
from keycomp.comparison.inputs.names import lab_names
from keycomp.comparison.inputs.points import at_points
from keycomp.comparison.inputs.submissions.scale import relative_basis, scale_of
from keycomp.comparison.units import column_units, common_units
from keycomp.core.layout import Study
from keycomp.core.names import name_key
from keycomp.core.problems import Place, Problems, setting_error
from keycomp.core.processed import Tables
from keycomp.reading.columns import sources
from keycomp.reading.sheets.column import Column, Layout
from keycomp.reading.sheets.load import load_input
from keycomp.reading.sheets.table import find_tables
from keycomp.reading.sheets.values import Array, Values, read_values, same_unit
from keycomp.reading.uncertainties import (
    UNCERTAINTIES,
    UNCERTAINTY_COLUMNS,
    UNIT,
    settle_units,
    standard_uncertainty,
)
from keycomp.reading.units import is_dimensionless

_ALIASES = {"d": ("degree of equivalence", "DoE"), "value": ("assigned value",)}


class StatedFile:
    """Each row has a `name`, an uncertainty and, if asked, a `figure`: a `value` or a `d`.

    A relative uncertainty refers to what it does in the submissions, and never to `d`. Where
    that is the value, a row without a figure takes its laboratory's own.
    `tables` has the study's `points` and `measurements`.
    """

    def __init__(
        self, config: Comparison, tables: Tables, name: Column, figure: str, k: float | None = None
    ) -> None:
        self.config, self.name, self.figure, self.k = config, name, figure, k or config.reading.k
        self.points = tables["points"]
        self.measurements = tables["measurements"]
        self.typical = self.measurements.groupby("point_no")[["value", "u"]].median()

    def read(self, study: Study, file: str, problems: Problems) -> pd.DataFrame:
        """A row for each name and point, with the standard uncertainty `u`. Raises InputError."""
        reading, found = self.config.reading, Problems()
        with found.collecting():
            tables = find_tables(file, load_input(study, file, reading, found), self._layout, found)
            parts = [self._rows(values) for values in read_values(tables, reading, found)]
        if not found.errors and not any(map(len, parts)):
            found.error(Place(file), "It holds nothing for the points of this study.", "Add that.")
        found.raise_errors()
        problems.extend(found)
        return pd.concat(parts, ignore_index=True)

    @property
    def _layout(self) -> Layout:
        # Where the points differ in unit, no number holds at them all.
        varies = not common_units(self.config)
        axes = [replace(a, required=varies and not a.unit) for a in axis_columns(self.config)]
        columns = [self.name, *axes, *UNCERTAINTY_COLUMNS, UNIT]
        if self.figure:
            columns.append(Column(self.figure, required=True, aliases=_ALIASES[self.figure]))
        return Layout(tuple(columns), (UNCERTAINTIES,))

    def _rows(self, values: Values) -> pd.DataFrame:
        name, figure = self.name.name, self.figure
        axes = {axis: unit for axis, unit in self.config.points.items() if axis in values}
        for column in filter(values.__contains__, (name, *axes, figure)):
            values.require(column)
            if of_axis := axes.get(column):
                values.convert(column, of_axis, difference=False)
        unit = self._convert(values)
        rows = pd.DataFrame({axis: values[axis] for axis in axes} | sources(values))
        table = at_points(
            self.config, rows.reset_index()[~values.bad], self.points, values.problems
        )
        at = table.pop("index").to_numpy(int)
        base = self._base(table["point_no"], self._own_values(values, at, table["point_no"]))
        is_relative = ~values.filled("u", "U")[at] & values.filled("u_rel", "U_rel")[at]
        if np.isnan(base[is_relative]).any():
            found = (
                f"It is unclear what the relative uncertainties in {values.sheet.file} refer to."
            )
            raise setting_error("measurand.relative_to", found, "Set it, or give them in the unit.")

        # A row that holds at several points is read at one of them, and scaled to the others.
        one = np.full(len(values), np.nan)
        one[at] = base
        # Beside a complete column u, a U only has to be about twice that.
        k = self.k or (2.0 if values.filled("u").all() else None)
        u, step = standard_uncertainty(values, np.ones(len(values), bool), unit, lambda: one, k)
        growth = np.divide(base, one[at], out=np.ones(len(at)), where=is_relative & (one[at] > 0))
        cell = values.addresses(figure or next(filter(values.__contains__, UNCERTAINTIES)))
        columns = {name: values.get(name, ""), "cell": cell}
        columns["name_cell"] = values.addresses(name) if name in values else cell
        if figure:
            columns |= {figure: values[figure], f"{figure}_step": values.steps[figure]}
        table = table.assign(**{column: cells[at] for column, cells in columns.items()})
        return table.assign(u=u[at] * growth, u_step=step[at] * growth)[~values.bad[at]]

    def _convert(self, values: Values) -> Array:
        """Brings the figure to the study's unit, and gives that unit for each row."""
        config, figure = self.config, self.figure
        given = list(filter(values.__contains__, (figure, "u", "U")))
        named = {axis: values[axis] for axis in config.axes if axis in values}
        unit = np.full(len(values), column_units(config, named, figure != "value"), object)
        settle_units(values, np.ones(len(values), bool), unit)
        if given and not common_units(config):
            unit = np.where(unit == "", values.units[given[0]], unit)  # no point of this study
        pairs = {pair for name in given for pair in zip(values.units[name], unit, strict=True)}
        has_other = any(own and not same_unit(own, target) for own, target in pairs)
        for column in (c for c in given if np.any(values.filled(c) & (values.units[c] == ""))):
            if has_other:
                found = f"{column} names no unit and was read in the study's, unlike its neighbour."
                values.problems.warn(values.fields[column].place, found, "Put it in the header.")
            if not figure and config.measurand.compare == "ratio":
                found = "Results are compared as ratios, so this must be relative."
                values.refuse_column(column, found, f"Head it {column}_rel (%).")
        if figure:
            values.convert(figure, unit, figure == "d" or bool(config.measurand.from_readings))
        return unit

    def _own_values(self, values: Values, at: Array, numbers: pd.Series) -> Array | None:
        if self.figure == "value":
            return values["value"][at]
        if self.figure or self.config.measurand.compare == "ratio":
            return None
        known = lab_names(self.config, set(self.measurements["lab"]))
        labs = (known.get(name_key(name)) for name in values[self.name.name][at])
        own = self.measurements.groupby(["lab", "point_no"])["value"].mean()
        typical = self.typical["value"]
        return np.array([own.get(key, typical[key[1]]) for key in zip(labs, numbers, strict=True)])

    def _base(self, numbers: pd.Series, own: Array | None) -> Array:
        """What a relative uncertainty refers to at these points; NaN where that is unclear."""
        config, typical = self.config, self.typical.loc[numbers]
        if config.measurand.compare == "ratio":
            return np.ones(len(numbers)) if own is None else np.abs(own)
        rows = self.points.set_index("point_no").loc[numbers, config.axes]
        rows["value"] = typical["value"].to_numpy() if own is None else own
        base = scale_of(rows, len(rows), config)
        if config.measurand.relative_to or relative_basis(config) != "value":
            return base
        # A correction near zero is no base, and 0.1 % of a result in % can mean two things.
        units = np.full(len(rows), column_units(config, rows), object)
        in_per_cent = [unit != "1" and "/" not in unit and is_dimensionless(unit) for unit in units]
        near_zero = base < 10 * typical["u"].to_numpy()
        return np.where(near_zero | np.array(in_per_cent, bool), np.nan, base)
