"""Finds and reads the pilot's Markdown files. A file's name says where its text goes."""

import codecs
from collections.abc import Iterator, Sequence
from pathlib import PurePosixPath

from keycomp.core.filenames import safe_name
from keycomp.core.layout import Study
from keycomp.core.names import name_key, suggestion
from keycomp.core.problems import InputError, Place, Problem, Problems
from keycomp.report.source import ReportSource

# What follows the section's name in the name of a file. With nothing, it replaces the section.
ROLES = ("", "before", "after", "next")
_LAB_FOLDER = PurePosixPath("text/labs")
_OTHER_PROSE = {".txt", ".doc", ".docx", ".odt", ".rtf", ".tex", ".markdown"}


def section_files(
    source: ReportSource, sections: Sequence[str], problems: Problems
) -> dict[tuple[str, str], str]:
    """Return the files that belong to sections, by the section's name and the file's role."""
    files: dict[tuple[str, str], str] = {}
    for file, path in _files(source):
        if path.suffix in _OTHER_PROSE:
            problems.warn(Place(file), "This file is not used.", "Save prose as Markdown (.md).")
        if path.suffix != ".md" or path.parent == _LAB_FOLDER:
            continue
        name, _, role = path.stem.partition(".")
        if len(path.parts) > 2:
            fix = "Move it into text/, or into text/labs/ if it is about one laboratory."
            problems.error(Place(file), "Prose is not read from this folder.", fix)
        elif name not in sections:
            fix = f"{suggestion(name, sections)} A new section goes into SECTION.next.md."
            problems.error(Place(file), f"The report has no section '{name}'.", fix)
        elif role not in ROLES:
            found = f"'{role}' does not say where the text goes."
            problems.error(Place(file), found, suggestion(role, ROLES[1:]))
        elif files.setdefault((name, role), file) != file:
            problems.error(Place(file), f"{files[name, role]} is for the same place.", "Join them.")
    return files


def lab_files(source: ReportSource) -> list[str]:
    """Return the Markdown files in text/labs/."""
    return [
        file for file, path in _files(source) if path.parent == _LAB_FOLDER and path.suffix == ".md"
    ]


def files_of_lab(source: ReportSource, lab: str) -> list[str]:
    """Return the files that are named after a laboratory. A coded report prints none.

    The sign in a name such as `BEV/E+E`, which a file's name cannot hold, is typed as a hyphen.
    """
    if source.coded:
        return []
    keys = {name_key(lab), name_key(safe_name(lab))}
    return [file for file in lab_files(source) if name_key(PurePosixPath(file).stem) in keys]


def file_for_lab(source: ReportSource, lab: str) -> str:
    """Return the file that has a laboratory's prose, or the file that would have it."""
    return next(iter(files_of_lab(source, lab)), f"{_LAB_FOLDER}/{safe_name(lab)}.md")


def check_unprinted(source: ReportSource, file: str, problems: Problems) -> None:
    """Say why a file in text/labs/ is not in the report."""
    labs = list(map(str, source.order("lab")))
    if source.coded:
        found = "This text is left out, because it would show which laboratory has which code."
        problems.warn(Place(file), found, "It is printed again when the report is not coded.")
    elif any(file in files_of_lab(source, lab) for lab in labs):
        found = "This text is left out, because the report has no part about that laboratory."
        problems.warn(Place(file), found, "To print it, move it into the file of a section.")
    else:
        stem = PurePosixPath(file).stem
        fix = suggestion(stem, map(safe_name, labs))
        problems.error(Place(file), f"The study has no laboratory '{stem}'.", fix)


def read_prose(study: Study, file: str, encoding: str | None) -> str:
    """Return the text of a file, with a plain line feed at the end of each line.

    `encoding` is the one of the settings, for a file that is not Unicode.
    """
    content = study.input(file).read_bytes()
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    for name in ("utf-16" if wide else "utf-8-sig", encoding):
        try:
            return content.decode(name or "utf-8").replace("\r\n", "\n").replace("\r", "\n")
        except (UnicodeError, LookupError):
            continue
    raise InputError(Problem(Place(file), "This file is not Unicode.", "Save it as UTF-8."))


def _files(source: ReportSource) -> Iterator[tuple[str, PurePosixPath]]:
    """Yield each file in text/ that may be prose, and its path in lower case."""
    for file in source.study.inputs("text"):
        path = PurePosixPath(file.lower())
        if path.stem != "readme" and not path.is_relative_to("text/fonts"):
            yield file, path
