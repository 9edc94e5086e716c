"""Runs WeasyPrint with our floats, paintings and names of attachments."""

from collections.abc import Mapping
from typing import Any

import pydyf
from weasyprint import HTML
from weasyprint.text import ffi as system
from weasyprint.text.fonts import FontConfiguration

from keycomp.internals.weasyprint_floats import floating
from keycomp.internals.weasyprint_painting import Painting, can_paint

system.ffi.cdef("const char *hb_version_string(void); int FcGetVersion(void);", override=True)


def typeset(page: HTML, drawings: Mapping[str, bytes], **options: Any) -> bytes:
    """Return the PDF of a page. `drawings` holds our own SVG pictures, by their URLs."""
    fonts = FontConfiguration()
    images = {url: Painting(svg, fonts) for url, svg in drawings.items() if can_paint(svg)}
    with floating():
        return page.write_pdf(font_config=fonts, cache=images, finisher=_flatten_names, **options)


def system_libraries() -> dict[str, str]:
    """Return the versions of the libraries that WeasyPrint has loaded, and its font subsetter."""
    can_subset = system.harfbuzz_subset and system.harfbuzz.hb_version_atleast(4, 1, 0)
    return {
        "font-subsetter": "harfbuzz-subset" if can_subset else "fonttools",
        "fontconfig": _dotted(system.fontconfig.FcGetVersion()),
        "harfbuzz": system.ffi.string(system.harfbuzz.hb_version_string()).decode(),
        "pango": _dotted(system.pango.pango_version()),
    }


def _dotted(version: int) -> str:
    """Turn a version such as 15012 into 1.50.12."""
    return f"{version // 10000}.{version // 100 % 100}.{version % 100}"


def _flatten_names(document: Any, pdf: pydyf.PDF) -> None:
    """Give each attachment a file name without folders, because viewers cannot save any other.

    The PDF's index keeps the whole path, by which programs find the attachment.
    """
    for entry in pdf.objects:
        if isinstance(entry, dict) and entry.get("Type") == "/Filespec":
            path = entry["F"].string = entry["UF"].string  # The index shares this string.
            name = path.replace("/", "--")
            entry.update(F=pydyf.String(name.encode()), UF=pydyf.String(name))
