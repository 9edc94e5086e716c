"""Chooses how a file is read: by the form, by its own settings, or by the standard headers."""

from dataclasses import replace
from itertools import count, takewhile

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.inputs.file_rules import FileRules
from keycomp.comparison.inputs.submissions.layout import conditions
from keycomp.comparison.inputs.submissions.record.form import FormReader, warn_of_absent_column
from keycomp.core.problems import Problems
from keycomp.reading.record.captions import captioned_cells
from keycomp.reading.record.column import InputColumn, Layout
from keycomp.reading.record.file_record import FileRecord
from keycomp.reading.record.header import HeaderFinder, HeaderRow, is_numeric
from keycomp.reading.record.uses import PartOf, SheetRecord
from keycomp.reading.remedies import WHOLE_FILE, settle
from keycomp.reading.sheets.grid import Sheet


def layout_for(layout: Layout, rules: FileRules, config: Comparison) -> Layout:
    """Return the layout with the units, the ignored headers and the set columns of one file."""
    units, corrected = rules.own.units, conditions(config)
    given = {*rules.own.set, *(name for part in rules.own.parts.values() for name in part.set)}

    def adapted(column: InputColumn) -> InputColumn:
        column = replace(column, relative=column.name in rules.own.relative)
        if column.name in given:
            column = replace(column, required=False)
        if column.name in corrected:  # Its unit is that of the correction, which has none itself.
            return replace(column, unit=units.get(column.name))
        return replace(column, set_unit=units.get(column.name, ""))

    return replace(
        layout, columns=tuple(map(adapted, layout.columns)), ignored=tuple(rules.all.ignore)
    )


def reader_for(
    record: FileRecord, sheets: list[SheetRecord], rules: FileRules, layout: Layout
) -> FormReader:
    """Return the reader of these sheets. A caption gives the laboratory if nothing else does."""
    reader = _fitting_reader([own.sheet for own in sheets], rules, layout, record.problems)
    if "lab" in {*reader.form.columns, *reader.form.cells, *rules.own.set}:
        return reader
    headers = reader.headers([own.sheet for own in sheets if not own.sheet.hidden])
    fewest = min((len(header.lacking) for header in headers), default=0)
    nameless = [h for h in headers if len(h.lacking) == fewest and ("lab",) in h.lacking]
    if not nameless:
        return reader
    finder = HeaderFinder(layout)
    first, *others = (_captions(header, sheets[0].part_of, finder) for header in nameless)
    given = {*(c.name for header in nameless for c in header.matches), *rules.own.set}
    cells = {
        name: addresses[0]
        for name, addresses in first.items()
        if len(addresses) == 1 and name not in given
        if all(other.get(name) == addresses for other in others)
    }
    if "lab" not in cells:
        return reader
    return FormReader(reader.form.model_copy(update={"cells": cells | reader.form.cells}), layout)


def _captions(
    header: HeaderRow, part_of: PartOf | None, finder: HeaderFinder
) -> dict[str, list[str]]:
    """Return the entries above a header. Those of a part go over those of its sheet."""
    above = [row for row in header.sheet.rows if row < header.number]
    cells = captioned_cells(header.sheet, above, finder)
    if part_of:
        cells |= captioned_cells(header.sheet, sorted({*above} - part_of.borrowed), finder)
    # Where a table is in sections, the caption of the first stands under the header.
    below = takewhile(
        lambda row: len(header.sheet.rows.get(row, ())) == 1, count(header.number + 1)
    )
    return captioned_cells(header.sheet, below, finder) | cells


def _fitting_reader(
    sheets: list[Sheet], rules: FileRules, layout: Layout, problems: Problems
) -> FormReader:
    """Return the first reader that fits the file, or else the one whose messages help most."""
    on_form, alone = FormReader(rules.all, layout), FormReader(rules.own, layout)
    if on_form.sets == alone.sets and rules.all.sheet == rules.own.sheet:
        return on_form
    tried = {}
    for reader in (on_form, alone):
        tried[reader] = reader.headers(sheets)
        if any(map(reader.fits, tried[reader])):
            return reader
    for reader, headers in tried.items():
        if any(not header.lacking for header in headers):
            return reader
    if not tried[on_form]:
        return on_form
    # The laboratory may have left out columns of the form that a result can do without.
    best = max(tried[on_form], key=lambda header: len(header.matches))
    needed = {*rules.own.columns, *(column.name for column in layout.columns if column.required)}
    absent = [
        c for c in on_form.layout.columns if c.header and c.required and c not in best.matches
    ]
    spared = {column.name: column for column in absent if column.name not in needed}
    columns = {name: text for name, text in rules.all.columns.items() if name not in spared}
    reduced = FormReader(rules.all.model_copy(update={"columns": columns}), layout)
    if not any(not header.lacking for header in reduced.headers(sheets)):
        return on_form
    for column in (column for name, column in spared.items() if name not in rules.own.set):
        warn_of_absent_column(best.sheet.place(best.number), column, problems)
    return reduced


def is_note(sheet: Sheet, layout: Layout, problems: Problems) -> bool:
    """Tell whether it is a .txt file of prose, such as the e-mail that the results came with."""
    if not sheet.source.lower().endswith(".txt"):
        return False
    header = HeaderFinder(layout).find(sheet)
    figures = sum(sum(map(is_numeric, cells.values())) > 1 for cells in sheet.rows.values())
    if figures or (header and len(header.matches) > 1):
        return False
    found = "No table was found in this text, so it was not read."
    advice = "If it holds results, ask the laboratory for a table. If not, ignore it."
    problems.warn(sheet.place(), found, advice, remedy=settle(advice, ignore=[WHOLE_FILE]))
    return True
