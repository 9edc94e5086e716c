"""A project as the rules see it. Their tables are those declared under each stage."""

import os
import re
import time
from collections.abc import Callable, Collection, Iterable
from functools import cached_property
from pathlib import Path
from typing import Any

from keycomp.core.layout import Study, studies
from keycomp.pipeline import inventory
from keycomp.pipeline.freshness import why_refused
from keycomp.pipeline.kinds import KINDS, kind_of
from keycomp.pipeline.paths import REFUSAL, drawn_file, processed_file, report_file


def target(study: Study) -> str:
    """Return the file to ask Snakemake for, which needs all the others."""
    return REFUSAL if why_refused(study) else report_file("report.pdf", study.name)


class Plan:
    def __init__(self, project: Path) -> None:
        self.project = project
        self.studies = studies(project)

    @cached_property
    def _stages(self) -> dict[str, list[str]]:
        """Find each study's stages on first use, so that the fork server can start before."""
        usable = filter(inventory.has_usable_name, self.studies)
        return {study.name: inventory.stages(study) for study in usable}

    @property
    def reports(self) -> list[str]:
        return [target(study) for study in self.studies]

    def studies_with(self, stage: str = "") -> str:
        """Return a wildcard constraint for the studies that have a stage, or by default for all."""
        names = (name for name, stages in self._stages.items() if stage in stages or not stage)
        return "|".join(map(re.escape, names)) or "(?!)"

    def outputs(self, stage: str) -> dict[str, str]:
        """Return the paths of a stage's tables, by their names."""
        kind = next(kind for kind in KINDS if stage in kind.TABLES.stages)
        return {Path(file).stem: processed_file(file) for file in inventory.made_by(kind, stage)}

    def data_files(self, wildcards: Any) -> list[str]:
        """Return a job's input: the raw files that its study's numbers depend on."""
        study = Study(self.project, wildcards.study)
        return _as_inputs(study, inventory.data(study))

    def prose_files(self, wildcards: Any) -> list[str]:
        """Return a job's input: the raw files that only its study's report depends on."""
        study = Study(self.project, wildcards.study)
        return _as_inputs(study, inventory.prose(study))

    def drawn_files(self, wildcards: Any) -> list[str]:
        """Return a job's input: the output of `draw_results`, if its study has that stage."""
        study = wildcards.study
        return [drawn_file(study)] if "compare_methods" in self._stages[study] else []

    def made_by(self, *stages: str, but: Collection[str] = ()) -> Callable[[Any], list[str]]:
        """Return an input function for the tables of these stages, or by default of all stages.

        Stages that the job's study does not have are left out.
        """

        def files(wildcards: Any) -> list[str]:
            kind = kind_of(Study(self.project, wildcards.study))
            return [
                processed_file(file, wildcards.study)
                for stage in self._stages[wildcards.study]
                if stage not in but and (stage in stages or not stages)
                for file in inventory.made_by(kind, stage)
            ]

        return files


def _as_inputs(study: Study, paths: Iterable[Path]) -> list[str]:
    """Return the names by which Snakemake can know these files.

    A file that cannot be read is left out, because Snakemake would stop every study for it. A
    folder stands for a file in it that Snakemake cannot take.
    """
    names = set()
    shared_folders = (study.raw.parent, study.project / "archive")
    for path in paths:
        if not (path.is_file() and os.access(path, os.R_OK)):
            continue
        while path not in shared_folders and not _can_be_input(study, path):
            path = path.parent
        if path not in shared_folders:
            names.add(inventory.name_of(study, path))
    return sorted(names)


def _can_be_input(study: Study, path: Path) -> bool:
    name = inventory.name_of(study, path)
    return (
        inventory.is_plain_to_snakemake(name)
        and not name[-1].isspace()
        # Snakemake fails a job whose input is dated after its output, even an ancient input.
        and path.stat().st_mtime <= time.time()
        # If a user's rule makes the release, Snakemake might delete it in order to make it anew.
        and not (path.is_file() and name.startswith("archive/"))
    )
