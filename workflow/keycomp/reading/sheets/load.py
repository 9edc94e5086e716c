"""Any spreadsheet file as sheets. Its content decides the format, since names often lie."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from keycomp.core.layout import Study
from keycomp.core.problems import InputError, Place, Problem, Problems
from keycomp.core.settings import Reading
from keycomp.reading import limits
from keycomp.reading.sheets.book import Book
from keycomp.reading.sheets.grid import Sheet, UnreadableError, check_limit
from keycomp.reading.sheets.text import read_text

SUFFIXES = (".csv", ".tsv", ".xlsx", ".xls", ".ods")
_MISSING = ("There is no such file.", "Add it, or correct its name.")
_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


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
        content = _read_bytes(path)
        with _collector_paused():
            if content.startswith((_ZIP, _OLE)):
                _read_workbook(content, book)
            else:
                read_text(content, book, reading.encoding, problems)
    except UnreadableError as error:
        raise InputError(Problem(Place(file, cell=error.cell), error.found, error.fix)) from None
    return book.sheets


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


def _read_workbook(content: bytes, book: Book) -> None:
    from keycomp.reading.sheets import ods, package, xls, xlsx

    try:
        if content.startswith(_OLE):
            xls.read_xls(content, book)
        else:
            parts = package.Package(content)
            (ods.read_ods if "content.xml" in parts else xlsx.read_xlsx)(parts, book)
    except (UnreadableError, ImportError, MemoryError):
        raise
    except Exception as error:  # damage surfaces as any exception, in each library
        raise UnreadableError(
            "This workbook is damaged, protected by a password or of an unknown kind.",
            "Open it in a spreadsheet program and save it as .xlsx, without a password.",
        ) from error
