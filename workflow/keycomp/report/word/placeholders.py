"""Puts the placeholders back into a paragraph from Word, where they are plain text."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from itertools import accumulate

from keycomp.report.origins import Origin
from keycomp.report.word.exports import Export, ExportedParagraph, Piece
from keycomp.report.word.pairing import symbols, words
from keycomp.report.word.paragraphs import MATH, escaped, readable

_NUMBER = r"(?:(?<![\w)])[-−+])?\d+(?:[.,]\d+)*"
_TOKEN = re.compile(rf"{MATH.pattern}|{_NUMBER}|[^\W\d]+|\\.|.", re.DOTALL)
# A table or an equation of another document has nothing to do with ours of that number.
_OF_ANOTHER = r"(?! (?:of|in) (?:\[|the \w+ (?:report|protocol)|that |the protocol|[A-Z]{2}))"


@dataclass
class Draft:
    """The new text of a paragraph, and the parts of it for which something else is to be typed."""

    text: str
    old: ExportedParagraph | None = None
    restored: list[Piece] = field(default_factory=list)
    # The old pieces that the new text no longer has in their place.
    lost: list[Piece] = field(default_factory=list)
    # The old and the new text of each value that a co-author has overwritten.
    overwritten: list[tuple[str, str]] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._old_text = self.old.paragraph.text if self.old else ""
        # An equation that was only saved by another program gets its old spelling back.
        spelt = {symbols(match[2]): match[0] for match in MATH.finditer(self._old_text)}
        self.text = MATH.sub(lambda match: spelt.get(symbols(match[2]), match[0]), self.text)
        self._changes = list(_changes(self._old_text, self.text))
        self._inserted = {n for same, _, _, c, d in self._changes if not same for n in range(c, d)}
        for piece in self.old.pieces if self.old else []:
            for same, a, b, c, _ in self._changes:
                if same and a <= piece.start and piece.end <= b:
                    self.restored.append(
                        Piece(piece.start + c - a, piece.end + c - a, piece.origin)
                    )
                    break
            else:
                self.lost.append(piece)

    def printed(self, piece: Piece) -> str:
        """Return the old text of one of the old pieces."""
        return self._old_text[piece.start : piece.end]

    def restore(self, pattern: str, origin: Origin, new_only: bool = True) -> str:
        """Let the origin stand for the first free text that matches, and return that text."""
        bounded = rf"(?<![\w.,−])(?:{pattern})(?![^\W_]|[.,]\d)"
        for match in re.finditer(bounded, _with_plain_spaces(self.text)):
            span = set(range(*match.span()))
            # It is the number that tells: "Table" may be old where "Table 4" is new.
            telling = {n for n in span if self.text[n].isdigit()} or span
            if (
                span
                and span.isdisjoint(self._taken(match))
                and (telling & self._inserted or not new_only)
            ):
                self.restored.append(Piece(*match.span(), origin))
                return match[0]
        return ""

    def in_place_of(self, piece: Piece) -> str:
        """Return the free text that stands where one of the lost pieces stood."""
        positions: list[int] = []
        for same, a, b, c, d in self._changes:
            if same:
                positions += range(max(a, piece.start) + c - a, min(b, piece.end) + c - a)
            elif a < piece.end and piece.start < b:
                positions += range(c, d)
        taken = self._taken()
        return "".join(" " if n in taken else self.text[n] for n in positions)

    def new_text(self) -> list[str]:
        """Return the stretches of plain text that the co-author has added."""
        fresh = self._inserted - self._taken()
        text = "".join(c if n in fresh or c == " " else "\n" for n, c in enumerate(self.text))
        return [part.strip() for part in text.split("\n") if part.strip()]

    def _taken(self, within: re.Match[str] | None = None) -> set[int]:
        """Return the positions that are restored already, or lie inside an equation or address."""
        spans = [(piece.start, piece.end) for piece in self.restored]
        for match in re.finditer(rf"{MATH.pattern}|(?<=\])\([^)]*\)|`[^`]*`", self.text):
            if not within or within.start() > match.start() or within.end() < match.end():
                spans.append(match.span())
        return {n for start, end in spans for n in range(start, end)}


def restore_placeholders(drafts: Sequence[Draft], export: Export) -> None:
    """Find the pieces that were moved or overwritten, and make the new references live."""
    for draft in drafts:
        for piece in [piece for piece in draft.lost if piece.origin.kind != "note"]:
            moved = _literal(draft.printed(piece))
            # A bare number such as 3 may mean anything in another paragraph.
            others = [] if moved.isdigit() else [other for other in drafts if other is not draft]
            if any(other.restore(moved, piece.origin) for other in [draft, *others]):
                draft.lost.remove(piece)
    for draft in drafts:
        _restore_all(draft, export.references, _OF_ANOTHER, new_only=True)
        _restore_all(draft, {c: escaped(n) for c, n in export.names.items()}, "", new_only=False)
        for piece in [piece for piece in draft.lost if piece.origin.kind == "value"]:
            printed = draft.printed(piece)
            alike = _NUMBER.join(map(_literal, re.split(_NUMBER, printed)))
            stands_there = re.search(alike, _with_plain_spaces(draft.in_place_of(piece)))
            if stands_there and (typed := draft.restore(_literal(stands_there[0]), piece.origin)):
                draft.overwritten.append((readable(printed), readable(typed)))
                draft.lost.remove(piece)


def is_half_changed(draft: Draft, piece: Piece) -> bool:
    """Tell whether a lost value has left a number or some of its words behind, as plain text."""
    left = draft.in_place_of(piece)
    shared = set(words(left)) & set(words(draft.printed(piece)))
    return piece.origin.kind == "value" and bool(shared or re.search(r"(?<![\w-])\d", left))


def as_typed(draft: Draft, start: int, end: int) -> str:
    """Return a stretch of the new text with what was typed for each restored piece."""
    text = ""
    for piece in sorted(draft.restored, key=lambda piece: (piece.start, piece.end)):
        if start <= piece.start and piece.end <= end and piece.origin.kind != "note":
            text, start = text + draft.text[start : piece.start] + piece.origin.typed, piece.end
    return text + draft.text[start:end]


def _restore_all(draft: Draft, typed: Mapping[str, str], unless: str, new_only: bool) -> None:
    for printed in sorted(typed, key=len, reverse=True):
        origin = Origin("value", typed=typed[printed])
        while draft.restore(_literal(printed) + unless, origin, new_only):
            pass


def _changes(old: str, new: str) -> Iterator[tuple[bool, int, int, int, int]]:
    """Compare word by word. Yield whether a stretch is the same, and its span in each text."""
    before, after = ([m[0] for m in _TOKEN.finditer(_with_plain_spaces(t))] for t in (old, new))
    starts, new_starts = ([0, *accumulate(map(len, tokens))] for tokens in (before, after))
    for change, a, b, c, d in SequenceMatcher(None, before, after, False).get_opcodes():
        yield change == "equal", starts[a], starts[b], new_starts[c], new_starts[d]


def _literal(text: str) -> str:
    return re.escape(_with_plain_spaces(text))


def _with_plain_spaces(text: str) -> str:
    return re.sub(r"[^\S\n]", " ", text)
