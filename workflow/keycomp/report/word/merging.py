"""Applies the co-authors' edits to a prose file that may have changed since the export.

The unit is the sentence. Two edits of different sentences are both kept. If a sentence has changed
on both sides, the file keeps what it has, and the edit is a conflict.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from difflib import SequenceMatcher
from itertools import accumulate
from typing import Literal, NamedTuple

from keycomp.report.word.pairing import likeness, words

# A sentence ends at its stop, at an empty line, or before the next line of a list or a table.
_BETWEEN_SENTENCES = re.compile(
    r"(\s*\n\s*\n\s*|\n(?=[ >]*(?:[-*+|#]|\d+[.)] ))|"
    r"(?<=[^\d][.!?])(?:\[\^[^\]\s]+\])?\s+|\s+$)"
)
_SAME_PARAGRAPH = 0.7  # the share of words by which a new paragraph is a version of another

Outcome = Literal["taken", "merged", "there already", "conflict"]


@dataclass(frozen=True)
class Edit:
    """New text for a span of a file, as that file was at the export.

    A new paragraph has an empty span, and says how many line ends stand before and after it.
    """

    file: str
    start: int
    end: int
    text: str
    line_ends: tuple[int, int] | None = None


class _TextChange(NamedTuple):
    start: int
    end: int
    text: str


class Merge:
    """One prose file as it was at the export (`then`) and as it is today (`now`)."""

    def __init__(self, then: str, now: str) -> None:
        self._then, self._now = then, now
        self._ours = list(_differences(then, now, 0))
        self._added = " ".join(" ".join(ours.text for ours in self._ours).split())
        self._accepted: list[tuple[_TextChange, Edit]] = []

    def judge(self, edit: Edit) -> Outcome:
        """Tell what would become of an edit."""
        if any(e.start < edit.end and edit.start < e.end for _, e in self._accepted):
            return "conflict"
        wanted = self._wanted(edit)
        if not wanted:
            return "there already"
        if edit.line_ends:
            inside = any(ours.start < edit.start < ours.end for ours in self._ours)
            return "conflict" if inside or self._has_version_of(edit.text) else "taken"
        if any(map(self._clashes, wanted)):
            return "conflict"
        touched = any(ours.start < edit.end and edit.start < ours.end for ours in self._ours)
        return "merged" if touched else "taken"

    def accept(self, edit: Edit) -> None:
        self._accepted += [(difference, edit) for difference in self._wanted(edit)]

    def text(self) -> str:
        """Return today's text with the accepted edits."""
        text = self._now
        # From the end backwards, so that the positions still to come stay valid.
        in_order = sorted(self._accepted, key=lambda pair: (pair[0].start, pair[0].end))
        for theirs, edit in reversed(in_order):
            earlier = (ours for ours in self._ours if ours.end <= theirs.start)
            start = theirs.start + sum(len(o.text) - (o.end - o.start) for o in earlier)
            left, right = text[:start], text[start + theirs.end - theirs.start :]
            if edit.line_ends:
                text = _joined(
                    _joined(left, theirs.text, edit.line_ends[0]), right, edit.line_ends[1]
                )
            elif not edit.text:
                gaps = len(left) - len(left.rstrip("\n")), len(right) - len(right.lstrip("\n"))
                text = _joined(left, right, max(gaps)) if all(gaps) or not left else left + right
            else:
                text = left + theirs.text + right
        return text.rstrip("\n") + "\n" if self._accepted else text

    def _wanted(self, edit: Edit) -> list[_TextChange]:
        """Return the differences that an edit makes, except those that the file has already."""
        if edit.line_ends or not edit.text:
            differences = [_TextChange(edit.start, edit.end, edit.text)]
        else:
            differences = list(
                _differences(self._then[edit.start : edit.end], edit.text, edit.start)
            )
        return [difference for difference in differences if not self._is_there(difference)]

    def _is_there(self, theirs: _TextChange) -> bool:
        old = self._then[theirs.start : theirs.end].strip()
        if new := " ".join(theirs.text.split()):
            return new in self._added and (not old or self._clashes(theirs))
        rewritten = any(ours.text.strip() for ours in self._touching(theirs))
        return bool(old) and old not in self._now and not rewritten

    def _clashes(self, theirs: _TextChange) -> bool:
        return any(self._touching(theirs))

    def _touching(self, theirs: _TextChange) -> Iterator[_TextChange]:
        for ours in self._ours:
            if (ours.start < theirs.end and theirs.start < ours.end) or (
                theirs.start == theirs.end
                and ours.start < ours.end
                and ours.start <= theirs.start <= ours.end
            ):
                yield ours

    def _has_version_of(self, paragraph: str) -> bool:
        added = (part for ours in self._ours for part in ours.text.split("\n\n") if part.strip())
        return any(likeness(words(part), words(paragraph)) >= _SAME_PARAGRAPH for part in added)


def _differences(old: str, new: str, offset: int) -> Iterator[_TextChange]:
    before, after = ([*filter(None, _BETWEEN_SENTENCES.split(text))] for text in (old, new))
    starts = list(accumulate(map(len, before), initial=offset))
    matcher = SequenceMatcher(str.isspace, before, after, False)
    for change, a, b, c, d in matcher.get_opcodes():
        if change != "equal":
            yield _TextChange(starts[a], starts[b], "".join(after[c:d]))


def _joined(left: str, right: str, line_ends: int) -> str:
    left, right = left.rstrip("\n"), right.lstrip("\n")
    return left + "\n" * line_ends + right if left and right else left + right
