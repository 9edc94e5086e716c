"""Turns the pictures into PNG, since Word would set an SVG in other fonts or not at all."""

import base64
import re
from collections.abc import Sequence
from io import BytesIO
from xml.etree.ElementTree import Element

import pypdfium2
from PIL import Image, ImageOps

from keycomp.core.problems import Problems
from keycomp.report.assets import Assets, data_url
from keycomp.report.output import pdf_of

_DPI = 250
_LARGEST, _LARGEST_LOGO = (160, 215), (80, 22)  # mm, as in report.css
_ONE_A_PAGE = (
    "@page { size: 160mm 216mm; margin: 0 } body { margin: 0 }"
    "img { display: block; max-width: 160mm; max-height: 215mm; break-before: page }"
)


def as_images(body: str) -> str:
    """Turn our figures, which are inline in report.html, into `<img>` like the pilot's."""

    def image(svg: re.Match[str]) -> str:
        return f'<img class="drawing" src="{data_url(svg[0].encode(), "image/svg+xml")}">'

    return re.sub("<svg .*?</svg>", image, body, flags=re.DOTALL)


def fit_pictures(images: Sequence[Element], head: str, problems: Problems) -> None:
    """Make every picture a raster, of the size that it has in the PDF."""
    vectors = [image for image in images if image.attrib["src"].startswith("data:image/svg")]
    for image, png in zip(vectors, _rendered(vectors, head, problems), strict=True):
        image.set("src", data_url(png, "image/png"))
    for image in images:
        with Image.open(BytesIO(_content(image))) as picture:
            size = [pixels * 25.4 / (_DPI if image in vectors else 96) for pixels in picture.size]
        largest = _LARGEST_LOGO if image.get("class") == "logo" else _LARGEST
        scale = min(1, *(most / length for most, length in zip(largest, size, strict=True)))
        image.attrib |= {"width": f"{size[0] * scale:.1f}mm", "height": f"{size[1] * scale:.1f}mm"}


def blank_pictures(images: Sequence[Element]) -> None:
    """Make every picture one white dot, for a file of which only the text is needed."""
    Image.new("L", (1, 1), "white").save(png := BytesIO(), "PNG")
    for image in images:
        image.set("src", data_url(png.getvalue(), "image/png"))


def _content(image: Element) -> bytes:
    return base64.b64decode(image.attrib["src"].partition(",")[2])


def _rendered(vectors: Sequence[Element], head: str, problems: Problems) -> list[bytes]:
    """Return each SVG as a PNG, drawn as for report.pdf and in its fonts."""
    if not vectors:
        return []
    assets = Assets()
    urls = (
        assets.add_drawing(_content(image).decode())
        if image.get("class") == "drawing"
        else image.attrib["src"]
        for image in vectors
    )
    fonts = "".join(re.findall(r"@font-face \{.*?\}", head))
    html = f"<style>{fonts}{_ONE_A_PAGE}</style>" + "".join(f'<img src="{url}">' for url in urls)
    with pypdfium2.PdfDocument(pdf_of(html, assets, problems)) as pdf:
        return [_trimmed(page.render(scale=_DPI / 72).to_pil().convert("RGB")) for page in pdf]


def _trimmed(page: Image.Image) -> bytes:
    page.crop(ImageOps.invert(page).getbbox()).save(png := BytesIO(), "PNG")
    return png.getvalue()
