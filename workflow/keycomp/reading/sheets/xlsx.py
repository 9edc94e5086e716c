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
from keycomp.reading.sheets.cell import UNSAVED, Cell, error_value
from keycomp.reading.sheets.excel import number_reader, text_pattern
from keycomp.reading.sheets.excel_formats import BUILT_IN_FORMATS
from keycomp.reading.sheets.fonts import STRUCK, Font, comment
from keycomp.reading.sheets.grid import Row, Sheet, column_number, tidy
from keycomp.reading.sheets.package import Package, attributes, local

_TRUE = ("1", "true")
_ESCAPE = re.compile(r"_x((?![dD][89a-fA-F])[0-9a-fA-F]{4})_")
_PLAIN = Font()
_Runs = list[tuple[str, Font | None]]  # the parts of a text, some in a font of their own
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
    cells = _XlsxCells(package, dict(relations.values()), settings)
    for entry in sheets:
        kind, part = relations[entry["id"]]
        if kind == "worksheet":
            book.add_sheet(entry["name"], hidden=entry.get("state", "visible") != "visible")
            _read_sheet(package, part, cells, book)
            _read_comments(package, part, book.sheets[-1])


class _XlsxCells:
    """Reads cells with the strings, formats and calendar that all sheets share."""

    def __init__(self, package: Package, parts: dict[str, str], settings: dict[str, str]) -> None:
        self.strings: list[_Runs] = []
        if "sharedStrings" in parts:
            self.strings = [_runs(si) for _, si in package.stream(parts["sharedStrings"], {"si"})]
        since_1904 = settings.get("date1904") in _TRUE
        codes, fonts = _styles(package, parts["styles"]) if "styles" in parts else ([], [])
        self.fonts = {str(n): font for n, font in enumerate(fonts) if font.is_symbol or font.struck}
        self.numbers: dict[str, Callable[[float], Cell]] = {
            str(style): number_reader(code, since_1904)
            for style, code in enumerate(codes or ["General"])
        }
        patterns = {str(style): text_pattern(code) for style, code in enumerate(codes)}
        self.patterns = {style: around for style, around in patterns.items() if any(around)}
        # Programs that cannot calculate store 0 for each formula and ask for a recalculation.
        self.placeholder = "0" if settings.get("fullCalcOnLoad") in _TRUE else None

    def read(self, cell: Element) -> Cell:
        content = self._content(cell)
        if self.patterns and content and isinstance(content, str):
            return tidy(content.join(self.patterns.get(cell.get("s", "0"), ("", ""))))
        return content

    def _content(self, cell: Element) -> Cell:
        stored, formula, font = None, False, self.fonts.get(cell.get("s", "0"), _PLAIN)
        for child in cell:
            name = local(child.tag)
            if name == "v":
                stored = child.text or ""
            elif name == "is":
                return _text(_runs(child), font)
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
                return _text(self.strings[int(stored)], font)
            case "b":
                return stored in _TRUE
            case "e":
                return error_value(stored)
            case "d" if re.match(r"\d{4}-", stored):  # else a time of day
                return dt.date.fromisoformat(stored[:10])
        return _text([(stored, None)], font)


def _read_sheet(package: Package, part: str, cells: _XlsxCells, book: Book) -> None:
    number = 0
    for name, element in package.stream(part, {"row", "col", "mergeCell"}):
        hidden = element.get("hidden") in _TRUE
        if name == "row":
            number = int(element.get("r", number + 1))
            book.add_row(number, _read_row(element, number, cells, book.sheets[-1]), hidden)
        elif name == "mergeCell":
            corners = re.findall(r"([A-Z]{1,3})\$?(\d+)", element.attrib["ref"])
            (left, top), (right, bottom) = corners[0], corners[-1]
            book.merge(range(int(top), int(bottom) + 1), range(_column(left), _column(right) + 1))
        elif hidden:
            columns = range(int(element.attrib["min"]), int(element.attrib["max"]) + 1)
            book.sheets[-1].hidden_columns.append(columns)


def _read_row(element: Element, number: int, cells: _XlsxCells, sheet: Sheet) -> Row:
    """Return the cells of a row, and note on the sheet which are formulas or are struck out."""
    row, column = {}, 0
    for child in element:
        address = child.get("r")
        column = _column(address[:3].rstrip("0123456789")) if address else column + 1
        if len(child) > 1 and local(child[0].tag) == "f":
            sheet.formulas.add((number, column))
        if (cell := cells.read(child)) != "":
            row[column] = cell
            if cells.fonts and cells.fonts.get(child.get("s", "0"), _PLAIN).struck:
                sheet.remarks[number, column] = STRUCK
    return row


def _read_comments(package: Package, part: str, sheet: Sheet) -> None:
    notes = dict(_relations(package, part).values()).get("comments", "")
    for _, note in package.stream(notes, {"comment"}) if notes in package else ():
        if cell := re.match(r"([A-Z]{1,3})(\d+)", note.get("ref", "")):
            remark = comment("".join(text.text or "" for text in note.iterfind(".//{*}t")))
            sheet.remarks.setdefault((int(cell[2]), _column(cell[1])), remark)


def _relations(package: Package, part: str) -> dict[str, tuple[str, str]]:
    """Return the kind and the name of each part that `part` refers to, by its id."""
    folder, name = posixpath.split(part)
    listing = posixpath.join(folder, "_rels", f"{name}.rels")
    if listing not in package:
        return {}
    return {
        link.attrib["Id"]: (
            posixpath.basename(link.attrib["Type"]),
            posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/"),
        )
        for _, link in package.stream(listing, {"Relationship"})
    }


def _styles(package: Package, part: str) -> tuple[list[str], list[Font]]:
    """Return the number format and the font of each cell style."""
    codes = dict(BUILT_IN_FORMATS)
    used, fonts = [], {}
    for name, group in package.stream(part, {"numFmts", "fonts", "cellXfs"}):
        if name == "numFmts":
            codes |= {int(entry.attrib["numFmtId"]): entry.attrib["formatCode"] for entry in group}
        elif name == "fonts":
            fonts = dict(enumerate(map(_font, group)))
        else:
            used = [(int(xf.get("numFmtId", 0)), int(xf.get("fontId", 0))) for xf in group]
    return [codes.get(n, "General") for n, _ in used], [fonts.get(n, _PLAIN) for _, n in used]


def _font(properties: Element) -> Font:
    stated = {local(child.tag): child.get("val", "1") for child in properties}
    name = stated.get("rFont") or stated.get("name", "")
    return Font(name, stated.get("vertAlign") == "superscript", stated.get("strike") in _TRUE)


def _runs(string: Element) -> _Runs:
    runs: _Runs = []
    for child in string:
        if local(child.tag) == "t":
            runs.append((child.text or "", None))
        elif local(child.tag) == "r":
            own = child.find("{*}rPr")
            runs.append((child.findtext("{*}t", ""), None if own is None else _font(own)))
    return runs


def _text(runs: _Runs, font: Font) -> str:
    """Join the runs of a text. `font` is that of the cell, for runs without their own."""
    pieces = []
    for text, own in runs:
        text = _ESCAPE.sub(lambda escape: chr(int(escape[1], 16)), text) if "_x" in text else text
        is_part = own or (len(runs) > 1 and font.struck)
        pieces.append((own or font).shows_part(text) if is_part else font.shows(text))
    return tidy("".join(pieces))
