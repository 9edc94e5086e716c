"""A digital calibration certificate (PTB's DCC, with D-SI quantities) as sheets.

Each quantity that has an uncertainty gives a sheet, with the other quantities of its list beside
it. No entity is expanded and no reference followed.
"""

import re
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from keycomp.reading import limits
from keycomp.reading.dsi import symbol_of
from keycomp.reading.sheets.book import Book
from keycomp.reading.sheets.grid import Cell, Look, Number, UnreadableError, check_limit, tidy

NOMINAL = "nominal value"

_LINE = " line"  # no attribute has a space in its name
_DOUBLE = re.compile(r"[+-]?(\d{1,30}\.?\d{0,30}|\.\d{1,30})([eE][+-]?\d{1,3})?", re.ASCII)
_UNCERTAINTIES = {
    "U": ("uncertainty", "valueExpandedMU"),
    "u": ("valueStandardMU", "standardUnc"),
    "k": ("coverageFactor",),
}
_ASK = "Ask the laboratory for the certificate again, or copy its results into a table."


class _Quantity(NamedTuple):
    name: str
    line: int
    columns: dict[str, list[Cell]]
    is_nominal: bool


def read_certificate(content: bytes, book: Book) -> None:
    root = _parse(content, book)
    lab = _name(root.find("administrativeData/calibrationLaboratory/contact"))
    if not lab:
        raise UnreadableError("The certificate names no calibrationLaboratory.", _ASK)
    date = tidy(root.findtext("administrativeData/coreData/beginPerformanceDate", ""))
    common: dict[str, list[Cell]] = {"lab": [lab]}
    if date:
        common["date"] = [date[:10]]
    count = len(book.sheets)
    for result in root.iterfind("measurementResults/measurementResult/results/result"):
        for group in _groups(result.find("data"), _name(result)):
            for quantity in (q for q in group if q.columns.keys() & {"u", "U"}):
                _add_sheet(quantity, group, common, book)
    if len(book.sheets) == count:
        raise UnreadableError("The certificate has no result with an uncertainty.", _ASK)


def _parse(content: bytes, book: Book) -> Element:
    """With each tag less its namespace, and less the XMLList that marks a list of values."""
    parser, builder, depth = expat.ParserCreate(), TreeBuilder(), 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        depth += 1
        check_limit(depth, limits.XML_DEPTH, "levels of XML")
        book.count_cells(4)  # an element takes the memory of several
        builder.start(_local(tag), attributes | {_LINE: str(parser.CurrentLineNumber)})

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(_local(tag))

    def refuse(*_: object) -> None:
        found = "The certificate has a DOCTYPE, whose entities are never resolved."
        raise UnreadableError(found, _ASK, f"line {parser.CurrentLineNumber}")

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = builder.data, refuse
    parser.buffer_text = True
    try:
        parser.Parse(content, True)
    except (expat.ExpatError, LookupError, ValueError):  # the last two for an unknown encoding
        line = f"line {parser.CurrentLineNumber}"
        raise UnreadableError("The certificate's XML is damaged.", _ASK, line) from None
    root = builder.close()
    return next(root.iter("digitalCalibrationCertificate"), root)


def _local(tag: str) -> str:
    return tag.rpartition(":")[2].removesuffix("XMLList")


def _name(element: Element | None) -> str:
    """In English, if there are several."""
    names = [] if element is None else element.findall("name/content")
    names.sort(key=lambda name: name.get("lang") != "en")
    return tidy(names[0].text or "") if names else ""


def _groups(parent: Element | None, title: str) -> Iterator[list[_Quantity]]:
    """The quantities that stand side by side, in the data or in any list within it."""
    if parent is not None:
        check_limit(len(parent), limits.SHEETS, "quantities in a list")
        yield [_quantity(element, title) for element in parent.findall("quantity")]
        for inner in parent.findall("list"):
            yield from _groups(inner, _name(inner) or title)


def _quantity(element: Element, title: str) -> _Quantity:
    kind, line = element.get("refType", ""), int(element.attrib[_LINE])
    name = _name(element) or re.sub(r"^\w+?_", "", kind) or title
    # A hybrid gives one quantity in several units. Not each need have its uncertainty.
    reals = [e for path in ("*", "hybrid/*") for e in element.findall(path) if _is_real(e)]
    reals.sort(key=lambda real: len(_columns(real, line)))
    return _Quantity(name, line, _columns(reals[-1], line) if reals else {}, "nominalValue" in kind)


def _is_real(element: Element) -> bool:
    return element.tag in ("real", "realList") and element.find("value") is not None


def _columns(real: Element, line: int) -> dict[str, list[Cell]]:
    unit = real.findtext("unit", "")
    units = [symbol_of(word) for word in unit.split()] if "\\" in unit else [tidy(unit)]
    columns = {}
    for column, tags in ({"value": ("value",)} | _UNCERTAINTIES).items():
        words = next((w for tag in tags if (w := real.findtext(f".//{tag}", "").split())), [])
        check_limit(len(words), limits.ROWS, "rows")
        if words:
            pairs = _side_by_side([words, [""] if column == "k" else units], line)
            columns[column] = [_number(word, own) for word, own in pairs]
    return columns


def _number(text: str, unit: str) -> Cell:
    if not _DOUBLE.fullmatch(text):
        return text[:100].replace(",", ", ")  # XML has no decimal comma, so 1,250 is no number
    return Number(float(text), Look(-int(Decimal(text).as_tuple().exponent), unit=unit))


def _add_sheet(
    result: _Quantity, group: list[_Quantity], common: dict[str, list[Cell]], book: Book
) -> None:
    beside = [q for q in group if list(q.columns) == ["value"]]
    columns = {NOMINAL if q.is_nominal else q.name: q.columns["value"] for q in beside}
    columns = common | columns | result.columns
    taken = sum(sheet.tab.partition(" #")[0] == result.name for sheet in book.sheets)
    sheet = book.add_sheet(f"{result.name} #{taken + 1}" if taken else result.name)
    rows = [tuple(columns), *_side_by_side(list(columns.values()), result.line)]
    for number, cells in enumerate(rows, 1):
        book.add_row(number, {n: cell for n, cell in enumerate(cells, 1) if cell != ""})
        sheet.lines[number] = result.line


def _side_by_side(columns: list[list], line: int) -> list[tuple]:
    """One entry stands for the whole of its list."""
    length = max(map(len, columns))
    check_limit(length * len(columns), limits.CELLS, "cells")
    if any(len(column) not in (1, length) for column in columns):
        raise UnreadableError("The lists of this result differ in length.", _ASK, f"line {line}")
    return list(zip(*(column * (length // len(column)) for column in columns), strict=True))
