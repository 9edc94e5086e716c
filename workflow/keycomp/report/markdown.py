"""Converts the pilot's Markdown to HTML, block by block."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from markdown_it.token import Token
from markupsafe import Markup

from keycomp.core.problems import Place, Problems
from keycomp.report.footnotes import NOTE
from keycomp.report.markdown_file import ProseFile, line_of
from keycomp.report.markdown_inline import TARGET, RunningText
from keycomp.report.markdown_syntax import EQUATION_LABEL, MARKDOWN, PLACEHOLDER
from keycomp.report.numbering import key_of, tag
from keycomp.report.origins import Origin, Span
from keycomp.report.prose_tables import overfull_rows, with_tables_set
from keycomp.report.templating import Typesetter

_DISPLAYED = re.compile(rf"\s*(\$\$.+?\$\$(?:{EQUATION_LABEL.pattern})?)\s*", re.DOTALL)


@dataclass
class ProsePassage:
    """The prose under one `# Title`, or before the first."""

    title: Markup
    html: str = ""


class Converter:
    """Converts the files of one report. `shown` has the items that the prose has moved."""

    def __init__(self, typesetter: Typesetter, problems: Problems) -> None:
        self.typesetter, self.problems = typesetter, problems
        self.text = RunningText(typesetter, problems)
        self.shown: dict[str, Place] = {}

    def passages(
        self, text: str, name: str, titles: int | None, numbered: bool = True
    ) -> list[ProsePassage]:
        """Return a file's passages. Its first `titles` headings of level one each start another.

        With None, all of them do. Unless the file is `numbered`, no heading gets a number.
        """
        passages, file = [ProsePassage(Markup())], ProseFile(name, text, self.problems)
        self.typesetter.trace.files[name] = text
        for line in overfull_rows(file.tokens, file.lines):
            found = "This row has more cells than the table's header, and the last are lost."
            fix = "Add a column to the header, or write a bar within a cell as \\|."
            self.problems.warn(file.place(line), found, fix)
        for block in file.blocks():
            opens = titles is None or (len(passages) <= titles and not passages[-1].html)
            if block[0].tag == "h1" and opens:
                passages.append(ProsePassage(self._title(block, file)))
            elif block[0].tag in {"h1", "h2"} and numbered:
                title, numbering = self._title(block, file), self.typesetter.numbering
                key = numbering.free_key("section", title.striptags())
                passages[-1].html += f"{numbering.add_heading(key, title)}\n"
            else:
                passages[-1].html += self._shown(block, file) or self._block(block, file)
            passages[-1].html += "".join(self.text.pictures)
            self.text.pictures.clear()
        file.warn_of_unused_notes(self.problems)
        return passages

    def _title(self, block: Sequence[Token], file: ProseFile) -> Markup:
        heading, inline, _ = block
        title = self.text.html(inline.children or [], file, line_of(inline))
        title = Markup(self.typesetter.source.conceal_across_markup(title))
        if NOTE.search(title):
            found = "A numbered heading cannot have a footnote."
            self.problems.error(file.place(line_of(inline)), found, "Move it into the text below.")
        key = self.typesetter.numbering.free_key("section", title.striptags())
        origin = Origin("paragraph", file.name, file.words(inline), file.whole(heading), key=key)
        return self.typesetter.trace.mark(origin) + title

    def _shown(self, block: Sequence[Token], file: ProseFile) -> str:
        """Move an item here, if the block is a paragraph such as `{show table:doe}`."""
        match = PLACEHOLDER.fullmatch(block[1].content) if block[0].tag == "p" else None
        if not match or match[1] != "show" or not TARGET.fullmatch(match[2]):
            return ""
        target, place = self.text.target(match[2]), file.place(line_of(block[0]))
        if first := self.shown.get(target):
            self.problems.error(place, f"{match[2]} is shown already, at {first}.", "Remove one.")
        self.shown[target] = place
        return str(tag("item", target))

    def _block(self, block: Sequence[Token], file: ProseFile) -> str:
        for before, token in zip([block[0], *block], block, strict=False):
            if token.type == "inline":
                token.content = self._inline(before, token, file)
                token.children = [Token("html_inline", "", 0, content=token.content)]
            elif token.type.startswith("math_block"):
                start, end = file.whole(token)
                span = file.text.index("$$", start), end
                token.content = self._equation(
                    token.content, token.info, file, line_of(token), span
                )
                token.type = "html_block"
            elif token.type in {"fence", "code_block"}:
                place = file.place(line_of(token))
                token.content, token.info = self.text.conceal(token.content, place), ""
            elif token.type.startswith("heading"):
                token.tag = "h4"
        tokens = with_tables_set(_with_typed_numbers(block), file, self.typesetter.trace)
        return MARKDOWN.renderer.render(list(tokens), MARKDOWN.options, {}).replace("<p></p>", "")

    def _inline(self, opening: Token, inline: Token, file: ProseFile) -> str:
        tokens, line = inline.children or [], line_of(inline)
        if opening.tag in {"th", "td"}:
            return str(self.text.html(tokens, file, line))
        origin = Origin("paragraph", file.name, file.words(inline), file.whole(opening))
        displayed = [n for n, token in enumerate(tokens) if token.type == "math_inline_double"]
        typed = list(_DISPLAYED.finditer(file.text, *origin.words))
        nested = any(tokens[n].level for n in displayed)
        if opening.tag != "p" or not displayed or nested or len(typed) != len(displayed):
            return self._paragraph(tokens, file, line, origin)

        # An equation that is displayed within a paragraph divides it.
        close, reopen = ("", "") if opening.hidden else ("</p>", "<p>")
        html, first, start, whole = "", 0, origin.words[0], origin.whole[0]
        for n, match in zip(displayed, typed, strict=True):
            part = replace(origin, words=(start, match.start()), whole=(whole, match.start()))
            html += self._paragraph(tokens[first:n], file, line, part)
            line = file.text.count("\n", 0, match.start(1))
            equation = self._equation(tokens[n].content, match[2], file, line, match.span(1))
            html += close + equation + reopen
            first, start, whole = n + 1, match.end(), match.end()
            if match[2]:
                tokens[first].content = EQUATION_LABEL.sub("", tokens[first].content, count=1)
        part = replace(origin, words=(start, origin.words[1]), whole=(whole, origin.whole[1]))
        return html + self._paragraph(tokens[first:], file, line, part)

    def _paragraph(
        self, tokens: Sequence[Token], file: ProseFile, line: int, origin: Origin
    ) -> str:
        html = self.text.html(tokens, file, line).strip(" ")
        return str(self.typesetter.trace.mark(origin) + html) if html else ""

    def _equation(self, typed: str, label: str, file: ProseFile, line: int, span: Span) -> str:
        """Number a displayed equation. Its key is its label, if it has one."""
        if not (latex := self.text.latex(typed, file.place(line))):
            return ""
        typesetter = self.typesetter
        inner = re.search(r"\\label\{(?:eq:)?([^{}]+)\}", typed)
        label = (label or (inner[1] if inner else "")).removeprefix("eq:")
        if not label:
            key = typesetter.numbering.free_key(
                "equation", f"own-{len(typesetter.numbering.items)}"
            )
        else:
            name = label if TARGET.fullmatch(f"equation:{label}") else key_of(label)
            key = self.text.target(f"equation:{name}").partition(":")[2]
        if f"equation:{key}" in typesetter.numbering.items:
            found = f"The report has an equation '{label}' already."
            self.problems.error(file.place(line), found, "Give this one another label.")
            return ""
        # The mark stands in a paragraph of its own, since Word sets nothing beside an equation.
        mark = typesetter.trace.mark(Origin("paragraph", file.name, span, span))
        return f"<p>{mark}</p>{typesetter.equation(key, latex)}"


def _with_typed_numbers(tokens: Sequence[Token]) -> Iterator[Token]:
    """Give each item of a numbered list the number that was typed for it.

    Items whose typed numbers do not rise, as in 1., 1., 1., are counted on. WeasyPrint ignores a
    list's `start`, so its style says the same.
    """
    upcoming: list[int] = []
    for n, token in enumerate(tokens):
        if token.type == "ordered_list_open":
            upcoming.append(0)
        elif token.type == "list_item_open" and token.info:
            is_first = tokens[n - 1].type == "ordered_list_open"
            if is_first or int(token.info) > upcoming[-1]:
                upcoming[-1] = start = int(token.info)
                opening = f'<ol start="{start}" style="counter-reset:list-item {start - 1}">\n'
                yield Token("html_block", "", 0, content=opening if is_first else f"</ol>{opening}")
            upcoming[-1] += 1
            yield token
        else:
            if token.type == "ordered_list_close":
                upcoming.pop()
            yield token
