"""Writes report.html and report.pdf. Only the PDF needs WeasyPrint, and with it Pango."""

import ctypes.util
import io
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, nullcontext, redirect_stdout, suppress
from functools import partial
from importlib import import_module
from types import ModuleType
from typing import NamedTuple

from keycomp.core.files import write_file
from keycomp.core.parallel import meanwhile
from keycomp.core.problems import InputError, Place, Problem, Problems
from keycomp.report.assets import Assets
from keycomp.report.content import Content
from keycomp.report.document import compose
from keycomp.report.fonts import TEXT_FACES, advances
from keycomp.report.packing import pack_tables
from keycomp.report.source import Attachment, Source
from keycomp.report.styling import STYLESHEET

_PDF = "keycomp.report.pdf"
_GET_PANGO = {
    "win32": "Install MSYS2 from msys2.org into C:\\msys64, run "
    "`pacman -S mingw-w64-ucrt-x86_64-pango` in its shell, and build again.",
    "darwin": "Run `brew install pango`, and build again.",
}
_GET_PANGO_ON_LINUX = (
    "Run `sudo apt install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0` "
    "(on Fedora, `sudo dnf install pango`), and build again."
)


class _Composed(NamedTuple):
    page: str
    printed: str
    assets: Assets
    attachments: list[Attachment]
    attachment_note: str
    problems: Problems


def write_report(source: Source, content: Content, problems: Problems) -> str:
    """Gives the note on what the PDF carries."""
    task = partial(_composed, source, content)
    with nullcontext(task) if _PDF in sys.modules else meanwhile(task) as composed:
        preload()
        report = composed()
    problems.extend(report.problems)
    write_file(source.study.reports / "report.html", report.page)
    pdf = pdf_of(report.printed, report.assets, problems, report.attachments)
    write_file(source.study.reports / "report.pdf", pdf)
    return report.attachment_note


def _composed(source: Source, content: Content) -> _Composed:
    assets, problems = Assets(), Problems()
    html = compose(source, content, assets, problems)
    printed = html if STYLESHEET in source.study.inputs("text") else pack_tables(html)
    attached = source.attachments(), source.attachment_note()
    return _Composed(assets.embed(html), printed, assets, *attached, problems)


def pdf_of(
    html: str, assets: Assets, problems: Problems, attachments: Iterable[Attachment] = ()
) -> bytes:
    return _pdf_module().write_pdf(html, assets, attachments, problems)


def preload() -> None:
    """Do ahead of time what is the same for every report."""
    with suppress(InputError):
        _pdf_module()
    for face in TEXT_FACES[:3]:
        advances(face.path)


def _pdf_module() -> ModuleType:
    try:
        with redirect_stdout(io.StringIO()):  # where WeasyPrint prints its own advice
            with suppress(OSError), _without_searching():
                return import_module(_PDF)
            return import_module(_PDF)
    except OSError:
        found = "A PDF needs the library Pango, which this computer lacks."
        fix = _GET_PANGO.get(sys.platform, _GET_PANGO_ON_LINUX)
        raise InputError(Problem(Place("report.pdf"), found, fix)) from None


@contextmanager
def _without_searching() -> Iterator[None]:
    """WeasyPrint tries Windows' names of its libraries first, and Linux runs a compiler on each."""
    search = ctypes.util.find_library
    if sys.platform == "linux":
        ctypes.util.find_library = lambda name: None
    try:
        yield
    finally:
        ctypes.util.find_library = search
