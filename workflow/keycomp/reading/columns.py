"""Named columns from any spreadsheet of a study."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from keycomp.core.layout import Study
from keycomp.core.problems import Place, Problems
from keycomp.core.settings import Reading
from keycomp.reading.record.column import InputColumn, Layout
from keycomp.reading.record.table import find_tables
from keycomp.reading.remedies import FILL_IN, settle
from keycomp.reading.repeats import label_columns, unread_labels
from keycomp.reading.rows.titles import IN_VALUE_UNIT
from keycomp.reading.rows.uncertainties import settle_units
from keycomp.reading.rows.values import Array, Values, read_values, same_unit
from keycomp.reading.sheets.grid import letters
from keycomp.reading.sheets.load import load_input

__all__ = ["InputColumn", "join", "place", "read_columns", "sources"]

_SOURCE = ("file", "sheet", "row")


def read_columns(
    study: Study,
    relative: str,
    columns: Iterable[InputColumn],
    reading: Reading,
    problems: Problems,
    *,
    others: InputColumn | None = None,
    with_unread: bool = False,
) -> pd.DataFrame:
    """Return the columns of a file, with `<name>_step` for numbers, `file`, `sheet` and `row`.

    A row with a bad cell goes to `problems` and not into the result. `others` is the pattern for
    every further header. `attrs["units"]` has the unit of each column as the file gives it.

    `with_unread` adds the columns that `refuse_unlike_repeats` looks at.
    """
    layout = Layout(tuple(columns), others=others)
    parts, units, origins = [], dict[str, str](), {}
    with problems.collecting():
        sheets = load_input(study, relative, reading, problems)
        tables = find_tables(relative, sheets, layout, problems)
        for values in read_values(tables, reading, problems):
            parts.append(_good_rows(values, units, with_unread))
            origins[relative, values.sheet.name] = {
                name: letters(field.index) for name, field in values.fields.items() if field.index
            }
    expected = [c for c in layout.columns if c.required or any(c.name in part for part in parts)]
    expected += [c for table in parts for c in _others(table, layout)]
    frame = join(parts, _defaults(expected) | label_columns(parts))
    frame.attrs = {"units": units, "letters": origins}
    return frame


def place(row: Any, table: pd.DataFrame, name: str) -> Place:
    """Return the cell that gave a value in a row of `read_columns`, or at least its row."""
    column = table.attrs.get("letters", {}).get((row.file, row.sheet), {}).get(name)
    return Place(row.file, row.sheet, f"{column or 'row '}{row.row}")


def sources(values: Values) -> dict[str, Array]:
    """Return the columns `file`, `sheet` and `row`."""
    return {
        "file": np.full(len(values), values.sheet.file, object),
        "sheet": np.full(len(values), values.sheet.name, object),
        "row": np.array(values.rows, int),
    }


def keep_one_unit(values: Values, name: str, known: dict[str, str]) -> None:
    """Refuse a second unit for a condition, since its setting is in the unit of the column."""
    for unit in filter(None, dict.fromkeys(values.units[name])):
        if not same_unit(first := known.setdefault(name, unit), unit):
            found = f"{name} is in '{unit}' here, but in '{first}' elsewhere."
            advice = "Give the unit of its setting for each file, or once for the pattern '*'."
            fix = "Give it in the unit of its setting in every file."
            values.refuse_column(name, found, fix, settle(advice, units={name: FILL_IN}))


def join(parts: list[dict[str, Array]], defaults: dict[str, Any]) -> pd.DataFrame:
    """Return the parts one under another, with the columns, types and fillers of `defaults`."""
    columns = {}
    for name, default in defaults.items():
        is_text = isinstance(default, str)
        kind = object if is_text else type(default)
        pieces = [p[name] if name in p else np.full(len(p["row"]), default, kind) for p in parts]
        cells = np.concatenate([np.empty(0, kind), *pieces])
        columns[name] = pd.Series(cells, dtype="str" if is_text else kind)
    return pd.DataFrame(columns)


def _good_rows(values: Values, units: dict[str, str], with_unread: bool) -> dict[str, Array]:
    part, rows = {}, np.ones(len(values), bool)
    targets = {name: _unit(field.column, values) for name, field in values.fields.items()}
    own = (targets[name] for name in IN_VALUE_UNIT if targets.get(name) is not None)
    if (unit := next(own, None)) is not None:
        settle_units(values, rows, unit)
    for name, field in values.fields.items():
        column = field.column
        if name in _SOURCE:
            values.refuse_column(name, f"A column cannot be named '{name}'.", "Rename it.")
        if name == "u" and (field.header.k not in (None, 1) or field.header.expanded):
            found = "This must be a standard uncertainty, but is marked as an expanded one."
            values.refuse_column(name, found, "Divide it by k, and remove the mark.")
        if column.required and not column.blank:
            values.require(name)
        if column.kind == "number":
            written = next(filter(None, values.units[name]), field.header.unit)
            first = units.setdefault(name, written)
            values.convert(name, first if column.unit is None else targets[name], column.difference)
            part[f"{name}_step"] = values.steps[name]
        else:
            units.setdefault(name, field.header.unit)
        part[name] = values[name]
    part |= sources(values) | (unread_labels(values) if with_unread else {})
    return {name: cells[~values.bad] for name, cells in part.items()}


def _unit(column: InputColumn, values: Values) -> Any:
    return column.unit(values) if callable(column.unit) else column.unit


def _others(part: dict[str, Array], layout: Layout) -> list[InputColumn]:
    if layout.others is None:
        return []
    known = {*_SOURCE, *(column.name for column in layout.columns), *(f"{n}_step" for n in part)}
    return [InputColumn(name, layout.others.kind) for name in part if name not in known]


def _defaults(columns: list[InputColumn]) -> dict[str, Any]:
    empty = {"number": np.nan, "text": "", "date": "", "flag": False}
    steps = {f"{column.name}_step": np.nan for column in columns if column.kind == "number"}
    return {c.name: empty[c.kind] for c in columns} | steps | {"file": "", "sheet": "", "row": 0}
