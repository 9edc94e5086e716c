"""Any file of results as sheets. Its content decides the format, since names often lie."""

import gc
import io
import re
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath

from keycomp.core.layout import Study, is_clutter
from keycomp.core.problems import MINOR, InputError, Place, Problem, Problems
from keycomp.core.settings import FileReading, Reading
from keycomp.reading import limits
from keycomp.reading.remedies import FILL_IN, ask_again, settle
from keycomp.reading.sheets.book import Book
from keycomp.reading.sheets.delimiters import SIGNS, split_single_cells
from keycomp.reading.sheets.grid import Sheet, UnreadableError, check_limit, tidy
from keycomp.reading.sheets.text import read_text

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".xml", ".zip")
_PAPERWORK = (".pdf", ".doc", ".docx", ".odt", ".rtf", ".pptx", ".md", ".eml", ".msg")
_PICTURES = (".png", ".jpg", ".jpeg", ".tif", ".tiff")
_READ_ME = ("readme", "readme.txt")
_MISSING = ("There is no such file.", "Add it, or correct its name.")
_ZIP, _OLE = (b"PK\x03\x04", b"PK\x05\x06"), b"\xd0\xcf\x11\xe0"
_CERTIFICATE = re.compile(rb"<(\w+:)?digitalCalibrationCertificate\b")
_UNPACK = "Unpack it, and put its files in its place."

MemberReading = Callable[[str], FileReading | None]
"""Says how to read a member of a zip, by its name. None skips the member."""


def load_input(
    study: Study,
    relative: str,
    reading: Reading,
    problems: Problems,
    members: MemberReading | None = None,
) -> list[Sheet]:
    """Return the sheets of a file that lies within the study."""
    try:
        path = study.input(relative)
    except InputError:
        raise
    except (OSError, RuntimeError, ValueError):  # a loop of links, or a name that no file can have
        raise InputError(Problem(Place(relative), *_MISSING)) from None
    if not path.exists():
        for other in (name for name in study.inputs() if Path(name).name == path.name):
            raise InputError(Problem(Place(relative), _MISSING[0], f"Did you mean {other}?"))
    return load_sheets(path, relative, reading, problems, members)


def load_sheets(
    path: Path,
    file: str,
    reading: Reading,
    problems: Problems,
    members: MemberReading | None = None,
) -> list[Sheet]:
    """Return the sheets of the file at `path`, which messages call `file`."""
    book, own = Book(file), FileReading.model_construct(**dict(reading))
    try:
        with _collector_paused():
            _read(_read_bytes(path), book, own, problems, members or (lambda _: own))
    except UnreadableError as error:
        place = Place(file, book.member, error.cell)
        raise InputError(Problem(place, error.found, error.fix, remedy=error.remedy)) from None
    return book.sheets


def is_paperwork(name: str) -> bool:
    """Tell whether a file is a document, a picture or a README, and so no table."""
    path = PurePosixPath(name.lower())
    return path.suffix in (*_PAPERWORK, *_PICTURES) or path.name in _READ_ME


def is_table(name: str, reading: FileReading, place: Place, problems: Problems) -> bool:
    """Tell whether a file among the submissions is one to read, and report any other."""
    if _is_to_be_read(name, reading):
        return True
    if not is_paperwork(name):
        fix = f"Save it as one of {', '.join(SUFFIXES)}, or move it away from the submissions."
        advice = f"If it is a table in plain text, name its delimiter: {', '.join(SIGNS)}."
        remedy = settle(advice, delimiters=[FILL_IN]).or_else(ask_again())
        problems.error(place, "A file of this type cannot be read.", fix, remedy)
    elif PurePosixPath(name.lower()).stem != "readme" or name.lower().endswith(_PICTURES):
        fix = "Copy any results in it into a table."
        remedy = settle("If it holds results, ask the laboratory for them in a table.")
        problems.warn(place, "This file is no table and was not read.", fix, MINOR, remedy=remedy)
    return False


def _is_to_be_read(name: str, reading: FileReading) -> bool:
    """Tell whether a file has a known type, or has another type and the pilot's `delimiters`."""
    return not is_paperwork(name) and bool(name.lower().endswith(SUFFIXES) or reading.delimiters)


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Pause the garbage collector. It takes a quarter of the time, and cells form no cycles."""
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
            raise UnreadableError(*_MISSING, remedy=settle(_MISSING[1]))
        check_limit(path.stat().st_size, limits.FILE_BYTES, "bytes")
        return path.read_bytes()
    except OSError as error:
        found = f"The file cannot be opened: {error.strerror}."
        fix = "Close it in other programs and allow reading."
        raise UnreadableError(found, fix, remedy=settle(fix)) from None


def _read(
    content: bytes, book: Book, reading: FileReading, problems: Problems, of_member: MemberReading
) -> None:
    start = len(book.sheets)
    if content.startswith((*_ZIP, _OLE)):
        with _as_damage():
            members = _read_package(content, book, of_member)
        if reading.delimiters:
            split_single_cells(book.sheets[start:], reading, book)
        for name, data in members:
            if (own := of_member(name)) and is_table(name, own, Place(book.file, name), problems):
                book.member = name
                _read(data, book, own, problems, of_member)
    elif _CERTIFICATE.search(content[:50_000].replace(b"\0", b"")):
        from keycomp.reading.sheets.dcc import read_certificate

        read_certificate(content, book)
    else:
        read_text(content, book, reading, problems)
        if reading.delimiters:  # A spreadsheet puts a row in one cell into quotation marks.
            split_single_cells(book.sheets[start:], reading, book)


def _read_package(content: bytes, book: Book, of_member: MemberReading) -> list[tuple[str, bytes]]:
    """Read a workbook. Return the files of any other zip, which stay in memory."""
    from keycomp.reading.sheets import ods, package, xls, xlsx

    if content.startswith(_OLE):
        xls.read_xls(content, book)
    elif "content.xml" in (parts := package.Package(content, book)):
        ods.read_ods(parts, book)
    elif "_rels/.rels" in parts or not book.file.lower().endswith(".zip"):
        xlsx.read_xlsx(parts, book)
    elif book.member:
        raise UnreadableError(
            "This is a zip within a zip.",
            "Unpack the outer one.",
            remedy=settle("Unpack the outer one, and put its files in its place.").or_else(
                settle("If the inner one holds no results, ignore it.", ignore=[book.member])
            ),
        )
    else:
        return _members(zipfile.ZipFile(io.BytesIO(content)), of_member)
    return []


def _members(archive: zipfile.ZipFile, of_member: MemberReading) -> list[tuple[str, bytes]]:
    entries = [
        (tidy(entry.filename[:500]), entry)
        for entry in archive.infolist()
        if not entry.is_dir()
        if not any(
            is_clutter(part) for part in re.split(r"[/\\]", entry.filename) if part.strip(".")
        )
    ]
    check_limit(len(entries), limits.MEMBERS, "files in a zip")
    names = sorted(dict(entries))
    wanted = {name: own for name in names if (own := of_member(name))}
    tables = {n: entry for n, entry in entries if n in wanted and _is_to_be_read(n, wanted[n])}
    check_limit(sum(e.file_size for e in tables.values()), limits.FILE_BYTES, "bytes when unpacked")
    if len(names) < len(entries):
        raise UnreadableError(
            "This zip has two files of one name.",
            "Unpack it, and keep one.",
            remedy=settle(_UNPACK),
        )
    if all(is_paperwork(name) for name in names):
        fix, remedy = "Copy any results in it into a table.", ask_again("for them in a table")
        raise UnreadableError("This zip holds no table.", fix, remedy=remedy)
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
            remedy=ask_again("to send it again as .xlsx, without a password"),
        ) from error
