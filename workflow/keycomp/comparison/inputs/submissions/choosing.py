"""Chooses how a file is read: by the form, by its own settings, or by the standard headers."""

from dataclasses import replace

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.config.form import Form
from keycomp.comparison.inputs.advice import with_lines
from keycomp.comparison.inputs.file_rules import FileRules, is_laid_out
from keycomp.comparison.inputs.form import FormReader, warn_of_absent_column
from keycomp.comparison.inputs.guessing.form import guess_form
from keycomp.comparison.inputs.submissions.layout import conditions
from keycomp.comparison.units import common_units
from keycomp.core.problems import Problems
from keycomp.reading.remedies import WHOLE_FILE, settle
from keycomp.reading.sheets.column import Column, Layout
from keycomp.reading.sheets.grid import Sheet
from keycomp.reading.sheets.header import HeaderFinder, is_numeric
from keycomp.reading.sheets.record import FileRecord


def layout_for(layout: Layout, rules: FileRules, config: Comparison) -> Layout:
    """Return the layout with the units, the ignored headers and the set columns of one file."""
    units, corrected = rules.own.units, conditions(config)

    def adapted(column: Column) -> Column:
        if column.name in rules.own.set:
            column = replace(column, required=False)
        if column.name in corrected:  # Its unit is that of the correction, which has none itself.
            return replace(column, unit=units.get(column.name))
        return replace(column, set_unit=units.get(column.name, ""))

    return replace(
        layout, columns=tuple(map(adapted, layout.columns)), ignored=tuple(rules.all.ignore)
    )


def reader_for(record: FileRecord, rules: FileRules, layout: Layout) -> FormReader:
    """Return the first reader that fits the file, or else the one whose messages help most."""
    on_form, alone = FormReader(rules.all, layout), FormReader(rules.own, layout)
    if on_form.sets == alone.sets and rules.all.sheet == rules.own.sheet:
        return on_form
    sheets, tried = [own.sheet for own in record.sheets], {}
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
        warn_of_absent_column(best.sheet.place(best.number), column, record.problems)
    return reduced


def offer_form(record: FileRecord, rules: FileRules, layout: Layout, config: Comparison) -> bool:
    """Offer the settings that would read a file in which no table was found, if any would."""
    if is_laid_out(rules.own):
        return False
    units, sheets = common_units(config), [own.sheet for own in record.sheets]
    form = guess_form(record.file, sheets, layout, units.value if units else "")
    if not form or form == Form():
        return False
    keys, advice = form.model_dump(exclude_defaults=True), "Check each line. If all are right:"
    if config.form and is_laid_out(config.form):
        found = "Its layout is not that of the form, so its own was guessed."
        record.problems.error(record.place, found, advice, settle(advice, **keys))
    else:
        found = "Its layout is not the standard one, so a form was guessed from it."
        fix = with_lines(advice, {"form": keys}, bool(config.form))
        record.problems.error(record.place, found, fix)
    return True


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
