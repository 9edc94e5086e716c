"""Notes among the results that give the rows below them, or the marked ones, another unit."""

import numpy as np

from keycomp.core.problems import Remedy
from keycomp.reading.headers import bare_unit
from keycomp.reading.remedies import settle
from keycomp.reading.rows.footnotes import governing, is_footer
from keycomp.reading.rows.values import Mask, Values
from keycomp.reading.sheets.cell import as_text
from keycomp.reading.units import is_known, same_dimension, same_unit

_ASK = "If the numbers are in that unit, ask the laboratory for a corrected file."


def is_for_some(values: Values, row: int) -> bool:
    """Tell whether a note stands among the results, or is a footnote to only some of them."""
    if is_footer(values, row):
        return not all(governing(values, [row]) == row)
    return values.table.header < row


def refuse_unit_changes(values: Values, mentions: dict[int, str], names: list[str]) -> None:
    """Refuse the rows whose clear unit differs from that of such a note, or of a row of units.

    `mentions` has the unit that each note names, and `names` are the columns in the value's unit.
    """
    said = {
        row: own
        for row in values.table.notes
        if (own := _units_in_columns(values, row) or _like(values, names, mentions.get(row, "")))
        if is_for_some(values, row)
    }
    notes = governing(values, said)
    for row, units in said.items():
        for name, unit in units.items():
            rows = (notes == row) & values.filled(name)
            # A bare number gets its unit from a title, but not from a row of units.
            stated = set(values.units[name][rows]) - ({""} if row in mentions else set())
            if others := sorted(own for own in stated if not same_unit(own, unit)):
                read = f"was read in '{others[0]}'" if others[0] else "has none above it"
                found = f"This row gives the unit '{unit}', but {name} {read}."
                remedy = title_remedy(values, row, units, notes == row)
                values.problems.error(values.sheet.place(row), found, "Keep one unit.", remedy)
                values.bad |= notes == row
                break


def title_remedy(values: Values, row: int, units: dict[str, str], rows: Mask) -> Remedy:
    """Return the choices for the note in `row`, which gives these rows these units."""
    if not row:  # the sheet's name
        return settle(_ASK)
    note = [values.sheet.area([row])]
    if not is_for_some(values, row):
        return settle(f"{_ASK} If they are not:", ignore=note)
    areas = values.table.areas(np.flatnonzero(rows).tolist())
    advice = "If these rows are in that unit, say so in place of the note."
    right = settle(advice, parts={area: {"units": units} for area in areas}, ignore=note)
    return right.or_else(settle("If they are not:", ignore=note))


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
    units = {name: bare_unit(text) for name, text in texts.items() if text}
    return units if len(units) > 1 and all(map(is_known, units.values())) else {}
