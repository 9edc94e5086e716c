"""The pilot's SVG pictures: what they must not hold, and what of them a PDF cannot show."""

import base64
import re
import unicodedata
from collections.abc import Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from keycomp.core.problems import InputError, Place, Problem, Problems
from keycomp.report.rasters import plain_raster
from keycomp.report.source import ReportSource
from keycomp.report.wording import listing

_SELF_CONTAINED = re.compile(r"\s*(#|data:image/(png|jpe?g)[;,])")
_STYLE_URL = re.compile(r"""url\(\s*['"]?([^'")]*)|@import""", re.IGNORECASE)
_EMBEDDED = re.compile(r"\s*data:image/\w+;base64,(.*)", re.DOTALL)
# What WeasyPrint passes over, by the names of elements and by what styles and attributes say.
_LOST_ELEMENTS = {
    "textPath": "the curve that text follows",
    "fe(?!Offset|Blend)[A-Z].*": "filters such as shadows",
    "animate.*|set|script": "animation",
    "mesh[gG]radient|hatch": "mesh or hatch fills",
}
_LOST_STYLES = {
    r"(var|light-dark)\(": "colours given by var() or light-dark()",
    r"writing-mode:\s*(tb|vertical)": "the direction of vertical text",
    r"baseline-shift:\s*(su|-?[.\d]*[1-9])": "the height of subscripts and superscripts",
    r"(shape-inside|inline-size):\s*(url|[.\d]*[1-9])": "the wrapping of text",
}


def plain_svg(source: ReportSource, content: bytes, place: Place, problems: Problems) -> bytes:
    """Write the picture anew, without comments, entities or links to style sheets."""
    root = ElementTree.fromstring(content)
    if not root.tag.endswith("}svg"):
        raise ValueError(root.tag)
    _refuse_links(root, place)
    _refuse_names(source, root, place)
    for element in list(root.iter()):
        if _name(element) == "switch":
            _drop_alternatives(element)
        elif _name(element) == "image":
            _make_plain(element, bare=source.coded)
    if labels := list(_lost_labels(root)):
        more = f" and {len(labels) - 3} more" if labels[3:] else ""
        quoted = ", ".join(f"'{label[:40]}'" for label in labels[:3])
        found = f"The PDF loses these labels, which are HTML or flowed text: {quoted}{more}."
        problems.warn(place, found, "Export the picture with plain SVG text, or as PNG.")
    if features := list(_lost_features(root)):
        problems.warn(place, f"The PDF loses {listing(features)}.", "Save the picture as PNG.")
    return ElementTree.tostring(root)


def _name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _styles(element: Element) -> list[str]:
    """Return an element's attributes as CSS, and its rules if it is a `<style>`."""
    rules = [element.text or ""] if _name(element) == "style" else []
    return [*(f"{key}:{value}" for key, value in element.attrib.items()), *rules]


def _refuse_links(root: Element, place: Place) -> None:
    for element in root.iter():
        if _name(element) == "a":  # A hyperlink fetches nothing, and is dead in a picture.
            element.attrib = {k: v for k, v in element.attrib.items() if not k.endswith("href")}
        links = [link for key, link in element.attrib.items() if key.endswith(("href", "src"))]
        links += [url[1] or url[0] for css in _styles(element) for url in _STYLE_URL.finditer(css)]
        if outside := [link for link in links if not _SELF_CONTAINED.match(link)]:
            found = f"This picture refers to '{outside[0][:60]}', and a report fetches nothing."
            raise InputError(Problem(place, found, "Embed that in it, or save it as PNG."))


def _refuse_names(source: ReportSource, root: Element, place: Place) -> None:
    attributes = (pair for element in root.iter() for pair in element.attrib.items())
    texts = [text for key, text in attributes if key not in {"d", "points"}]
    texts += ["".join(root.itertext()), *root.itertext()]
    if any(source.reveals(text) for text in texts if not text.startswith("data:")):
        found = "This picture names a laboratory, and the report is coded."
        raise InputError(Problem(place, found, "Take the name out, or leave the picture out."))


def _drop_alternatives(switch: Element) -> None:
    """Remove the branches that no browser would reach, since WeasyPrint draws them all."""
    for position, branch in enumerate(switch):
        conditional = {"requiredExtensions", "systemLanguage"} & branch.attrib.keys()
        if _name(branch) != "foreignObject" and not conditional:
            del switch[position + 1 :]
            return


def _make_plain(image: Element, bare: bool) -> None:
    image.set("image-rendering", "crisp-edges")  # PDF/A forbids interpolation.
    for key, link in image.attrib.items():
        if key.endswith("href") and (data := _EMBEDDED.match(link)):
            content, media_type = plain_raster(base64.b64decode(data[1]), bare)
            image.set(key, f"data:{media_type};base64,{base64.b64encode(content).decode()}")


def _lost_labels(root: Element) -> Iterator[str]:
    """Yield the text of each label that has no stand-in as plain SVG text or as a picture."""
    for parent in root.iter():
        others = (
            [e for e in parent if _name(e) != "foreignObject"] if _name(parent) == "switch" else []
        )
        plain = "".join(word for other in others for word in _words(other))
        if any(_name(other) == "image" for other in others):
            continue
        for element in parent:
            words = _words(element) if _name(element) in {"foreignObject", "flowRoot"} else []
            if "".join(words) not in plain:
                yield " ".join(words)


def _words(element: Element) -> list[str]:
    return " ".join(element.itertext()).split()


def _lost_features(root: Element) -> Iterator[str]:
    names = {_name(element) for element in root.iter()}
    for pattern, what in _LOST_ELEMENTS.items():
        if any(re.fullmatch(pattern, name) for name in names):
            yield what
    drawn = [element for element in root.iter() if "/2000/svg}" in element.tag]
    styles = ";".join(css for element in drawn for css in _styles(element))
    yield from (what for pattern, what in _LOST_STYLES.items() if re.search(pattern, styles))
    text = "".join(word for e in drawn if _name(e) == "text" for word in _words(e))
    if any(unicodedata.bidirectional(char) in {"R", "AL"} for char in text):
        yield "the order of right-to-left text"
