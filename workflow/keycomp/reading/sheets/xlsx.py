"""XLSX, streamed in one pass.

openpyxl's streaming mode shows neither merged cells nor hidden rows, and cannot tell an empty
cell from a formula without a value. Its other mode fills in every merged cell, however many.
"""

import datetime as dt
import posixpath
import re
from collections.abc import Callable
from functools import cache
from xml.etree.ElementTree import Element

from keycomp.reading.sheets.book import Book
from keycomp.reading.sheets.excel import number_reader
from keycomp.reading.sheets.grid import (
    UNSAVED,
    Cell,
    Row,
    column_number,
    error_value,
    raised,
    tidy,
)
from keycomp.reading.sheets.package import Package, attributes, local

_TRUE = ("1", "true")
_ESCAPE = re.compile(r"_x(00[01][0-9A-F]|005F)_")
# The built-in dates of East Asian and Thai editions, which openpyxl does not list.
_REGIONAL_DATES = (*range(27, 37), *range(50, 59), *range(71, 82))
_column = cache(column_number)


def read_xlsx(package: Package, book: Book) -> None:
    workbook = dict(_relations(package, "").values())["officeDocument"]
    relations = _relations(package, workbook)
    sheets, settings = [], {}
    for name, element in package.stream(workbook, {"sheet", "workbookPr", "calcPr"}):
        if name == "sheet":
            sheets.append(attributes(element))
        else:
            settings.update(element.attrib)
    cells = _Cells(package, dict(relations.values()), settings)
    for entry in sheets:
        kind, part = relations[entry["id"]]
        if kind == "worksheet":
            book.add_sheet(entry["name"], hidden=entry.get("state", "visible") != "visible")
            _read_sheet(package, part, cells, book)


class _Cells:
    """Reads cells with the strings, formats and calendar that all sheets share."""

    def __init__(self, package: Package, parts: dict[str, str], settings: dict[str, str]) -> None:
        self.strings: list[str] = []
        if "sharedStrings" in parts:
            self.strings = [_text(si) for _, si in package.stream(parts["sharedStrings"], {"si"})]
        since_1904 = settings.get("date1904") in _TRUE
        codes = _format_codes(package, parts["styles"]) if "styles" in parts else []
        self.numbers: dict[str, Callable[[float], Cell]] = {
            str(style): number_reader(code, since_1904)
            for style, code in enumerate(codes or ["General"])
        }
        # Programs that cannot calculate store 0 for each formula and ask for a recalculation.
        self.placeholder = "0" if settings.get("fullCalcOnLoad") in _TRUE else None

    def read(self, cell: Element) -> Cell:
        stored, formula = None, False
        for child in cell:
            name = local(child.tag)
            if name == "v":
                stored = child.text or ""
            elif name == "is":
                return _text(child)
            elif name == "f":
                formula = True
        kind = cell.get("t", "n")
        if formula and (stored in (None, self.placeholder) or (not stored and kind != "str")):
            return UNSAVED
        if not stored:
            return ""
        match kind:
            case "n":
                return self.numbers[cell.get("s", "0")](float(stored))
            case "s":
                return self.strings[int(stored)]
            case "b":
                return stored in _TRUE
            case "e":
                return error_value(stored)
            case "d":
                return dt.date.fromisoformat(stored[:10])
        return tidy(stored)


def _read_sheet(package: Package, part: str, cells: _Cells, book: Book) -> None:
    number = 0
    for name, element in package.stream(part, {"row", "col", "mergeCell"}):
        hidden = element.get("hidden") in _TRUE
        if name == "row":
            number = int(element.get("r", number + 1))
            book.add_row(number, _read_row(element, cells), hidden)
        elif name == "mergeCell":
            corners = re.findall(r"([A-Z]{1,3})\$?(\d+)", element.attrib["ref"])
            (left, top), (right, bottom) = corners[0], corners[-1]
            book.merge(range(int(top), int(bottom) + 1), range(_column(left), _column(right) + 1))
        elif hidden:
            columns = range(int(element.attrib["min"]), int(element.attrib["max"]) + 1)
            book.sheets[-1].hidden_columns.append(columns)


def _read_row(element: Element, cells: _Cells) -> Row:
    row, column = {}, 0
    for child in element:
        address = child.get("r")
        column = _column(address[:3].rstrip("0123456789")) if address else column + 1
        if (cell := cells.read(child)) != "":
            row[column] = cell
    return row


def _relations(package: Package, part: str) -> dict[str, tuple[str, str]]:
    """The kind and name of each part that `part` refers to, by id."""
    folder, name = posixpath.split(part)
    listing = posixpath.join(folder, "_rels", f"{name}.rels")
    return {
        link.attrib["Id"]: (
            posixpath.basename(link.attrib["Type"]),
            posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/"),
        )
        for _, link in package.stream(listing, {"Relationship"})
    }


def _format_codes(package: Package, part: str) -> list[str]:
    """The number format of each cell style."""
    from openpyxl.styles.numbers import BUILTIN_FORMATS

    codes = dict.fromkeys(_REGIONAL_DATES, "yyyy-mm-dd") | BUILTIN_FORMATS
    used = []
    for name, group in package.stream(part, {"numFmts", "cellXfs"}):
        if name == "numFmts":
            codes |= {int(entry.attrib["numFmtId"]): entry.attrib["formatCode"] for entry in group}
        else:
            used = [int(style.get("numFmtId", 0)) for style in group]
    return [codes.get(number, "General") for number in used]


def _text(string: Element) -> str:
    pieces = []
    for child in string:
        if local(child.tag) == "t":
            pieces.append(child.text or "")
        elif local(child.tag) == "r":
            run = child.findtext("{*}t", "")
            is_raised = child.find("{*}rPr/{*}vertAlign[@val='superscript']") is not None
            pieces.append(raised(run) if is_raised else run)
    return tidy(_ESCAPE.sub(lambda escape: chr(int(escape[1], 16)), "".join(pieces)))
