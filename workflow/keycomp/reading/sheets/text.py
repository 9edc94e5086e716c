"""CSV, TSV and plain text, in any encoding and with any of the usual delimiters."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import islice

from keycomp.core.problems import Place, Problems
from keycomp.core.settings import FileReading
from keycomp.reading import limits
from keycomp.reading.remedies import settle
from keycomp.reading.sheets.book import Book
from keycomp.reading.sheets.decoding import NO_TABLE, decode
from keycomp.reading.sheets.delimiters import GAP, SIGNS, records, split_lines
from keycomp.reading.sheets.grid import Row, UnreadableError, check_limit, letters, tidy

_DELIMITERS = ",;\t|"
_SEP_LINE = re.compile(r'"?sep=([^\r\n"])"?[,;\t ]*(\r\n|\r|\n)', re.IGNORECASE)
_WHOLE_CELL = re.compile(r"[^,;\t|]+|\W{0,3}[\d. ]+,\d[^,;\t|]*")
_CLOSE_IT = "Close or remove the quotation mark."
_STRAY = settle("If it is an ordinary sign, such as a ditto mark, say so.", stray_quotes=True)


def read_text(content: bytes, book: Book, reading: FileReading, problems: Problems) -> None:
    place = Place(book.file, book.member)
    text = decode(content, reading.encoding, place, problems).rstrip("\x1a")
    if re.match(r"\s*(%PDF|<\?xml|<!doctype|<html|<table)", text, re.IGNORECASE):
        raise UnreadableError(*NO_TABLE)
    sheet = book.add_sheet("")
    if declared := _SEP_LINE.match(text):  # Excel does not count this line as a row
        sheet.delimiter, text = declared[1], text[declared.end() :]
    else:
        sheet.delimiter = max(_DELIMITERS, key=lambda sign: _whole_cells(text[:50_000], sign))
    signs = [SIGNS[name] for name in reading.delimiters]
    for sign in (*signs, sheet.delimiter, "\n", "\r"):
        check_limit(text.count(sign), limits.TEXT_FIELDS, "fields, filled or empty")
    rows: Iterable[list[str]]
    if signs:
        sheet.delimiter, rows = signs[0], split_lines(text, signs, reading.stray_quotes)
    elif not declared and (aligned := _aligned(text, sheet.delimiter)):
        sheet.delimiter, rows = " ", aligned
    else:
        rows = _records(text, sheet.delimiter, reading.stray_quotes)
    number = 0
    try:
        for number, fields in enumerate(rows, 1):
            if not any(fields):
                continue
            _check_quotes(fields, number, sheet.delimiter)
            cells: Row = {n: cell for n, raw in enumerate(fields, 1) if raw and (cell := tidy(raw))}
            book.add_row(number, cells)
            sheet.widths[number] = len(fields)
    except csv.Error:
        found = "A cell here opens a quotation mark and never closes it."
        raise UnreadableError(found, _CLOSE_IT, f"row {number + 1}", _STRAY) from None


def _records(text: str, delimiter: str, stray_quotes: bool = False) -> Iterator[list[str]]:
    return records(io.StringIO(text, newline=None), delimiter, stray_quotes)


def _aligned(text: str, delimiter: str) -> list[list[str]] | None:
    """Split columns that only spaces part. An empty cell would leave no trace, so none may be."""
    if re.search(rf"(?<!\d){re.escape(delimiter)}(?! )|[;\t]", text[:50_000]):
        return None
    check_limit(text.count(" "), limits.TEXT_FIELDS, "fields, filled or empty")
    lines = [line.strip() for line in io.StringIO(text, newline=None)]
    for gap in (r" {2,}", GAP):
        rows = [re.split(gap, line) for line in lines]
        first = next((n for n, row in enumerate(rows) if sum(map(_is_figure, row)) > 1), 0)
        table = [row for row in rows[first - 1 :] if row != [""] and not row[0].startswith("#")]
        if first and len(set(map(len, table))) == 1 and not _is_with_split_cells(table, delimiter):
            return [[line] for line in lines[: first - 1]] + rows[first - 1 :]
    return None


def _is_with_split_cells(table: list[list[str]], delimiter: str) -> bool:
    """Return whether the spaces only pad the delimiters."""
    return any(delimiter in (cell[:1], cell[-1:]) for cell in table[-1])


def _is_figure(text: str) -> bool:
    return bool(re.match(r"[-+−]?[.,]?\d", text))


def _whole_cells(sample: str, delimiter: str) -> int:
    """Count the cells that come out with no other delimiter in them, except a decimal comma."""
    cells = (cell for fields in islice(_records(sample, delimiter), 500) for cell in fields)
    return sum(bool(_WHOLE_CELL.fullmatch(cell)) for cell in cells if len(cell) < 200)


def _check_quotes(fields: list[str], row: int, delimiter: str) -> None:
    """A stray quotation mark, such as a ditto sign, swallows the rows up to the next one."""
    for column, field in enumerate(fields, 1):
        if "\n" in field:
            lines = field.split("\n")[1:]
            least = max(column - 1, 1)
            if any(line.count(delimiter) >= least and re.search(r"\d", line) for line in lines):
                raise UnreadableError(
                    "The quotation mark that opens this cell takes in the rows below it.",
                    _CLOSE_IT,
                    f"{letters(column)}{row}",
                    _STRAY,
                )
