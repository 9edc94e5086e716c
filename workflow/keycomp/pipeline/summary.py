"""The last lines of a build: where each report is, and what it found."""

from pathlib import Path

from keycomp.core.files import csv_rows
from keycomp.core.layout import Study
from keycomp.pipeline.freshness import why_refused, why_stale
from keycomp.pipeline.kinds import kind_of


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
    return "\n    ".join(lines)


def _shown(path: Path) -> Path:
    return path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path
