"""CSV, TSV and plain text, in any encoding and with any of the usual delimiters."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from keycomp.core.problems import Place, Problems
from keycomp.reading import limits
from keycomp.reading.sheets.book import Book
from keycomp.reading.sheets.grid import (
    Row,
    UnreadableError,
    check_limit,
    letters,
    quote,
    tidy,
)

_MARKS = {  # UTF-32 first: its mark starts like that of UTF-16
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_DELIMITERS = ",;\t|"
_SEP_LINE = re.compile(r'"?sep=([^\r\n"])"?[,;\t ]*(\r\n|\r|\n)', re.IGNORECASE)
_WHOLE_CELL = re.compile(r"[^,;\t|]+|\W{0,3}[\d. ]+,\d[^,;\t|]*")
# Signs that another code page would turn into no number or unit, so they need no warning.
_BEYOND_SIGNS = re.compile(r"[^\x00-\x7f°µ±×·²³‰–—‘’“”\xa0]")
_SAVE_AS_UTF8 = "Save it as CSV UTF-8, or name its code page in reading.encoding."


def read_text(content: bytes, book: Book, encoding: str | None, problems: Problems) -> None:
    text = _decode(content, encoding, Place(book.file, book.member), problems).rstrip("\x1a")
    if "\0" in text or re.match(r"\s*(%PDF|<\?xml|<!doctype|<html|<table)", text, re.IGNORECASE):
        raise UnreadableError(
            "This is no table of text and no workbook, whatever its name says.",
            "Open it in a spreadsheet program and save it as .xlsx or CSV.",
        )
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
        found = "A cell here has no end."
        raise UnreadableError(found, "Close its quotation mark.", f"row {number + 1}") from None


def _decode(content: bytes, legacy: str | None, place: Place, problems: Problems) -> str:
    marked = next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)
    start = content[:400]
    if not marked and start.count(0) > len(start) / 4:
        marked = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        return content.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
    if not (marked or legacy or content.decode(errors="ignore").isascii()):
        found = "The file is partly UTF-8 and partly not, or in a code page that it does not name."
        raise UnreadableError(found, _SAVE_AS_UTF8, f"row {line}")
    encoding = marked or legacy or "cp1252"
    try:
        text = content.decode(encoding)
    except LookupError:
        found = f"The file is not Unicode, and reading.encoding names no code page: '{legacy}'."
        raise UnreadableError(found, "Use a name such as cp1252 or shift_jis.") from None
    except UnicodeError:
        raise UnreadableError(f"The file is not valid {encoding} text.", _SAVE_AS_UTF8) from None
    if not legacy and (letter := _BEYOND_SIGNS.search(text)):
        near = text[max(letter.start() - 20, 0) : letter.end() + 20]
        sample = tidy(next(line for line in near.split("\n") if letter[0] in line))
        found = f"The file is not Unicode. Read as Western European, it has {quote(sample)}."
        problems.warn(place, found, f"If that is garbled: {_SAVE_AS_UTF8}")
    return text


def _records(text: str, delimiter: str) -> Iterator[list[str]]:
    lines = io.StringIO(text, newline=None)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter != " ")


def _aligned(text: str, delimiter: str) -> list[list[str]] | None:
    """Columns that only spaces part. An empty cell leaves no trace there, so none may be."""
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
    """Whether the spaces only pad the delimiters."""
    return any(delimiter in (cell[:1], cell[-1:]) for cell in table[-1])


def _is_figure(text: str) -> bool:
    return bool(re.match(r"[-+−]?[.,]?\d", text))


def _whole_cells(sample: str, delimiter: str) -> int:
    """How many cells come out with no other delimiter in them, bar a decimal comma."""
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
                    "Close or remove it, or put the cell's text on one line.",
                    f"{letters(column)}{row}",
                )
