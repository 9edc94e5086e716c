"""The pilot's pictures, checked so that none can pull in a file or an address."""

import re
from io import BytesIO
from xml.etree import ElementTree

from PIL import Image, ImageOps

from keycomp.core.problems import InputError, Place, Problem
from keycomp.report.source import Source

_RASTERS = ("PNG", "JPEG")
_SELF_CONTAINED = re.compile(r"\s*(#|data:image/(png|jpe?g)[;,])")
_STYLE_URL = re.compile(r"""url\(\s*['"]?([^'")]*)|@import""", re.IGNORECASE)


def read_file(source: Source, name: str, place: Place) -> bytes:
    """A file that is named, at `place`, by its path from text/."""
    if re.match(r"[a-zA-Z][\w+.-]*:|[/\\]", name) or "\0" in name:
        found = f"'{name}' is not a file of the study, and a report fetches nothing."
        raise InputError(Problem(place, found, "Copy it into text/ and name it from there."))
    try:
        return source.study.input(f"text/{name}").read_bytes()
    except InputError as error:
        raise InputError(*(Problem(place, p.found, p.fix) for p in error.problems)) from None
    except OSError:
        fix = "Put it there, or correct the name; capitals count."
        raise InputError(Problem(place, f"There is no file text/{name}.", fix)) from None


def read_picture(source: Source, name: str, place: Place) -> tuple[bytes, str]:
    """The content and media type of a picture in text/."""
    content = read_file(source, name, place)
    try:
        if name.lower().endswith(".svg"):
            return _svg(source, content, Place(f"text/{name}")), "image/svg+xml"
        return _raster(content, bare=source.coded)
    except InputError:
        raise
    except (OSError, SyntaxError, ValueError, LookupError, Image.DecompressionBombError):
        found = "This file cannot be read as a picture."
        raise InputError(
            Problem(Place(f"text/{name}"), found, "Save it as PNG, JPEG or SVG.")
        ) from None


def _raster(content: bytes, bare: bool) -> tuple[bytes, str]:
    """With `bare`, only the pixels are kept: a camera notes owner, place and date."""
    with Image.open(BytesIO(content), formats=_RASTERS) as image:
        image.load()
        kind = "PNG" if image.format == "PNG" else "JPEG"
        # PDF/A admits only colours of its output intent, sRGB.
        if bare or image.mode == "CMYK":
            pixels = ImageOps.exif_transpose(image).convert("RGBA" if kind == "PNG" else "RGB")
            pixels.info.clear()
            pixels.save(saved := BytesIO(), kind, quality=92)
            content = saved.getvalue()
    return content, f"image/{kind.lower()}"


def _svg(source: Source, content: bytes, place: Place) -> bytes:
    root = ElementTree.fromstring(content)
    if not root.tag.endswith("}svg"):
        raise ValueError(root.tag)
    texts = []
    for element in root.iter():
        styles = [*element.attrib.values(), element.text if element.tag.endswith("style") else ""]
        links = [link for key, link in element.attrib.items() if key.endswith(("href", "src"))]
        links += [url[1] or url[0] for style in styles for url in _STYLE_URL.finditer(style or "")]
        if outside := [link for link in links if not _SELF_CONTAINED.match(link)]:
            found = f"This picture refers to '{outside[0][:60]}', and a report fetches nothing."
            raise InputError(Problem(place, found, "Embed that in it, or save it as PNG."))
        texts += [text for key, text in element.attrib.items() if key not in {"d", "points"}]
    texts.append("".join(root.itertext()))
    texts += root.itertext()
    if any(source.reveals(text) for text in texts if not text.startswith("data:")):
        found = "This picture names a laboratory, and the report is coded."
        raise InputError(Problem(place, found, "Take the name out, or leave the picture out."))
    # Written anew, it has no comments, entities or links to style sheets.
    return ElementTree.tostring(root)
