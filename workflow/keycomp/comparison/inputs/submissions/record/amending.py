"""Applies the keys of `files` that say what cells mean, such as `fill_down`, `set` and `parts`."""

import datetime as dt
from collections import defaultdict
from dataclasses import replace

from keycomp.comparison.config.form import NEEDS_REVISION, Part
from keycomp.comparison.inputs.file_rules import FileRules, subject_in
from keycomp.comparison.inputs.submissions.record.ranges import (
    count_results,
    give_part_units,
    positions_in,
)
from keycomp.core.layout import COMPARISON_FILE
from keycomp.core.names import name_key
from keycomp.core.problems import SERIOUS, Place
from keycomp.reading.dates import parse_date, parse_period
from keycomp.reading.headers import Header
from keycomp.reading.numbers import parse_number
from keycomp.reading.record.column import InputColumn, Layout
from keycomp.reading.record.fields import Field, FoundTable
from keycomp.reading.record.file_record import FileRecord
from keycomp.reading.remedies import RESULT_COLUMNS
from keycomp.reading.sheets.areas import parse_area
from keycomp.reading.sheets.cell import Cell, Look, Number, as_text, quote
from keycomp.reading.sheets.grid import tidy
from keycomp.reading.vocabulary import DITTO, NOTHING

_SETTING = Place(COMPARISON_FILE, cell="files.set")


def amend(record: FileRecord, rules: FileRules, layout: Layout) -> None:
    """Change the tables of a file as its settings say, and count in its record what changed."""
    for own in record.sheets:
        own.tables = [amended(table, rules, layout, record) for table in own.tables]


def amended(table: FoundTable, rules: FileRules, layout: Layout, record: FileRecord) -> FoundTable:
    """Return a table as the settings say. The record receives the counts and the problems."""
    settings, table = rules.own, replace(table, fields=list(table.fields))
    columns = {column.name: column for column in layout.columns}
    _set_cells(table, {k: text for k, text in settings.set.items() if k not in columns}, record)
    table.fields[:] = [
        _filled_down(field, record) if field.column.name in settings.fill_down else field
        for field in table.fields
    ]
    for name in filter(columns.__contains__, settings.set):
        _set_column(table, columns[name], settings.set[name], record)
    _set_parts(table, settings.parts, columns, record)
    give_part_units(table, settings.parts, record)
    return table


def _filled_down(field: Field, record: FileRecord) -> Field:
    cells, last = [], None
    for cell in field.cells:
        last = last if cell in (None, *DITTO) else cell
        cells.append(last)
    changed = sum(a != b for a, b in zip(cells, field.cells, strict=True))
    record.count("fill_down", field.column.name, changed)
    return replace(field, cells=cells)


def _set_cells(table: FoundTable, given: dict[str, str], record: FileRecord) -> None:
    """Read each cell that `set` names by its address as the setting says."""
    areas = {key: area for key in given if (area := parse_area(key)) and area.lies_on(table.sheet)}
    by_column: dict[int, list[tuple[str, int]]] = {}
    for key, area in areas.items():
        row, column = table.sheet.position(area.rows[0], area.columns[0])
        by_column.setdefault(column, []).append((key, row))
    positions = {row: position for position, row in enumerate(table.rows)}
    for at, field in enumerate(table.fields):
        named = [(key, row) for key, row in by_column.get(field.index, ()) if row in positions]
        if named and field.column.name in RESULT_COLUMNS:
            found = f"files.set names this cell, which holds {field.column.name}."
            place = table.sheet.place(named[0][1], field.index)
            record.problems.error(place, found, NEEDS_REVISION)
            record.count("set", named[0][0], 1)
        elif named:
            changes = {positions[row]: _as_cell(given[key], field.column) for key, row in named}
            table.fields[at] = _changed(field, changes)
            for key, row in named:
                count_results(record, ("set", key), table, [positions[row]])


def _set_column(table: FoundTable, column: InputColumn, text: str, record: FileRecord) -> None:
    """Give the setting to each row that says nothing itself. What the file says comes first."""
    name, cell = column.name, _as_cell(text, column)
    names = [field.column.name for field in table.fields]
    if name == "k" and not {"U", "U_rel"}.intersection(names):
        return
    if name not in names:
        empty = Field(column, Header(name), _SETTING, [None] * len(table.rows))
        table.fields.append(_changed(empty, dict.fromkeys(range(len(table.rows)), cell)))
        record.count("set", name, len(table.rows))
        return
    field = table.fields[names.index(name)]
    silent = [n for n, own in enumerate(field.cells) if _says_nothing(own, column)]
    table.fields[names.index(name)] = _changed(field, dict.fromkeys(silent, cell))
    record.count("set", name, len(silent))
    others = (own for own in field.cells if own and name_key(as_text(own)) != name_key(text))
    if not silent and (other := next(others, None)):
        found = (
            f"The file gives {name} as {quote(other)}, so '{text}' under files.set was not used."
        )
        remedy = table.ignoring("If the file is wrong:", name)
        record.problems.warn(field.place, found, "Remove the setting.", SERIOUS, remedy=remedy)


def _set_parts(
    table: FoundTable, parts: dict[str, Part], columns: dict[str, InputColumn], record: FileRecord
) -> None:
    """Give the results in each part what it sets, in place of what their cells say."""
    changes: dict[str, dict[int, Cell]] = defaultdict(dict)
    chosen = {}
    for part_name, part in parts.items():
        for name, text in part.set.items():
            positions = chosen[subject_in(part_name, name)] = positions_in(table, part_name, name)
            changes[name] |= dict.fromkeys(positions, _as_cell(text, columns[name]))
    names = [field.column.name for field in table.fields]
    for name, own in changes.items():
        if name in names:
            table.fields[names.index(name)] = _overruled(table.fields[names.index(name)], own)
        elif own or name == "lab" or columns[name].sheet_names is not None:
            # Every result needs a laboratory and a point, also one that lies in no part.
            place, cells = table.sheet.place(table.header), [None] * len(table.rows)
            table.fields.append(
                _overruled(Field(columns[name], Header(name), place, [*cells]), own)
            )
    for subject, positions in chosen.items():  # Only now has each result its laboratory.
        count_results(record, ("set", subject), table, positions)


def _says_nothing(cell: Cell | None, column: InputColumn) -> bool:
    """Tell whether a cell is empty, or holds words such as `spring 2024` that give no date."""
    if not isinstance(cell, str) or column.kind == "text":
        return cell is None
    is_no_date = column.kind == "date" and not (parse_date(cell) or parse_period(cell))
    return is_no_date or cell.lower() in NOTHING


def _changed(field: Field, changes: dict[int, Cell]) -> Field:
    cells = [changes.get(position, cell) for position, cell in enumerate(field.cells)]
    return replace(field, cells=cells, settled=field.settled.union(changes))


def _overruled(field: Field, changes: dict[int, Cell]) -> Field:
    return replace(_changed(field, changes), overruled=frozenset(changes))


def _as_cell(text: str, column: InputColumn) -> Cell:
    """Return a setting as a cell. It is read as YAML is, and never by the habits of the file."""
    text = tidy(text)
    if column.kind == "number":
        meanings = parse_number(text)
        number = meanings.get("point") if "." in text else None
        if number := number or (next(iter(meanings.values())) if len(meanings) == 1 else None):
            return Number(number.value, Look(unit=number.unit))
    days: set[dt.date] = set(parse_date(text).values()) if column.kind == "date" else set()
    return days.pop() if len(days) == 1 else text
