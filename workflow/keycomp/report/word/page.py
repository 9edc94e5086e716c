"""Restates report.html in the HTML from which pandoc makes Word's own elements."""

import re
from collections.abc import Iterator
from itertools import takewhile
from xml.etree.ElementTree import Element, SubElement, tostring

import tinyhtml5

from keycomp.core.problems import Problems
from keycomp.report.word.pictures import as_images, blank_pictures, fit_pictures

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
_BLOCKS = {"p", "ol", "ul", "div", "pre", "blockquote", "h4"}
_QUAD = "\u00a0" * 4  # LibreOffice drops an em space
# LibreOffice cannot read a lone bracket with an index, drops spaces, and sets words in italics.
_FOR_LIBREOFFICE = {
    r"(?<!\\left)\(((?:[^()]|\([^()]*\))*)\)(?=[_^])": r"\\left(\1\\right)",
    r"(?<!\\left)\[([^\[\]]*)\](?=[_^])": r"\\left[\1\\right]",
    r"\\q?quad\b": rf"\\text{{{_QUAD}}}",
    r"\\mathrm(?=\{[A-Za-z]+\})": r"\\text",
}
_PERCENT = re.compile(r"width:([\d.]+)%")


class Page:
    """The report's elements, and the `marks` that every page must have in its footer."""

    def __init__(self, html: str, problems: Problems, stamp: str, pictures: bool) -> None:
        head, _, body = html.partition("</head>")
        self._root = tinyhtml5.parse(as_images(body), namespace_html_elements=False)
        self.marks = self._take("p[@class='marks']")
        SubElement(self._root[0], "title").text = self._take("h1")
        self._take("nav")  # Word has a pane for it, and its pages are not ours.
        self._root.set("lang", "en-GB")
        for equation in self._all("div[@class='equation']"):
            _equation(equation)
        for image in self._all("img[@class='math']"):
            _set_latex(image, "math/tex", image.attrib["alt"])
        for note in self._all("span[@class='footnote']"):  # Word gets those of the lists of notes.
            note.text, note[:] = None, []
        for numbered in self._all("ol"):  # or a list within a list would get letters
            numbered.set("type", "1")
        SubElement(self._all("p[@class='id']")[0], "span", id=stamp)
        if pictures:
            fit_pictures(self._all("img"), head, problems)
        else:
            blank_pictures(self._all("img"))
        for table in self._all("table[@data-em]"):
            _table(table)
        for figure in self._all("figure"):
            figure.tag = "div"
            figure[0].set("data-custom-style", "Captioned Figure")
        for references in self._all("ol[@class='references']"):
            _references(references)
        for item in self._all("li"):  # or it would get the small type of a table's cell
            _wrap_text(item)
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


def _wrap_text(item: Element) -> None:
    """Make a paragraph of the text with which an item of a list starts."""
    inline = list(takewhile(lambda child: child.tag not in _BLOCKS, item))
    if inline or (item.text or "").strip():
        paragraph = Element("p")
        paragraph.text, paragraph[:] = item.text, inline
        item.text, item[: len(inline)] = None, [paragraph]


def _set_style(element: Element, style: str) -> None:
    _wrap_content(element)
    element.tag = "div"
    element.set("data-custom-style", style)


def _equation(equation: Element) -> None:
    picture, number = equation
    equation[:] = []
    latex = f"{picture[0].attrib['alt']} \\text{{{_QUAD * 2}{number.text}}}"
    _set_latex(SubElement(SubElement(equation, "p"), "script"), "math/tex; mode=display", latex)


def _set_latex(element: Element, kind: str, latex: str) -> None:
    """Turn an element into the script from which pandoc makes one of Word's equations."""
    for pattern, replacement in _FOR_LIBREOFFICE.items():
        latex = re.sub(pattern, replacement, latex)
    # LibreOffice would make a fraction of the two letters beside a slash, as in Re/10.
    latex = re.sub(
        r"\\text\{[^{}]*\}|(?<!\\left)(?<!\\right)(/)",
        lambda m: r"\text{/}" if m[1] else m[0],
        latex,
    )
    if "{align*}" in latex:  # LibreOffice would print the signs that align the lines.
        latex = re.sub(r"(?<!\\)&", "", latex).replace("{align*}", "{gathered}")
    # A script is not escaped, so "</" within it could end it.
    element.tag, element.attrib, element.text = "script", {"type": kind}, latex.replace("</", "< /")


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
