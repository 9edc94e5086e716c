"""Works the pilot's files in text/ into the sections of a report."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from keycomp.core.problems import Place, Problems
from keycomp.report.content import ReportSection
from keycomp.report.markdown import Converter
from keycomp.report.numbering import Chapter, Numbering, tag, tags
from keycomp.report.prose_files import (
    ROLES,
    check_unprinted,
    files_of_lab,
    lab_files,
    read_prose,
    section_files,
)
from keycomp.report.source import ReportSource
from keycomp.report.templating import Typesetter


def with_prose(
    chapters: Sequence[Chapter],
    typesetter: Typesetter,
    citable: Collection[str],
    problems: Problems,
) -> list[Chapter]:
    """Return the chapters with the pilot's prose in them, and the pilot's chapters among them."""
    names = [chapter.section.name for chapter in chapters]
    files = section_files(typesetter.source, names, problems)
    converter = Converter(typesetter, problems)
    written: dict[tuple[str, str], str] = {}
    result = []
    for chapter in chapters:
        result.append(chapter)
        for role in ROLES:
            if file := files.get((chapter.section.name, role)):
                with problems.collecting():
                    if role == "next":
                        result += _new_chapters(converter, file, chapter.section)
                    else:
                        written[chapter.section.name, role] = _passage(
                            converter, file, chapter, role
                        )
    _add_labs_prose(converter, [c for c in chapters if (c.section.name, "") not in files])
    _check_mentions(converter, typesetter.numbering, citable, problems)
    problems.raise_errors()

    dropped = {}
    for name, chapter in zip(names, chapters, strict=True):
        html = str(chapter.html)
        for target in converter.shown:
            html = html.replace(tag("item", target), "")
        spare = {*chapter.section.spare, *typesetter.spare}
        dropped[name] = [target for target in tags(html, "item") if target in spare]
        if (name, "") in written:
            dropped[name], html = tags(html, "item"), written[name, ""]
        for target in dropped[name]:
            html = html.replace(tag("item", target), "")
        chapter.html = written.get((name, "before"), "") + html + written.get((name, "after"), "")
    _keep_what_is_referred_to(result, dropped, typesetter.numbering)
    _check_empty_sections(result, files, converter)
    return result


def _passage(converter: Converter, file: str, chapter: Chapter, role: str) -> str:
    """Return the HTML of a file. A file that replaces a section may open with a new title."""
    text = _read(converter.typesetter.source, file)
    *_, passage = converter.passages(text, file, titles=0 if role else 1)
    if passage.title:
        chapter.section = replace(chapter.section, title=passage.title)
        converter.typesetter.numbering.titles[f"section:{chapter.section.name}"] = passage.title
    return passage.html


def _new_chapters(converter: Converter, file: str, after: ReportSection) -> Iterator[Chapter]:
    text = _read(converter.typesetter.source, file)
    untitled, *titled = converter.passages(text, file, titles=None)
    if untitled.html or not titled:
        fix = "Start the file with the new section's title, as in '# Thanks'."
        converter.problems.error(Place(file), "A new section needs a title.", fix)
    part = "appendix" if after.name == "references" else after.part
    for passage in titled:
        key = converter.typesetter.numbering.free_key("section", passage.title.striptags())
        section = ReportSection(key, passage.title, part)
        yield converter.typesetter.numbering.add_chapter(section, passage.html)


def _add_labs_prose(converter: Converter, chapters: Sequence[Chapter]) -> None:
    """Put the files of text/labs/ where the templates have asked for them."""
    source, printed = converter.typesetter.source, set()
    for chapter in chapters:
        for number in tags(chapter.html, "lab"):
            file, *others = files_of_lab(source, converter.typesetter.labs[int(number)])
            for other in others:
                found = f"{file} is about the same laboratory."
                converter.problems.error(Place(other), found, "Join them.")
            printed |= {file, *others}
            with converter.problems.collecting():
                (passage,) = converter.passages(_read(source, file), file, 0, numbered=False)
                chapter.html = str(chapter.html).replace(tag("lab", number), passage.html)
    for file in lab_files(source):
        if file not in printed:
            check_unprinted(source, file, converter.problems)


def _read(source: ReportSource, file: str) -> str:
    return read_prose(source.study, file, source.config.reading.encoding)


def _check_mentions(
    converter: Converter, numbering: Numbering, citable: Collection[str], problems: Problems
) -> None:
    known = [*numbering.items, *(f"cite:{key}" for key in citable)]
    movable = [target for target in numbering.items if not target.startswith("section:")]
    checks = [(*mention, known) for mention in converter.text.mentions]
    for target, place, targets in [*checks, *((*m, movable) for m in converter.shown.items())]:
        if target not in targets:
            alike = [other for other in targets if other.startswith(target.partition(":")[0])]
            fix = f"Use one of: {', '.join(alike)}." if alike else "Remove it."
            problems.error(place, f"The report has no {target}.", fix)


def _keep_what_is_referred_to(
    chapters: Sequence[Chapter], dropped: dict[str, list[str]], numbering: Numbering
) -> None:
    """Keep a spare item, or an item of a replaced section, while any text refers to it."""
    kept: set[str] = set()
    html = "".join(chapter.html for chapter in chapters)
    lost = {target for targets in dropped.values() for target in targets}
    while wanted := (numbering.referred_to(html) & lost) - kept:
        kept |= wanted
        html = "".join(tag("item", target) for target in wanted)
    for chapter in chapters:
        for target in dropped.get(chapter.section.name, []):
            if target.startswith("section:"):
                numbering.moved[target] = f"section:{chapter.section.name}"
            elif target in kept:
                chapter.html += str(tag("item", target))


def _check_empty_sections(
    chapters: Sequence[Chapter], files: dict[tuple[str, str], str], converter: Converter
) -> None:
    """Refuse a reference to an empty section, because such a section is left out."""
    numbering = converter.typesetter.numbering
    targets = numbering.referred_to("".join(chapter.html for chapter in chapters))
    referred = {numbering.moved.get(target, target) for target in targets}
    for name in (chapter.section.name for chapter in chapters if not chapter.html.strip()):
        if f"section:{name}" not in referred or name == "references":
            continue
        if file := files.get((name, "")):
            found = "This file is empty, but other text refers to its section."
            converter.problems.error(Place(file), found, "Write at least a sentence.")
        elif place := dict(converter.text.mentions).get(f"section:{name}"):
            found = f"The section '{name}' does not apply to this study."
            converter.problems.error(place, found, "Remove the reference to it.")
    converter.problems.raise_errors()
