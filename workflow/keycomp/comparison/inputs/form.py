"""Reads the pilot's own form as the tables of a plain submission."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

from keycomp.comparison.config.form import ADDRESS, Across, Form, Mapping
from keycomp.core.layout import COMPARISON_FILE
from keycomp.core.names import name_key
from keycomp.core.problems import InputError, Place, Problem, Problems, setting_error
from keycomp.reading.headers import Header
from keycomp.reading.sheets.column import Column, Layout
from keycomp.reading.sheets.fields import Field, Table
from keycomp.reading.sheets.grid import Cell, Sheet, column_number
from keycomp.reading.sheets.header import HeaderFinder, HeaderRow
from keycomp.reading.sheets.table import find_tables

_CAPTION = re.compile(r"[^\W\d][^\d:]*:(?: |$)")  # as in "Laboratory: PTB"


@dataclass(frozen=True)
class _Set:
    """Where one set of readings finds each of its columns."""

    columns: list[Column]
    cells: dict[Column, str]
    labels: dict[Column, str]


class FormReader:
    """Finds the tables of a file, whether it is on the form or has the standard headers."""

    def __init__(self, form: Form, plain: Layout) -> None:
        self.form, self.plain = form, plain
        _check_names(form, plain)
        self.sets = [self._set(part) for part in form.across] or [self._set(None)]
        fixed = [{column.name for column in (*s.cells, *s.labels)} for s in self.sets]
        self.layout = Layout(
            tuple(dict.fromkeys(column for s in self.sets for column in s.columns)),
            tuple(g for g in plain.one_of if any(names.isdisjoint(g) for names in fixed)),
        )

    def tables(self, file: str, sheets: list[Sheet], problems: Problems) -> list[Table]:
        chosen = [sheet for sheet in sheets if self._is_named(sheet)]
        if not any(map(self._is_on_form, chosen)) and any(_header(self.plain, s) for s in sheets):
            return find_tables(file, sheets, self.plain, problems)
        if not chosen:
            names = ", ".join(f"'{sheet.tab}'" for sheet in sheets)
            found = f"There is no sheet '{self.form.sheet}' among {names}."
            raise InputError(Problem(Place(file), found, "Rename the sheet, or set form.sheet."))
        for sheet in sheets:
            if not self._is_named(sheet) and (
                _header(self.layout, sheet) or _header(self.plain, sheet)
            ):
                found = (
                    f"This sheet has a table but was not read: form.sheet is '{self.form.sheet}'."
                )
                problems.warn(sheet.place(), found, "To read every sheet, remove form.sheet.")
        spared = [row for row, _ in self._local_cells()]
        wide = find_tables(file, chosen, self.layout, problems, spared)
        tables = [_narrow(table, part, sheets) for table in wide for part in self.sets]
        for table in tables:
            present = {field.column.name for field in table.fields}
            for group in filter(present.isdisjoint, self.plain.one_of):
                found = f"One entry of form.across has no column {' or '.join(group)}."
                fix = "Name one for each entry, or one under form.columns for all."
                raise InputError(Problem(table.sheet.place(table.header), found, fix))
        return tables

    def _set(self, part: Across | None) -> _Set:
        """What a set of readings does not name itself, it shares with the others."""
        columns, cells, labels = [], {}, {}
        for column in self.plain.columns:
            name = column.name
            own = part and name in (*part.columns, *part.cells, *part.labels)
            source: Mapping = part if part and own else self.form
            named = replace(column, assumed_unit=self.form.units.get(name, ""))
            if part and name in part.labels:
                labels[column] = part.labels[name]
            elif name in source.cells:
                cells[named] = source.cells[name]
            elif name in source.columns:
                columns.append(replace(named, header=source.columns[name], required=True))
            else:
                columns.append(column)
        return _Set(columns, cells, labels)

    def _is_named(self, sheet: Sheet) -> bool:
        """A CSV file has no sheet's name, and passes for any."""
        wanted = self.form.sheet
        return not wanted or not sheet.tab or name_key(sheet.tab) == name_key(wanted)

    def _is_on_form(self, sheet: Sheet) -> bool:
        """A plain table with the form's headers has a column for a fixed cell, or covers it."""
        header = _header(self.layout, sheet)
        if header is None:
            return False
        plain = _header(self.plain, sheet)
        if plain and any(column.name in self.form.cells for column in plain.matches):
            return False
        end = header.number
        while end in sheet.rows:
            end += 1
        cells = self._local_cells()
        return not any(header.number <= row < end and n in header.texts for row, n in cells)

    def _local_cells(self) -> list[tuple[int, int]]:
        places = (_locate(address) for part in self.sets for address in part.cells.values())
        own = name_key(self.form.sheet or "")
        return [(row, column) for sheet, row, column in places if name_key(sheet) in ("", own)]


def _header(layout: Layout, sheet: Sheet) -> HeaderRow | None:
    header = HeaderFinder(layout).find(sheet)
    return header if header and not header.lacking else None


def _narrow(table: Table, part: _Set, sheets: list[Sheet]) -> Table:
    fields = [field for field in table.fields if field.column in part.columns]
    for column, address in part.cells.items():
        place, cell = _fixed_cell(address, table.sheet, sheets)
        header = Header(column.name, column.assumed_unit)
        fields.append(Field(column, header, place, [cell] * len(table.rows)))
    for column, label in part.labels.items():
        place = Place(COMPARISON_FILE, cell="form.across")
        fields.append(Field(column, Header(column.name), place, [label] * len(table.rows)))
    return replace(table, fields=fields)


def _fixed_cell(address: str, own: Sheet, sheets: list[Sheet]) -> tuple[Place, Cell | None]:
    name, row, column = _locate(address)
    named = (sheet for sheet in sheets if name_key(sheet.tab) == name_key(name))
    sheet = next(named, None) if name else own
    if sheet is None:
        found = f"There is no sheet '{name}', on which the form has the cell {address}."
        raise InputError(Problem(Place(own.file), found, "Use the protocol's workbook."))
    cell = sheet.shown(row).get(column)
    if isinstance(cell, str) and (caption := _CAPTION.match(cell)):
        cell = cell[caption.end() :] or None
    return sheet.place(row, column), cell


def _locate(address: str) -> tuple[str, int, int]:
    parts = ADDRESS.fullmatch(address)
    assert parts, "the settings were validated"
    return parts["sheet"] or "", int(parts["row"]), column_number(parts["column"].upper())


def _check_names(form: Form, plain: Layout) -> None:
    known = [column.name for column in plain.columns]
    named: dict[str, Iterable[str]] = {"form.columns": form.columns, "form.cells": form.cells}
    named["form.across"] = [n for p in form.across for n in (*p.columns, *p.cells, *p.labels)]
    fix = f"Use one of {', '.join(known)}."
    errors = [
        setting_error(key, f"A submission has no column '{name}'.", fix)
        for key, names in named.items()
        for name in names
        if name not in known
    ]
    if errors:
        raise InputError(*(problem for error in errors for problem in error.problems))
