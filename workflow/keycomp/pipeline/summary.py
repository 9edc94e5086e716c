"""The last lines of a build: where each report is, and what it found."""

from pathlib import Path

from keycomp.core.files import csv_rows
from keycomp.core.layout import Study
from keycomp.pipeline.freshness import why_refused, why_stale
from keycomp.pipeline.kinds import kind_of
from keycomp.pipeline.paths import state_file


def summary(study: Study) -> str:
    pdf = study.reports / "report.pdf"
    if reason := why_stale(study):
        if refusal := why_refused(study):
            return f"{study.name!r}: NOT BUILT. {refusal}"
        old = f"The old {_shown(pdf)} is out of date" if pdf.exists() else "There is no report"
        return f"{study.name}: NOT BUILT. {old}: {reason}."
    lines = [f"{study.name}: {_shown(pdf)}", *kind_of(study).summary(study)]
    if warnings := csv_rows(path := study.processed / "warnings.csv"):
        lines.append(f"warnings on the inputs: {len(warnings)}, listed in {_shown(path)}")
    if attachment_note(study).exists():
        lines.append(attachment_note(study).read_text(encoding="utf-8", errors="replace"))
    word = study.reports / "report.docx"
    if word.exists() and word.stat().st_mtime < pdf.stat().st_mtime:
        lines.append(f"{_shown(word)} is older than this report; `keycomp export` writes it anew.")
    return "\n    ".join(lines)


def attachment_note(study: Study) -> Path:
    """Return the file that says what is attached to the PDF, for every later build to repeat."""
    return study.project / state_file("attached.txt", study.name)


def _shown(path: Path) -> Path:
    return path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path
