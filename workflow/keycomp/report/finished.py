"""Reads the words back from finished outputs, so that they can be searched for names.

Each function is a generator, and so does no work for a report that is not coded.
"""

import csv
import html
import io
import re
from collections.abc import Iterator
from zipfile import ZipFile

_ATTRIBUTE = re.compile(r'\s(?:alt|title|href)="(?!data:|asset:|#)([^"]*)"')
_ANCHOR = re.compile(r'\sid="(?:section|figure|equation)-([^"]*)"')
_STYLE = re.compile(r"(?s)<style.*?</style>")
_WITHIN_A_WORD = re.compile(r"</?(?:a|b|br|em|strong|code|s|span|sub|sup|tspan)\b[^>]*>")
_TEXT = re.compile(r"(?:^|>)([^<]+)")
_NUMBER = re.compile(r"[\s\d.e+−-]*", re.IGNORECASE)


def markup_texts(markup: str) -> Iterator[str]:
    """Yield the texts of HTML, SVG or XML, with its alternative texts, addresses and anchors."""
    markup = _STYLE.sub("", str(markup))
    # A tag may split a name, or be all that parts a name from the next word.
    joined = _WITHIN_A_WORD.sub("", markup)
    texts = [*_ATTRIBUTE.findall(markup), *_ANCHOR.findall(markup), *_TEXT.findall(markup)]
    texts += _TEXT.findall(joined) if joined != markup else []
    yield from (html.unescape(text) for text in dict.fromkeys(texts) if not _NUMBER.fullmatch(text))


def workbook_texts(content: bytes) -> Iterator[str]:
    """Yield the texts of a workbook's cells, and its properties."""
    with ZipFile(io.BytesIO(content)) as book:
        for part in ("xl/sharedStrings.xml", "docProps/core.xml"):
            yield from markup_texts(book.read(part).decode())


def csv_texts(content: bytes) -> Iterator[str]:
    """Yield the cells of a CSV file that are not numbers."""
    for row in csv.reader(io.StringIO(content.decode(), newline="")):
        yield from (cell for cell in row if not _NUMBER.fullmatch(cell))
