"""OpenDocument spreadsheets, streamed so that a repeat count is checked before it is expanded."""

import datetime as dt
import re
from functools import lru_cache
from xml.etree.ElementTree import Element

from keycomp.reading import limits
from keycomp.reading.sheets.book import Book
from keycomp.reading.sheets.cell import (
    PLAIN_FORMAT,
    UNSAVED,
    Cell,
    Fault,
    Look,
    Number,
    error_value,
    scaled,
)
from keycomp.reading.sheets.fonts import STRUCK, Font, comment
from keycomp.reading.sheets.grid import Row, check_limit, tidy
from keycomp.reading.sheets.package import Package, attributes, local

_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_KIND, _CALC_KIND, _VALUE = f"{_OFFICE}value-type", f"{_CALC}value-type", f"{_OFFICE}value"
_REPEATED_ACROSS = f"{_TABLE}number-columns-repeated"
_REPEATED_DOWN, _SPANNED_DOWN = f"{_TABLE}number-rows-repeated", f"{_TABLE}number-rows-spanned"
_DIVISOR, _FORMULA = "display-factor", f"{_TABLE}formula"
_STYLE, _PLAIN = f"{_TABLE}style-name", Font()
_SHOWN = re.compile(r"(\D*?)([\d.,' ]*?\d)(?:[.,](\d+(?: \d+)*))?([eE][+-]?\d+)? ?([^\d., ].*)?")


def read_ods(package: Package, book: Book) -> None:
    hidden_styles, fonts = set(), dict[str | None, Font]()
    table = None
    numbers = package.stream("styles.xml", {"number"}) if "styles.xml" in package else ()
    divides = any(_DIVISOR in attributes(number) for _, number in numbers)
    names = {"number", "style", "table-column", "table-row", "table"}
    for name, element in package.stream("content.xml", names):
        if name == "number":
            divides |= _DIVISOR in attributes(element)
            continue
        if name == "style":
            style = {k: v for part in element.iter() for k, v in attributes(part).items()}
            if style.get("display") == "false":
                hidden_styles.add(style["name"])
            fonts[style.get("name")] = Font(
                style.get("font-name", "").rstrip("0123456789"),
                bool(re.match("super|[1-9]", style.get("text-position", ""))),
                style.get("text-line-through-style", "none") != "none",
            )
            continue
        table = table or _OdsTable(book, fonts, divides)
        if name == "table-column":
            table.add_columns(element)
        elif name == "table-row":
            table.add_rows(element)
        else:
            table.sheet.name = book.name_of(element.get(f"{_TABLE}name", ""))
            table.sheet.hidden = element.get(_STYLE) in hidden_styles
            for rows, columns in table.merged:
                book.merge(rows, columns)
            table = None


class _OdsTable:
    """A sheet while its columns and rows arrive."""

    def __init__(self, book: Book, fonts: dict[str | None, Font], divides: bool) -> None:
        self.book, self.fonts, self.divides = book, fonts, divides
        self.sheet = book.add_sheet("")
        self.merged: list[tuple[range, range]] = []
        self.row = self.column = 1

    def add_columns(self, element: Element) -> None:
        end = self.column + _count(element, _REPEATED_ACROSS)
        if _is_hidden(element):
            self.sheet.hidden_columns.append(range(self.column, end))
        self.column = end

    def add_rows(self, element: Element) -> None:
        cells: Row = {}
        column = 1
        for child in element:
            end = column + _count(child, _REPEATED_ACROSS)
            if _FORMULA in child.attrib:
                self.sheet.formulas.add((self.row, column))
            if local(child.tag) == "table-cell" and (cell := self._cell(child)) != "":
                cells[column] = cell
                self._note_remarks(child, column)
                if end > column + 1:
                    check_limit(len(cells) + end - column, limits.CELLS, "cells")
                    cells.update(dict.fromkeys(range(column, end), cell))
                if (down := _count(child, _SPANNED_DOWN)) > 1:
                    self.merged.append((range(self.row, self.row + down), range(column, end)))
            column = end
        repeat = _count(element, _REPEATED_DOWN)
        self.book.add_row(self.row, cells, _is_hidden(element), repeat)
        self.row += repeat

    def _note_remarks(self, cell: Element, column: int) -> None:
        if self.fonts.get(cell.get(_STYLE), _PLAIN).struck:
            self.sheet.remarks[self.row, column] = STRUCK
        elif (note := cell.find(f"{_OFFICE}annotation")) is not None:
            text = " ".join("".join(p.itertext()) for p in note.iterfind("{*}p"))
            self.sheet.remarks[self.row, column] = comment(text)

    def _cell(self, cell: Element) -> Cell:
        font = self.fonts.get(cell.get(_STYLE), _PLAIN)
        paragraphs = [self._text(child, font) for child in cell if local(child.tag) == "p"]
        shown = tidy(" ".join(paragraphs))
        if cell.get(_CALC_KIND) == "error":
            return error_value(shown)
        match kind := cell.get(_KIND):
            case "float" | "percentage" | "currency":
                value = float(cell.attrib[_VALUE])
                if shown.startswith(("#", "Err:")) and shown.strip("#"):
                    return error_value(shown)  # as OpenOffice saves it, with the value 0
                return _number(shown, value, kind == "percentage", self.divides)
            case "date":
                return dt.date.fromisoformat(cell.attrib[f"{_OFFICE}date-value"][:10])
            case "boolean":
                return cell.get(f"{_OFFICE}boolean-value") == "true"
            case None if cell.get(_FORMULA) and not paragraphs:
                return UNSAVED
        return shown or tidy(cell.get(f"{_OFFICE}string-value", ""))

    def _text(self, element: Element, outer: Font) -> str:
        if local(element.tag) in ("s", "tab", "line-break"):
            return " "
        if not len(element) and not element.attrib:
            return outer.shows(element.text or "")
        own = self.fonts.get(attributes(element).get("style-name"))
        show = own.shows_part if own else outer.shows
        inner = (self._text(child, own or outer) + show(child.tail or "") for child in element)
        return show(element.text or "") + "".join(inner)


@lru_cache(maxsize=4096)
def _number(shown: str, value: float, percent: bool, divides: bool) -> Cell:
    """Return a number with the format that it was `shown` in.

    `divides` says that some format of the file divides its numbers by a thousand.
    """
    parts = _SHOWN.fullmatch(shown[:100])
    if not parts:
        return Number(value, Look(unit="%" if percent else ""), percent)
    prefix, whole, fraction, exponent, suffix = parts.groups("")
    fraction, size = fraction.replace(" ", ""), abs(value) * (100 if percent else 1)
    digits = re.sub(r"\D", "", whole)
    # Which sign was the decimal one, and whether the format divides, only the stored number tells.
    readings = {len(fraction): float(f"{digits}.{fraction}0"), 0: float(digits + fraction)}
    fits = [
        (thousands, decimals)
        for thousands in range(4)
        for decimals, number in readings.items()
        if abs(size / 1000**thousands - number) <= 0.51 * 10.0**-decimals and not exponent
    ]
    thousands, decimals = fits[0] if fits else (0, len(fraction))
    if divides and (0, 0) in fits and (1, 3) in fits and float(digits):
        found = f"The cell holds {value:.15g} and shows '{shown}', perhaps divided by its format."
        return Fault(found, PLAIN_FORMAT, stored=Number(value), shown=Number(value / 1000))
    width = len(whole) if whole.startswith("0") and not fraction else 0
    unit = "%" if percent else suffix.rstrip(")") if "(" in prefix else suffix
    prefix = prefix.lstrip(" (+.,").replace("%", "")
    look = Look(decimals, bool(exponent), unit, width, prefix.strip("-−") if value < 0 else prefix)
    return scaled(value, look, thousands) if thousands else Number(value, look, percent)


def _count(element: Element, what: str) -> int:
    count = int(element.get(what, 1))
    if count < 1:
        raise ValueError(f"{what} is {count}")
    return count


def _is_hidden(element: Element) -> bool:
    return element.get(f"{_TABLE}visibility", "visible") != "visible"
