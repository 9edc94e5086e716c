"""One table of results outside any study, read and averaged by the rules of a submission."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from keycomp.comparison.analysis.runs import reading_weights
from keycomp.comparison.inputs.mistakes.impossible import check_possible
from keycomp.comparison.inputs.submissions.checks.identity import (
    one_point,
    one_spelling,
    point_key,
    refuse_duplicates,
)
from keycomp.comparison.inputs.submissions.checks.spellings import (
    warn_of_marked_labels,
    warn_of_names,
)
from keycomp.comparison.inputs.submissions.layout import DEFAULTS, LAB, OPTIONAL
from keycomp.comparison.inputs.submissions.rows.results import measured, result_parts
from keycomp.core.problems import Place, Problems
from keycomp.core.settings import Reading
from keycomp.reading.columns import join
from keycomp.reading.record.column import InputColumn, Layout
from keycomp.reading.record.table import find_tables
from keycomp.reading.repeats import label_columns, refuse_unlike_repeats, unread_labels
from keycomp.reading.rows.uncertainties import UNCERTAINTIES, settle_units
from keycomp.reading.rows.values import Array, Mask, Values
from keycomp.reading.sheets.grid import Sheet, sheet_of
from keycomp.reading.sheets.load import load_sheets
from keycomp.single_table.angles import on_one_branch

_REPEATS = ("run", "date", "direction", "cycle")
_OF_STUDIES = ("artefact", "sensor", "temperature", "derived")
_LAYOUT = Layout(
    (
        InputColumn("point", "text", aliases=("analyte", "element", "measurand")),
        LAB,
        InputColumn("value", required=True),
        # A date only tells runs apart here, so it may be written in any way.
        InputColumn("date", "text"),
        *(column for column in OPTIONAL if column.name not in ("date", *_OF_STUDIES)),
    ),
    (UNCERTAINTIES,),
)
_AS_READ = {
    "point": "",
    "lab": "",
    **{name: DEFAULTS[name] for name in ("value", "u_repeat", "readings", "dof", *_REPEATS)},
}
_COLUMNS: dict[str, Any] = {
    **{**_AS_READ, "u": np.nan, "unit": "", "included": True},
    **{"file": "", "sheet": "", "row": 0, "cell": ""},
}
_AS_POINTS = "If they are of different things, name those in a column 'point'; if not, in 'run'."
_TELL_APART = f"Tell points apart by a column 'point', or repeats by {', '.join(_REPEATS)}."


def read_results(path: Path, problems: Problems, reading: Reading | None = None) -> pd.DataFrame:
    """Return one row for each point and laboratory, in the unit of the point's first value.

    `point` and `unit` are "" where the table has none. `u` is the standard uncertainty of the
    value, and `u_lab` that of one of the readings behind it.
    """
    reading, file = reading or Reading(), str(path)
    return _results(file, load_sheets(path, file, reading, problems), reading, problems)


def results_of(
    name: str,
    header: Sequence[object],
    rows: Iterable[Sequence[object]],
    problems: Problems,
    labels: tuple[Callable[[int], str], Callable[[int], str]],
) -> pd.DataFrame:
    """Return the results of a table in memory. `labels` name a column and a row, from 0."""

    def name_cell(row: int, column: int) -> str:
        names = [labels[0](column - 1) if column else "", labels[1](row - 2) if row > 1 else ""]
        return ", ".join(filter(None, names))

    sheet, found = replace(sheet_of(name, header, rows), name_cell=name_cell), Problems()
    table = _results(name, [sheet], Reading(decimal="point"), found)
    # The checks of finished rows know only the number of a row.
    numbers = {f"row {row}": row for row in sheet.rows} if found.each() else {}
    problems.extend(
        replace(problem, place=sheet.place(numbers[problem.place.cell]))
        if problem.place.cell in numbers
        else problem
        for problem in found.each()
    )
    return table


def _results(file: str, sheets: list[Sheet], reading: Reading, problems: Problems) -> pd.DataFrame:
    parts, units = [], dict[str, str]()
    with problems.collecting():
        tables = find_tables(file, sheets, _LAYOUT, problems)
        for values, rows in measured(tables, reading, problems):
            parts.append(_readings(values, rows, units, reading.k))
    if not problems.errors and not any(len(part["row"]) for part in parts):
        problems.error(Place(file), "There is no result.", "Put the results under the header.")
    table = join(parts, _COLUMNS | label_columns(parts))
    table["lab"] = one_spelling(table["lab"], {})
    table["point"] = one_point(table, "point", [])
    # Repeats are compared and averaged below, and may lie on both sides of the cut themselves.
    table["value"] = on_one_branch(table, problems)
    warn_of_names(table, problems)
    warn_of_marked_labels(table, ["point", "run", "direction"], problems)
    table = refuse_unlike_repeats(table, ["point", "lab"], _AS_POINTS, problems)
    table = refuse_duplicates(table, ["point", "lab", *_REPEATS], _TELL_APART, problems)
    _refuse_partly_included(table, problems)
    check_possible(table, problems)
    return _averaged(table)


def _readings(
    values: Values, rows: Mask, units: dict[str, str], k: float | None
) -> dict[str, Array]:
    """Return the good ones of a table's rows. `units` has the unit of each point so far."""
    settle_units(values, rows, "")
    for name in filter(values.__contains__, ("lab", "value", "point")):
        values.require(name, rows)
    stated = values.units["value"]
    keys = list(map(cache(point_key), values.get("point", "")))
    for n in np.flatnonzero(rows).tolist():
        units.setdefault(keys[n], stated[n])
    unit = np.array([units.get(key, "") for key in keys], object)
    found = "Some values at this point have a unit, and some have none."
    values.refuse(rows & ((stated == "") != (unit == "")), "value", found, "Give each a unit.")
    for name in filter(values.__contains__, ("u", "U", "u_repeat")):
        values.give_units(name, stated)
    values.convert("value", unit, difference=None)
    part = {name: values.get(name, "") for name in ("point", "lab", *_REPEATS)}
    part |= result_parts(values, rows, unit, lambda: abs(values["value"]), k)
    part |= {"value": values["value"], "unit": unit} | unread_labels(values)
    return {name: cells[rows & ~values.bad] for name, cells in part.items()}


def _refuse_partly_included(table: pd.DataFrame, problems: Problems) -> None:
    some = table.groupby(["point", "lab"])["included"].transform("any")
    for row in table[some & ~table["included"]].itertuples():
        name = f"{row.lab} {row.run or row.date or 2}"
        problems.error(
            Place(row.file, row.sheet, row.cell),
            f"The rows of {row.lab} make one result, but only some of them are included.",
            f"Give this result a name of its own, such as '{name}', or mark all its rows alike.",
        )


def _averaged(rows: pd.DataFrame) -> pd.DataFrame:
    """Average the repeats. Runs count equally, as do directions. Only repeatability shrinks."""
    result = rows.groupby(["point", "lab"], sort=False).ngroup()
    run_no = rows.groupby([result, rows["run"].where(rows["run"] != "", rows["date"])]).ngroup()
    directed = (rows["direction"] != "").groupby(run_no).transform("all")
    runs = rows.assign(run_no=run_no, direction=rows["direction"].where(directed, ""))
    weights = reading_weights(runs) / run_no.groupby(result).transform("nunique")
    random = rows["u_repeat"].fillna(0.0)
    parts = {
        "value": weights * rows["value"],
        "u_lab": weights * rows["u"],
        "systematic": weights * rows["u"] * np.sqrt(1 - (random / rows["u"]).clip(upper=1) ** 2),
        "random": (weights * random) ** 2 / rows["readings"],
    }
    sums = pd.DataFrame(parts).groupby(result).sum()
    first = rows.loc[~result.duplicated(), ["point", "lab", "unit", "included", "file", "row"]]
    return first.reset_index(drop=True).assign(
        value=sums["value"],
        u=np.hypot(sums["systematic"], np.sqrt(sums["random"])),
        u_lab=sums["u_lab"],
        dof=rows["dof"].groupby(result).min(),
    )
