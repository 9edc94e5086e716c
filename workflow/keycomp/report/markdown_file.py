"""One prose file as Markdown tokens, with the position in its text of each paragraph and note."""

import re
from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import Any

from markdown_it.token import Token

from keycomp.core.problems import Place, Problems
from keycomp.report.markdown_syntax import MARKDOWN
from keycomp.report.origins import Origin, Span

Line = tuple[Sequence[Token], int]
"""The inline tokens of a paragraph, and the index of the line in which they start."""


class ProseFile:
    """`tokens` are those of the text itself. The footnotes' definitions are set aside."""

    def __init__(self, name: str, text: str, problems: Problems) -> None:
        self.name, self.text, self.lines = name, text, text.split("\n")
        self._starts = [0, *accumulate(len(line) + 1 for line in self.lines)]
        self._parsed: dict[str, Any] = {}
        self._notes: dict[str, list[Token]] = {}
        self._called: set[str] = set()
        self.tokens: list[Token] = []
        into = [self.tokens]
        for token in MARKDOWN.parse(text, self._parsed):
            if token.type == "footnote_reference_open":
                if (label := token.meta["label"]) in self._notes:
                    found = f"This file has two footnotes [^{label}]."
                    problems.error(self.place(line_of(token)), found, "Give one another label.")
                into.append(self._notes.setdefault(label, [token]))
            elif token.type == "footnote_reference_close":
                into.pop()
            else:
                into[-1].append(token)

    def place(self, line: int) -> Place:
        return Place(self.name, cell=f"line {line + 1}")

    def blocks(self) -> Iterator[Sequence[Token]]:
        """Yield the outermost paragraphs, headings, lists and tables."""
        start = 0
        for end, token in enumerate(self.tokens, start=1):
            if token.level == 0 and token.nesting <= 0:
                yield self.tokens[start:end]
                start = end

    def footnote(self, call: Token, line: int) -> tuple[list[Line], Origin | None]:
        """Return the paragraphs of a note and, if it is defined apart from its call, its origin."""
        if "label" not in call.meta:
            return [(self._parsed["footnotes"]["list"][call.meta["id"]]["tokens"], line)], None
        if (label := call.meta["label"]) not in self._notes:
            return [], None
        self._called.add(label)
        opening, *tokens = self._notes[label]
        start, end = self.whole(opening)
        words = re.compile(r"\]:\s*").search(self.text, start)
        span = (words.end() if words else start, end)
        return list(_as_lines(tokens)), Origin("note", self.name, span, (start, end), key=label)

    def warn_of_unused_notes(self, problems: Problems) -> None:
        for label, (opening, *_) in self._notes.items():
            if label not in self._called:
                found = (
                    f"The footnote [^{label}] is not printed: nothing in this file refers to it."
                )
                fix = f"Write [^{label}] where it belongs, or remove it."
                problems.warn(self.place(line_of(opening)), found, fix)

    def whole(self, token: Token) -> Span:
        """Return the span of the lines that a block takes up."""
        first, last = token.map or (0, 0)
        start = self._starts[first]
        return start, start + len(self.text[start : self._starts[last]].rstrip())

    def words(self, inline: Token) -> Span:
        """Return the span of a paragraph's or heading's words, without the signs before them."""
        lines, first = inline.content.split("\n"), line_of(inline)
        last = first + len(lines) - 1
        start = self._starts[first] + self.lines[first].rfind(lines[0].strip())
        end = self._starts[last] + self.lines[last].rfind(lines[-1].strip())
        return start, end + len(lines[-1].strip())

    def caption(self, typed: str, line: int) -> Origin | None:
        picture = re.compile(rf"!\[({re.escape(typed)})\](?:\(.*?\)|\[.*?\])?")
        found = picture.search(self.text, self._starts[min(line, len(self.lines))])
        return Origin("caption", self.name, found.span(1), found.span()) if found else None


def line_of(token: Token) -> int:
    """Return the index of the line in which a block starts."""
    return (token.map or [0])[0]


def _as_lines(tokens: Sequence[Token]) -> Iterator[Line]:
    """A footnote is set as running text, so its lists and equations become lines of it."""
    bullet: list[Token] = []
    for token in tokens:
        if token.type == "list_item_open":
            bullet = [Token("text", "", 0, content=f"{token.info}. " if token.info else "• ")]
        elif token.type == "inline":
            yield [*bullet, *(token.children or [])], line_of(token)
            bullet = []
        elif token.type.startswith("math"):
            yield [token], line_of(token)
        elif token.content:
            yield [Token("text", "", 0, content=token.content)], line_of(token)
