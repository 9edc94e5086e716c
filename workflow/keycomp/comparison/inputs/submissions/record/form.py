"""Finds the tables of a submission, on the pilot's own form or under the standard headers."""

from dataclasses import dataclass, replace

from keycomp.comparison.config.form import Across, FormKeys, Mapping
from keycomp.comparison.inputs.submissions.record.fixed import cell_at, fixed_field
from keycomp.core.layout import COMPARISON_FILE
from keycomp.core.names import name_key
from keycomp.core.problems import Place, Problem, Problems
from keycomp.core.settings import Reading
from keycomp.reading.headers import Header
from keycomp.reading.record.column import InputColumn, Layout
from keycomp.reading.record.fields import Field, FoundTable
from keycomp.reading.record.file_record import FileRecord
from keycomp.reading.record.header import HeaderFinder, HeaderRow, is_numeric
from keycomp.reading.record.table import locate_tables
from keycomp.reading.record.unread import report_record
from keycomp.reading.record.uses import SheetRecord
from keycomp.reading.remedies import FILL_IN, settle
from keycomp.reading.sheets.cell import quote
from keycomp.reading.sheets.grid import Sheet

_VALUES = ("value", "reading")


@dataclass(frozen=True)
class _Set:
    """Where one set of readings finds each of its columns."""

    columns: list[InputColumn]
    cells: dict[InputColumn, str]
    labels: dict[InputColumn, str]

    @property
    def value(self) -> InputColumn | None:
        return next((c for c in self.columns if c.name in _VALUES and c.header), None)


class FormReader:
    """Reads a file by one form. A form without keys reads it by the standard headers."""

    def __init__(self, form: FormKeys, plain: Layout) -> None:
        self.form, self.plain = form, plain
        self.sets = [self._set(part) for part in form.across] or [self._set(None)]
        fixed = [{column.name for column in (*s.cells, *s.labels)} for s in self.sets]
        groups = [g for g in plain.one_of if any(names.isdisjoint(g) for names in fixed)]
        columns = tuple(dict.fromkeys(column for s in self.sets for column in s.columns))
        one_of = (*groups, _VALUES) if form.across else tuple(groups)
        self.layout = replace(plain, columns=columns, one_of=one_of)

    def headers(self, sheets: list[Sheet]) -> list[HeaderRow]:
        """Return the best header of each sheet that the form may read, even if it lacks columns."""
        finder = HeaderFinder(self.layout)
        return [h for sheet in sheets if self._is_named(sheet) and (h := finder.find(sheet))]

    def fits(self, header: HeaderRow) -> bool:
        """Tell whether a table is on this form.

        A plain table with the same headers is not: it has a column for a fixed cell, or covers it.
        """
        if header.lacking:
            return False
        plain = _header(self.plain, header.sheet) if self.form.cells else None
        if plain and any(column.name in self.form.cells for column in plain.matches):
            return False
        end = header.number
        while end in header.sheet.rows:
            end += 1
        places = (cell_at(address) for part in self.sets for address in part.cells.values())
        own = name_key(self.form.sheet or "")
        cells = [(row, n) for sheet, row, n in places if name_key(sheet) in ("", own)]
        return not any(header.number <= row < end and n in header.texts for row, n in cells)

    def locate(self, record: FileRecord, sheets: list[SheetRecord]) -> None:
        """Enter the tables of these sheets in the file's record, one for each set of readings."""
        chosen = [own for own in sheets if self._is_named(own.sheet)]
        for own in (own for own in sheets if not self._is_named(own.sheet)):
            own.passed_over = own.passed_over or f"the settings name the sheet '{self.form.sheet}'"
            own.header = _header(self.layout, own.sheet) or _header(self.plain, own.sheet)
        if sheets and not chosen:
            tabs = [own.sheet.tab for own in sheets]
            found = f"There is no sheet '{self.form.sheet}' among {', '.join(map(quote, tabs))}."
            remedy = settle(f"If the results are on {quote(tabs[0])}:", sheet=tabs[0])
            record.refusal = Problem(record.place, found, "Set form.sheet.", remedy=remedy)
        is_named = bool(self.form.sheet) or any(own.part_of for own in sheets)
        locate_tables(record, self.layout, chosen, even_hidden=is_named)
        for own in chosen:
            own.tables = [part for table in own.tables for part in self._parts(table, own, record)]

    def tables(self, file: str, sheets: list[Sheet], problems: Problems) -> list[FoundTable]:
        """Return the tables of a file on this form, and report whatever else it holds."""
        record = FileRecord(file, sheets, Reading(), problems)
        self.locate(record, record.sheets)
        report_record(record)
        return record.tables

    def _set(self, part: Across | None) -> _Set:
        """Return the columns of one set of readings. It shares those that it does not name."""
        columns, cells, labels = [], {}, {}
        for column in self.plain.columns:
            name = column.name
            is_own = part is not None and name in (*part.columns, *part.cells, *part.labels)
            source: Mapping = part if part and is_own else self.form
            named = replace(column, assumed_unit=self.form.units.get(name, ""))
            if part and name in part.labels:
                labels[column] = part.labels[name]
            elif name in source.cells:
                cells[named] = source.cells[name]
            elif name in source.columns:
                # A laboratory need not have every set of a wide form.
                columns.append(replace(named, header=source.columns[name], required=not is_own))
            else:
                columns.append(column)
        return _Set(columns, cells, labels)

    def _is_named(self, sheet: Sheet) -> bool:
        """Tell whether the form may read a sheet. A CSV file has no tab, and passes for any."""
        wanted = self.form.sheet
        return not wanted or not sheet.tab or name_key(sheet.tab) == name_key(wanted)

    def _parts(self, table: FoundTable, own: SheetRecord, record: FileRecord) -> list[FoundTable]:
        """Return a table for each set of readings that the laboratory has filled in."""
        fields = {field.column: field for field in table.fields}
        sets = self.sets
        if self.form.across:
            present = [s for s in sets if s.value in fields]
            sets = [s for s in present if s.value and any(fields[s.value].cells)] or present
            absent = [s.value.header for s in self.sets if s.value and s.value not in fields]
            _warn_of_absent_sets(table, absent, record.problems)
        parts = []
        for part in sets:
            read = [fields[column] for column in part.columns if column in fields]
            fixed = [
                fixed_field(column, cell, table, own, record) for column, cell in part.cells.items()
            ]
            place = Place(COMPARISON_FILE, cell="form.across")
            for column, label in part.labels.items():
                read.append(Field(column, Header(column.name), place, [label] * len(table.rows)))
            parts.append(replace(table, fields=[*read, *filter(None, fixed)]))
            if not all(fixed) or not self._is_complete(parts[-1], part, record.problems):
                return []
        return parts

    def _is_complete(self, table: FoundTable, part: _Set, problems: Problems) -> bool:
        """Report each column that one set of a wide form lacks. Return False if it is needed."""
        if not self.form.across:
            return True
        place, names = table.sheet.place(table.header), {f.column.name for f in table.fields}
        needed = [*self.plain.one_of, *((c.name,) for c in self.plain.columns if c.required)]
        for group in filter(names.isdisjoint, needed):
            found = f"One entry of form.across has no column {' or '.join(group)}."
            problems.error(place, found, "Name one for each entry, or one under columns for all.")
            return False
        for column in (c for c in part.columns if c.header and c.name not in names):
            warn_of_absent_column(place, column, problems)
        return True


def warn_of_absent_column(place: Place, column: InputColumn, problems: Problems) -> None:
    found = f"The form's column '{column.header}' is not here."
    remedy = settle(f"If {column.name} has another header:", columns={column.name: FILL_IN})
    problems.warn(place, found, "Name its header under files.", remedy=remedy)


def _warn_of_absent_sets(table: FoundTable, absent: list[str], problems: Problems) -> None:
    """Warn of unread numbers where a set of the form is absent: it may have another header."""
    for index, header in table.unread.items() if absent else ():
        if any(map(is_numeric, table.beside.get(index, {}).values())):
            found = (
                f"The form's column '{absent[0]}' is not here, and {quote(header)} was not read."
            )
            advice = "If that holds results, give this file its own `across`. If not, ignore it."
            place, remedy = table.sheet.place(table.header, index), settle(advice, ignore=[header])
            problems.warn(place, found, advice, cause="absent set", remedy=remedy)


def _header(layout: Layout, sheet: Sheet) -> HeaderRow | None:
    header = HeaderFinder(layout).find(sheet)
    return header if header and not header.lacking else None
