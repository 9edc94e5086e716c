"""Brings an edited Word file back into a study's text/, and keeps copies in pilot/ID/imports/."""

from collections.abc import Callable, Iterator, Sequence
from itertools import count
from pathlib import Path
from zipfile import BadZipFile

from keycomp.core.files import write_file
from keycomp.core.layout import Study, studies
from keycomp.core.problems import InputError, Place, Problem
from keycomp.report.prose_files import read_prose
from keycomp.report.word.docx import stamp_for
from keycomp.report.word.exports import (
    Export,
    ExportedParagraph,
    pictures_in,
    record_file,
    stamp_in,
)
from keycomp.report.word.pairing import pairings
from keycomp.report.word.paragraphs import WordText, readable
from keycomp.report.word.remarks import ImportRemark, list_of, summary_of
from keycomp.report.word.review import Review
from keycomp.report.word.unrecorded import NOTICE, reconstructed


def import_edits(study: Study, path: Path, todays_export: Callable[[], Export]) -> str:
    """Import a file, and return what to tell the pilot."""
    docx = path.read_bytes()
    for copy in sorted((study.private / "imports").glob("*/*.docx")):
        if copy.read_bytes() == docx:
            folder = _shown(study, copy.parent)
            return (
                "This file has been imported already, so nothing is changed.\n"
                f"Its list is in {folder}/list.txt. To import it once more, delete that folder."
            )
    stamp = _stamp(study, path, docx)
    edited = WordText.read(docx, path.name, "accept").paragraphs
    export, notice = Export.load(study, stamp), ""
    remarks: list[ImportRemark] = []
    if export is None:
        export = todays_export()
        if stamp != stamp_for((study.reports / "report.html").read_text("utf-8")):
            (export, remarks), notice = reconstructed(export, docx, path), NOTICE
    elif new := [name for key, name in pictures_in(docx).items() if key not in export.pictures]:
        remarks.append(
            ImportRemark("pictures", 0, facts={"names": ", ".join(Path(n).name for n in new)})
        )

    review = Review(export, edited, read_files(study, export))
    remarks += [*review.remarks, *_comments(export, docx, path)]
    texts = review.changed_files()
    listed = notice + list_of(remarks, list(_sections(export.paragraphs)))
    return _write(study, path, docx, texts, listed + "\n" + summary_of(remarks))


def read_files(study: Study, export: Export) -> dict[str, str]:
    """Return the text that each of the study's Markdown files has today."""
    names = (name for name in study.inputs("text") if name.lower().endswith(".md"))
    return {
        name: read_prose(study, name, export.encoding)
        for name in names
        if "readme." not in name.lower()
    }


def _stamp(study: Study, path: Path, docx: bytes) -> str:
    """Return the file's stamp. Refuse a file that is no Word document, or is another study's."""
    try:
        stamp = stamp_in(docx)
    except BadZipFile:
        fix = "Open it in Word or LibreOffice, and save it as .docx without a password."
        raise InputError(Problem(Place(path.name), "This is no .docx file.", fix)) from None
    owners = [other.name for other in studies(study.project) if record_file(other, stamp).exists()]
    if owners and study.name not in owners:
        found = f"This file was exported from the study {owners[0]}, not from {study.name}."
        raise InputError(Problem(Place(path.name), found, f"Import it into {owners[0]}."))
    return stamp


def _comments(export: Export, docx: bytes, path: Path) -> Iterator[ImportRemark]:
    text = WordText.read(docx, path.name, "all")
    if not text.comments:
        return
    paired = list(pairings([exported.paragraph for exported in export.paragraphs], text.paragraphs))
    for comment in text.comments:
        index = min(comment.position, len(text.paragraphs) - 1)
        old = next(old for old, new in paired if index in new)
        facts = {"author": comment.author or "Someone", "text": readable(comment.text)}
        position = old.start if old else old.start - 1
        yield ImportRemark("comment", position, text.paragraphs[index].text, facts=facts)


def _sections(paragraphs: Sequence[ExportedParagraph]) -> Iterator[tuple[str, str]]:
    """Yield the name and the title of the section that each paragraph is in."""
    section = "", "Cover"
    for exported in paragraphs:
        if exported.opens and exported.opens.kind == "section":
            section = exported.opens.key, readable(exported.paragraph.text)
        yield section


def _write(study: Study, path: Path, docx: bytes, texts: dict[str, str], listed: str) -> str:
    """Write the copies first, and then the prose. Return the list and what was written."""
    folders = (study.private / "imports" / str(n) for n in count(1))
    folder = next(folder for folder in folders if not folder.exists())
    old = {file: study.input(file).read_bytes() for file in texts if study.input(file).exists()}
    for file, content in old.items():
        write_file(folder / "before" / file, content)
    write_file(folder / "list.txt", f"The edits and comments in {path.name}\n\n{listed}\n")
    for file, text in texts.items():
        has_windows_lines = b"\r\n" in old.get(file, b"")
        write_file(study.input(file), text.replace("\n", "\r\n") if has_windows_lines else text)
    # This copy comes last, since it says that the import is complete.
    write_file(folder / f"{path.stem}.docx", docx)

    lines = [listed.lstrip("\n"), f"This list is in {_shown(study, folder)}/list.txt."]
    if texts:
        lines.append(f"Written: {', '.join(texts)}. Run `keycomp build` to see them in the report.")
    if old:
        lines.append(f"The files as they were before are in {_shown(study, folder)}/before/.")
    return "\n".join(lines)


def _shown(study: Study, path: Path) -> str:
    return path.relative_to(study.project).as_posix()
