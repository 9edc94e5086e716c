"""The messages about a file's record: what was not read, and what was read though hidden."""

import re

from keycomp.core.names import closest
from keycomp.core.problems import MINOR, ORDINARY, SERIOUS, Problems
from keycomp.reading.headers import parse_header
from keycomp.reading.record.absence import explain_absence, report_parts, report_sheet
from keycomp.reading.record.column import Layout
from keycomp.reading.record.fields import FoundTable
from keycomp.reading.record.file_record import FileRecord
from keycomp.reading.record.header import HeaderRow, is_numeric
from keycomp.reading.record.marks import report_marks
from keycomp.reading.record.result_rows import is_labelled
from keycomp.reading.record.rivals import are_columns_clear
from keycomp.reading.record.uses import Aside, SheetRecord
from keycomp.reading.remedies import FILL_IN, settle
from keycomp.reading.sheets.cell import as_text, quote
from keycomp.reading.sheets.grid import Sheet, letters

_ONLY_K = re.compile(r"\(?k ?[=:] ?\d([.,]\d+)?\)?\.?")  # It is taken, or has a message of its own.


def report_record(record: FileRecord) -> None:
    """Report all that nothing has claimed. Take out of the record each table that is refused."""
    if not record.has_content and not record.has_parts:
        explain_absence(record)
        return
    for own in record.sheets:
        if own.passed_over and (own.part_of or own.part_at):
            report_parts(own, record.problems)
        elif own.passed_over and not own.claimed:
            report_sheet(own, record)
        elif not own.passed_over:
            _report_tables(own, own.layout, record.problems)


def _report_tables(own: SheetRecord, layout: Layout, problems: Problems) -> None:
    asides = [aside for aside in own.asides if own.claimed.isdisjoint(aside.rows)]
    are_clear = [_report_aside(aside, own.sheet, problems) for aside in asides]
    if not all(are_clear):
        own.tables = []
    read = {table.header for table in own.tables}
    for header, table in own.headed:
        if table.header not in read:
            continue
        if not are_columns_clear(header, table, problems):
            own.tables = [other for other in own.tables if other.header != table.header]
            continue
        _report_shifted_rows(header, table, problems)
        _report_unread_columns(header, table, layout, problems)
        _report_unseen(table, problems)
        report_marks(table, problems)


def _report_aside(aside: Aside, sheet: Sheet, problems: Problems) -> bool:
    """Report rows that are no results. Return False if they might continue the results."""
    first, last = aside.rows[0], aside.rows[-1]
    place, cells = sheet.place(first), sheet.rows[first]
    area = [sheet.area(aside.rows)]
    if aside.kind == "title" and aside.suspect and not is_labelled(cells):
        found = "This row has numbers but lies above the header, and was not read."
        remedy = settle("If it is no result, ignore it.", ignore=area)
        problems.warn(place, found, "If it is a result, move it under the header.", remedy=remedy)
    elif aside.kind == "summary":
        found = f"This row sums up others ({aside.word}), and was not read as a result."
        fix = "Delete it, or label it like the results."
        remedy = settle("If that is right, ignore it.", ignore=area)
        problems.warn(place, found, fix, cause="summary", subject=aside.word, remedy=remedy)
    elif aside.kind == "note" and not _ONLY_K.fullmatch(" ".join(map(as_text, cells.values()))):
        note = quote(cells[min(cells)])
        found = f"This row was taken as a note, not as a result: {note}."
        fix = "Only a unit or a k is taken from it. See that the rest changes nothing."
        rank = ORDINARY if aside.suspect else MINOR
        problems.warn(sheet.place(first, min(cells)), found, fix, rank, "note", note)
    elif aside.kind == "table" and aside.suspect:
        found = "A second table starts here, with other headers."
        advice = "If it holds results, name the header of each column that is not recognised."
        remedy = settle("If it holds no results, ignore it.", ignore=area).or_else(
            settle(advice, parts={area[0]: {"columns": {"value": FILL_IN}}})
        )
        problems.error(place, found, "Move it to a sheet or file of its own.", remedy)
        return False
    elif aside.kind == "table" or (aside.kind == "budget" and aside.suspect):
        is_budget = aside.kind == "budget"
        what = "an uncertainty budget" if is_budget else "a table of something else"
        found = f"Rows {first} to {last} were taken as {what}, and not read."
        fix = "If they hold results, put the headers of the results over them."
        advice = "If they hold results, describe them under parts. If not, ignore them."
        remedy = settle(advice, ignore=area)
        problems.warn(place, found, fix, MINOR if is_budget else ORDINARY, what, remedy=remedy)
    return True


def _report_shifted_rows(header: HeaderRow, table: FoundTable, problems: Problems) -> None:
    """Report rows with a delimiter too many, such as a decimal comma, which shifts their cells."""
    sheet, last = table.sheet, max(header.texts)
    least = min((sheet.widths[row] for row in table.rows if row in sheet.widths), default=0)
    for row in table.rows if sheet.delimiter else ():
        cells = sheet.rows[row]
        if (end := max(cells)) > last:
            found = f"The row has more cells than the header, up to {quote(cells[end])}."
            fix = f"Put a cell that holds {sheet.delimiter!r} in quotes, or add the missing header."
            advice = (
                "If its numbers have shifted, ask the laboratory for a corrected file. "
                "If they stand under the right headers, ignore the further cells."
            )
            remedy = settle(advice, ignore=[sheet.area([row], [last + 1, end])])
            problems.error(sheet.place(row, end), found, fix, remedy)
        elif sheet.delimiter == " " and len(cells) < len(header.texts):
            found = "The row has fewer cells than the header, and spaces do not show the gap."
            advice = "Ask the laboratory for a file with tabs or commas. If the row is no result:"
            remedy = settle(advice, ignore=[sheet.area([row])])
            problems.error(sheet.place(row), found, "Part the cells with tabs or commas.", remedy)
        elif last in cells and sheet.widths.get(row, 0) > max(least, last):
            found = "The row has more delimiters than others, so its cells may have shifted."
            problems.warn(sheet.place(row), found, "Look for a decimal comma without quotes.")


def _report_unread_columns(
    header: HeaderRow, table: FoundTable, layout: Layout, problems: Problems
) -> None:
    sheet = table.sheet
    # A form says which columns count, so its other columns are expected.
    is_form = any(column.header for column in layout.columns)
    absent = {c.header or c.name: c for c in layout.columns if c not in header.matches}
    expected = [name for name, column in absent.items() if column.header or not is_form]
    rivals = {match.index for match in header.rivals}
    for index in sorted(table.unread.keys() - rivals):
        text = header.texts.get(index, "")
        if not text:
            row = min(table.beside.get(index, ()), default=header.number)
            found = f"Column {letters(index)} has no header and was not read."
            place, entry = sheet.place(row, index), sheet.area(table.rows, [index])
        else:
            found = f"The column {quote(text)} was not read."
            place, entry = sheet.place(header.number, index), text
        if text and (like := closest(parse_header(text)[0].name, expected, 0.8)):
            column = absent[like]
            has_numbers = any(map(is_numeric, table.beside.get(index, {}).values()))
            rank = SERIOUS if column.header and has_numbers else ORDINARY
            remedy = settle(f"If it means '{like}', say so.", columns={column.name: text})
            problems.warn(place, found, f"If it means '{like}', head it so.", rank, remedy=remedy)
            continue
        fix = "Rename it if it counts, or call it a note."
        remedy = settle(
            "If it counts, name it under columns, or its own table under parts. If not, ignore it.",
            ignore=[entry],
        )
        rank, subject = MINOR if is_form else ORDINARY, quote(text) if text else ""
        problems.warn(place, found, fix, rank, "column not read", subject, remedy)


def _report_unseen(table: FoundTable, problems: Problems) -> None:
    """Report what was read otherwise than it looks: hidden, struck out or commented on."""
    sheet = table.sheet
    for row in filter(sheet.hidden_rows.__contains__, table.rows):
        found = "This row is hidden, and was read like the others."
        fix = "Unhide it, or delete it if it is no result."
        remedy = settle("If it is no result, ignore it.", ignore=[sheet.area([row])])
        problems.warn(sheet.place(row), found, fix, remedy=remedy)
    read = {field.index for field in table.fields if field.index}
    for index in sorted(read):
        if any(index in columns for columns in sheet.hidden_columns):
            found = "This column is hidden, and was read like the others."
            problems.warn(sheet.place(table.header, index), found, "See that it is the right one.")
    for row in (table.header, *table.rows) if sheet.remarks else ():
        for index in sorted(read.intersection(sheet.shown(row))):
            if remark := sheet.remarks.get((row, index)):
                ignore = settle("If the row does not count, ignore it.", ignore=[sheet.area([row])])
                own = ignore if remark.rank == SERIOUS and row != table.header else None
                found, fix, rank, subject = remark
                problems.warn(sheet.place(row, index), found, fix, rank, fix, subject, own)
