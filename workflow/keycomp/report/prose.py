"""Works the pilot's files in text/ into the sections of a report."""

import codecs
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from pathlib import PurePosixPath

from keycomp.core.names import suggestion
from keycomp.core.problems import InputError, Place, Problem, Problems
from keycomp.report.content import Section
from keycomp.report.markdown import Converter
from keycomp.report.numbering import Chapter, Numbering, tag, tags
from keycomp.report.source import Source
from keycomp.report.templating import Typesetter

# What follows the section's name in the name of a file. With nothing, it replaces the section.
_ROLES = ("", "before", "after", "next")
_OTHER_PROSE = {".txt", ".doc", ".docx", ".odt", ".rtf", ".tex", ".markdown"}


def with_prose(
    chapters: Sequence[Chapter],
    typesetter: Typesetter,
    citable: Collection[str],
    problems: Problems,
) -> list[Chapter]:
    """The chapters with the pilot's prose in them, and the pilot's own chapters among them."""
    names = [chapter.section.name for chapter in chapters]
    files = dict(_prose_files(typesetter.source, names, problems))
    converter = Converter(typesetter, problems)
    written: dict[tuple[str, str], str] = {}
    result = []
    for chapter in chapters:
        result.append(chapter)
        for role in _ROLES:
            if file := files.get((chapter.section.name, role)):
                with problems.collecting():
                    if role == "next":
                        result += _new_chapters(converter, file, chapter.section)
                    else:
                        written[chapter.section.name, role] = _passage(
                            converter, file, chapter, role
                        )
    _check_mentions(converter, typesetter.numbering, citable, problems)
    problems.raise_errors()

    dropped = {}
    for name, chapter in zip(names, chapters, strict=True):
        html = str(chapter.html)
        for target in converter.shown:
            html = html.replace(tag("item", target), "")
        dropped[name] = [target for target in tags(html, "item") if target in chapter.section.spare]
        if (name, "") in written:
            dropped[name], html = tags(html, "item"), written[name, ""]
        for target in dropped[name]:
            html = html.replace(tag("item", target), "")
        chapter.html = written.get((name, "before"), "") + html + written.get((name, "after"), "")
    _keep_what_is_referred_to(result, dropped, typesetter.numbering)
    _check_empty_sections(result, files, converter)
    return result


def _passage(converter: Converter, file: str, chapter: Chapter, role: str) -> str:
    """The HTML of a file. One that replaces a section may open with a new title for it."""
    text = _read(converter.typesetter.source, file)
    *_, passage = converter.passages(text, file, titles=0 if role else 1)
    if passage.title:
        chapter.section = replace(chapter.section, title=passage.title)
        converter.typesetter.numbering.titles[f"section:{chapter.section.name}"] = passage.title
    return passage.html


def _new_chapters(converter: Converter, file: str, after: Section) -> Iterator[Chapter]:
    text = _read(converter.typesetter.source, file)
    untitled, *titled = converter.passages(text, file, titles=None)
    if untitled.html or not titled:
        fix = "Start the file with the new section's title, as in '# Thanks'."
        converter.problems.error(Place(file), "A new section needs a title.", fix)
    part = "appendix" if after.name == "references" else after.part
    for passage in titled:
        key = converter.free_key("section", passage.title.striptags())
        section = Section(key, passage.title, part)
        yield converter.typesetter.numbering.add_chapter(section, passage.html)


def _prose_files(
    source: Source, sections: Sequence[str], problems: Problems
) -> Iterator[tuple[tuple[str, str], str]]:
    """Each Markdown file by the section and the role that its name gives."""
    seen: dict[tuple[str, str], str] = {}
    for file in source.study.inputs("text"):
        path = PurePosixPath(file.lower())
        if path.stem == "readme" or path.is_relative_to("text/fonts"):
            continue
        if path.suffix in _OTHER_PROSE:
            problems.warn(Place(file), "This file is not used.", "Save prose as Markdown (.md).")
        if path.suffix != ".md":
            continue
        name, _, role = path.stem.partition(".")
        if len(path.parts) > 2:
            problems.error(Place(file), "Prose is not read from here.", "Move it up into text/.")
        elif name not in sections:
            fix = f"{suggestion(name, sections)} A new section goes into SECTION.next.md."
            problems.error(Place(file), f"The report has no section '{name}'.", fix)
        elif role not in _ROLES:
            found = f"'{role}' does not say where the text goes."
            problems.error(Place(file), found, suggestion(role, _ROLES[1:]))
        elif seen.setdefault((name, role), file) != file:
            problems.error(Place(file), f"{seen[name, role]} is for the same place.", "Join them.")
        else:
            yield (name, role), file


def _read(source: Source, file: str) -> str:
    content = source.study.input(file).read_bytes()
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    for encoding in ("utf-16" if wide else "utf-8-sig", source.config.reading.encoding):
        try:
            return content.decode(encoding or "utf-8")
        except (UnicodeError, LookupError):
            continue
    raise InputError(Problem(Place(file), "This file is not Unicode.", "Save it as UTF-8."))


def _check_mentions(
    converter: Converter, numbering: Numbering, citable: Collection[str], problems: Problems
) -> None:
    known = [*numbering.items, *(f"cite:{key}" for key in citable)]
    movable = [target for target in numbering.items if not target.startswith("section:")]
    checks = [(*mention, known) for mention in converter.mentions]
    for target, place, targets in [*checks, *((*m, movable) for m in converter.shown.items())]:
        if target not in targets:
            alike = [other for other in targets if other.startswith(target.partition(":")[0])]
            fix = f"Use one of: {', '.join(alike)}." if alike else "Remove it."
            problems.error(place, f"The report has no {target}.", fix)


def _keep_what_is_referred_to(
    chapters: Sequence[Chapter], dropped: dict[str, list[str]], numbering: Numbering
) -> None:
    """A spare item, or one of a replaced section, stays at its end while any text refers to it."""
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
    """An empty section is left out, so nothing may refer to it."""
    numbering = converter.typesetter.numbering
    targets = numbering.referred_to("".join(chapter.html for chapter in chapters))
    referred = {numbering.moved.get(target, target) for target in targets}
    for name in (chapter.section.name for chapter in chapters if not chapter.html.strip()):
        if f"section:{name}" not in referred or name == "references":
            continue
        if file := files.get((name, "")):
            found = "This file is empty, but other text refers to its section."
            converter.problems.error(Place(file), found, "Write at least a sentence.")
        elif place := dict(converter.mentions).get(f"section:{name}"):
            found = f"The section '{name}' does not apply to this study."
            converter.problems.error(place, found, "Remove the reference to it.")
    converter.problems.raise_errors()
