"""Reads a Word file as a list of paragraphs in the pilot's Markdown, and finds its comments."""

import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal
from xml.etree.ElementTree import ParseError
from zipfile import BadZipFile

from keycomp.core.problems import InputError, Place, Problem, Problems
from keycomp.report.word.lists import with_lists_joined
from keycomp.report.word.pandoc import pandoc

# A footnote stands within its paragraph, between two signs that Unicode keeps for programs.
NOTE_START, NOTE_END = "\ufdd3", "\ufdd4"
PICTURE, STRUCK_OUT = "[picture]", "[struck out: "
MATH = re.compile(r"(?<!\\)(\$\$?)((?:\\.|[^$\\])+)\1", re.DOTALL)

_SPECIAL = re.compile(r"[\\*`{$~^]|(?<!\w)_|_(?!\w)|(?<=\])\(|<(?=\w+[:@])|&(?=#?\w+;)")
_SIGN = r"[!-)+-/:-@\[-`{-~]"  # punctuation other than a star
_AROUND = {"Emph": "*", "Strong": "**", "Subscript": "~", "Superscript": "^"}

Node = dict[str, Any]
"""An element of pandoc's tree. It has its type under "t" and its content under "c"."""


@dataclass(frozen=True)
class Paragraph:
    """A paragraph, or a row of a table. `prefix` is its heading's or its list's Markdown."""

    text: str
    prefix: str = ""
    kind: Literal["text", "heading", "item", "header", "row", "code"] = "text"


@dataclass(frozen=True)
class Comment:
    """A comment in the margin. `position` is the index of the paragraph that it belongs to."""

    author: str
    text: str
    position: int


@dataclass
class WordText:
    paragraphs: list[Paragraph] = field(default_factory=list)
    comments: list[Comment] = field(default_factory=list)

    @classmethod
    def read(
        cls, docx: bytes, name: str, tracked: Literal["accept", "reject", "all"]
    ) -> "WordText":
        """Read a file with its tracked changes accepted or rejected. Only `all` keeps comments."""
        fix = "Open it in Word or LibreOffice, and save it as .docx without a password."
        failure = Problem(Place(name), "This file cannot be read as a Word document.", fix)
        options = ["--sandbox", "--from=docx", "--to=json", f"--track-changes={tracked}"]
        try:
            docx = with_lists_joined(docx)
        except (BadZipFile, ParseError):
            raise InputError(failure) from None
        tree, text = json.loads(pandoc(options, docx, failure, Problems())), cls()
        for key in ("title", "subtitle", "author"):
            text._add_metadata(tree["meta"].get(key, {"t": "MetaList", "c": []}))
        text._add_blocks(tree["blocks"])
        return text

    def _add_metadata(self, node: Node) -> None:
        if node["t"] == "MetaInlines":
            self._add(self._inlines(node["c"]))
        elif node["t"] == "MetaBlocks":
            self._add_blocks(node["c"])
        elif node["t"] == "MetaList":
            for entry in node["c"]:
                self._add_metadata(entry)

    def _add(self, text: str, prefix: str = "", kind: Any = "text") -> None:
        if text := text.removeprefix("\\\n").removesuffix("\\\n").strip():
            self.paragraphs.append(Paragraph(text, prefix, kind))

    def _add_blocks(self, blocks: Sequence[Node], indent: str = "", bullet: str = "") -> None:
        """Add the paragraphs of some blocks. In an item of a list, the first has the bullet."""
        for n, block in enumerate(blocks):
            kind, content = block["t"], block.get("c", [])
            inner = indent + " " * len(bullet)
            if kind == "Para" and _is_entry_of_contents(content):
                continue
            if kind in {"Para", "Plain"} and bullet and n == 0:
                self._add(self._inlines(content), indent + bullet, "item")
            elif kind in {"Para", "Plain"}:
                self._add(self._inlines(content), inner)
            elif kind == "Header":
                self._add(self._inlines(content[2]), "#" * min(content[0], 3) + " ", "heading")
            elif kind == "CodeBlock":
                self._add(f"```\n{content[1]}\n```", kind="code")
            elif kind == "BlockQuote":
                self._add_blocks(content, inner + "> ")
            elif kind == "BulletList":
                for item in content:
                    self._add_blocks(item, inner, "- ")
            elif kind == "OrderedList":
                for number, item in enumerate(content[1], start=content[0][0]):
                    self._add_blocks(item, inner, f"{number}. ")
            elif kind == "DefinitionList":
                for term, definitions in content:
                    self._add(self._inlines(term), inner)
                    self._add_blocks([part for parts in definitions for part in parts], inner)
            elif kind == "Div":
                self._add_blocks(content[1], inner)
            elif kind == "Figure":
                self._add_blocks([*content[2], *content[1][1]])
            elif kind == "Table":
                self._add_blocks(content[1][1])
                self._add_table(content)

    def _add_table(self, table: Sequence[Any]) -> None:
        *_, head, bodies, foot = table
        rows = [*head[1], *(row for body in bodies for row in [*body[2], *body[3]]), *foot[1]]
        is_first = True
        for _, cells in rows:
            texts = [self._within(cell[4], " ").replace("|", "\\|") for cell in cells]
            row = f"| {' | '.join(texts)} |".replace("\\\n", " ")
            if is_first:
                self._add(f"{row}\n{'|---' * len(texts)}|", kind="header")
            elif any(texts):
                self._add(row, kind="row")
            is_first = False

    def _within(self, blocks: Sequence[Node], joint: str) -> str:
        """Return the blocks of a cell or a footnote as running text."""
        inner = WordText()
        inner._add_blocks(blocks)
        self.comments += [Comment(c.author, c.text, len(self.paragraphs)) for c in inner.comments]
        return joint.join(paragraph.text for paragraph in inner.paragraphs)

    def _inlines(self, nodes: Sequence[Node]) -> str:
        text = ""
        for node in nodes:
            part = "".join(self._inline(node["t"], node.get("c")))
            text = _joined(text, part)
        return text

    def _inline(self, kind: str, content: Any) -> Iterator[str]:
        if kind == "Str":
            yield escaped(content)
        elif kind in {"Space", "SoftBreak"}:
            yield " "
        elif kind == "LineBreak":
            yield "\\\n"
        elif kind in _AROUND:
            yield _between(_AROUND[kind], self._inlines(content))
        elif kind in {"Underline", "SmallCaps"}:
            yield self._inlines(content)
        elif kind == "Strikeout":
            yield f"{STRUCK_OUT}{self._inlines(content)}]"
        elif kind == "Code":
            yield f"`` {content[1]} ``" if "`" in content[1] else f"`{content[1]}`"
        elif kind == "Math" and content[1].strip():
            dollars = "$$" if content[0]["t"] == "DisplayMath" else "$"
            # The export sets wide spaces and slashes as text, for LibreOffice.
            latex = re.sub(
                r"\\text\{~+(\(\d+\))?\}", r"\\quad \1", content[1].replace("\\text{/}", "/")
            )
            yield dollars + " ".join(latex.split()).removesuffix("\\") + dollars
        elif kind == "Link":
            # LibreOffice ends the name of a host with a slash.
            words, address = self._inlines(content[1]), re.sub(r"(//[^/]+)/$", r"\1", content[2][0])
            is_web = re.match("https?://|mailto:", address)
            yield f"[{words}]({address})" if is_web else words
        elif kind == "Image":
            yield PICTURE
        elif kind == "Note":
            yield NOTE_START + self._within(content, "\\\n") + NOTE_END
        elif kind in {"Span", "Cite", "Quoted"}:
            yield self._span(*content) if kind == "Span" else self._inlines(content[1])

    def _span(self, attributes: Sequence[Any], nodes: Sequence[Node]) -> str:
        _, classes, pairs = attributes
        text = self._inlines(nodes)
        if "comment-start" in classes:
            author = dict(pairs).get("author", "")
            self.comments.append(Comment(author, text, len(self.paragraphs)))
        return "" if {"comment-start", "deletion"} & set(classes) else text


def escaped(text: str) -> str:
    """Return Markdown that prints the text as it is."""
    return _SPECIAL.sub(r"\\\g<0>", text)


def readable(text: str) -> str:
    """Return a paragraph's Markdown as a person would read it, on one line."""
    text = re.sub(r"\n(\|---)+\|$", "", text).replace("\\\n", " ")
    text = text.replace(NOTE_START, " [footnote: ").replace(NOTE_END, "]")
    # An equation keeps its backslashes.
    plain = re.sub(rf"{MATH.pattern}|\\(.)|\*", lambda m: m[0] if m[1] else m[3] or "", text)
    return " ".join(re.sub(r"&#(\d{2,5});", lambda m: chr(int(m[1])), plain).split())


def _joined(text: str, part: str) -> str:
    """Join two pieces of Markdown so that emphasis at the joint is still read as emphasis.

    Markdown ignores a star that has a sign on its inner side and a letter on its outer side.
    A letter that is written as a character reference does not count as one.
    """
    if text[-1:].isalnum():
        part = re.sub(r"^(\*+)([~^])([^~^]+)\2\1$", r"\2\1\3\1\2", part)
        if re.match(rf"\*+{_SIGN}", part):
            text = f"{text[:-1]}&#{ord(text[-1])};"
    elif part[:1].isalnum() and re.search(rf"{_SIGN}(?<!\\)\*+$", text[-8:]):
        part = f"&#{ord(part[0])};{part[1:]}"
    return text + part


def _is_entry_of_contents(nodes: Sequence[Node]) -> bool:
    """Tell whether a paragraph belongs to a table of contents that a co-author has inserted."""
    is_link = len(nodes) == 1 and nodes[0]["t"] == "Link"
    return is_link and nodes[0]["c"][2][0].startswith(("#_Toc", "#__RefHeading"))


def _between(sign: str, text: str) -> str:
    """Put emphasis, a subscript or a superscript round the text, but not round its outer spaces."""
    words = text.strip()
    if not words:
        return text
    marked = re.sub(r"\s", "\\\\ ", words) if sign in "~^" else words
    return text.replace(words, sign + marked + sign, 1)
