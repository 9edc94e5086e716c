"""Notes among the results that give the rows below them, or the marked ones, another unit."""

import numpy as np

from keycomp.core.problems import SERIOUS
from keycomp.reading.headers import bare_unit
from keycomp.reading.record.result_rows import is_unit_cell
from keycomp.reading.rows.footnotes import (
    for_some_rows,
    governing,
    is_footer,
    is_of_equipment,
    note_remedy,
)
from keycomp.reading.rows.values import Mask, Values
from keycomp.reading.sheets.cell import as_text
from keycomp.reading.units import same_dimension, same_unit


def report_unit_changes(values: Values, mentions: dict[int, str], names: list[str]) -> None:
    """Report each note, or row of units, below the header that has another unit than its rows.

    `mentions` has the unit that each note names, and `names` are the columns in the value's unit.
    It is an error if the note is clearly about some of the results.
    """
    said = {
        row: own
        for row in values.table.notes
        if row > values.table.header
        if (own := _units_in_columns(values, row) or _like(values, names, mentions.get(row, "")))
    }
    clear = {row for row in for_some_rows(values, said) if not is_of_equipment(values, row)}
    notes = governing(values, clear)
    for row, units in said.items():
        rows = notes == row if row in clear else np.ones(len(values), bool)
        units = _of_marked_cells(values, units, rows) if is_footer(values, row) else units
        is_settled = row not in clear and has_part_units(values)
        if is_settled or not (found := _difference(values, units, rows, row in mentions)):
            continue
        place, fix = values.sheet.place(row), "Keep one of the two units."
        if row in clear:
            values.problems.error(
                place, found, fix, note_remedy(values, row, {"units": units}, rows)
            )
            values.bad |= rows
        else:
            remedy = note_remedy(values, row, {"units": units})
            values.problems.warn(place, found, fix, SERIOUS, remedy=remedy)


def has_part_units(values: Values) -> bool:
    """Tell whether the pilot has said which rows of a table have another unit."""
    return any(field.units for field in values.fields.values())


def _difference(values: Values, units: dict[str, str], rows: Mask, is_in_words: bool) -> str:
    """Return how these rows differ from the units of a note, or "" if they do not."""
    for name, unit in units.items():
        own = rows & values.filled(name)
        own[list(values.fields[name].units)] = False
        # A bare number gets its unit from a title, but not from a row of units.
        for stated in sorted(set(values.units[name][own]) - ({""} if is_in_words else set())):
            if not same_unit(stated, unit):
                read = f"was read in '{stated}'" if stated else "has none above it"
                return f"This note gives the unit '{unit}', but {name} {read}."
    return ""


def _of_marked_cells(values: Values, units: dict[str, str], rows: Mask) -> dict[str, str]:
    """Return the units of only the uncertainty, if that bears a mark and the value does not."""
    numbers = set(np.array(values.rows)[rows].tolist())
    marked = {name for name in units if numbers.intersection(values.fields[name].written)}
    is_of_row = not marked or "value" in marked
    return {name: unit for name, unit in units.items() if is_of_row or name in marked}


def _like(values: Values, names: list[str], unit: str) -> dict[str, str]:
    """Return the unit for each of these columns that has its dimension, unless another has it."""
    others = (own[0] for name, own in values.units.items() if name not in names and len(own))
    if not unit or any(own and same_unit(own, unit) for own in others):
        return {}
    return {name: unit for name in names if same_dimension(values.units[name][0] or unit, unit)}


def _units_in_columns(values: Values, row: int) -> dict[str, str]:
    """Return the units of a row that has one under each of several columns."""
    cells = values.sheet.rows[row]
    texts = {name: as_text(cells.get(values.fields[name].index, "")) for name in values.units}
    units = {name: bare_unit(text) for name, text in texts.items() if is_unit_cell(text)}
    return units if len(units) > 1 else {}
