"""One table of results outside any study, in the units that it names itself."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from keycomp.comparison.inputs.submissions.identity import (
    one_point,
    one_spelling,
    point_key,
    refuse_duplicates,
)
from keycomp.comparison.inputs.submissions.results import (
    COMMON_COLUMNS,
    LAB,
    inclusion,
    measured,
)
from keycomp.core.problems import Place, Problems
from keycomp.core.settings import Reading
from keycomp.reading.columns import join, sources
from keycomp.reading.sheets.column import Column, Layout
from keycomp.reading.sheets.load import load_sheets
from keycomp.reading.sheets.table import find_tables
from keycomp.reading.sheets.values import Array, Mask, Values
from keycomp.reading.uncertainties import UNCERTAINTIES, settle_units, standard_uncertainty

_REPEATS = ("run", "date", "direction", "cycle")
_LAYOUT = Layout(
    (
        *(Column(name, "text") for name in ("point", *_REPEATS)),
        LAB,
        Column("value", required=True),
        *COMMON_COLUMNS,
    ),
    (UNCERTAINTIES,),
)
_COLUMNS: dict[str, Any] = {
    **{"point": "", "lab": "", "value": np.nan, "u": np.nan, "unit": ""},
    **dict.fromkeys(_REPEATS, ""),
    **{"dof": np.nan, "included": True, "file": "", "sheet": "", "row": 0, "cell": ""},
}


def read_results(path: Path, problems: Problems, reading: Reading | None = None) -> pd.DataFrame:
    """One row for each point and laboratory, in the unit of the point's first value.

    `point` and `unit` are "" where the file has none, and `u` is a standard uncertainty.
    """
    reading, file = reading or Reading(), str(path)
    parts, units = [], dict[str, str]()
    with problems.collecting() as found:
        sheets = load_sheets(path, file, reading, found)
        tables = find_tables(file, sheets, _LAYOUT, found)
        for values, rows in measured(tables, reading, found):
            parts.append(_results(values, rows, units, reading.k))
        if not found.errors and not any(len(part["row"]) for part in parts):
            found.error(Place(file), "There is no result.", "Put the results under the header.")
    table = join(parts, _COLUMNS)
    table["lab"] = one_spelling(table["lab"], {})
    table["point"] = one_point(table, "point", [])
    with problems.collecting() as found:
        fix = f"Tell points apart by a column 'point', or repeats by {', '.join(_REPEATS)}."
        table = refuse_duplicates(table, ["point", "lab", *_REPEATS], fix, found)
        return _averaged(table.drop(columns=list(_REPEATS)), found)


def _averaged(table: pd.DataFrame, problems: Problems) -> pd.DataFrame:
    """A laboratory's repeats are fully correlated, so the u of their mean is their mean u."""
    groups = table.groupby(["point", "lab"], sort=False)
    for row in table[groups["included"].transform("any") & ~table["included"]].itertuples():
        found = f"Only some of the rows of {row.lab} are marked as not included."
        problems.error(Place(row.file, row.sheet, row.cell), found, "Mark all or none.")
    means = {name: groups[name].transform("mean") for name in ("value", "u")}
    table = table.assign(**means, dof=groups["dof"].transform("min"))
    return table.drop_duplicates(["point", "lab"], ignore_index=True)


def _results(
    values: Values, rows: Mask, units: dict[str, str], k: float | None
) -> dict[str, Array]:
    """`units` has the unit of each point so far."""
    settle_units(values, rows, "")
    for name in filter(values.__contains__, ("lab", "value", "point")):
        values.require(name, rows)
    points, stated = values.get("point", ""), values.units["value"]
    keys = [point_key(point) for point in points]
    for n in np.flatnonzero(rows).tolist():
        units.setdefault(keys[n], stated[n])
    unit = np.array([units.get(key, "") for key in keys], object)
    found = "Some values at this point have a unit, and some have none."
    values.refuse(rows & ((stated == "") != (unit == "")), "value", found, "Give each a unit.")
    for name in filter(values.__contains__, ("u", "U")):
        values.give_units(name, stated)
    values.convert("value", unit, difference=None)
    u, _ = standard_uncertainty(values, rows, unit, lambda: abs(values["value"]), k)
    part = {name: values.get(name, _COLUMNS[name]) for name in ("lab", "value", "dof", *_REPEATS)}
    part["included"] = inclusion(values, rows)
    part |= {"point": points, "u": u, "unit": unit, "cell": values.addresses("value")}
    return {name: cells[rows & ~values.bad] for name, cells in (part | sources(values)).items()}
