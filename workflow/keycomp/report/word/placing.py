"""Decides in which file, and where in it, a co-author's new paragraph goes."""

from collections.abc import Sequence
from typing import NamedTuple

from keycomp.report.word.exports import ExportedParagraph
from keycomp.report.word.paragraphs import Paragraph


class Spot(NamedTuple):
    """A position in a prose file. Unless it is `exact`, the text is printed further down."""

    file: str
    position: int
    exact: bool = True


def spot_for(exported: Sequence[ExportedParagraph], gap: int, opens_section: bool) -> Spot | None:
    """Return the spot for text that stands before the exported paragraph with the index `gap`.

    Text that `opens_section` starts with a title. The cover and the references take no prose.
    """
    starts = [n for n in range(gap) if (opens := exported[n].opens) and opens.kind == "section"]
    if not starts:
        return None
    above, below = exported[starts[-1] : gap], exported[gap] if gap < len(exported) else None
    name = above[0].opens.key if above[0].opens else ""
    own = [paragraph.origin for paragraph in above if paragraph.origin]
    ends_section = not below or bool(below.opens and below.opens.kind == "section")
    is_own_section = bool(above[0].origin and above[0].origin.file.lower().endswith(".next.md"))

    if opens_section and not is_own_section:
        return Spot(f"text/{name}.next.md", 0, ends_section)
    if previous := above[-1].origin:
        return Spot(previous.file, previous.whole[1])
    if below and below.origin and not ends_section:
        return Spot(below.origin.file, below.origin.whole[0])
    if is_own_section:
        return Spot(own[-1].file, own[-1].whole[1], exact=False)
    if name == "references":
        return None
    if len(above) == 1:
        return Spot(f"text/{name}.before.md", 0)

    subsections = [paragraph for paragraph in above if paragraph.paragraph.prefix == "## "]
    lab = subsections[-1].opens if subsections else None
    file = lab.file if lab else f"text/{name}.after.md"
    earlier = [origin.whole[1] for origin in own if origin.file.lower() == file.lower()]
    ends_part = ends_section or bool(lab and below and below.paragraph.prefix == "## ")
    return Spot(file, earlier[-1] if earlier else 0, ends_part)


def line_ends_between(first: Paragraph | None, second: Paragraph | None) -> int:
    """Return 1 between the items of a list or the rows of a table, and 2 between paragraphs."""
    kinds = (first.kind, second.kind) if first and second else None
    return 1 if kinds in {("item", "item"), ("header", "row"), ("row", "row")} else 2
