"""Turns HTML into PDF/A-3b. The same software gives the same bytes at any time."""

import logging
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import PurePosixPath
from typing import Any

from weasyprint import HTML, LOGGER
from weasyprint import Attachment as EmbeddedFile
from weasyprint.urls import URLFetcher, URLFetcherResponse

from keycomp.core.problems import Place, Problems
from keycomp.internals.weasyprint_pdf import typeset
from keycomp.report.assets import Assets
from keycomp.report.fonts import FOLDER
from keycomp.report.source import NO_DATE, Attachment

_MEDIA_TYPES = {
    ".csv": "text/csv",
    ".tsv": "text/tab-separated-values",
    ".md": "text/markdown",
    ".yaml": "application/yaml",
    ".xls": "application/vnd.ms-excel",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    ".ods": "application/vnd.oasis.opendocument.spreadsheet",
}

# Missing glyphs have been reported already, and either font subsetter makes a good PDF.
_HARMLESS = (".notdef", "Using fontTools instead of HarfBuzz")


class AssetFetcher(URLFetcher):
    """Serves the report's assets, and the data that a picture carries in itself."""

    def __init__(self, assets: Assets) -> None:
        super().__init__(allowed_protocols=["data"])
        self._assets = assets

    def fetch(self, url: str, headers: Any = None) -> URLFetcherResponse:
        if url not in self._assets.files:
            return super().fetch(url, headers)
        content, media_type = self._assets.files[url]
        return URLFetcherResponse(url, content, {"Content-Type": media_type})


def write_pdf(
    html: str, assets: Assets, attachments: Iterable[Attachment], problems: Problems
) -> bytes:
    files = list(_embedded(sorted(attachments, key=_index_order)))
    with _isolated(), _logged_to(problems, assets):
        page = HTML(string=html, url_fetcher=AssetFetcher(assets))
        return typeset(page, assets.drawings, pdf_variant="pdf/a-3b", attachments=files)


def _index_order(file: Attachment) -> tuple[bool, str]:
    """Return the key that sorts a PDF's index. A name that is not ASCII comes last there."""
    return not file.name.isascii(), file.name


def _embedded(attachments: Iterable[Attachment]) -> Iterator[EmbeddedFile]:
    fetcher = AssetFetcher(holder := Assets())
    for attachment in attachments:
        # Left to itself, WeasyPrint would ask the machine for the media type.
        media_type = _MEDIA_TYPES.get(PurePosixPath(attachment.name).suffix.lower())
        yield EmbeddedFile(
            url=holder.add(attachment.content, media_type or "application/octet-stream"),
            url_fetcher=fetcher,
            name=attachment.name,
            description=attachment.name,
            relationship=attachment.relationship,
            created=NO_DATE,
            modified=NO_DATE,
        )


@contextmanager
def _isolated() -> Iterator[None]:
    """Hide the machine's fonts from Fontconfig, and its clock from the font subsetter."""
    settings = {
        "FONTCONFIG_FILE": str(FOLDER / "fonts.conf"),
        "SOURCE_DATE_EPOCH": str(int(NO_DATE.timestamp())),
    }
    before = {name: os.environ[name] for name in settings if name in os.environ}
    os.environ.update(settings)
    try:
        yield
    finally:
        for name in settings:
            del os.environ[name]
        os.environ.update(before)


@contextmanager
def _logged_to(problems: Problems, assets: Assets) -> Iterator[None]:
    """Turn into warnings what WeasyPrint only logs, such as a wrong rule in a stylesheet."""

    def keep(record: logging.LogRecord) -> bool:
        message = record.getMessage().rstrip(".")
        named = [name for url, name in assets.names.items() if name and url in message]
        if named and record.levelno >= logging.WARNING:
            found = "This picture cannot be drawn, or only in part, in the PDF."
            problems.warn(Place(named[0]), found, "Save it as PNG.")
        elif record.levelno >= logging.WARNING and not message.startswith(_HARMLESS):
            fix = "Check the stylesheet and the pictures."
            problems.warn(Place("text/"), f"WeasyPrint says: {message}.", fix)
        return False

    LOGGER.addFilter(keep)
    try:
        yield
    finally:
        LOGGER.removeFilter(keep)
