"""Offers a guessed layout for each file in which no table was found."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby, islice

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.config.form import Form
from keycomp.comparison.inputs.advice import with_lines
from keycomp.comparison.inputs.file_rules import FileRules, is_laid_out
from keycomp.comparison.inputs.submissions.record.locating import has_header
from keycomp.comparison.units import common_units
from keycomp.core.problems import SERIOUS, Problem
from keycomp.reading import limits
from keycomp.reading.record.column import Layout
from keycomp.reading.record.file_record import FileRecord
from keycomp.reading.record.header import HeaderFinder
from keycomp.reading.remedies import settle
from keycomp.reading.sheets.cell import UNSAVED
from keycomp.reading.sheets.cutting import only_cells, transposed


def offer_layout(record: FileRecord, layout: Layout) -> bool:
    """Report each transposed table, and a header that is a formula without a saved value.

    Return whether that explains why the file has no table, so that no layout need be guessed.
    """
    found = [*_transposed_tables(record, layout), *filter(None, [_unsaved_header(record)])]
    if found and not record.has_content:
        record.refusal = found.pop(0)
        record.problems.extend(found)
        return True
    record.problems.extend(replace(own, severity="warning", rank=SERIOUS) for own in found)
    return False


def _transposed_tables(record: FileRecord, layout: Layout) -> Iterator[Problem]:
    """Yield an error for each block of unread rows with the headers down its first column."""
    finder = HeaderFinder(layout)
    for own in record.whole_sheets:
        sheet, read = own.sheet, {row for _, table in own.headed for row in table.rows}
        free = (row for row in sorted(sheet.rows) if row not in read and row not in own.claimed)
        wide = islice((row for row in free if len(sheet.rows[row]) > 1), limits.TITLE_ROWS)
        for _, run in groupby(enumerate(wide), lambda pair: pair[1] - pair[0]):
            rows = [row for _, row in run]
            # An entry such as `Laboratory, PTB` above a wider table is none of its rows.
            rows = rows[next((n for n, r in enumerate(rows) if len(sheet.rows[r]) > 2), 0) :]
            if finder.names_in({row: sheet.rows[row][min(sheet.rows[row])] for row in rows}) < 2:
                continue
            cells = [(row, column) for row in rows for column in sheet.rows[row]]
            if has_header(transposed(only_cells(sheet, cells), rows), layout):
                found = "This table has its headers down the first column, and was not read."
                advice = "If each further column is a result, say so."
                remedy = settle(advice, parts={sheet.area(rows): {"transposed": True}})
                yield Problem(sheet.place(rows[0]), found, "Transpose it.", remedy=remedy)


def _unsaved_header(record: FileRecord) -> Problem | None:
    for header in (own.header for own in record.sheets if own.header and own.header.lacking):
        if len(header.matches) < 2:
            continue
        for column, cell in header.sheet.shown(header.number).items():
            if cell == UNSAVED:
                place = header.sheet.place(header.number, column)
                return Problem(place, UNSAVED.found, UNSAVED.fix, remedy=UNSAVED.remedy)
    return None


def guessed_form(
    record: FileRecord, rules: FileRules, layout: Layout, config: Comparison
) -> Form | None:
    """Return the settings that would read a file in which no table was found, if any would."""
    if record.has_content or is_laid_out(rules.own) or record.has_parts:
        return None
    # The guess tries its forms with this package, so it cannot be imported along with it.
    from keycomp.comparison.inputs.guessing.form import guess_form

    units, sheets = common_units(config), [own.sheet for own in record.sheets]
    form = guess_form(record.file, sheets, layout, units.value if units else "")
    return form if form != Form() else None


def offer_forms(
    found: list[tuple[str, Problem]], guesses: dict[str, Form], is_alone: bool, config: Comparison
) -> list[tuple[str, Problem]]:
    """Return the problems of all files. A file whose layout was guessed gets one error, with it.

    The guess is offered as the study's `form` if several files have it, or if no other file was
    read (`is_alone`). Otherwise it is offered for that file alone.
    """
    has_form = config.form is not None and is_laid_out(config.form)
    counts = Counter(form.model_dump_json() for form in guesses.values())
    common = max(counts, key=counts.__getitem__, default="")
    is_for_all = not has_form and (counts[common] > 1 or (is_alone and not config.files))
    advice, offered, problems = "A layout was guessed. If each of its lines is right:", set(), []
    for file, problem in found:
        if file not in guesses or problem.severity != "error":
            problems.append((file, problem))
        elif file not in offered:
            offered.add(file)
            keys = guesses[file].model_dump(exclude_defaults=True)
            if is_for_all and guesses[file].model_dump_json() == common:
                fix = with_lines(advice, {"form": keys}, bool(config.form))
                problems.append((file, replace(problem, fix=fix, remedy=None)))
            else:
                problems.append((file, replace(problem, remedy=settle(advice, **keys))))
    return problems
