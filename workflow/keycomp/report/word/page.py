"""report.html, restated in the HTML from which pandoc makes Word's own elements."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, SubElement, tostring

import tinyhtml5

from keycomp.core.problems import Problems
from keycomp.report.word.pictures import as_images, fit_pictures

_HEADINGS = {"h2": "h1", "h3": "h2", "h4": "h3"}
# Word's paragraph styles, by the element and class that get them.
_STYLES = {
    ("p", "kind"): "Subtitle",
    ("p", "id"): "Subtitle",
    ("p", "authors"): "Author",
    ("p", "caption"): "Table Caption",
    ("p", "note"): "Table Note",
    ("figcaption", "caption"): "Image Caption",
}
_QUAD = "\u00a0" * 4  # LibreOffice drops an em space
# It cannot read a lone bracket with an index, drops spaces, and sets words in italics.
_FOR_LIBREOFFICE = {
    r"(?<!\\left)\(((?:[^()]|\([^()]*\))*)\)(?=[_^])": r"\\left(\1\\right)",
    r"(?<!\\left)\[([^\[\]]*)\](?=[_^])": r"\\left[\1\\right]",
    r"\\q?quad\b": rf"\\text{{{_QUAD}}}",
    r"\\mathrm(?=\{[A-Za-z]+\})": r"\\text",
}
_PERCENT = re.compile(r"width:([\d.]+)%")


class Page:
    def __init__(self, html: str, problems: Problems) -> None:
        head, _, body = html.partition("</head>")
        self._root = tinyhtml5.parse(as_images(body), namespace_html_elements=False)
        self.marks = self._take("p[@class='marks']")
        SubElement(self._root[0], "title").text = self._take("h1")
        self._take("nav")  # Word has a pane for it, and its pages are not ours.
        self._root.set("lang", "en-GB")
        for equation in self._all("div[@class='equation']"):
            _equation(equation)
        fit_pictures(self._all("img"), head, problems)
        for table in self._all("table[@data-em]"):
            _table(table)
        for figure in self._all("figure"):
            figure.tag = "div"
            figure[0].set("data-custom-style", "Captioned Figure")
        for references in self._all("ol[@class='references']"):
            _references(references)
        for item in self._all("li"):  # or it would get the small type of a table's cell
            if item.find("p") is None:
                _wrap_content(item)
        for element in self._all("*"):
            element.tag = _HEADINGS.get(element.tag, element.tag)
            if style := _STYLES.get((element.tag, element.get("class", ""))):
                _set_style(element, style)

    def html(self) -> str:
        return tostring(self._root, "unicode", "html")

    def _all(self, path: str) -> list[Element]:
        return self._root.findall(f".//{path}")

    def _take(self, path: str) -> str:
        """Remove an element, and return its text."""
        element, parent = self._all(path)[0], self._all(f"{path}/..")[0]
        parent.remove(element)
        return "".join(element.itertext())


def _wrap_content(element: Element, tag: str = "p") -> None:
    inner = Element(tag)
    inner.text, inner[:] = element.text, list(element)
    element.text, element[:] = None, [inner]


def _set_style(element: Element, style: str) -> None:
    _wrap_content(element)
    element.tag = "div"
    element.set("data-custom-style", style)


def _equation(equation: Element) -> None:
    picture, number = equation
    equation[:] = []
    script = SubElement(SubElement(equation, "p"), "script", type="math/tex; mode=display")
    latex = picture[0].attrib["alt"]
    for pattern, replacement in _FOR_LIBREOFFICE.items():
        latex = re.sub(pattern, replacement, latex)
    script.text = f"{latex} \\text{{{_QUAD * 2}{number.text}}}"


def _references(references: Element) -> None:
    references.tag = "div"
    for entry in references:
        entry[0].tail = f" {entry[0].tail or ''}"
        _set_style(entry, "Bibliography")


def _table(table: Element) -> None:
    share = _percent(table) / 100
    for column in table.iter("col"):
        column.set("style", f"width:{_percent(column) * share:.2f}%")
    for cell, alignment in _alignments(table):
        cell.set("style", f"text-align:{alignment}")
        if "fail" in cell.get("class", "").split():
            _wrap_content(cell, "b")
    for title in table.iterfind(".//th/div"):
        title.tag = "span"


def _alignments(table: Element) -> Iterator[tuple[Element, str]]:
    for row in table.iter("tr"):
        for cell in row:
            if "colspan" in cell.attrib:
                yield cell, "center"
            else:
                yield cell, "left" if cell.get("class") == "text" else "right"


def _percent(element: Element) -> float:
    return float(_PERCENT.findall(element.attrib["style"])[0])
