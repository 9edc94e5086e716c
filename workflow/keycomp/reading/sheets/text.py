"""CSV, TSV and plain text, in any encoding and with any of the usual delimiters."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice
from math import inf

from charset_normalizer import from_bytes
from charset_normalizer.utils import iana_name

from keycomp.core.problems import Place, Problems
from keycomp.reading import limits
from keycomp.reading.remedies import FILL_IN, settle
from keycomp.reading.sheets.book import Book
from keycomp.reading.sheets.grid import (
    Row,
    UnreadableError,
    check_limit,
    letters,
    quote,
    tidy,
)

_DELIMITERS = ",;\t|"
_SEP_LINE = re.compile(r'"?sep=([^\r\n"])"?[,;\t ]*(\r\n|\r|\n)', re.IGNORECASE)
_WHOLE_CELL = re.compile(r"[^,;\t|]+|\W{0,3}[\d. ]+,\d[^,;\t|]*")
# Signs that another code page would turn into no number or unit, so they need no warning.
_BEYOND_SIGNS = re.compile(r"[^\x00-\x7f°µ±×·²³‰–—‘’“”\xa0]")
_SAVE_AS_UTF_8 = "If its text is garbled, save it as CSV UTF-8, or name its encoding."
_NAME_CODE_PAGE = settle(
    "If its text is garbled, name its code page, such as cp1251 or shift_jis:", encoding=FILL_IN
)
_CLOSE_IT = "Close or remove the quotation mark."
_NO_TABLE = (
    "This is no table of text and no workbook, whatever its name says.",
    "Open it in a spreadsheet program and save it as .xlsx or CSV.",
)


def read_text(content: bytes, book: Book, encoding: str | None, problems: Problems) -> None:
    text = _decode(content, encoding, Place(book.file, book.member), problems).rstrip("\x1a")
    if re.match(r"\s*(%PDF|<\?xml|<!doctype|<html|<table)", text, re.IGNORECASE):
        raise UnreadableError(*_NO_TABLE)
    sheet = book.add_sheet("")
    if declared := _SEP_LINE.match(text):  # Excel does not count this line as a row
        sheet.delimiter, text = declared[1], text[declared.end() :]
    else:
        sheet.delimiter = max(_DELIMITERS, key=lambda sign: _whole_cells(text[:50_000], sign))
    for sign in (sheet.delimiter, "\n", "\r"):
        check_limit(text.count(sign), limits.TEXT_FIELDS, "fields, filled or empty")
    aligned = None if declared else _aligned(text, sheet.delimiter)
    sheet.delimiter, number = " " if aligned else sheet.delimiter, 0
    try:
        for number, fields in enumerate(aligned or _records(text, sheet.delimiter), 1):
            if not any(fields):
                continue
            _check_quotes(fields, number, sheet.delimiter)
            cells: Row = {n: cell for n, raw in enumerate(fields, 1) if raw and (cell := tidy(raw))}
            book.add_row(number, cells)
            sheet.widths[number] = len(fields)
    except csv.Error:
        found = "A cell here opens a quotation mark and never closes it."
        raise UnreadableError(found, _CLOSE_IT, f"row {number + 1}") from None


def _decode(content: bytes, code_page: str | None, place: Place, problems: Problems) -> str:
    """Return the text under the first encoding that the bytes are valid in."""
    legacy = iana_name(code_page or "cp1252", strict=False)
    order = ["utf_8", "utf_32", "utf_16", legacy, "utf_16_le", "utf_16_be"]
    # The library would rank the encodings by how much each looks like prose, and a table does not.
    matches = from_bytes(content, cp_isolation=order, threshold=inf, preemptive_behaviour=False)
    texts = {name: str(match) for match in matches for name in match.could_be_from_charset}
    valid = [name for name in order if name in texts]
    if not (encoding := next((name for name in valid if _is_text(texts[name], name)), None)):
        if b"\0" in content:
            raise UnreadableError(*_NO_TABLE)
        found = f"The file is neither Unicode nor {legacy} text."
        raise UnreadableError(found, _SAVE_AS_UTF_8, remedy=_NAME_CODE_PAGE)
    text = texts[encoding]
    if encoding == legacy and not code_page and (letter := _BEYOND_SIGNS.search(text)):
        near = text[max(letter.start() - 20, 0) : letter.end() + 20]
        sample = tidy(next(line for line in near.split("\n") if letter[0] in line))
        found = f"The file is not Unicode. Read as Western European, it has {quote(sample)}."
        problems.warn(place, found, _SAVE_AS_UTF_8, remedy=_NAME_CODE_PAGE)
    return text


def _is_text(text: str, encoding: str) -> bool:
    """Nearly any bytes are valid UTF-16, but only the right reading of a table has lines."""
    has_lines = "\n" in text or "\r" in text
    return "\0" not in text and (has_lines or encoding not in ("utf_16_le", "utf_16_be"))


def _records(text: str, delimiter: str) -> Iterator[list[str]]:
    lines = io.StringIO(text, newline=None)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter != " ")


def _aligned(text: str, delimiter: str) -> list[list[str]] | None:
    """Split columns that only spaces part. An empty cell would leave no trace, so none may be."""
    if re.search(rf"(?<!\d){re.escape(delimiter)}(?! )|[;\t]", text[:50_000]):
        return None
    check_limit(text.count(" "), limits.TEXT_FIELDS, "fields, filled or empty")
    lines = [line.strip() for line in io.StringIO(text, newline=None)]
    for gap in (r" {2,}", r"(?<![/ ]) ++(?![(\[/])"):
        rows = [re.split(gap, line) for line in lines]
        first = next((n for n, row in enumerate(rows) if sum(map(_is_figure, row)) > 1), 0)
        table = [row for row in rows[first - 1 :] if row != [""] and not row[0].startswith("#")]
        if first and len(set(map(len, table))) == 1 and not _is_parted(table, delimiter):
            return [[line] for line in lines[: first - 1]] + rows[first - 1 :]
    return None


def _is_parted(table: list[list[str]], delimiter: str) -> bool:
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
                )
