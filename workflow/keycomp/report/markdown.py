"""The pilot's Markdown as HTML, with its placeholders filled and its pictures numbered."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import groupby
from pathlib import PurePosixPath
from urllib.parse import unquote

from markdown_it import MarkdownIt
from markdown_it.rules_inline import StateInline
from markdown_it.token import Token
from markupsafe import Markup, escape

from keycomp.core.problems import Place, Problems
from keycomp.report.notation import sym
from keycomp.report.numbering import KEY, tag
from keycomp.report.pictures import add_picture
from keycomp.report.prose_tables import overfull_rows, with_tables_set
from keycomp.report.quoting import QuoteError, quote
from keycomp.report.templating import Typesetter

_PLACEHOLDER = re.compile(r"\{\s*([^\W\d][^\s{}]*)\s*([^{}]*?)\s*\}")
_TARGET = re.compile(f"(table|figure|equation|section|cite):{KEY}")
_RUNNING_TEXT = {"text", "text_special", "softbreak"}


def _placeholder(state: StateInline, silent: bool) -> bool:
    match = _PLACEHOLDER.match(state.src, state.pos, state.posMax)
    if match and not silent:
        token = state.push("placeholder", "", 0)
        token.content, token.info = match.groups()
    state.pos = match.end() if match else state.pos
    return bool(match)


# Raw HTML stays text.
MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table")
MARKDOWN.inline.ruler.push("placeholder", _placeholder)


@dataclass
class Passage:
    """The prose under one `# Title`, or before the first."""

    title: Markup
    html: str = ""


@dataclass
class Converter:
    """Converts the files of one report. `mentions` are to be checked once all is known."""

    typesetter: Typesetter
    problems: Problems
    mentions: list[tuple[str, Place]] = field(default_factory=list)
    shown: dict[str, Place] = field(default_factory=dict)
    _pictures: list[str] = field(default_factory=list)

    def passages(
        self, text: str, file: str, titles: int | None, numbered: bool = True
    ) -> list[Passage]:
        """The first `titles` headings of level one each start a passage; None stands for all."""
        passages = [Passage(Markup())]
        tokens = MARKDOWN.parse(text)
        for line in overfull_rows(tokens, re.split(r"\r\n?|\n", text)):
            found = "This row has more cells than the table's header, and the last are lost."
            fix = "Add a column to the header, or write a bar within a cell as \\|."
            self.problems.warn(Place(file, cell=f"line {line}"), found, fix)
        for block in _blocks(tokens):
            place = Place(file, cell=f"line {(block[0].map or [0])[0] + 1}")
            opens = titles is None or (len(passages) <= titles and not passages[-1].html)
            if block[0].tag == "h1" and opens:
                passages.append(Passage(self._inline(block[1], file)))
            elif block[0].tag in {"h1", "h2"} and numbered:
                title = self._inline(block[1], file)
                key = self.free_key("section", title.striptags())
                passages[-1].html += str(self.typesetter.numbering.add_heading(key, title))
            elif shown := self._shown(block, place):
                passages[-1].html += str(shown)
            else:
                passages[-1].html += self._block(block, file, place)
            passages[-1].html += "".join(self._pictures)
            self._pictures.clear()
        return passages

    def free_key(self, kind: str, name: str) -> str:
        """The key for a title or a file's name, made unique."""
        key = re.sub(r"[\W_]+", "-", name.lower()).strip("-") or "untitled"
        while f"{kind}:{key}" in self.typesetter.numbering.items:
            key += "-again"
        return key

    def _shown(self, block: Sequence[Token], place: Place) -> str:
        """`{show table:doe}` as a paragraph of its own moves that item here."""
        match = _PLACEHOLDER.fullmatch(block[1].content) if block[0].tag == "p" else None
        if not match or match[1] != "show" or not _TARGET.fullmatch(match[2]):
            return ""
        if first := self.shown.get(match[2]):
            self.problems.error(place, f"{match[2]} is shown already, at {first}.", "Remove one.")
        self.shown[match[2]] = place
        return tag("item", match[2])

    def _block(self, block: Sequence[Token], file: str, place: Place) -> str:
        for token in block:
            if token.type == "inline":
                token.content = str(self._inline(token, file))
                token.type = "html_inline"
            elif token.type in {"fence", "code_block"}:
                token.content, token.info = self._conceal(token.content, place), ""
            elif token.type.startswith("heading"):
                token.tag = "h4"
        html = MARKDOWN.renderer.render(list(with_tables_set(block)), MARKDOWN.options, {})
        return html.replace("<p></p>", "")

    def _inline(self, inline: Token, file: str) -> Markup:
        line = (inline.map or [0])[0] + 1
        html: list[str] = []
        # A name may run over the end of a line.
        for is_text, group in groupby(inline.children or [], lambda t: t.type in _RUNNING_TEXT):
            run, place = list(group), Place(file, cell=f"line {line}")
            run[0].map = [line - 1, line]  # for the caption of a picture
            if is_text:
                text = "".join(token.content or " " * (token.type == "softbreak") for token in run)
                html.append(escape(self._conceal(text, place)))
            else:
                html += [self._span(token, place) for token in run]
            line += sum(token.type.endswith("break") for token in run)
        return Markup("").join(html)

    def _span(self, token: Token, place: Place) -> str:
        if token.type == "placeholder":
            return self._fill(token.content, token.info, place)
        if token.type == "image":
            with self.problems.collecting():
                self._pictures.append(self._picture(token, place))
            return ""
        if token.type == "link_open":
            address = str(token.attrs["href"])
            # An address often names an institute. One without a scheme would be a local file.
            keep = re.match("https?://|mailto:", address) and not self.typesetter.source.coded
            return Markup('<a href="{}">').format(address) if keep else Markup("<a>")
        token.content = self._conceal(token.content, place)
        return Markup(MARKDOWN.renderer.render([token], MARKDOWN.options, {}))

    def _fill(self, name: str, rest: str, place: Place) -> str:
        if _TARGET.fullmatch(name) and not rest:
            self.mentions.append((name, place))
            kind, _, key = name.partition(":")
            return tag("cite", key) if kind == "cite" else tag("ref", name)
        if name == "symbol":
            return sym(self._conceal(rest, place))
        try:
            if name == "show":
                fix = "Write it as {show table:KEY}, with an empty line above and below."
                raise QuoteError("This does not place a table, figure or equation.", fix)
            return quote(self.typesetter.source, name, rest)
        except QuoteError as error:
            self.problems.error(place, error.found, error.fix)
            return ""

    def _picture(self, token: Token, place: Place) -> str:
        source, name = self.typesetter.source, unquote(str(token.attrs["src"]))
        url = add_picture(source, name, place, self.typesetter.assets, self.problems)
        if source.coded:
            found = f"The report is coded, and text/{name} may show who took part."
            self.problems.warn(place, found, "Look at it before the report goes out.")
        render = partial(self.typesetter.macro("figure"), url, self._inline(token, place.file))
        key = self.free_key("figure", source.conceal(PurePosixPath(name).stem))
        return self.typesetter.numbering.add(f"figure:{key}", render)

    def _conceal(self, text: str, place: Place) -> str:
        if self.typesetter.source.reveals(text):
            found = "This paragraph names a laboratory, whose code is printed instead."
            fix = "Check that the words around it do not give the laboratory away."
            self.problems.warn(place, found, fix)
        return self.typesetter.source.conceal(text)


def _blocks(tokens: Sequence[Token]) -> Iterator[Sequence[Token]]:
    """The outermost paragraphs, headings, lists and tables."""
    start = 0
    for end, token in enumerate(tokens, start=1):
        if token.level == 0 and token.nesting <= 0:
            yield tokens[start:end]
            start = end
