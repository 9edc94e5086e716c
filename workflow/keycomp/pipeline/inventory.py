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

# The settings may name a table in any folder, so any other file in text/ counts as data.
_PROSE = {".md", ".css", ".svg", ".png", ".jpg", ".jpeg", ".gif", ".webp"}


def has_usable_name(study: Study) -> bool:
    return is_plain_to_snakemake(study.name)


def is_plain_to_snakemake(name: str) -> bool:
    """Tell whether a rule can name a file or folder. Snakemake takes braces for a wildcard."""
    return name.isprintable() and not {"{", "}"} & set(name)


def peek_settings(study: Study) -> dict[str, Any]:
    """Return the settings unchecked. A broken file gives none, and the first job says why."""
    try:
        data = _parsed(study.settings_file, _sum(study.settings_file))
    except (InputError, OSError):
        return {}
    return data if isinstance(data, dict) else {}


@lru_cache(maxsize=64)
def _parsed(path: Path, content_sum: str) -> Any:
    """Parse the settings once for each content, because a build asks a dozen times."""
    return YamlFile(path, Problems()).data


def stages(study: Study) -> list[str]:
    """Return the stages that make a study's tables, in an order in which they can run."""
    declared, settings = kind_of(study).TABLES, peek_settings(study)
    return [stage for stage in declared.stages if declared.applies(stage, settings, study)]


def made_by(kind: Kind, stage: str) -> list[str]:
    """Return the names of a stage's files in data/processed/<id>/."""
    settings = ["config.json"] if stage == kind.TABLES.stages[0] else []
    return [*settings, *(f"{name}.csv" for name in kind.TABLES.of(stage))]


def data(study: Study) -> list[Path]:
    """Return the files that the numbers depend on, with any release named in `changes_since`."""
    paths = [study.raw / name for name in study.inputs() if not is_prose(name)]
    label = str(peek_settings(study).get("changes_since") or "").strip()
    return [*paths, study.release(label)] if is_label(label) else paths


def prose(study: Study) -> list[Path]:
    """Return the files that only the report depends on."""
    return [study.raw / name for name in study.inputs() if is_prose(name)]


def tables(study: Study) -> list[Path]:
    """Return the files that are made from the data alone: tables, figures and the workbook."""
    paths = [*study.processed.glob("*"), *study.processed.glob("*/*"), *study.figures.glob("*")]
    made = sorted(path for path in paths if path.is_file() and not is_clutter(path.name))
    return [*made, study.reports / "results.xlsx"]


def report(study: Study) -> list[Path]:
    return [study.reports / "report.pdf", study.reports / "report.html"]


def is_output(study: Study, path: Path) -> bool:
    """Tell whether a file lies in the folders of the study's results, which a release holds."""
    return path.is_relative_to(study.processed) or path.is_relative_to(study.reports)


def documents(study: Study) -> list[Path]:
    """Return the files that a pilot circulates."""
    return [*report(study), study.reports / "results.xlsx"]


def has_documents(study: Study) -> bool:
    return any(path.exists() for path in documents(study))


def name_of(study: Study, path: Path) -> str:
    """Return the path from the project, by which the rules and the build record know a file."""
    return path.relative_to(study.project).as_posix()


def sums(study: Study, paths: Iterable[Path]) -> Sums:
    """Return the SHA-256 of each file. One that cannot be read gets "", and its stage says why."""
    return {name_of(study, path): _sum(path) for path in paths}


def last_written(paths: Iterable[Path]) -> str:
    """Return a checksum that changes when a file is written, even if its content is put back."""
    found = {str(path): path.stat() for path in paths if path.exists()}
    # On Windows, ctime is when the file was made.
    return digest({name: (stat.st_ctime_ns, stat.st_mtime_ns) for name, stat in found.items()})


def is_prose(name: str) -> bool:
    """Tell whether only the report reads this input."""
    return name.startswith("text/") and Path(name).suffix.lower() in _PROSE


def _sum(path: Path) -> str:
    try:
        return sha256(path) if path.is_file() else ""
    except OSError:
        return ""
