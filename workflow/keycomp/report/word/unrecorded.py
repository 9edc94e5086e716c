"""Makes the best of a Word file whose export left no record, such as a file from keycomp 0.2.

Without its tracked changes, the file stands for the export. Where one of its paragraphs equals a
paragraph of today's prose, its tracked changes can safely go there.
"""

import re
from dataclasses import replace
from pathlib import Path

from keycomp.core.problems import InputError, Place, Problem
from keycomp.report.word.exports import Export, ExportedParagraph
from keycomp.report.word.pairing import pairings, wording
from keycomp.report.word.paragraphs import Paragraph, WordText, escaped
from keycomp.report.word.remarks import ImportRemark

NOTICE = (
    "keycomp has no record of the export of this file: an earlier version or another computer made "
    "it. So only tracked changes and comments are seen. Edits that were not tracked are not taken, "
    "and are listed only where they are in your own prose.\n\n"
)
_COVER = 12  # the number of paragraphs among which the study's id stands


def reconstructed(today: Export, docx: bytes, path: Path) -> tuple[Export, list[ImportRemark]]:
    """Return what the export must have been, and remarks on today's prose that the file lacks."""
    before = WordText.read(docx, path.name, "reject").paragraphs
    if wording(Paragraph(escaped(today.id))) not in map(wording, before[:_COVER]):
        found = f"This is no report of {today.id}: its cover does not have that id."
        fix = "Name the study that it belongs to, or a file that `keycomp export` has written."
        raise InputError(Problem(Place(path.name), found, fix))
    paragraphs, remarks = [ExportedParagraph(paragraph) for paragraph in before], []
    for old, new in pairings([exported.paragraph for exported in today.paragraphs], before):
        for ours in (today.paragraphs[n] for n in old):
            if len(old) == len(new) == 1 and wording(ours.paragraph) == wording(before[new[0]]):
                paragraphs[new[0]] = (
                    ours if ours.origin else replace(ours, paragraph=before[new[0]])
                )
            elif ours.origin:
                theirs = " ".join(before[n].text for n in new)
                facts = {"file": ours.origin.file}
                remarks.append(
                    ImportRemark("unknown", new.start, ours.paragraph.text, theirs, facts)
                )
    # A section keeps its title where its number has changed.
    sections = {_title(p.paragraph): p.opens for p in today.paragraphs if p.opens}
    for paragraph in paragraphs:
        if paragraph.paragraph.kind == "heading":
            paragraph.opens = sections.get(_title(paragraph.paragraph))
    # The numbers of the tables and the codes may have been others then.
    return replace(today, paragraphs=paragraphs, references={}, names={}), remarks


def _title(heading: Paragraph) -> str:
    return heading.prefix + re.sub(r"^(Appendix\s\w+|\w?[\d.]+)\s", "", heading.text)
