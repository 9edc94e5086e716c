"""The zipped XML of XLSX and ODS, streamed within the limits."""

import io
import zipfile
from collections.abc import Collection, Iterator
from functools import cache
from typing import Any
from urllib.parse import unquote
from xml.etree.ElementTree import Element, XMLPullParser

from keycomp.reading import limits
from keycomp.reading.sheets.book import Book
from keycomp.reading.sheets.grid import check_limit

_CHUNK = 16_384
_BOUNDED = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)


class Package:
    """A workbook's parts. Nothing is unpacked to disk, and no link in them is followed."""

    def __init__(self, content: bytes, book: Book) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(content))
        self._book = book
        # The names of parts ignore case, and some programs write them with backslashes.
        self._names = {_part_key(name): name for name in self._zip.namelist()}
        if any(entry.compress_type not in _BOUNDED for entry in self._zip.infolist()):
            raise ValueError("other methods unpack without a bound")
        # zipfile never unpacks more than the size that an entry declares.
        size = sum(entry.file_size for entry in self._zip.infolist())
        check_limit(size, limits.UNPACKED_BYTES, "bytes when unpacked")

    def __contains__(self, part: str) -> bool:
        return _part_key(part) in self._names

    def stream(self, part: str, names: Collection[str]) -> Iterator[tuple[str, Element]]:
        """Yield each complete element with one of these names, and empty it after use."""
        self._survey(part)
        parser: Any = XMLPullParser()
        held = 0
        for chunk in self._chunks(part):
            held += len(chunk)
            check_limit(held, limits.XML_RECORD_BYTES, "bytes in a row")
            parser.feed(chunk)
            for _, element in parser.read_events():
                if (name := local(element.tag)) in names:
                    yield name, element
                    element.clear()
                    held = 0
        parser.close()

    def _survey(self, part: str) -> None:
        """Refuse too many elements, or entities that would expand, before parsing any."""
        tail = b""
        for chunk in self._chunks(part):
            self._book.count_xml(chunk)  # each time, as sheets can share one part
            if b"<!ENTITY" in (tail + chunk).replace(b"\0", b""):  # in UTF-16 too
                raise ValueError("no spreadsheet program declares entities")
            tail = chunk[-16:]

    def _chunks(self, part: str) -> Iterator[bytes]:
        with self._zip.open(self._names[_part_key(part)]) as stream:
            yield from iter(lambda: stream.read(_CHUNK), b"")


def _part_key(name: str) -> str:
    return unquote(name).replace("\\", "/").lstrip("/").lower()


@cache
def local(tag: str) -> str:
    """Return a name without its namespace, which differs between the dialects of a format."""
    return tag.rpartition("}")[2]


def attributes(element: Element) -> dict[str, str]:
    return {local(name): value for name, value in element.items()}
