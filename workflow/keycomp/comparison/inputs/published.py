"""Numbers printed elsewhere, from published/, each with the quantity that it claims to be."""

import math
from pathlib import PurePosixPath
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.config.evaluation import PublishedTable
from keycomp.comparison.inputs.axes import axis_columns
from keycomp.comparison.inputs.names import lab_names
from keycomp.comparison.inputs.points import at_points
from keycomp.comparison.units import units_at
from keycomp.core.layout import COMPARISON_FILE, Study
from keycomp.core.names import name_key, suggestion
from keycomp.core.problems import InputError, Place, Problem, Problems, setting_error
from keycomp.reading.columns import Column, join, read_columns
from keycomp.reading.sheets.values import Array
from keycomp.reading.units import UnitError, convert, factor, is_dimensionless, same_dimension

QUANTITIES = {
    "deviations": ("d", "u", "U", "En"),
    "reference": ("value", "u", "U", "tau", "chi2", "p", "birge"),
    "link": ("offset", "u", "U", "earlier", "u_earlier", "here", "u_here"),
    "equivalence": ("d", "u", "U", "En"),
    "pairwise": ("d", "U", "En"),
}
"""What can be checked, beside `stability.<effect>`."""

LAB_COLUMNS = {"deviations": ["lab"], "equivalence": ["lab"], "pairwise": ["lab", "other"]}

_COLUMNS = {
    **{"point_no": 0, "file": "", "sheet": "", "row": 0, "lab": "", "other": "", "quantity": ""},
    **{"shown": 0.0, "step": 0.0, "factor": 1.0, "zero": 0.0, "unit": "", "table": "", "key": ""},
}


class _Meaning(NamedTuple):
    table: str
    column: str
    lab: str

    @property
    def is_pure(self) -> bool:
        return self.column in ("En", "chi2", "p", "birge")


def read_published(
    study: Study, config: Comparison, labs: set[str], points: pd.DataFrame, problems: Problems
) -> pd.DataFrame | None:
    """One row a number. `shown` × `factor` + `zero` is in the units of comparison.yaml."""
    files = {file.removeprefix("published/"): file for file in study.inputs("published")}
    files = {name: file for name, file in files.items() if not name.lower().endswith(".md")}
    for name in (name for name in config.audit if name not in files):
        found = f"There is no file published/{name}."
        problems.error(Place(COMPARISON_FILE, cell="audit"), found, suggestion(name, files))
    columns = [Column("lab", "text"), Column("other", "text"), *axis_columns(config)]
    names = lab_names(config, labs)
    units_of = {point["point_no"]: units_at(config, point) for _, point in points.iterrows()}
    parts, scales = [], points.set_index("point_no")["scale"]
    for name, file in files.items():
        table = read_columns(study, file, columns, config.reading, problems, others=Column(""))
        units = table.attrs["units"]
        headers = [h for h in table if f"{h}_step" in table and h not in config.axes]
        table.attrs = {}  # pandas would copy them in every step
        cells = {c: x.to_numpy() for c, x in at_points(config, table, points, problems).items()}
        cells["scale"] = scales.loc[cells["point_no"]].to_numpy()
        settings = config.audit.get(name, PublishedTable())
        for header in headers:
            with problems.collecting():
                meaning = _meaning(config, name, header, settings)
                rows = {column: x[~np.isnan(cells[header])] for column, x in cells.items()}
                place = Place(file, cell=f"column '{header}'")
                part = _numbers(rows, header, meaning, names, place)
                own = [units_of[number][meaning.column != "value"] for number in rows["point_no"]]
                unit = units[header] or settings.unit or ""
                part |= _conversion(meaning, unit, own, rows["scale"], file)
                part |= {"table": settings.title or PurePosixPath(name).stem, "key": name}
                parts.append({k: np.broadcast_to(x, len(own)) for k, x in part.items()})
    return join(parts, _COLUMNS) if parts else None


def _meaning(config: Comparison, file: str, header: str, settings: PublishedTable) -> _Meaning:
    """From the settings; else the header is a column of the table that the file is named after."""
    stem = PurePosixPath(file).stem.casefold()
    if header in settings.columns:
        quantity, _, lab = settings.columns[header].partition(" of ")
    elif settings.quantity:
        quantity, lab = settings.quantity, header
    else:
        quantity, lab = (
            f"{stem if stem in (*QUANTITIES, 'stability') else 'equivalence'}.{header}",
            "",
        )
    table, _, column = quantity.strip().partition(".")
    absent = "reference" if config.link else "link"
    known = [f"{t}.{c}" for t, columns in QUANTITIES.items() if t != absent for c in columns]
    if quantity.strip() not in known and table != "stability":
        raise setting_error(
            f"audit.{file}",
            f"It is not clear what the column '{header}' of published/{file} holds.",
            f"Say it with quantity or columns. There are stability.<effect>, {', '.join(known)}.",
        )
    return _Meaning(table, column, lab.strip())


def _numbers(
    rows: dict[str, Array], header: str, meaning: _Meaning, names: dict[str, str], place: Place
) -> dict[str, Any]:
    part: dict[str, Any] = {column: rows[column] for column in ("point_no", "file", "sheet", "row")}
    wanted = LAB_COLUMNS.get(meaning.table, [])
    for column in wanted:
        from_header = meaning.lab and column == wanted[-1]
        if not from_header and column not in rows:
            raise InputError(
                Problem(place, "Whose numbers are these?", f"Add a column '{column}'.")
            )
        written = [meaning.lab] * len(rows["row"]) if from_header else rows[column]
        for name in (name for name in written if name_key(name) not in names):
            found = f"There is no laboratory '{name}'."
            raise InputError(Problem(place, found, suggestion(name, set(names.values()))))
        part[column] = [names[name_key(name)] for name in written]
    steps: Any = rows[f"{header}_step"]
    if meaning.column.lower().startswith("u") or meaning.table == "stability":
        steps = list(map(_step_of_uncertainty, rows[header], steps))
    quantity = f"{meaning.table}.{meaning.column}"
    return part | {"quantity": quantity, "shown": rows[header], "step": steps}


def _conversion(
    meaning: _Meaning, unit: str, own: list[str], scale: Array, file: str
) -> dict[str, Any]:
    """From the printed unit to that of each row's point."""
    factors, zeros = np.ones(len(own)), np.zeros(len(own))
    for each in set(own) if unit and not meaning.is_pure else ():
        alike = np.array(own) == each
        factors[alike] = _factor(unit, each, scale[alike], file)
        # Only a value, not a difference, feels the zero of a scale such as °C.
        if meaning.column == "value" and same_dimension(unit, each):
            zeros[alike] = convert(0.0, unit, each)
    return {"factor": factors, "zero": zeros, "unit": "" if meaning.is_pure else unit or own}


def _step_of_uncertainty(u: float, step: float) -> float:
    """An uncertainty printed as 130 has two digits, not three."""
    while step >= 1 and u >= 100 * step and math.fmod(u, 10 * step) == 0:
        step *= 10
    return step


def _factor(unit: str, own: str, scale: Array, file: str) -> float | Array:
    try:
        if same_dimension(unit, own) or not is_dimensionless(unit):
            return factor(unit, own)
    except UnitError as error:
        raise InputError(Problem(Place(file), str(error), "Correct the unit.")) from error
    if np.isnan(scale).any():
        found = f"Numbers in {unit} are relative, but there is nothing for them to refer to."
        raise InputError(Problem(Place(file), found, "Set measurand.relative_to."))
    return factor(unit, "1") * scale
