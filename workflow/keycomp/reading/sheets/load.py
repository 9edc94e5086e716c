"""Any file of results as sheets. Its content decides the format, since names often lie."""

import gc
import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath

from keycomp.core.layout import Study, is_clutter
from keycomp.core.problems import MINOR, InputError, Place, Problem, Problems
from keycomp.core.settings import Reading
from keycomp.reading import limits
from keycomp.reading.sheets.book import Book
from keycomp.reading.sheets.grid import Sheet, UnreadableError, check_limit, tidy
from keycomp.reading.sheets.text import read_text

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".xml", ".zip")
_PAPERWORK = (".pdf", ".doc", ".docx", ".odt", ".rtf", ".pptx", ".md", ".eml", ".msg")
_PICTURES = (".png", ".jpg", ".jpeg", ".tif", ".tiff")
_MISSING = ("There is no such file.", "Add it, or correct its name.")
_ZIP, _OLE = (b"PK\x03\x04", b"PK\x05\x06"), b"\xd0\xcf\x11\xe0"
_CERTIFICATE = re.compile(rb"<(\w+:)?digitalCalibrationCertificate\b")


def load_input(study: Study, relative: str, reading: Reading, problems: Problems) -> list[Sheet]:
    """The sheets of a file that lies within the study."""
    try:
        path = study.input(relative)
    except InputError:
        raise
    except (OSError, RuntimeError, ValueError):  # a loop of links, or a name that no file can have
        raise InputError(Problem(Place(relative), *_MISSING)) from None
    if not path.exists():
        for other in (name for name in study.inputs() if Path(name).name == path.name):
            raise InputError(Problem(Place(relative), _MISSING[0], f"Did you mean {other}?"))
    return load_sheets(path, relative, reading, problems)


def load_sheets(path: Path, file: str, reading: Reading, problems: Problems) -> list[Sheet]:
    """The sheets of the file at `path`, which messages call `file`."""
    book = Book(file)
    try:
        with _collector_paused():
            _read(_read_bytes(path), book, reading, problems)
    except UnreadableError as error:
        place = Place(file, book.member, error.cell)
        raise InputError(Problem(place, error.found, error.fix)) from None
    return book.sheets


def is_table(name: str, place: Place, problems: Problems) -> bool:
    """Whether a file among the submissions is one to read. Any other is reported."""
    path = PurePosixPath(name.lower())
    if path.stem == "readme" and path.suffix in ("", ".txt", *_PAPERWORK):
        return False
    if path.suffix in (*_PAPERWORK, *_PICTURES):
        fix = "Copy any results in it into a table."
        problems.warn(place, "This file is no table and was not read.", fix, MINOR)
    elif path.suffix not in SUFFIXES:
        fix = f"Save it as one of {', '.join(SUFFIXES)}, or move it away from the submissions."
        problems.error(place, "A file of this type cannot be read.", fix)
    return path.suffix in SUFFIXES


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Cells form no cycles, yet searching them for some takes a quarter of the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _read_bytes(path: Path) -> bytes:
    try:
        if not path.is_file():
            raise UnreadableError(*_MISSING)
        check_limit(path.stat().st_size, limits.FILE_BYTES, "bytes")
        return path.read_bytes()
    except OSError as error:
        found = f"The file cannot be opened: {error.strerror}."
        raise UnreadableError(found, "Close it in other programs and allow reading.") from None


def _read(content: bytes, book: Book, reading: Reading, problems: Problems) -> None:
    if content.startswith((*_ZIP, _OLE)):
        with _as_damage():
            members = _read_package(content, book)
        for name, data in members:
            if is_table(name, Place(book.file, name), problems):
                book.member = name
                _read(data, book, reading, problems)
    elif _CERTIFICATE.search(content[:50_000].replace(b"\0", b"")):
        from keycomp.reading.sheets.dcc import read_certificate

        read_certificate(content, book)
    else:
        read_text(content, book, reading.encoding, problems)


def _read_package(content: bytes, book: Book) -> list[tuple[str, bytes]]:
    """Reads a workbook. Of any other zip it gives the files, which stay in memory."""
    from keycomp.reading.sheets import ods, package, xls, xlsx

    if content.startswith(_OLE):
        xls.read_xls(content, book)
    elif "content.xml" in (parts := package.Package(content, book)):
        ods.read_ods(parts, book)
    elif "_rels/.rels" in parts or not book.file.lower().endswith(".zip"):
        xlsx.read_xlsx(parts, book)
    elif book.member:
        raise UnreadableError("This is a zip within a zip.", "Unpack the outer one.")
    else:
        return _members(zipfile.ZipFile(io.BytesIO(content)))
    return []


def _members(archive: zipfile.ZipFile) -> list[tuple[str, bytes]]:
    entries = [
        (tidy(entry.filename[:500]), entry)
        for entry in archive.infolist()
        if not entry.is_dir()
        if not any(
            is_clutter(part) for part in re.split(r"[/\\]", entry.filename) if part.strip(".")
        )
    ]
    tables = {name: entry for name, entry in entries if name.lower().endswith(SUFFIXES)}
    check_limit(len(entries), limits.MEMBERS, "files in a zip")
    check_limit(sum(e.file_size for e in tables.values()), limits.FILE_BYTES, "bytes when unpacked")
    if len(dict(entries)) < len(entries):
        raise UnreadableError("This zip has two files of one name.", "Unpack it, and keep one.")
    if not tables:
        raise UnreadableError("This zip holds no table.", "Copy any results in it into a table.")
    names = sorted(dict(entries))
    return [(name, archive.read(tables[name]) if name in tables else b"") for name in names]


@contextmanager
def _as_damage() -> Iterator[None]:
    try:
        yield
    except (UnreadableError, ImportError, MemoryError):
        raise
    except Exception as error:  # damage surfaces as any exception, in each library
        raise UnreadableError(
            "This workbook or zip is damaged, protected by a password or of an unknown kind.",
            "Unpack a zip. Save a workbook as .xlsx, without a password.",
        ) from error
