"""Says what lies around a table and was not read, and what was read though hidden."""

import re
from collections.abc import Collection
from functools import lru_cache

from keycomp.core.names import closest
from keycomp.core.problems import MINOR, ORDINARY, Problems
from keycomp.reading.headers import header_key, parse_header
from keycomp.reading.sheets.column import Layout
from keycomp.reading.sheets.grid import Sheet, letters, quote
from keycomp.reading.sheets.header import HeaderRow, is_numeric
from keycomp.reading.sheets.rows import is_labelled
from keycomp.reading.units import is_known
from keycomp.reading.vocabulary import CAUTION, COMMENT, MEAN, STATISTIC

_UNIT_NOTE = re.compile(r"\b[ie]n ([^\s\d][^\s]{0,8}?)\.?$")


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
) -> dict[int, str]:
    """Gives their headers, by column."""
    sheet, last = header.sheet, max(header.texts)
    read = {match.index for match in (*header.matches.values(), *header.doubles)}
    unread: dict[int, int] = {}
    least_width = min((sheet.widths.get(number, 0) for number in rows), default=0)
    for number in rows:
        cells = sheet.rows[number]
        for index in cells.keys() - read:
            if cells[index] != "±":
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
    # A form says which columns count, so its others are expected.
    rank = MINOR if any(column.header for column in layout.columns) else ORDINARY
    headers = {}
    for index, number in sorted(unread.items()):
        text = header.texts.get(index, "")
        if COMMENT.fullmatch(header_key(text)):
            _report_notes(sheet, index, rows, problems)
            continue
        if not text and sheet.delimiter and index > last:
            continue
        headers[index] = text or f"column {letters(index)}"
        place = sheet.place(header.number if text else number, index)
        found = f"The column {quote(text)} was not read."
        found = found if text else f"Column {letters(index)} has no header and was not read."
        if text and rank != MINOR and (like := closest(parse_header(text)[0].name, names, 0.8)):
            problems.warn(place, found, f"If it means '{like}', head it so.")
        else:
            fix = "Rename it if it counts, or call it a note."
            problems.warn(place, found, fix, rank, "column not read", quote(text) if text else "")
    return headers


def _report_notes(sheet: Sheet, index: int, rows: list[int], problems: Problems) -> None:
    """A note is free text, but one that names a unit, a k or a withdrawal is worth reading."""
    for number in rows:
        note = sheet.rows[number].get(index)
        if isinstance(note, str) and _bears_on_result(note[:300]):
            found = f"This note was not read, but may bear on the result: {quote(note)}."
            fix = "If it does, put what it says into the other columns."
            problems.warn(sheet.place(number, index), found, fix, ORDINARY, fix, quote(note))


@lru_cache(maxsize=4096)
def _bears_on_result(note: str) -> bool:
    unit = _UNIT_NOTE.search(note)
    is_summary = STATISTIC.fullmatch(note) or MEAN.fullmatch(note)
    return bool(is_summary or CAUTION.search(note) or (unit and is_known(unit[1])))


def report_unseen(header: HeaderRow, rows: list[int], problems: Problems) -> None:
    """What was read otherwise than it looks: hidden, struck out or commented on."""
    sheet = header.sheet
    for number in filter(sheet.hidden_rows.__contains__, rows):
        found = "This row is hidden, and was read like the others."
        problems.warn(sheet.place(number), found, "Unhide it, or delete it if it is no result.")
    read = {match.index for match in header.matches.values()}
    for index in sorted(read):
        if any(index in columns for columns in sheet.hidden_columns):
            found = "This column is hidden, and was read like the others."
            problems.warn(sheet.place(header.number, index), found, "Unhide and check it.")
    own = {header.number, *rows} if sheet.remarks else set()
    for (row, column), remark in sorted(sheet.remarks.items()):
        if row in own and column in read:
            place = sheet.place(row, column)
            problems.warn(place, remark.found, remark.fix, remark.rank, remark.fix, remark.subject)
