"""Which results lie in a part of a file, and the units that a part gives them."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cache

from keycomp.comparison.config.form import Part
from keycomp.comparison.inputs.file_rules import subject_in
from keycomp.reading.record.fields import FoundTable
from keycomp.reading.record.file_record import FileRecord
from keycomp.reading.record.header_units import is_clear_rival, warn_of_declined_unit
from keycomp.reading.sheets.areas import area_on
from keycomp.reading.sheets.cell import as_text


def positions_in(table: FoundTable, part: str, name: str) -> list[int]:
    """Return the results that have their value, or their cell of the column `name`, in a part."""
    area = area_on(table.sheet, part)
    if area is None:
        return []
    columns = {f.index for f in table.fields if f.column.name in ("value", "reading", name)} - {0}
    return sorted(
        {n for column in columns for n in area.positions(table.sheet, table.rows, column)}
    )


def count_results(
    record: FileRecord, setting: tuple[str, str], table: FoundTable, positions: Sequence[int]
) -> None:
    """Record that a setting has changed these results, and whose they are."""
    record.count(*setting, len(positions))
    for labs in (field.cells for field in table.fields if field.column.name == "lab"):
        record.concerned[setting].update(as_text(labs[n] or "") for n in positions)


def give_part_units(table: FoundTable, parts: dict[str, Part], record: FileRecord) -> None:
    """Give the cells in each part the units of that part.

    The clear unit of a header is replaced only by a unit that is written somewhere on its sheet.
    """
    words = cache(lambda: _words(table, record))
    for at, field in enumerate(table.fields):
        name, own, units = field.column.name, field.header.unit, dict[int, str]()
        for part_name, part in parts.items():
            given = part.units.get(name)
            if not given or not (positions := positions_in(table, part_name, name)):
                continue
            if is_clear_rival(own, given) and given not in words():
                warn_of_declined_unit(field.place, own, given, record.problems)
            else:
                units |= dict.fromkeys(positions, given)
                count_results(record, ("units", subject_in(part_name, name)), table, positions)
        if units:
            table.fields[at] = replace(field, units=units)


def _words(table: FoundTable, record: FileRecord) -> set[str]:
    """Return all that may be a unit on the table's sheet as it came, also in ignored cells."""
    grids = [own.grid for own in record.whole_sheets if own.grid.name == table.sheet.name]
    rows = (cells for grid in grids or [table.sheet] for cells in grid.rows.values())
    texts = {as_text(cell) for cells in rows for cell in cells.values()}
    words = {word for text in texts for word in re.split(r"[\s,;:()\[\]]+", text)}
    return words | {word.strip(".").lstrip("+-−0123456789.") for word in words}
