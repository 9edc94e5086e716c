"""Judges each difference between an exported report and its edited Word file.

An edit of the pilot's own prose goes into its file. An edit of anything that keycomp writes is only
listed, because a fixed copy of it would not follow the data.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import zip_longest

from keycomp.report.numbering import key_of
from keycomp.report.word.exports import Export, ExportedParagraph
from keycomp.report.word.merging import Edit, Merge
from keycomp.report.word.pairing import ParagraphPairing, pairings, wording, words
from keycomp.report.word.paragraphs import PICTURE, STRUCK_OUT, Paragraph, readable
from keycomp.report.word.placeholders import Draft, is_half_changed, restore_placeholders
from keycomp.report.word.placing import line_ends_between, spot_for
from keycomp.report.word.remarks import ImportRemark
from keycomp.report.word.retyping import edits_of, markdown_of, removed_notes

# New text is a copy if most of its phrases of so many words stand in the generated text.
_PHRASE = 5
_CAPTION = re.compile(r"\*\*(?:(Table\s\d+)|Figure\s\d+)")
_CONCEALED = "[…]"


class Review:
    """Compares an edited file with its export. `files` has the text of the prose files today."""

    def __init__(
        self, export: Export, edited: Sequence[Paragraph], files: Mapping[str, str]
    ) -> None:
        self.export, self.old, self._files = export, export.paragraphs, files
        self._merges: dict[str, Merge] = {}
        self.remarks: list[ImportRemark] = []
        # The new title of each heading of the pilot's, by the key that it had.
        self._renamed: dict[str, str] = {}
        self._generated = {p for o in self.old if not o.origin for p in _phrases(o.paragraph.text)}
        steps = list(self._steps(edited))
        restore_placeholders([draft for _, _, draft in steps], export)
        previous = None
        for position, new, draft in steps:
            if not draft.old:
                previous = self._add(position, new, draft, previous)
            else:
                self._change(position, new, draft)

    def changed_files(self) -> dict[str, str]:
        """Return the new text of each file that the edits change."""
        texts = {**self._files, **{file: merge.text() for file, merge in self._merges.items()}}
        # The key of the pilot's section is its title, so the references must follow a new title.
        for key, title in self._renamed.items():
            reference = re.compile(rf"(?<=\{{section:){re.escape(key)}(?=\s*\}})")
            texts = {file: reference.sub(key_of(title), text) for file, text in texts.items()}
        return {
            file: text for file, text in sorted(texts.items()) if text != self._files.get(file, "")
        }

    def _steps(self, edited: Sequence[Paragraph]) -> Iterator[tuple[int, Paragraph, Draft]]:
        """Yield each changed, deleted and new paragraph of prose. List the other changes."""
        for pairing in pairings([old.paragraph for old in self.old], edited):
            olds, news = [self.old[n] for n in pairing.old], [edited[n] for n in pairing.new]
            if any(not old.origin and old.paragraph.text != PICTURE for old in olds):
                self._list_generated(pairing, olds, news)
                continue
            # New paragraphs of another kind, such as a table, are no version of the old ones.
            for n, (old, new) in enumerate(zip_longest(olds, news)):
                position = min(pairing.old.start + n, pairing.old.stop)
                if old and not old.origin:
                    self._list_generated(pairing, [old], [new] if new else [])
                    continue
                if old and new and not _is_of_a_kind(old.paragraph, new):
                    yield position, Paragraph(""), Draft("", old)
                    old, position = None, position + 1
                new = new or Paragraph("")
                draft = Draft(new.text, old)
                if not old or _spaced(draft.text, new.prefix) != _spaced(
                    old.paragraph.text, old.paragraph.prefix
                ):
                    yield position, new, draft

    def _list_generated(
        self,
        pairing: ParagraphPairing,
        olds: Sequence[ExportedParagraph],
        news: Sequence[Paragraph],
    ) -> None:
        before = [old.paragraph for old in olds]
        if "".join(map(wording, before)) != "".join(map(wording, news)):
            texts = (" ".join(readable(p.text) for p in part) for part in (before, news))
            self._list(pairing.old.start, before[0], *texts)

    def _list(self, position: int, paragraph: Paragraph, old: str, new: str) -> None:
        """List an edit of something that keycomp writes."""
        above = self.old[: position + 1]
        sections = [o.opens.key for o in above if o.opens and o.opens.kind == "section"]
        kind, facts = "sentence", {}
        if not sections or sections[-1] == "references":
            kind = "references" if sections else "cover"
        elif paragraph.text == PICTURE:
            kind = "figure"
        elif paragraph.kind in {"header", "row"}:
            text = next(o for o in reversed(above) if o.paragraph.kind not in {"header", "row"})
            caption = _CAPTION.match(text.paragraph.text)
            kind, facts = (
                "table",
                {"table": readable(caption[1]) if caption and caption[1] else "A table"},
            )
        self.remarks.append(ImportRemark(kind, position, old, new, facts))

    def _change(self, position: int, new: Paragraph, draft: Draft) -> None:
        """Take the edit of one of the pilot's paragraphs, or its deletion, or say why not."""
        assert draft.old and draft.old.origin
        old, origin, files = draft.old.paragraph, draft.old.origin, self.export.files
        facts = {"file": origin.file}
        values = [
            (
                piece,
                facts | {"typed": piece.origin.typed, "printed": readable(draft.printed(piece))},
            )
            for piece in draft.lost
            if piece.origin.kind == "value" or _CONCEALED in draft.printed(piece)
        ]
        if new.text:
            edits = list(edits_of(draft, new, files))
        else:
            notes = removed_notes([piece.origin for piece in draft.lost], files)
            edits = [Edit(origin.file, *origin.whole, ""), *notes]

        if half := [said for piece, said in values if is_half_changed(draft, piece)]:
            self.remarks.append(ImportRemark("half-changed", position, old.text, new.text, half[0]))
        elif any(map(self._is_copied, draft.new_text())):
            self._list(position, old, old.text, new.text)
        elif self._needs_the_pilot(draft, new, edits):
            self.remarks.append(ImportRemark("by-hand", position, old.text, new.text, facts))
        else:
            self.remarks += [
                ImportRemark("overwritten", position, *v, facts) for v in draft.overwritten
            ]
            if self._take(edits, position, draft):
                self.remarks += [
                    ImportRemark("value-removed", position, facts=said) for _, said in values
                ]
                if origin.key and new.text:
                    self._renamed[origin.key] = readable(markdown_of(draft, numbered=True))

    def _needs_the_pilot(self, draft: Draft, new: Paragraph, edits: Sequence[Edit]) -> bool:
        assert draft.old and draft.old.origin
        old, origin = draft.old.paragraph, draft.old.origin
        return (
            PICTURE in new.text
            or STRUCK_OUT in new.text
            or (old.prefix == "# ") != (new.prefix == "# ")
            or (origin.kind == "caption" and not new.text)
            or any(
                _CONCEALED in edit.text and _CONCEALED not in self.export.files[edit.file]
                for edit in edits
            )
        )

    def _add(
        self, gap: int, new: Paragraph, draft: Draft, previous: tuple[int, Paragraph, bool] | None
    ) -> tuple[int, Paragraph, bool] | None:
        """Take a new paragraph. Return it with its gap, and whether it is in a new section."""
        above = self.old[gap - 1].paragraph if gap and self.old[gap - 1].origin else None
        in_new_section = new.prefix == "# "
        if previous and previous[0] == gap:
            above, in_new_section = previous[1], in_new_section or previous[2]
        spot = spot_for(self.old, gap, in_new_section)
        in_generated_table = new.kind == "row" and line_ends_between(above, new) != 1
        if not spot or in_generated_table or self._is_copied(new.text, gap):
            self._list(max(gap - 1, 0), new, "", new.text)
            return previous
        if PICTURE in new.text or STRUCK_OUT in new.text or _CAPTION.match(new.text):
            self.remarks.append(ImportRemark("by-hand", gap - 1, "", new.text, {"file": spot.file}))
            return previous
        below = self.old[gap].paragraph if gap < len(self.old) and self.old[gap].origin else None
        text = new.prefix + markdown_of(draft, numbered=new.kind == "heading")
        line_ends = line_ends_between(above, new), line_ends_between(new, below)
        edit = Edit(spot.file, spot.position, spot.position, text, line_ends)
        if self._take([edit], gap - 1, draft) and not spot.exact:
            self.remarks.append(ImportRemark("placed-below", gap - 1, facts={"file": spot.file}))
        return gap, new, in_new_section

    def _take(self, edits: Sequence[Edit], position: int, draft: Draft) -> bool:
        """Merge all the edits of one paragraph, or none. Tell whether the file has changed."""
        if not edits:
            return False
        known = {name.lower(): name for name in [*self.export.files, *self._files]}
        file = known.get(edits[0].file.lower(), edits[0].file)
        if file not in self._merges:
            self._merges[file] = Merge(self.export.files.get(file, ""), self._files.get(file, ""))
        outcomes = {self._merges[file].judge(edit) for edit in edits}
        if outcomes == {"there already"}:
            return False
        old, facts = draft.old.paragraph.text if draft.old else "", {"file": file}
        if "conflict" in outcomes:
            self.remarks.append(ImportRemark("conflict", position, old, draft.text, facts))
            return False
        for edit in edits:
            self._merges[file].accept(edit)
        self.remarks.append(ImportRemark("taken", position, old, draft.text, facts))
        if "merged" in outcomes:
            self.remarks.append(ImportRemark("merged", position, facts=facts))
        added = "" if draft.text.startswith("$$") else "\n".join(draft.new_text())
        if numbers := re.findall(r"[-−]?\d+[.,]\d+|[-−]?\d+(?=\s?%)", added):
            facts = facts | {"numbers": "; ".join(numbers)}
            self.remarks.append(ImportRemark("plain-numbers", position, facts=facts))
        return True

    def _is_copied(self, text: str, gap: int = 0) -> bool:
        """Tell whether text was copied, moved or split off from what keycomp writes."""
        phrases = _phrases(text)
        if phrases:
            return 2 * len(phrases & self._generated) > len(phrases)
        beside = [old for old in self.old[max(gap - 1, 0) : gap + 1] if gap and not old.origin]
        return any(text in old.paragraph.text and old.paragraph.kind == "text" for old in beside)


def _phrases(text: str) -> set[tuple[str, ...]]:
    found = words(text)
    return {tuple(found[n : n + _PHRASE]) for n in range(len(found) - _PHRASE + 1)}


def _spaced(text: str, prefix: str) -> str:
    return prefix + " ".join(text.split())


def _is_of_a_kind(old: Paragraph, new: Paragraph) -> bool:
    """Tell whether one paragraph can take the other's place in the Markdown."""
    kinds = {old.kind, new.kind}
    same_sort = len(kinds) == 1 or kinds <= {"text", "item", "heading"}
    return same_sort and old.text.startswith("$$") == new.text.startswith("$$")
