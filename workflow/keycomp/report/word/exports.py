"""Keeps a record of each export in pilot/ID/exports/, against which an edited file is compared.

The Word file itself carries only a stamp that names its record. File names, placeholders and the
key to the codes stay with the pilot.
"""

import hashlib
import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, field, replace
from io import BytesIO
from pathlib import Path
from zipfile import ZipFile

from markupsafe import Markup
from pydantic import TypeAdapter

from keycomp.core.files import write_file
from keycomp.core.layout import Study
from keycomp.core.problems import Problems
from keycomp.report.assets import Assets
from keycomp.report.content import Content
from keycomp.report.document import compose
from keycomp.report.origins import MARK, Origin, Trace
from keycomp.report.source import ReportSource
from keycomp.report.word.docx import STAMP, to_docx
from keycomp.report.word.paragraphs import Paragraph, WordText

# In Word the marks of a trace are text, made of signs that Unicode keeps for programs.
_MARK = re.compile("\ufdd0(\\d+)\ufdd1|\ufdd2")
_SECTION = re.compile(r'<section [^>]*id="section-([^"]+)">\s*<h2>|<h3 id="([^"]+)">')


@dataclass(frozen=True)
class Piece:
    """The part of a paragraph's text that was printed for a placeholder, or opens a footnote."""

    start: int
    end: int
    origin: Origin


@dataclass
class ExportedParagraph:
    """A paragraph as it was exported. Only the pilot's own have an `origin`.

    The text before `words_start` is the number of a heading or a caption. A heading `opens` a
    section or the part about one laboratory.
    """

    paragraph: Paragraph
    origin: Origin | None = None
    opens: Origin | None = None
    words_start: int = 0
    pieces: list[Piece] = field(default_factory=list)


@dataclass
class Export:
    """What one Word file held when it was exported, and the prose from which it was made."""

    id: str
    paragraphs: list[ExportedParagraph]
    files: dict[str, str]
    # What to type for a reference such as "Table 3", and for a laboratory's code.
    references: dict[str, str]
    names: dict[str, str]
    encoding: str | None
    # The checksums of the Word file and of its pictures.
    checksum: str = ""
    pictures: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, source: ReportSource, content: Content, codes: Mapping[str, str]) -> "Export":
        """Compose the report once more with a trace, and read it back from Word."""
        trace = Trace(active=True)
        html = compose(source, content, Assets(), Problems(), trace)

        def mark_heading(match: re.Match[str]) -> str:
            if match[1]:
                return match[0] + str(trace.mark(Origin("section", key=match[1])))
            file = trace.labs.get(match[2])
            return match[0] + str(trace.mark(Origin("lab", file)) if file else Markup())

        html = _SECTION.sub(mark_heading, html)
        html = MARK.sub(lambda m: f"\ufdd0{m[1]}\ufdd1" if m[1] else "\ufdd2", html)
        read = WordText.read(to_docx(html, Problems(), pictures=False), "report.docx", "accept")
        # A code such as 7 or B cannot be told from ordinary text.
        names = {
            code: lab
            for lab, code in codes.items()
            if source.coded and source.conceal(lab) == code and len(code) > 2 and not code.isdigit()
        }
        paragraphs = list(_with_origins(read.paragraphs, trace.origins))
        return cls(
            source.config.id,
            paragraphs,
            trace.files,
            trace.references,
            names,
            source.config.reading.encoding,
        )

    def save(self, study: Study, docx: bytes) -> None:
        record = replace(self, checksum=checksum(docx), pictures=list(pictures_in(docx)))
        write_file(record_file(study, stamp_in(docx)), json.dumps(asdict(record)))

    @classmethod
    def load(cls, study: Study, stamp: str) -> "Export | None":
        """Return the record of that export, or None if it is missing or damaged."""
        try:
            return TypeAdapter(cls).validate_json(record_file(study, stamp).read_bytes())
        except (OSError, ValueError):
            return None


def record_file(study: Study, stamp: str) -> Path:
    return study.private / "exports" / f"{stamp}.json"


def stamp_in(docx: bytes) -> str:
    """Return the stamp of the export from which a Word file descends, or "" if it has none."""
    with ZipFile(BytesIO(docx)) as zipped:
        parts = (n for n in ("docProps/custom.xml", "word/document.xml") if n in zipped.namelist())
        found = (STAMP.search(zipped.read(name).decode(errors="replace")) for name in parts)
        return next((match[0] for match in found if match), "")


def pictures_in(docx: bytes) -> dict[str, str]:
    """Return the names of a Word file's pictures, by their checksums."""
    with ZipFile(BytesIO(docx)) as zipped:
        return {checksum(zipped.read(n)): n for n in zipped.namelist() if "/media/" in n}


def is_as_exported(study: Study, docx: bytes) -> bool:
    """Tell whether a file has the very bytes that an export of this study wrote."""
    records = (study.private / "exports").glob("*.json")
    wanted = checksum(docx).encode()
    return any(wanted in record.read_bytes() for record in records)


def checksum(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _with_origins(
    paragraphs: list[Paragraph], origins: list[Origin]
) -> Iterator[ExportedParagraph]:
    """Take the marks out of the paragraphs' text, and keep what they say."""
    waiting = None
    for paragraph in paragraphs:
        exported, text, position = ExportedParagraph(paragraph, waiting), "", 0
        opened: list[tuple[int, Origin]] = []
        for mark in _MARK.finditer(paragraph.text):
            text, position = text + paragraph.text[position : mark.start()], mark.end()
            if not mark[1]:
                start, origin = opened.pop()
                exported.pieces.append(Piece(start, len(text), origin))
            elif (origin := origins[int(mark[1])]).kind in {"value", "typeset"}:
                opened.append((len(text), origin))
            elif origin.kind == "note":
                exported.pieces.append(Piece(len(text) - 1, len(text), origin))
            elif origin.kind in {"section", "lab"}:
                exported.opens = origin
            elif paragraph.kind == "heading" or not origin.key:  # not a reference to a heading
                exported.origin = origin
                exported.words_start = 0 if paragraph.kind in {"header", "row"} else len(text)
        text += paragraph.text[position:]
        # The mark of a displayed equation stands alone, in the paragraph before it.
        waiting = None if text.strip() else exported.origin
        if text.strip():
            exported.paragraph = replace(paragraph, text=text)
            yield exported
