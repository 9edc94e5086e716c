"""A plain table of earlier results, with a row for each laboratory and earlier point."""

from dataclasses import replace

import numpy as np
import pandas as pd

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.inputs.earlier.interpolation import carried, flow_columns
from keycomp.comparison.inputs.names import lab_names
from keycomp.comparison.inputs.points import at_points
from keycomp.comparison.inputs.stated import (
    DEGREE,
    StatedFile,
    entries_of,
    is_relative_unit,
    rows_with_axes,
    says_relative,
)
from keycomp.comparison.inputs.submissions.layout import LAB
from keycomp.core.names import closest, name_key
from keycomp.core.problems import MINOR, Place, Problems, setting_error
from keycomp.core.processed import Tables
from keycomp.reading.record.column import InputColumn
from keycomp.reading.rows.uncertainties import UNCERTAINTIES
from keycomp.reading.rows.values import Array, Mask, Values
from keycomp.reading.units import factor, same_dimension

EARLIER_LAB = replace(LAB, aliases=(*LAB.aliases, "lab i"))
KCDB_COVERAGE = 2.0
# The parts of u(d), each of which may also be given as an expanded uncertainty.
_PARTS = {"u_lab": "U_lab", "u_ref": "U_ref"}
_PART_COLUMNS = [
    InputColumn(name, positive=name.endswith("lab"), aliases=(f"{name}_rel",))
    for pair in _PARTS.items()
    for name in pair
]


class EarlierFile(StatedFile):
    """Reads the rows of the link laboratories, and passes over those of all others.

    Each row that it returns has the `share` with which it counts at its point, and `origin`, which
    tells the earlier points apart. `is_own` says that keycomp wrote the table.
    """

    def __init__(
        self, config: Comparison, tables: Tables, labs: dict[str, str], is_own: bool
    ) -> None:
        super().__init__(config, tables, EARLIER_LAB, DEGREE)
        assert config.link
        self.link, self.labs, self.is_own = config.link, labs, is_own
        self.known = lab_names(config, {*labs, *labs.values()})
        # A result that was itself the reference value has no uncertainty against it.
        self.columns = [replace(c, or_zero=c.name in UNCERTAINTIES) for c in self.columns]
        self.columns += _PART_COLUMNS
        self.axes += flow_columns(config)
        self.linking = {self.known.get(name_key(lab), lab) for lab in self.link.labs} or set(labs)
        for lab in sorted(self.linking - set(labs)):
            found = f"There are no results under the name '{lab}', so it cannot link."
            raise setting_error("link.labs", found, f"Use some of: {', '.join(sorted(labs))}.")

    def _nothing_found(self) -> tuple[str, str]:
        found = "It holds no result of a link laboratory for the points of this study."
        if self.link.interpolate:
            return found, "Check the points and their units. Nothing is extrapolated."
        return found, "Check the points and their units. If they differ, set link.interpolate."

    def _at_points(self, each: list[Values], problems: Problems) -> list[pd.DataFrame]:
        frames, absent = [], dict[str, Place]()
        for values in each:
            # A published table has blanks where a laboratory did not measure.
            has_result = values.filled("d", *UNCERTAINTIES)
            values.require("lab", has_result)
            labs = np.array([self._name_of(name) for name in values["lab"]], object)
            for n in np.flatnonzero(has_result & values.filled("lab") & (labs == "")).tolist():
                absent.setdefault(values["lab"][n], values.place("lab", n))
            wanted = has_result & np.isin(labs, list(self.linking))
            frame = rows_with_axes(values, wanted, self.axes)
            frames.append(frame.assign(linking=labs[frame["position"]]))
        if not problems.errors:
            self._report_absent(absent, {lab for f in frames for lab in f["linking"]}, problems)
        if self.link.interpolate:
            return carried(self.config, frames, self.points, problems)
        exact = {"share": 1.0, "origin": 0, "interpolated": False}
        return [at_points(self.config, f, self.points, problems).assign(**exact) for f in frames]

    def _name_of(self, written: str) -> str:
        """Return the name of today's result that an earlier one belongs to, or "" if none does."""
        lab = self.known.get(name_key(written), "")
        entries = [name for name in entries_of(lab, self.labs) if name in self.linking]
        if self.link.method == "chain":
            entries = [name for name in entries if name == self.config.pilot]
        if len(entries) > 1:
            found = f"{lab} has one earlier result, and several entries now."
            fix = f"List the link laboratories, with one of {' or '.join(entries)} among them."
            raise setting_error("link.labs", found, fix)
        return entries[0] if entries else lab

    def _report_absent(self, absent: dict[str, Place], found: set[str], problems: Problems) -> None:
        """Name the laboratories that take no part now, where one of them may be misspelt.

        That is unlikely in a whole earlier table, unless a name is close to one of today's.
        """
        is_whole = self.is_own or len(absent) > len(found)
        for name, place in absent.items():
            text = f"'{name}' has no results in this comparison, so it is no link laboratory."
            fix = "If it takes part under another name, add this one to its aliases."
            if not found:
                problems.error(
                    place, text, f"A link needs a laboratory that took part twice. {fix}"
                )
            elif like := closest(name, self.linking - found, 0.85):
                problems.warn(place, text, f"If it is {like}, add this name to its aliases.")
            elif self.linking - found and not is_whole:
                problems.warn(place, text, fix, MINOR, "no link laboratory", name)
        for lab in sorted(self.linking - found) if self.link.labs else ():
            text = f"{lab} is named in link.labs, but has no result here."
            problems.error(Place(self.link.results), text, "Add its rows, or remove it there.")

    def _coverage(self, values: Values) -> float | None:
        """Take k = 2 where the table writes D for the degree of equivalence, as the KCDB does."""
        stated = super()._coverage(values)
        if stated or not values.fields["d"].header.name.startswith("D") or values.in_capitals:
            return stated
        if "U" in values and not values.fields["U"].header.k and "k" not in values:
            found = "Unless a title gives another k, U was read with k = 2, as in the KCDB."
            fix = "If that is wrong, set reading.k or add a column k."
            values.problems.warn(values.fields["U"].place, found, fix, MINOR, found)
        return KCDB_COVERAGE

    def _to_fractions(self, values: Values, unit: Array) -> dict[str, Mask]:
        """Turn the relative numbers into plain fractions, and return which rows hold them."""
        relative = {}
        # A part of u(d) that names no unit has that of the whole.
        of_whole = values.units[next(filter(values.__contains__, ("u", "U", "d")))].copy()
        for name in filter(values.__contains__, ("d", "u", "U", *_PARTS, *_PARTS.values())):
            if name not in ("d", "u", "U") and not says_relative(values, name):
                values.give_units(name, of_whole)
            written, rows = values.units[name], np.zeros(len(values), bool)
            factors = np.ones(len(values))
            for own, target in set(zip(written, unit, strict=True)):
                if says_relative(values, name) and not same_dimension(own or "1", "1"):
                    found = f"A relative figure cannot be in '{own}'."
                    values.refuse_column(name, found, "Give it in a unit such as % or 1e-6.")
                elif says_relative(values, name) or is_relative_unit(own, target):
                    alike = (written == own) & (unit == target) & values.filled(name)
                    rows |= alike
                    factors[alike] = factor(own or "1", "1")
            values.replace(name, values[name] * factors, values.steps[name] * factors)
            values.units[name] = np.where(rows, unit, written)
            relative[name] = rows
            if name not in ("d", "u", "U"):
                values.convert(name, unit, difference=True)
        return relative

    def _own_values(self, values: Values, placed: pd.DataFrame, relative: dict[str, Mask]) -> Array:
        """Return the earlier reference value on today's scale, to which a relative d refers."""
        at = placed["position"].to_numpy(int)
        own = super()._own_values(values, placed, relative)
        typical = self.typical.loc[placed["point_no"], "value"].to_numpy()
        is_relative = relative["d"][at]
        fraction = np.where(is_relative, self.link.scale * values["d"][at], 0.0)
        return np.where(is_relative, own / (1 + fraction), typical)

    def _figures(
        self, values: Values, at: Array, base: Array, relative: dict[str, Mask]
    ) -> dict[str, Array]:
        figures = super()._figures(values, at, base, relative)
        for standard, expanded in _PARTS.items():
            numbers, steps = np.full((2, len(at)), np.nan)
            cells = np.full(len(at), "", object)
            for name in filter(values.__contains__, (expanded, standard)):
                size = (
                    np.where(relative[name][at], np.abs(base), 1.0) / self._k_of(values, name)[at]
                )
                filled = values.filled(name)[at]
                values.refuse(values[name] < 0, name, f"{name} is negative.", "Correct it.")
                numbers = np.where(filled, values[name][at] * size, numbers)
                steps = np.where(filled, values.steps[name][at] * size, steps)
                cells = np.where(filled, values.addresses(name)[at], cells)
            figures |= {standard: numbers, f"{standard}_step": steps, f"{standard}_cell": cells}
        u_cells = values.addresses(next(filter(values.__contains__, UNCERTAINTIES)))
        return figures | {"u_cell": u_cells[at]}

    def _k_of(self, values: Values, name: str) -> Array:
        """Return the coverage factor of a part of u(d) in each row."""
        stated = values.fields[name].header.k
        if stated or name in _PARTS:
            return np.full(len(values), stated or 1.0)
        k = values.get("k", self._coverage(values) or np.nan)
        found = f"{name} is an expanded uncertainty, but has no k."
        values.refuse(values.filled(name) & np.isnan(k), name, found, f"Head it {name} (k=2).")
        return k
