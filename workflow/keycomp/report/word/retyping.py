"""Turns a paragraph from Word into the edits of the pilot's file that would print it."""

import re
from collections.abc import Iterator, Mapping
from difflib import SequenceMatcher

from keycomp.report.markdown_syntax import EQUATION_LABEL
from keycomp.report.origins import Origin
from keycomp.report.word.merging import Edit
from keycomp.report.word.paragraphs import NOTE_END, NOTE_START, Paragraph, escaped
from keycomp.report.word.placeholders import Draft, as_typed

_NOTE = re.compile(f"{NOTE_START}(.*?){NOTE_END}", re.DOTALL)
# The number of a heading, a figure or an equation, which the report gives anew.
_NUMBER = re.compile(
    r"(?:\*\*)?(?:Appendix\s[A-Z]+|Figure\s\d+\.|\d\d?(?:\.\d+)*\.?|[A-Z](?:\.\d+)+)(?:\*\*)?\s+"
)
_EQUATION_NUMBER = re.compile(
    r"(?:\\text\{[^{}]*\(\d+\)\}|(?:\\[ ,]|\\q?quad|\s)+\(\d+\))\s*(?=\$\$$)"
)
_LINK = re.compile(r"(!?)\[([^\[\]]*)\]\([^)]*\)")


def markdown_of(draft: Draft, numbered: bool) -> str:
    """Return the Markdown of a paragraph's words. A `numbered` one starts with its number."""
    number = _NUMBER.match(draft.text) if numbered else None
    notes = {p.start: p.origin for p in draft.restored if p.origin.kind == "note"}
    text, start = "", number.end() if number else 0
    for note in _NOTE.finditer(draft.text):
        defined = notes.get(note.start())
        call = f"[^{defined.key}]" if defined else f"^[{as_typed(draft, *note.span(1))}]"
        text, start = text + as_typed(draft, start, note.start()) + call, note.end()
    text = _EQUATION_NUMBER.sub("", text + as_typed(draft, start, len(draft.text)))
    # At the start of a line, these signs would begin a heading, a quotation or a list.
    return re.sub(r"(?m)^(\d+(?=[.)]\s)|(?=[#>]|[-+]\s))", r"\1\\", text)


def edits_of(draft: Draft, new: Paragraph, files: Mapping[str, str]) -> Iterator[Edit]:
    """Yield the edits for one of the pilot's paragraphs and its footnotes."""
    assert draft.old and draft.old.origin
    old, origin = draft.old.paragraph, draft.old.origin
    file = files[origin.file]
    start, end = origin.words
    typed = file[start:end]
    text = _with_links(markdown_of(draft, numbered=draft.old.words_start > 0), typed)
    if typed.startswith("$$") and text.endswith("$$"):
        text = typed if draft.text == old.text else text + _label(typed)
    elif new.kind not in {"header", "row"}:
        text = _with_line_ends(text, typed)
    if new.prefix != old.prefix and origin.kind == "paragraph":
        start, text = origin.whole[0], new.prefix + text
    same_words = _NOTE.sub("", draft.text).split() == _NOTE.sub("", old.text).split()
    if start != origin.words[0] or not same_words or _notes(text) != _notes(typed):
        yield Edit(origin.file, start, end, text)

    old_notes = {note.start(): note[1] for note in _NOTE.finditer(old.text)}
    unchanged = {
        p.origin: old_notes.get(p.start) for p in draft.old.pieces if p.origin.kind == "note"
    }
    for piece in draft.restored:
        note = _NOTE.match(draft.text, piece.start)
        if piece.origin.kind == "note" and note and note[1] != unchanged[piece.origin]:
            words = as_typed(draft, *note.span(1)).replace("\\\n", "\n\n    ")
            yield Edit(
                origin.file,
                *piece.origin.words,
                _with_links(words, file[slice(*piece.origin.words)]),
            )
    yield from removed_notes([piece.origin for piece in draft.lost], files)


def removed_notes(lost: list[Origin], files: Mapping[str, str]) -> Iterator[Edit]:
    """Yield the edits that remove the definitions of the footnotes whose only call is gone."""
    for note in lost:
        if note.kind == "note" and files[note.file].count(f"[^{note.key}]") == 2:
            yield Edit(note.file, *note.whole, "")


def _notes(text: str) -> list[str]:
    """Return the calls of footnotes in some Markdown, and everything from the first inline note."""
    return re.findall(r"\[\^[^\]]+\]|\^\[.*", " ".join(text.split()))


def _label(typed: str) -> str:
    """Return the label of a displayed equation, in whichever way it was typed."""
    if label := EQUATION_LABEL.search(typed) or re.search(r"(?<=\$\$)\s*\([^()]+\)$", typed):
        return label[0]
    inner = re.search(r"\\label\{(?:eq:)?([^{}]+)\}", typed)
    return f" {{#eq:{inner[1]}}}" if inner else ""


def _with_links(text: str, typed: str) -> str:
    """Put back the pictures, and the addresses that the report does not print."""
    for link in _LINK.finditer(typed):
        if link[1]:
            text += f" {link[0]}"
        elif (
            link[2]
            and "](" + link[0].rpartition("](")[2] not in text
            and f"[{link[2]}]" not in text
        ):
            text = text.replace(escaped(link[2]), link[0], 1)
    return text


def _with_line_ends(text: str, typed: str) -> str:
    """Break the lines before the same words as in the pilot's file."""
    old, new = re.findall(r"(\n[ \t>]*)?([^\s]+)", typed), text.split(" ")
    gaps = ["", *[" "] * (len(new) - 1)]
    for a, b, size in SequenceMatcher(None, [w for _, w in old], new, False).get_matching_blocks():
        for n in range(size):
            if b + n:
                gaps[b + n] = old[a + n][0] or " "
    return "".join(gap + word for gap, word in zip(gaps, new, strict=True))
