"""The list that tells the pilot what became of each edit and comment, section by section."""

import tomllib
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import groupby
from textwrap import shorten

from keycomp.report.templating import TEMPLATES
from keycomp.report.word.paragraphs import readable
from keycomp.report.wording import plural

_CONTEXT = 8  # words that are quoted on each side of a change
_LONGEST = 1000  # letters that are quoted of the exported text
_WHOLE = 40  # a text of up to so many words is quoted whole


@dataclass(frozen=True)
class ImportRemark:
    """One entry of the list. `kind` names its words in remarks.toml, and `facts` fill them in.

    `position` is the index of the exported paragraph that the remark is about.
    """

    kind: str
    position: int
    old: str = ""
    new: str = ""
    facts: dict[str, str] = field(default_factory=dict)


def list_of(remarks: Sequence[ImportRemark], sections: Sequence[tuple[str, str]]) -> str:
    """Return the list as plain text. `sections` has each paragraph's section, by name and title."""

    def section_of(remark: ImportRemark) -> tuple[str, str]:
        return sections[min(max(remark.position, 0), len(sections) - 1)]

    lines = []
    for (name, title), alike in groupby(sorted(remarks, key=lambda r: r.position), section_of):
        lines += [title, "=" * len(title)]
        advised: set[str] = set()
        for remark in alike:
            lines += [*_entry(remark, name, advised), ""]
    return "\n".join(lines)


def summary_of(remarks: Sequence[ImportRemark]) -> str:
    counts = Counter(_texts()[remark.kind]["label"] for remark in remarks)
    taken, left = counts["Taken"], counts["NOT TAKEN"]
    return (
        f"{taken} {plural(taken, 'edit')} taken, {left} not taken, "
        f"{counts['Check']} {plural(counts['Check'], 'point')} to check, "
        f"{counts['Comment']} {plural(counts['Comment'], 'comment')}."
    )


def _entry(remark: ImportRemark, section: str, advised: set[str]) -> Iterator[str]:
    """Yield the lines of a remark. The same advice is given only once in a section."""
    texts, facts = _texts()[remark.kind], {"section": section, **remark.facts}
    yield f"{texts['label']}: {texts['says'].format_map(facts)}"
    old, new = _quoted(readable(remark.old), readable(remark.new))
    if old:
        yield f"    {texts.get('old', 'Exported')}: {old}"
    if new:
        yield f"    In Word:  {new}"
    if (advice := texts.get("advice", "").format_map(facts)) and advice not in advised:
        advised.add(advice)
        yield f"    What you can do: {advice}"


def _quoted(old: str, new: str) -> tuple[str, str]:
    """Leave out the words that two long texts share at their start and at their end."""
    texts = [old.split(), new.split()]
    if max(map(len, texts)) <= _WHOLE:
        return old, new
    start = max(0, _shared(*texts) - _CONTEXT)
    end = max(0, _shared(*(text[start:][::-1] for text in texts)) - _CONTEXT)
    before, after = "… " if start else "", " …" if end else ""
    old, new = (before + " ".join(text[start : len(text) - end]) + after for text in texts)
    return shorten(old, _LONGEST, placeholder=" …"), new


def _shared(first: Sequence[str], second: Sequence[str]) -> int:
    """Return the number of words with which both texts start."""
    differing = (n for n, (a, b) in enumerate(zip(first, second, strict=False)) if a != b)
    return next(differing, min(len(first), len(second)))


@cache
def _texts() -> dict[str, dict[str, str]]:
    return tomllib.loads((TEMPLATES / "remarks.toml").read_text("utf-8"))
