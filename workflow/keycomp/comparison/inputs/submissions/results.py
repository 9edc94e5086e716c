"""The columns of results, and which rows hold one."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from keycomp.core.problems import MINOR, SERIOUS, Problems
from keycomp.core.settings import Reading
from keycomp.reading.sheets.column import Column
from keycomp.reading.sheets.fields import Table
from keycomp.reading.sheets.grid import Cell, Fault, as_text, quote
from keycomp.reading.sheets.values import Mask, Values, read_values
from keycomp.reading.uncertainties import UNCERTAINTIES, UNCERTAINTY_COLUMNS, UNIT

LAB = Column(
    "lab", "text", required=True, aliases=("laboratory", "participant", "institute", "NMI")
)
COMMON_COLUMNS = (
    *UNCERTAINTY_COLUMNS,
    UNIT,
    Column("dof", positive=True, infinite=True, aliases=("degrees of freedom",)),
    Column("included", "flag", aliases=("include",)),
    Column("excluded", "flag"),
)
_OF_NOTHING = re.compile(r"#¡?(DIV/0|NUM|ZAHL|NOMBRE)!")  # the mean or median of empty cells


def measured(
    tables: list[Table], reading: Reading, problems: Problems
) -> list[tuple[Values, Mask]]:
    """Each table of a file that has results, with their rows. The others are reported as gaps."""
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
            problems.warn(place, found, "Fill it in if it was measured.", MINOR)
    return [(values, rows) for values, rows in pairs if rows.any()]


def inclusion(values: Values, rows: Mask) -> Mask:
    """Which rows may enter the reference value, by the columns `included` and `excluded`."""
    if "included" in values and "excluded" in values:
        both = values.filled("included") & values.filled("excluded")
        clash = both & (values["included"] == values["excluded"])
        values.refuse(clash, "excluded", "This contradicts the column included.", "Keep one.")
    ticked = values.filled("included")
    # In a column with nothing but yes, an empty cell looks like a no.
    if ticked.any() and values["included"][ticked].all():
        for position in np.flatnonzero(rows & ~ticked).tolist():
            found = "This cell is empty, so the result is included."
            values.problems.warn(values.place("included", position), found, "Write yes or no.")
    included: Mask = values.get("included", True) & ~values.get("excluded", False)
    return included


def value_column(values: Values) -> str:
    return "value" if "value" in values else "reading"


def _warn_of_odd_cycles(values: Values, rows: Mask) -> None:
    """A word among numbered cycles is likely to sum them up, in whichever language."""
    cycles = values.get("cycle", "")
    words = {name for name in set(cycles) if name and not re.search(r"\d", name)}
    if words and {"1", "2"} <= set(cycles):
        for position in (n for n in np.flatnonzero(rows).tolist() if cycles[n] in words):
            shown = quote(cycles[position])
            found = f"{shown} was read as one more cycle, and averaged with the numbered ones."
            fix = "Delete the row if it sums up others."
            values.problems.warn(values.place("cycle", position), found, fix, SERIOUS, fix, shown)


def _with_gaps(table: Table, uncertainties: list[str]) -> Table:
    """A form shows #DIV/0! for the mean of a row that was left empty. That row is a gap."""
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
