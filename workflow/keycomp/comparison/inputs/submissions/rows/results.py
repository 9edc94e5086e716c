"""The columns of results, and which rows hold one."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from keycomp.core.problems import MINOR, SERIOUS, Problems
from keycomp.core.settings import Reading
from keycomp.reading.columns import sources
from keycomp.reading.record.fields import FoundTable
from keycomp.reading.remedies import settle
from keycomp.reading.rows.uncertainties import (
    UNCERTAINTIES,
    repeatability,
    standard_uncertainty,
)
from keycomp.reading.rows.values import Array, Mask, Values, read_values
from keycomp.reading.sheets.cell import Cell, Fault, as_text, quote

_OF_NOTHING = re.compile(r"#¡?(DIV/0|NUM|ZAHL|NOMBRE)!")  # the mean or median of empty cells


def measured(
    tables: list[FoundTable], reading: Reading, problems: Problems
) -> list[tuple[Values, Mask]]:
    """Return each table of a file with its rows that have a result, and report the gaps."""
    uses = Counter((id(t.rows), field.index) for t in tables for field in t.fields)
    # An uncertainty that serves several values does not show that each was measured.
    own = [
        [
            field.column.name
            for field in table.fields
            if field.column.name in UNCERTAINTIES and field.index
            if uses[id(table.rows), field.index] == 1
        ]
        for table in tables
    ]
    read = read_values(list(map(_with_gaps, tables, own)), reading, problems)
    pairs = [(t, t.filled("value", "reading", *names)) for t, names in zip(read, own, strict=True)]
    filled = {id(values.sheet) for values, rows in pairs if rows.any()}
    for values, rows in pairs:
        if id(values.sheet) not in filled:
            found = "The table has no results yet."
            problems.warn(values.sheet.place(), found, "Put the filled-in file in its place.")
            continue
        _warn_of_odd_cycles(values, rows)
        for position in np.flatnonzero(~rows).tolist():
            place = values.place(value_column(values), position)
            found = "There is no result here, so the point counts as not measured."
            remedy = settle("If it was measured, ask the laboratory for it.")
            problems.warn(place, found, "Fill it in if it was measured.", MINOR, remedy=remedy)
    return [(values, rows) for values, rows in pairs if rows.any()]


def result_parts(
    values: Values, rows: Mask, unit: Array, scale: Callable[[], Array], k: float | None
) -> dict[str, Array]:
    """Return what goes with each value: its uncertainties, counts, inclusion and source.

    `scale` gives what a relative uncertainty refers to. `k` serves a U that has none.
    """
    u, step = standard_uncertainty(values, rows, unit, scale, k)
    part = {"u": u, "u_step": step, "u_repeat": repeatability(values, unit, u, scale)}
    for name in filter(values.__contains__, ("readings", "dof")):
        values.convert(name, "1", difference=True)
    count = values.get("readings", 1.0)
    odd = (count % 1 > 0) | (count > 1e9)
    values.refuse(odd, "readings", "This is no count.", "Give the number of readings averaged.")
    part["readings"] = np.where(odd | np.isnan(count), 1, count).astype(int)
    part |= {"dof": values.get("dof", np.nan), "included": _inclusion(values, rows)}
    return part | {"cell": values.addresses(value_column(values))} | sources(values)


def _inclusion(values: Values, rows: Mask) -> Mask:
    """Return which rows may enter the reference value, by the columns `included` and `excluded`."""
    is_set = np.zeros(len(values), bool)
    if "included" in values and "excluded" in values:
        is_set[list(values.fields["included"].overruled)] = True
        both = values.filled("included") & values.filled("excluded") & ~is_set
        clash = both & (values["included"] == values["excluded"])
        values.refuse(clash, "excluded", "This contradicts the column included.", "Keep one.")
    ticked = values.filled("included")
    # In a column with nothing but yes, an empty cell looks like a no.
    if ticked.any() and values.fields["included"].index and values["included"][ticked].all():
        for position in np.flatnonzero(rows & ~ticked).tolist():
            found = "This cell is empty, so the result is included."
            place = values.place("included", position)
            remedy = settle("If an empty cell means no:", set={"included": "no"})
            values.problems.warn(place, found, "Write yes or no.", remedy=remedy)
    included: Mask = values.get("included", True) & (is_set | ~values.get("excluded", False))
    return included


def value_column(values: Values) -> str:
    return "value" if "value" in values else "reading"


def _warn_of_odd_cycles(values: Values, rows: Mask) -> None:
    """Warn of a word among numbered cycles, which probably sums them up in some language."""
    cycles = values.get("cycle", "")
    words = {name for name in set(cycles) if name and not re.search(r"\d", name)}
    if words and {"1", "2"} <= set(cycles):
        for position in (n for n in np.flatnonzero(rows).tolist() if cycles[n] in words):
            shown = quote(cycles[position])
            found = f"{shown} was read as one more cycle, and averaged with the numbered ones."
            fix = "Delete the row if it sums up others."
            area = values.sheet.area([values.rows[position]])
            remedy = settle("If the row sums up others, ignore it.", ignore=[area])
            place = values.place("cycle", position)
            values.problems.warn(place, found, fix, SERIOUS, fix, shown, remedy)


def _with_gaps(table: FoundTable, uncertainties: list[str]) -> FoundTable:
    """Empty each row that shows #DIV/0!, as a form does for the mean of no readings."""
    cells = {field.column.name: field.cells for field in table.fields}
    gaps = {
        n
        for n, cell in enumerate(cells.get("value", ()))
        if _is_of_nothing(cell)
        if all(_is_void(cells[name][n]) for name in uncertainties)
    }
    if not gaps:
        return table
    fields = [
        field
        if field.column.kind != "number" or not field.index
        else replace(field, cells=[None if n in gaps else c for n, c in enumerate(field.cells)])
        for field in table.fields
    ]
    return replace(table, fields=fields)


def _is_of_nothing(cell: Cell | None) -> bool:
    text = cell.found if isinstance(cell, Fault) else cell
    return isinstance(text, str) and "#" in text and bool(_OF_NOTHING.search(text))


def _is_void(cell: Cell | None) -> bool:
    return cell is None or _is_of_nothing(cell) or not as_text(cell).strip("0.,#")
