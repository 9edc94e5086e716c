"""Converts the running text of a paragraph: its placeholders, equations, footnotes and pictures."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from functools import partial
from itertools import groupby
from pathlib import PurePosixPath
from urllib.parse import unquote

from markdown_it.token import Token
from markupsafe import Markup, escape

from keycomp.core.problems import Place, Problems
from keycomp.report.equations import checked_latex, equation_svg, extent
from keycomp.report.footnotes import footnote
from keycomp.report.markdown_file import ProseFile
from keycomp.report.markdown_syntax import MARKDOWN
from keycomp.report.notation import sym
from keycomp.report.numbering import KEY, key_of, tag
from keycomp.report.pictures import add_picture
from keycomp.report.quoting import QuoteError, quote
from keycomp.report.templating import Typesetter

TARGET = re.compile(f"(table|figure|equation|section|cite):({KEY})")
_RUNNING_TEXT = {"text", "text_special", "softbreak"}
_MATH = Markup(
    '<img class="math" src="{}" alt="{}" style="width:{:.2f}em;vertical-align:{:.2f}em">'
)
# WeasyPrint cuts off a footnote that is longer than a page. Both lengths are in letters.
_LONGEST_NOTE, _LINE = 4000, 100
_EM = 40 / 3  # px; the 10 pt of the text


@dataclass
class RunningText:
    """Converts the text of one report. `mentions` are to be checked once all keys are known."""

    typesetter: Typesetter
    problems: Problems
    mentions: list[tuple[str, Place]] = field(default_factory=list)
    # The pictures of the current block, which follow it as figures.
    pictures: list[str] = field(default_factory=list)
    _in_note: bool = False

    def html(self, tokens: Sequence[Token], file: ProseFile, line: int) -> Markup:
        """Return the HTML of inline tokens that start in that line of the file."""
        html: list[str] = []
        # A name may run over the end of a line.
        for is_text, group in groupby(
            _with_scripts_read(tokens), lambda t: t.type in _RUNNING_TEXT
        ):
            run = list(group)
            if is_text:
                text = "".join(" " if t.type == "softbreak" else t.content for t in run)
                html.append(self._words(text, file.place(line)))
            else:
                html += [self._span(token, file, line) for token in run]
            line += sum(token.type.endswith("break") for token in run)
        return Markup("").join(html)

    def target(self, typed: str) -> str:
        """Return a target such as `figure:rig`. In a coded report no key holds a name."""
        kind, _, key = typed.partition(":")
        source = self.typesetter.source
        if kind == "cite" or typed in self.typesetter.numbering.items or source.conceal(key) == key:
            return typed
        return f"{kind}:{key_of(source.conceal(key))}"

    def latex(self, typed: str, place: Place) -> str:
        """Return an equation's LaTeX as it is printed, or "" after an error."""
        source = self.typesetter.source
        try:
            latex = checked_latex(self.conceal(typed, place) if source.reveals(typed) else typed)
            if source.reveals(re.sub(r"\\[A-Za-z]+|[\\{}]", "", latex)):
                found = "This equation names a laboratory, and the report is coded."
                raise QuoteError(found, "Write the name in one piece, as in \\text{NAME}.")
        except QuoteError as error:
            self.problems.error(place, error.found, error.fix)
            return ""
        return latex

    def conceal(self, text: str, place: Place) -> str:
        if self.typesetter.source.reveals(text):
            found = "This paragraph names a laboratory, whose code is printed instead."
            fix = "Check that the words around it do not give the laboratory away."
            self.problems.warn(place, found, fix)
        return self.typesetter.source.conceal(text)

    def _words(self, text: str, place: Place) -> Markup:
        concealed, trace = self.conceal(text, place), self.typesetter.trace
        if concealed == text or not trace.active:
            return escape(concealed)
        typed, printed, html = re.split("( )", text), re.split("( )", concealed), Markup()
        for change, a, b, c, d in SequenceMatcher(None, typed, printed, False).get_opcodes():
            words = escape("".join(printed[c:d]))
            html += (
                words if change == "equal" else trace.enclose(words, "".join(typed[a:b]), "typeset")
            )
        return html

    def _span(self, token: Token, file: ProseFile, line: int) -> str:
        place, trace = file.place(line), self.typesetter.trace
        if token.type == "placeholder":
            html = self._fill(token.content, token.info, place)
            return trace.enclose(
                html, token.markup, "typeset" if token.content == "symbol" else "value"
            )
        if token.type.startswith("math"):
            return trace.enclose(self._math(token.content, place), f"${token.content}$", "typeset")
        if token.type == "footnote_ref":
            return self._footnote(token, file, line)
        if token.type == "image":
            with self.problems.collecting():
                self.pictures.append(self._picture(token, file, line))
            return ""
        if token.type == "link_open":
            address = str(token.attrs["href"])
            # An address often names an institute. One without a scheme would be a local file.
            keep = re.match("https?://|mailto:", address) and not self.typesetter.source.coded
            return Markup('<a href="{}">').format(address) if keep else Markup("<a>")
        shown = token.copy(content=self.conceal(token.content, place))
        return Markup(MARKDOWN.renderer.render([shown], MARKDOWN.options, {}))

    def _fill(self, name: str, rest: str, place: Place) -> str:
        if TARGET.fullmatch(name) and not rest:
            self.mentions.append((target := self.target(name), place))
            kind, _, key = target.partition(":")
            return tag("cite", key) if kind == "cite" else tag("ref", target)
        if name == "symbol":
            return sym(self.conceal(rest, place))
        try:
            if name == "show":
                fix = "Write it as {show table:KEY}, with an empty line above and below."
                raise QuoteError("This does not place a table, figure or equation.", fix)
            return quote(self.typesetter.source, name, rest)
        except QuoteError as error:
            self.problems.error(place, error.found, error.fix)
            return ""

    def _math(self, typed: str, place: Place) -> str:
        if not (latex := self.latex(typed, place)):
            return ""
        svg = equation_svg(latex, inline=True)
        width, depth = extent(svg)
        url = self.typesetter.assets.add_drawing(svg, inline=False)
        return _MATH.format(url, latex, width / _EM, -depth / _EM)

    def _footnote(self, call: Token, file: ProseFile, line: int) -> str:
        if self._in_note:
            found = "A footnote cannot have a footnote of its own."
            self.problems.error(file.place(line), found, "Put its text in brackets.")
            return ""
        paragraphs, origin = file.footnote(call, line)
        if not paragraphs:
            typed = f"[^{call.meta.get('label', '')}]"
            found = f"This file has no text for the footnote {typed}, which is printed as typed."
            self.problems.warn(file.place(line), found, f"Add a line that starts with {typed}:.")
            return self._words(typed, file.place(line))
        self._in_note = True
        html = Markup("<br>").join(self.html(tokens, file, at) for tokens, at in paragraphs)
        self._in_note = False
        if sum(len(part.striptags()) + _LINE for part in html.split("<br>")) > _LONGEST_NOTE:
            found = "This footnote is too long for the foot of a page."
            self.problems.error(file.place(line), found, "Move it into the text or an appendix.")
        return footnote(self.typesetter.trace.mark(origin) + html if origin else html)

    def _picture(self, token: Token, file: ProseFile, line: int) -> str:
        typesetter, place = self.typesetter, file.place(line)
        source, name = typesetter.source, unquote(str(token.attrs["src"]))
        # A laboratory's prose may name a picture that lies beside it.
        beside = f"{PurePosixPath(file.name).parent}/{name}"
        name = beside.removeprefix("text/") if beside in source.study.inputs("text") else name
        url = add_picture(source, name, place, typesetter.assets, self.problems)
        if source.coded:
            found = f"The report is coded, and text/{name} may show who took part."
            self.problems.warn(place, found, "Look at it before the report goes out.")
        caption = self.html(token.children or [], file, line)
        if origin := file.caption(token.content, line):
            caption = typesetter.trace.mark(origin) + caption
        key = typesetter.numbering.free_key("figure", source.conceal(PurePosixPath(name).stem))
        render = partial(typesetter.macro("figure"), url, caption)
        return typesetter.numbering.add(f"figure:{key}", render)


def _with_scripts_read(tokens: Sequence[Token]) -> Iterator[Token]:
    """Read the Markdown within subscripts and superscripts, which the plugins leave as text."""
    for n, token in enumerate(tokens):
        if n and tokens[n - 1].type in {"sub_open", "sup_open"}:
            yield from MARKDOWN.parseInline(token.content)[0].children or []
        else:
            yield token
