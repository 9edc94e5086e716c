"""The files that a study's build reads and writes, by their paths from the project."""

from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path
from typing import Any

from keycomp.core.files import sha256
from keycomp.core.labels import is_label
from keycomp.core.layout import Study, is_clutter
from keycomp.core.problems import InputError, Problems
from keycomp.pipeline.kinds import Kind, kind_of
from keycomp.pipeline.software import digest
from keycomp.reading.yamlfile import YamlFile

Sums = dict[str, str]

_SPREADSHEETS = {".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods"}


def has_usable_name(study: Study) -> bool:
    """Snakemake takes braces for a wildcard."""
    return study.name.isprintable() and not {"{", "}"} & set(study.name)


def peek_settings(study: Study) -> dict[str, Any]:
    """The settings, unchecked. A broken file has none: the study's first job says what is wrong."""
    try:
        data = _parsed(study.settings_file, _sum(study.settings_file))
    except (InputError, OSError):
        return {}
    return data if isinstance(data, dict) else {}


@lru_cache(maxsize=64)
def _parsed(path: Path, content_sum: str) -> Any:
    """Once for each content: a build asks a dozen times."""
    return YamlFile(path, Problems()).data


def stages(study: Study) -> list[str]:
    """The stages that make a study's tables, in an order in which they can run."""
    declared, settings = kind_of(study).TABLES, peek_settings(study)
    return [stage for stage in declared.stages if declared.applies(stage, settings, study)]


def made_by(kind: Kind, stage: str) -> list[str]:
    """The names of a stage's files in data/processed/<id>/."""
    settings = ["config.json"] if stage == kind.TABLES.stages[0] else []
    return [*settings, *(f"{name}.csv" for name in kind.TABLES.of(stage))]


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


def documents(study: Study) -> list[Path]:
    """What a pilot circulates."""
    return [*report(study), study.reports / "results.xlsx"]


def sums(study: Study, paths: Iterable[Path]) -> Sums:
    """The SHA-256 of each file. One that cannot be read has none, and its stage says why."""
    return {path.relative_to(study.project).as_posix(): _sum(path) for path in paths}


def last_written(paths: Iterable[Path]) -> str:
    """Changes whenever one of the files is written to, even if its content is then put back."""
    found = {str(path): path.stat() for path in paths if path.exists()}
    # On Windows, ctime is when the file was made.
    return digest({name: (stat.st_ctime_ns, stat.st_mtime_ns) for name, stat in found.items()})


def is_prose(name: str) -> bool:
    """Whether only the report reads this input. The settings may name a spreadsheet anywhere."""
    return name.startswith("text/") and Path(name).suffix.lower() not in _SPREADSHEETS


def _sum(path: Path) -> str:
    try:
        return sha256(path) if path.is_file() else ""
    except OSError:
        return ""
