"""Which tables each study gets, and the names that the rules give to files."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from keycomp.core.layout import Study, studies
from keycomp.core.problems import InputError, Problems
from keycomp.reading.yamlfile import YamlFile

STATE = ".snakemake/keycomp"
REFUSAL = f"{STATE}/refused"
_ANY = "{study}"
_STAGES = {
    "measurements": "ingest_inputs",
    "youden": "analyse_youden",
    "stability": "assess_stability",
    "deviations": "compute_deviations",
    "reference": "compute_reference",
    "link": "compute_link",
    "equivalence": "compute_equivalence",
    "sensitivity": "compare_methods",
    "audit": "audit_published",
    "readings": "ingest_facility",
    "budget": "evaluate_chain",
    "evidence": "check_evidence",
    "changes": "list_changes",
}


def table_file(name: str, suffix: str = "csv", study: str = _ANY) -> str:
    return f"data/processed/{study}/{name}.{suffix}"


def report_file(name: str, study: str = _ANY) -> str:
    return f"reports/{study}/{name}"


def log_file(stage: str, study: str = _ANY) -> str:
    return f"logs/{study}/{stage}.log"


def state_file(name: str, study: str) -> str:
    return f"{STATE}/studies/{study}/{name}"


def stamp_file(part: str, study: str = _ANY) -> str:
    return state_file(f"{part}.stamp", study)


def has_usable_name(study: Study) -> bool:
    """Snakemake takes braces for a wildcard."""
    return study.name.isprintable() and not {"{", "}"} & set(study.name)


def target(study: Study) -> str:
    """The file to ask Snakemake for, which needs all the others."""
    return report_file("report.pdf", study.name) if has_usable_name(study) else REFUSAL


def peek_settings(study: Study) -> dict[str, Any]:
    """The settings, unchecked. A broken file has none: the study's first job says what is wrong."""
    try:
        data = YamlFile(study.settings_file, Problems()).data
    except (InputError, OSError):
        return {}
    return data if isinstance(data, dict) else {}


def main_tables(study: Study) -> list[str]:
    """The main table of each stage that applies to a study, from first to last."""
    given = {key for key, value in peek_settings(study).items() if value is not None}
    if study.is_facility:
        applies = {"readings": True, "budget": True, "evidence": True}
    else:
        applies = {
            "measurements": True,
            "youden": "youden" in given,
            "stability": True,
            "deviations": True,
            "reference": "link" not in given,
            "link": "link" in given,
            "equivalence": True,
            "sensitivity": True,
            "audit": bool(study.inputs("published")),
        }
    applies["changes"] = "changes_since" in given
    return [name for name in applies if applies[name]]


def stages(study: Study) -> list[str]:
    """The stages that make a study's tables, in an order in which they can run."""
    return [_STAGES[table] for table in main_tables(study)]


class Plan:
    """A project as the rules see it."""

    def __init__(self, project: Path) -> None:
        self.project = project
        self.studies = studies(project)
        self._tables = {study.name: main_tables(study) for study in self.studies}

    def tables(self, *names: str) -> Callable[[Any], list[str]]:
        """An input: those of these tables that the job's study has, by default all it has."""

        def files(wildcards: Any) -> list[str]:
            planned = self._tables[wildcards.study]
            wanted = [name for name in planned if name in names or not names]
            return [table_file(name, study=wildcards.study) for name in wanted]

        return files

    @property
    def reports(self) -> list[str]:
        return [target(study) for study in self.studies]
