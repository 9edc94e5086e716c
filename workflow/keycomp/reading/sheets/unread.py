"""Says what lies around a table and was not read, and what was read though hidden."""

import re
from collections.abc import Collection

from keycomp.core.names import closest
from keycomp.core.problems import Problems
from keycomp.reading.headers import header_key
from keycomp.reading.sheets.column import Layout
from keycomp.reading.sheets.grid import letters, quote
from keycomp.reading.sheets.header import HeaderRow, is_numeric
from keycomp.reading.sheets.rows import is_labelled

_COMMENT = re.compile(r"(comment|remark|note)s?")


def report_above(header: HeaderRow, problems: Problems, spared: Collection[int]) -> None:
    columns = header.number_columns
    for number, cells in header.sheet.rows.items():
        if number < header.number and number not in spared and not is_labelled(cells):
            count = sum(is_numeric(cells.get(index)) for index in columns)
            if count >= max(min(len(columns), 2), 1):
                found = "This row has numbers but lies above the header, and was not read."
                fix = "If it is a result, move it under the header."
                problems.warn(header.sheet.place(number), found, fix)


def report_unread_columns(
    header: HeaderRow, layout: Layout, rows: list[int], problems: Problems
) -> None:
    sheet, last = header.sheet, max(header.texts)
    read = {match.index for match in header.matches.values()}
    unread: dict[int, int] = {}
    least_width = min((sheet.widths.get(number, 0) for number in rows), default=0)
    for number in rows:
        cells = sheet.rows[number]
        for index in cells.keys() - read:
            unread.setdefault(index, number)
        # A delimiter too many, such as a decimal comma, shifts all that follows it.
        if sheet.delimiter and max(cells) > last:
            found = f"The row has more cells than the header, up to {quote(cells[max(cells)])}."
            fix = f"Put a cell that holds {sheet.delimiter!r} in quotes, or add the missing header."
            problems.error(sheet.place(number, max(cells)), found, fix)
        elif last in cells and sheet.widths.get(number, 0) > max(least_width, last):
            found = "The row has more delimiters than others, so its cells may have shifted."
            problems.warn(sheet.place(number), found, "Look for a decimal comma without quotes.")
    names = [column.header or column.name for column in layout.columns]
    for index, number in sorted(unread.items()):
        text = header.texts.get(index)
        if text and not _COMMENT.fullmatch(header_key(text)):
            like = closest(text, names, 0.8)
            fix = (
                f"If it means '{like}', head it so."
                if like
                else "Rename it if it counts, or call it a note."
            )
            found = f"The column {quote(text)} was not read."
            problems.warn(sheet.place(header.number, index), found, fix)
        elif not text and not (sheet.delimiter and index > last):
            found = f"Column {letters(index)} has no header and was not read."
            problems.warn(sheet.place(number, index), found, "Head it, if it holds results.")


def report_hidden(header: HeaderRow, rows: list[int], problems: Problems) -> None:
    sheet = header.sheet
    for number in filter(sheet.hidden_rows.__contains__, rows):
        found = "This row is hidden, and was read like the others."
        problems.warn(sheet.place(number), found, "Unhide it, or delete it if it is no result.")
    for match in header.matches.values():
        if any(match.index in columns for columns in sheet.hidden_columns):
            found = "This column is hidden, and was read like the others."
            problems.warn(sheet.place(header.number, match.index), found, "Unhide and check it.")
