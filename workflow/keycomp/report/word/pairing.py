"""Finds out which paragraph of the edited file each exported paragraph has become."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

from keycomp.report.word.paragraphs import MATH, Paragraph, readable

# The share of their words that two paragraphs must have in common to be versions of each other.
_ALIKE = 0.5
# The commands and signs that programs add or drop when they save an equation.
_LAYOUT = re.compile(
    r"\\(?:left|right|text[a-z]*|math[a-z]+|operatorname|q?quad|(?:no)?limits)(?![A-Za-z])"
    r"|\\(?:begin|end)\{\w+\*?\}(?:\{[lcr]+\})?|\\[,;:! \\]|[\s&~]"
)
_SPELLINGS = {r"\lbrack": "[", r"\rbrack": "]", r"\mid": "|"}


class ParagraphPairing(NamedTuple):
    """The indexes of some old paragraphs, and of the new paragraphs that stand in their place.

    Mostly there is one of each. Where no likeness tells which became which, there are more.
    """

    old: range
    new: range


def pairings(old: Sequence[Paragraph], new: Sequence[Paragraph]) -> Iterator[ParagraphPairing]:
    """Yield pairings that cover both lists, in their order."""
    matcher = SequenceMatcher(None, list(map(wording, old)), list(map(wording, new)), False)
    old_words, new_words = [words(p.text) for p in old], [words(p.text) for p in new]

    def split(before: range, after: range) -> Iterator[ParagraphPairing]:
        """Pair the two paragraphs that are most alike, and then those above and below them."""
        candidates = (
            (likeness(old_words[i], new_words[j]), -abs(i - before.start - j + after.start), i, j)
            for i in before
            for j in after
            if _is_row(old[i]) == _is_row(new[j])
        )
        best, _, i, j = max(candidates, default=(0, 0, 0, 0))
        if best >= _ALIKE:
            yield from split(range(before.start, i), range(after.start, j))
            yield ParagraphPairing(range(i, i + 1), range(j, j + 1))
            yield from split(range(i + 1, before.stop), range(j + 1, after.stop))
        elif before or after:
            yield ParagraphPairing(before, after)

    for change, a, b, c, d in matcher.get_opcodes():
        is_table = b - a == d - c and all(map(_is_row, [*old[a:b], *new[c:d]]))
        if change == "equal" or is_table:
            for i, j in zip(range(a, b), range(c, d), strict=True):
                yield ParagraphPairing(range(i, i + 1), range(j, j + 1))
        else:
            yield from split(range(a, b), range(c, d))


def wording(paragraph: Paragraph) -> str:
    """Return what a paragraph says, without its formatting and spaces."""
    text = MATH.sub(lambda match: f"${symbols(match[2])}$", paragraph.text)
    return re.sub(r"[\s~^]", "", readable(text))


def symbols(latex: str) -> str:
    """Return the symbols of an equation, which stay the same in whichever program it is saved."""
    latex = _LAYOUT.sub("", unicodedata.normalize("NFKC", latex))
    for command, sign in _SPELLINGS.items():
        latex = latex.replace(command, sign)
    # Of the braces, only those count that show where an index, a root or a fraction's part ends.
    text = ""
    counts: list[bool] = []
    for sign in latex:
        if sign == "{":
            counts.append(text.endswith(("_", "^", "\\sqrt", "\\frac")))
            text += sign if counts[-1] else ""
        elif sign != "}" or (counts and counts.pop()):
            text += sign
    return text


def words(text: str) -> list[str]:
    return re.findall(r"\w+", text.casefold())


def likeness(first: Sequence[str], second: Sequence[str]) -> float:
    """Return the share of words that two texts have in common, if it may reach `_ALIKE`."""
    matcher = SequenceMatcher(None, first, second, False)
    return matcher.ratio() if matcher.quick_ratio() >= _ALIKE else 0


def _is_row(paragraph: Paragraph) -> bool:
    return paragraph.kind in {"header", "row"}
