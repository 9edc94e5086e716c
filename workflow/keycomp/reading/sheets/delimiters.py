"""Splits lines into cells at the delimiters that the pilot names, and suggests which to name."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import chain

from keycomp.core.settings import Delimiter, FileReading
from keycomp.reading.sheets.book import Book
from keycomp.reading.sheets.grid import Sheet, tidy

# A line of semicolons may have decimal commas, and any line may have spaces. So those come last.
SIGNS: dict[Delimiter, str] = {
    "tab": "\t",
    "bar": "|",
    "semicolon": ";",
    "comma": ",",
    "space": " ",
}
GAP = r"(?<![/ ]) ++(?![(\[/])"
"""The spaces between two cells. Those in `value (Pa)` and `value / Pa` separate nothing."""
_LEAST_WORDS = 3  # in a row without a number, before it is taken for a header and not for a title


def delimiters_for(text: str, usual: str = "") -> list[Delimiter]:
    """Return the delimiters to suggest for a row in one cell, with the `usual` one of its file."""
    own = next((sign for sign in SIGNS.values() if sign in text), " ")
    if own == "," and not re.search(r"(?<!\d),|,(?!\d)|^\S*$", text):  # only decimal commas
        own = " "
    return [name for name, sign in SIGNS.items() if sign in (own, usual)]


def split_lines(text: str, signs: list[str], stray_quotes: bool) -> Iterator[list[str]]:
    """Yield the cells of each line, split at the first of these signs that the line holds."""
    lines = io.StringIO(text, newline=None)
    for line in lines:
        sign = next((sign for sign in signs if sign in line), signs[0])
        if sign == " ":
            yield re.split(GAP, line.strip())
        else:
            # A cell in quotation marks may go on in the next lines.
            yield next(records(chain([line], lines), sign, stray_quotes))


def split_single_cells(sheets: list[Sheet], reading: FileReading, book: Book) -> None:
    """Split each row that stands in one cell, as a spreadsheet's Text to Columns does."""
    signs = [SIGNS[name] for name in reading.delimiters]
    for sheet in sheets:
        for number, cells in sheet.rows.items():
            (start, text), *others = cells.items()
            if others or not isinstance(text, str):
                continue
            fields = next(split_lines(text, signs, reading.stray_quotes))
            has_number = any(re.fullmatch(r"[-+−\d., ]+", field) for field in fields)
            split = {n: cell for n, field in enumerate(fields, start) if (cell := tidy(field))}
            if len(split) >= (2 if has_number else _LEAST_WORDS):
                book.count_cells(len(split))
                sheet.rows[number] = dict(split)
                sheet.widths.pop(number, None)
                sheet.delimiter = signs[0]


def records(lines: Iterable[str], sign: str, stray_quotes: bool) -> Iterator[list[str]]:
    """Yield the cells of each line of a text with one delimiter."""
    return csv.reader(
        lines,
        delimiter=sign,
        skipinitialspace=sign != " ",
        quoting=csv.QUOTE_NONE if stray_quotes else csv.QUOTE_MINIMAL,
    )
