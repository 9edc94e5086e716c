"""Writes report.html and report.pdf. Only the PDF needs WeasyPrint, and with it Pango."""

import io
import sys
from collections.abc import Iterable
from contextlib import redirect_stdout
from importlib import import_module

from keycomp.core.files import write_file
from keycomp.core.problems import InputError, Place, Problem, Problems
from keycomp.report.assets import Assets
from keycomp.report.content import Content
from keycomp.report.document import compose
from keycomp.report.packing import pack_tables
from keycomp.report.source import Attachment, ReportSource
from keycomp.report.styling import STYLESHEET

_GET_PANGO = {
    "win32": "Install MSYS2 from msys2.org into C:\\msys64, run "
    "`pacman -S mingw-w64-ucrt-x86_64-pango` in its shell, and build again.",
    "darwin": "Run `brew install pango`, and build again.",
}
_GET_PANGO_ON_LINUX = (
    "Run `sudo apt install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0` "
    "(on Fedora, `sudo dnf install pango`), and build again."
)


def write_report(source: ReportSource, content: Content, problems: Problems) -> str:
    """Write both files, and return the note on what is attached to the PDF."""
    assets = Assets()
    html = compose(source, content, assets, problems)
    attachments, note = source.attachments(), source.attachment_note()
    write_file(source.study.reports / "report.html", assets.embed(html))
    printed = html if STYLESHEET in source.study.inputs("text") else pack_tables(html)
    write_file(source.study.reports / "report.pdf", pdf_of(printed, assets, problems, attachments))
    return note


def pdf_of(
    html: str, assets: Assets, problems: Problems, attachments: Iterable[Attachment] = ()
) -> bytes:
    """Return the PDF of a page. If Pango is missing, raise an error that says how to get it."""
    try:
        with redirect_stdout(io.StringIO()):  # WeasyPrint prints its own advice there.
            pdf = import_module("keycomp.report.pdf")
    except OSError:
        found = "A PDF needs the library Pango, which this computer lacks."
        fix = _GET_PANGO.get(sys.platform, _GET_PANGO_ON_LINUX)
        raise InputError(Problem(Place("report.pdf"), found, fix)) from None
    return pdf.write_pdf(html, assets, attachments, problems)
