"""Numbers the sections, tables, figures, equations and citations, and makes the links to them.

Templates and prose leave tags such as `<kc-ref table:doe>`, which users' text cannot forge
because it is escaped. They are filled in once the order of the whole report is known.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count
from string import ascii_uppercase

from markupsafe import Markup, escape

from keycomp.report.content import ReportSection
from keycomp.report.wording import listing, plural, span

KEY = r"[\w.-]+"
_TAG = re.compile(r"<kc-(item|ref|cite|lab) ([^>]*)>")

Render = Callable[[str, str], str]
"""A function that makes an item's HTML from its number and its anchor."""


@dataclass
class Chapter:
    """A section with its HTML and, once numbered, its number and subsections."""

    section: ReportSection
    html: str
    number: str = ""
    subsections: list[tuple[str, str, str]] = field(default_factory=list)

    @property
    def anchor(self) -> str:
        return anchor(f"section:{self.section.name}")

    @property
    def label(self) -> str:
        return f"Appendix {self.number}" if self.section.part == "appendix" else self.number


def anchor(target: str) -> str:
    return target.replace(":", "-")


def key_of(name: str) -> str:
    """Return the key for a title or a file's name: its words in lower case, with hyphens."""
    return re.sub(r"[\W_]+", "-", name.lower()).strip("-") or "untitled"


def tags(html: str, kind: str) -> list[str]:
    """Return the targets of the tags of one kind in some HTML, in order."""
    return [target for found, target in _TAG.findall(html) if found == kind]


def tag(kind: str, target: str) -> Markup:
    if not re.fullmatch(f"{KEY}([:,]{KEY})*", target):
        raise ValueError(f"{target!r} is no key: use letters, digits and hyphens.")
    return Markup(f"<kc-{kind} {target}>")


class Numbering:
    """The numbered items of one report, by targets such as `table:doe`."""

    def __init__(self) -> None:
        self.items: dict[str, Sequence[Render]] = {}
        self.titles: dict[str, str] = {}
        self.moved: dict[str, str] = {}
        self._numbers: dict[str, list[str]] = {}

    def add(self, target: str, *parts: Render) -> Markup:
        """Register an item, and return the tag that places it. Each of its parts gets a number."""
        if target in self.items:
            raise ValueError(f"The report has two of {target}.")
        self.items[target] = parts
        return tag("item", target)

    def free_key(self, kind: str, name: str) -> str:
        """Return the key for a title or a file's name, made unique among the items of its kind."""
        key = key_of(name)
        while f"{kind}:{key}" in self.items:
            key += "-again"
        return key

    def add_chapter(self, section: ReportSection, html: str) -> Chapter:
        self.add(f"section:{section.name}")
        self.titles[f"section:{section.name}"] = section.title
        return Chapter(section, html)

    def add_heading(self, key: str, title: str) -> Markup:
        html = Markup('<h3 id="{1}"><span class="number">{0}</span> {2}</h3>')
        placed = self.add(f"section:{key}", lambda n, anchor: html.format(n, anchor, title))
        self.titles[f"section:{key}"] = title
        return placed

    def cited(self, html: str) -> list[str]:
        """Return the keys that some HTML cites, its captions included, in order of first use."""
        found = tags(self._with_items(html), "cite")
        return list(dict.fromkeys(key for keys in found for key in keys.split(",")))

    def referred_to(self, html: str) -> set[str]:
        return set(tags(self._with_items(html), "ref"))

    def resolve(self, chapters: Sequence[Chapter], citations: Sequence[str]) -> None:
        """Number everything, and replace the tags in the chapters' HTML."""
        self._number(chapters)
        cited = {key: number for number, key in enumerate(citations, start=1)}

        def link(match: re.Match[str]) -> str:
            kind, target = match.groups()
            return _citation(target.split(","), cited) if kind == "cite" else self._link(target)

        for chapter in chapters:
            chapter.html = Markup(_TAG.sub(link, self._with_items(chapter.html)))

    def references(self, citations: Sequence[str]) -> dict[str, str]:
        """Return the placeholder that prints each numbered reference, once all are resolved."""
        targets = [target for target, numbers in self._numbers.items() if any(numbers)]
        printed = {Markup(self._link(target)).striptags(): f"{{{target}}}" for target in targets}
        return printed | {f"[{n}]": f"{{cite:{key}}}" for n, key in enumerate(citations, start=1)}

    def _number(self, chapters: Sequence[Chapter]) -> None:
        counters = {"body": map(str, count(1)), "appendix": _letters()}
        counts: Counter[str] = Counter()
        for chapter in chapters:
            if chapter.section.part in counters and chapter.section.name != "references":
                chapter.number = next(counters[chapter.section.part])
            self._numbers[f"section:{chapter.section.name}"] = [chapter.number]
            counts["section"] = 0
            for target in tags(chapter.html, "item"):
                kind = target.partition(":")[0]
                first, counts[kind] = counts[kind] + 1, counts[kind] + len(self.items[target])
                self._numbers[target] = [str(n) for n in range(first, counts[kind] + 1)]
                if kind == "section":
                    number = f"{chapter.number}.{first}" if chapter.number else ""
                    self._numbers[target] = [number]
                    chapter.subsections.append((number, self.titles[target], anchor(target)))

    def _with_items(self, html: str) -> str:
        def expand(match: re.Match[str]) -> str:
            kind, target = match.groups()
            if kind != "item":
                return match[0]
            parts = self.items[target]
            numbers = self._numbers.get(target, [""] * len(parts))
            anchors = [anchor(target), *(f"{anchor(target)}--{n}" for n in numbers[1:])]
            return "\n".join(p(n, a) for p, n, a in zip(parts, numbers, anchors, strict=True))

        return _TAG.sub(expand, html)

    def _link(self, target: str) -> str:
        target = self.moved.get(target, target)
        if target not in self._numbers:
            raise ValueError(f"The report refers to {target}, which it does not have.")
        kind, numbers = target.partition(":")[0], self._numbers[target]
        if kind == "equation":
            text = f"equation\u00a0({numbers[0]})"
        elif kind == "section" and not numbers[0]:
            text = Markup("“{}”").format(self.titles[target])
        elif kind == "section":
            text = f"{'Section' if numbers[0][0].isdigit() else 'Appendix'}\u00a0{numbers[0]}"
        else:
            which = span(numbers[0], numbers[-1]) if len(numbers) > 2 else listing(numbers)
            text = f"{plural(len(numbers), kind.capitalize())}\u00a0{which}"
        return f'<a href="#{anchor(target)}">{escape(text)}</a>'


def _citation(keys: Iterable[str], cited: Mapping[str, int]) -> str:
    numbers = sorted(cited[key] for key in keys)
    return "[" + ",\u00a0".join(f'<a href="#reference-{n}">{n}</a>' for n in numbers) + "]"


def _letters() -> Iterator[str]:
    return (letter * times for times in count(1) for letter in ascii_uppercase)
