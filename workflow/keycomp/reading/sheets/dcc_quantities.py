"""The XML of a digital calibration certificate, and the D-SI quantities in it.

No entity is expanded, and no reference to another file is followed.
"""

import re
from collections.abc import Collection
from dataclasses import dataclass
from decimal import Decimal
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from keycomp.reading import limits
from keycomp.reading.dsi import is_si, symbol_of
from keycomp.reading.sheets.book import Book
from keycomp.reading.sheets.cell import Cell, Look, Number
from keycomp.reading.sheets.grid import UnreadableError, check_limit, tidy

ASK_AGAIN = "Ask the laboratory to send the certificate again, or its results as a table."

_LINE = " line"  # No attribute of the file can have a space in its name.
_DOUBLE = re.compile(r"[+-]?(\d{1,30}\.?\d{0,30}|\.\d{1,30})([eE][+-]?\d{1,3})?", re.ASCII)
_TAGS = {
    "value": ("value",),
    "U": ("uncertainty", "valueExpandedMU"),
    "u": ("valueStandardMU", "standardUnc"),
    "k": ("coverageFactor",),
}
_NOMINAL_KINDS = {"nominalValue", "calibrationValue"}

Cells = dict[str, list[Cell]]


@dataclass(frozen=True, eq=False)
class Member:
    """A quantity in one unit. A hybrid has several members, and any other quantity has one."""

    unit: str
    is_si: bool
    cells: Cells
    """The column `value`, and those of `u`, `U` and `k` that are stated."""


@dataclass(frozen=True, eq=False)
class CertifiedQuantity:
    """One `dcc:quantity`. It has no members if it holds text or complex numbers."""

    name: str
    kinds: tuple[str, ...]
    """Its refTypes without their prefixes, such as `measurementError`."""
    line: int
    members: list[Member]
    nominal: "CertifiedQuantity | None" = None
    """The nominal values that its metadata gives for it."""

    @property
    def is_nominal(self) -> bool:
        return bool(_NOMINAL_KINDS.intersection(self.kinds))

    @property
    def has_uncertainty(self) -> bool:
        return any(member.cells.keys() & {"u", "U"} for member in self.members)

    def member(self, wanted: Collection[str] = ()) -> Member:
        """Return a member in SI units, since the others may be rounded copies.

        Among those, one in a `wanted` unit comes first, so that K and °C need no conversion.
        """
        return max(self.members, key=lambda member: (member.is_si, member.unit in wanted))

    def cells(self, wanted: Collection[str] = ()) -> Cells:
        """Return the values with their uncertainties, which only another member may state."""
        chosen = self.member(wanted)
        members = sorted(self.members, key=lambda member: (member is not chosen, not member.is_si))
        stating = next((m for m in members if m.cells.keys() & {"u", "U"}), chosen)
        return stating.cells | {"value": chosen.cells["value"]}


def parse_certificate(content: bytes, book: Book) -> Element:
    """Return the root. Each tag loses its namespace, and the ending XMLList of a list."""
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
        raise UnreadableError(found, ASK_AGAIN, f"line {parser.CurrentLineNumber}")

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = builder.data, refuse
    parser.buffer_text = True
    try:
        parser.Parse(content, True)
    except (expat.ExpatError, LookupError, ValueError):  # the last two for an unknown encoding
        line = f"line {parser.CurrentLineNumber}"
        raise UnreadableError("The certificate's XML is damaged.", ASK_AGAIN, line) from None
    root = builder.close()
    return next(root.iter("digitalCalibrationCertificate"), root)


def _local(tag: str) -> str:
    return tag.rpartition(":")[2].removesuffix("XMLList")


def name_of(element: Element | None) -> str:
    """Return the element's name, in English if it has several."""
    names = [] if element is None else element.findall("name/content")
    names.sort(key=lambda name: name.get("lang") != "en")
    return tidy(names[0].text or "") if names else ""


def quantity_of(element: Element) -> CertifiedQuantity:
    line = int(element.attrib[_LINE])
    found = (_member(each, line) for path in ("*", "hybrid/*") for each in element.findall(path))
    return CertifiedQuantity(
        name_of(element), _kinds(element), line, list(filter(None, found)), _nominal(element)
    )


def side_by_side(columns: list[list], line: int) -> list[tuple]:
    """Return the rows that these lists make. A single entry stands for the whole of its list."""
    length = max(map(len, columns))
    check_limit(length * len(columns), limits.CELLS, "cells")
    if any(len(column) not in (1, length) for column in columns):
        found = "The lists of this result differ in length."
        raise UnreadableError(found, ASK_AGAIN, f"line {line}")
    return list(zip(*(column * (length // len(column)) for column in columns), strict=True))


def _kinds(element: Element) -> tuple[str, ...]:
    return tuple(re.sub(r"^\w+?_", "", kind) for kind in element.get("refType", "").split())


def _nominal(element: Element) -> CertifiedQuantity | None:
    for entry in element.iterfind("measurementMetaData/metaData"):
        inner = entry.find("data/quantity")
        if inner is not None and _NOMINAL_KINDS.intersection(_kinds(entry) + _kinds(inner)):
            own = quantity_of(inner)
            if own.members:
                return CertifiedQuantity(own.name, ("nominalValue",), own.line, own.members)
    return None


def _member(element: Element, line: int) -> Member | None:
    """Read a real number or a list of them. Return None for any other element."""
    if element.tag not in ("real", "realList", "list") or element.find(".//complex") is not None:
        return None
    reals = [element] if element.find("value") is not None else element.findall(".//real")
    check_limit(len(reals), limits.ROWS, "rows")
    # A list may state the unit and the uncertainty once for all of its entries.
    list_unit, list_u = element.findtext(".//listUnit", ""), element.find(".//listUnivariateUnc")
    units = [real.findtext("unit", list_unit) for real in reals]
    parts = [_cells(real, unit, list_u, line) for real, unit in zip(reals, units, strict=True)]
    if not parts or not all("value" in part for part in parts):
        return None
    names = [name for name in _TAGS if any(name in part for part in parts)]
    cells = {name: [cell for part in parts for cell in part.get(name, [""])] for name in names}
    return Member(_symbols(units[0])[0], all(map(is_si, units[0].split())), cells)


def _cells(real: Element, unit: str, list_u: Element | None, line: int) -> Cells:
    holders = [real] if list_u is None else [real, list_u]
    cells = {}
    for column, tags in _TAGS.items():
        texts = (holder.findtext(f".//{tag}", "") for holder in holders for tag in tags)
        words = next(filter(None, map(str.split, texts)), [])
        check_limit(len(words), limits.ROWS, "rows")
        if words:
            pairs = side_by_side([words, [""] if column == "k" else _symbols(unit)], line)
            cells[column] = [_number(word, own) for word, own in pairs]
    return cells


def _symbols(unit: str) -> list[str]:
    return [symbol_of(word) for word in unit.split()] if "\\" in unit else [tidy(unit)]


def _number(text: str, unit: str) -> Cell:
    if not _DOUBLE.fullmatch(text):
        return text[:100].replace(",", ", ")  # XML has no decimal comma, so 1,250 is no number.
    return Number(float(text), Look(-int(Decimal(text).as_tuple().exponent), unit=unit))
