"""The last lines of a build: where each report is, and what it found."""

import csv
import os
from collections import Counter
from pathlib import Path

from keycomp.core.layout import Study
from keycomp.pipeline.plan import has_usable_name
from keycomp.pipeline.receipt import why_stale


def summary(study: Study) -> str:
    pdf = study.reports / "report.pdf"
    if not has_usable_name(study):
        return f"{study.name!r}: NOT BUILT. Rename its folder, without braces or invisible signs."
    if reason := why_stale(study):
        old = f"The old {_shown(pdf)} is out of date" if pdf.exists() else "There is no report"
        return f"{study.name}: NOT BUILT. {old}: {reason}."
    findings = [_checks(study) if study.is_facility else _verdicts(study), _warnings(study)]
    return "\n    ".join([f"{study.name}: {_shown(pdf)}", *filter(None, findings)])


def _verdicts(study: Study) -> str:
    rows = _rows(study.processed / "equivalence.csv")
    counts = Counter(row["verdict"] for row in rows)
    listed = ", ".join(f"{counts[verdict]} {verdict}" for verdict in ("pass", "warning", "fail"))
    weak = sum(row["verdict"] == "pass" and row["conclusive"] == "false" for row in rows)
    return f"verdicts: {listed}" + (f"; inconclusive passes: {weak}" if weak else "")


def _checks(study: Study) -> str:
    """A facility's verdicts."""
    parts = []
    for table, flag, what in [
        ("curves", "consistent", "consistent curves"),
        ("evidence", "agrees", "kinds of evidence that agree with the budget"),
    ]:
        if rows := _rows(study.processed / f"{table}.csv"):
            parts.append(f"{what}: {sum(row[flag] == 'true' for row in rows)} of {len(rows)}")
    return "; ".join(parts)


def _warnings(study: Study) -> str:
    path = study.processed / "warnings.csv"
    count = len(_rows(path))
    return f"warnings on the inputs: {count}, listed in {_shown(path)}" if count else ""


def _rows(path: Path) -> list[dict[str, str]]:
    if not path.exists():
        return []
    with path.open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def _shown(path: Path) -> str:
    return min(os.path.relpath(path), str(path), key=len)
