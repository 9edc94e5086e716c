"""The files that a study's build reads and writes, by their paths from the project."""

from collections.abc import Iterable
from pathlib import Path

from keycomp.core.files import sha256
from keycomp.core.labels import is_label
from keycomp.core.layout import Study, is_clutter
from keycomp.pipeline.plan import peek_settings
from keycomp.pipeline.software import digest

Sums = dict[str, str]

_SPREADSHEETS = {".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods"}


def data(study: Study) -> list[Path]:
    """What the numbers depend on, with the release that the study lists its changes since."""
    paths = [study.raw / name for name in study.inputs() if not is_prose(name)]
    label = str(peek_settings(study).get("changes_since") or "").strip()
    return [*paths, study.release(label)] if is_label(label) else paths


def prose(study: Study) -> list[Path]:
    """What only the report depends on."""
    return [study.raw / name for name in study.inputs() if is_prose(name)]


def tables(study: Study) -> list[Path]:
    """What is made from the data alone."""
    paths = [*study.processed.glob("*"), *study.processed.glob("*/*"), *study.figures.glob("*")]
    made = sorted(path for path in paths if path.is_file() and not is_clutter(path.name))
    return [*made, study.reports / "results.xlsx"]


def report(study: Study) -> list[Path]:
    return [study.reports / "report.pdf", study.reports / "report.html"]


def sums(study: Study, paths: Iterable[Path]) -> Sums:
    """The SHA-256 of each file. One that cannot be read has none, and its stage says why."""
    return {path.relative_to(study.project).as_posix(): _sum(path) for path in paths}


def last_written(paths: Iterable[Path]) -> str:
    """Changes whenever one of the files is written to, even if its content is then put back."""
    return digest({str(path): path.stat().st_ctime_ns for path in paths if path.exists()})


def is_prose(name: str) -> bool:
    """Whether only the report reads this input. The settings may name a spreadsheet anywhere."""
    return name.startswith("text/") and Path(name).suffix.lower() not in _SPREADSHEETS


def _sum(path: Path) -> str:
    try:
        return sha256(path) if path.is_file() else ""
    except OSError:
        return ""
