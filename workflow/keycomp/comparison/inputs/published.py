"""Numbers printed elsewhere, from published/, each with the quantity that it claims to be."""

import math
from dataclasses import replace
from pathlib import PurePosixPath
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.config.evaluation import PublishedTable
from keycomp.comparison.inputs.axes import axis_columns
from keycomp.comparison.inputs.names import lab_names
from keycomp.comparison.inputs.points import at_points
from keycomp.comparison.inputs.stated import DEGREE, is_relative_unit, rows_with_axes, says_relative
from keycomp.comparison.units import units_at
from keycomp.core.layout import COMPARISON_FILE, Study
from keycomp.core.names import name_key, suggestion
from keycomp.core.problems import InputError, Place, Problem, Problems, setting_error
from keycomp.reading.columns import join
from keycomp.reading.record.column import InputColumn, Layout
from keycomp.reading.record.table import find_tables
from keycomp.reading.rows.uncertainties import UNCERTAINTY_COLUMNS, UNIT, settle_units
from keycomp.reading.rows.values import Array, Values, read_values
from keycomp.reading.sheets.load import load_input
from keycomp.reading.units import UnitError, convert, factor, same_dimension

QUANTITIES = {
    "deviations": ("d", "u", "U", "En"),
    "reference": ("value", "u", "U", "tau", "chi2", "p", "birge"),
    "link": ("offset", "u", "U", "earlier", "u_earlier", "here", "u_here"),
    "equivalence": ("d", "u", "U", "En", "U_tau"),
    "regional": ("d", "u", "U", "En", "U_tau"),
    "pairwise": ("d", "U", "En"),
}
"""The columns that can be checked, beside `stability.<effect>`."""

_LABS_OF = {name: ["lab"] for name in ("deviations", "equivalence", "regional")}
_LABS_OF["pairwise"] = ["lab", "other"]
_NOTE = InputColumn("note", "text", aliases=("notes", "comment", "comments", "remark", "remarks"))
_LABELS = (InputColumn("lab", "text"), InputColumn("other", "text"), UNIT, _NOTE)
# A printed uncertainty may have been rounded to 0.
_FIGURES = (
    DEGREE,
    InputColumn("value"),
    *(replace(c, positive=False) for c in UNCERTAINTY_COLUMNS),
)
_COLUMNS = {
    **{"point_no": 0, "file": "", "sheet": "", "row": 0, "lab": "", "other": "", "quantity": ""},
    **{"shown": 0.0, "step": 0.0, "factor": 1.0, "zero": 0.0, "unit": "", "table": "", "key": ""},
    "is_relative": False,
}


class _Meaning(NamedTuple):
    """What the numbers of a printed column are: a column of one of our tables, and whose."""

    table: str
    column: str
    lab: str

    @property
    def is_pure(self) -> bool:
        return self.column in ("En", "chi2", "p", "birge")


def read_published(
    study: Study, config: Comparison, labs: set[str], points: pd.DataFrame, problems: Problems
) -> pd.DataFrame | None:
    """Return a row for each number. `shown` × `factor` + `zero` is in the study's units."""
    files = {file.removeprefix("published/"): file for file in study.inputs("published")}
    files = {name: file for name, file in files.items() if not name.lower().endswith(".md")}
    for name in (name for name in config.audit if name not in files):
        found = f"There is no file published/{name}."
        problems.error(Place(COMPARISON_FILE, cell="audit"), found, suggestion(name, files))
    parts, names, axes = [], lab_names(config, labs), axis_columns(config)
    for name, file in files.items():
        settings = config.audit.get(name, PublishedTable())
        # Where the settings say what the columns are, a header such as D may be a laboratory.
        figures = () if settings.quantity or settings.columns else _FIGURES
        layout = Layout((*_LABELS, *axes, *figures), others=InputColumn(""))
        with problems.collecting():
            sheets = load_input(study, file, config.reading, problems)
            tables = find_tables(file, sheets, layout, problems)
            for values in read_values(tables, config.reading, problems):
                rows = rows_with_axes(values, np.ones(len(values), bool), axes)
                placed = at_points(config, rows, points, problems)
                parts += _PrintedTable(config, name, values, names).parts(placed, points)
    return join(parts, _COLUMNS) if parts else None


class _PrintedTable:
    """One table of the file `name` in published/."""

    def __init__(self, config: Comparison, name: str, values: Values, labs: dict[str, str]) -> None:
        self.config, self.name, self.values, self.labs = config, name, values, labs
        self.settings = config.audit.get(name, PublishedTable())

    def parts(self, placed: pd.DataFrame, points: pd.DataFrame) -> list[dict[str, Array]]:
        """Return the rows of the table `published`, one part for each printed column."""
        values, parts = self.values, []
        settle_units(values, values.filled(*values.units), "")
        about = points.set_index("point_no")
        for header in (name for name in values.units if name not in ("k", *self.config.axes)):
            rows = placed[~np.isnan(values[header][placed["position"]])]
            at, here = rows["position"].to_numpy(int), about.loc[rows["point_no"]]
            with values.problems.collecting():
                meaning = self._meaning(header)
                part = {c: rows[c].to_numpy() for c in ("point_no", "file", "sheet", "row")}
                part |= self._whose(header, meaning, at) | self._numbers(header, meaning, at)
                part |= self._conversion(header, meaning, at, here)
                title = self.settings.title or PurePosixPath(self.name).stem
                part |= {"table": title, "key": self.name}
                parts.append({k: np.broadcast_to(x, len(at)) for k, x in part.items()})
        return parts

    def _meaning(self, header: str) -> _Meaning:
        """Follow the settings, or else take the header as a column of the file's namesake."""
        settings, stem = self.settings, PurePosixPath(self.name).stem.casefold()
        if header in settings.columns:
            quantity, _, lab = settings.columns[header].partition(" of ")
        elif settings.quantity:
            quantity, lab = settings.quantity, header
        else:
            table = stem if stem in (*QUANTITIES, "stability") else "equivalence"
            quantity, lab = f"{table}.{header.removesuffix('_rel')}", ""
        table, _, column = quantity.strip().partition(".")
        link = self.config.link
        absent = {"link", "regional"}
        if link:
            absent = set() if link.regional else {"reference", "regional"}
        known = [f"{t}.{c}" for t, each in QUANTITIES.items() if t not in absent for c in each]
        if quantity.strip() not in known and table != "stability":
            written = self.values.fields[header].header.name
            raise setting_error(
                f"audit.{self.name}",
                f"It is not clear what the column '{written}' of published/{self.name} holds.",
                "Say it with quantity or columns. "
                f"There are stability.<effect>, {', '.join(known)}.",
            )
        return _Meaning(table, column, lab.strip())

    def _whose(self, header: str, meaning: _Meaning, at: Array) -> dict[str, Any]:
        """Return the laboratories that the numbers belong to, under the study's names."""
        values, whose = self.values, {}
        place, wanted = values.fields[header].place, _LABS_OF.get(meaning.table, [])
        for column in wanted:
            from_header = meaning.lab and column == wanted[-1]
            if not from_header and column not in values:
                found = "It is not clear whose numbers these are."
                raise InputError(Problem(place, found, f"Add a column '{column}'."))
            written = [meaning.lab] * len(at) if from_header else values[column][at]
            for n, name in zip(at, written, strict=True):
                if name_key(name) not in self.labs:
                    cell = place if from_header else values.place(column, n)
                    fix = suggestion(name, set(self.labs.values()))
                    raise InputError(Problem(cell, f"There is no laboratory '{name}'.", fix))
            whose[column] = np.array([self.labs[name_key(name)] for name in written], object)
        return whose

    def _numbers(self, header: str, meaning: _Meaning, at: Array) -> dict[str, Any]:
        shown, steps = self.values[header][at], self.values.steps[header][at]
        if meaning.column.lower().startswith("u") or meaning.table == "stability":
            steps = np.array(list(map(_step_of_uncertainty, shown, steps)), float)
        return {"quantity": f"{meaning.table}.{meaning.column}", "shown": shown, "step": steps}

    def _conversion(
        self, header: str, meaning: _Meaning, at: Array, points: pd.DataFrame
    ) -> dict[str, Any]:
        """Return what converts each number from its printed unit to that of its point."""
        if meaning.is_pure:
            return {"factor": 1.0, "zero": 0.0, "unit": "", "is_relative": False}
        values, is_value = self.values, meaning.column == "value"
        named_relative = not self.settings.quantity and says_relative(values, header)
        fallback = "1" if named_relative else self.settings.unit or ""
        written = values.units[header]
        if not named_relative:
            written = np.where(written == "", values.get("unit", ""), written)
        own = np.array([units_at(self.config, p)[not is_value] for p in points.to_dict("records")])
        units = np.where(written[at] == "", fallback or own.astype(object), written[at])
        factors, zeros, relative = np.ones(len(at)), np.zeros(len(at)), np.zeros(len(at), bool)
        place, scale = values.fields[header].place, points["scale"].to_numpy(float)
        for unit, target in set(zip(units, own.tolist(), strict=True)):
            alike = (units == unit) & (own == target)
            is_relative = is_relative_unit(unit, target) or (named_relative and target != "1")
            if is_relative and np.isnan(scale[alike]).any():
                found = (
                    f"Numbers in {unit} are relative, but there is nothing for them to refer to."
                )
                raise InputError(Problem(place, found, "Set measurand.relative_to."))
            try:
                size = factor(unit, "1") * scale[alike] if is_relative else factor(unit, target)
            except UnitError as error:
                raise InputError(Problem(place, str(error), "Correct the unit.")) from error
            factors[alike], relative[alike] = size, is_relative
            # Only a value, not a difference, feels the zero of a scale such as °C.
            if is_value and same_dimension(unit, target):
                zeros[alike] = convert(0.0, unit, target)
        return {"factor": factors, "zero": zeros, "unit": units, "is_relative": relative}


def _step_of_uncertainty(u: float, step: float) -> float:
    """Return the last digit of an uncertainty. One printed as 130 has two digits, not three."""
    while step >= 1 and u >= 100 * step and math.fmod(u, 10 * step) == 0:
        step *= 10
    return step
