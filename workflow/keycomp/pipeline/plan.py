"""A project as the rules see it. Their tables are those declared under each stage."""

import re
from collections.abc import Callable, Collection
from functools import cached_property
from pathlib import Path
from typing import Any

from keycomp.core.layout import Study, studies
from keycomp.pipeline import inventory
from keycomp.pipeline.freshness import why_refused
from keycomp.pipeline.kinds import KINDS, kind_of
from keycomp.pipeline.paths import REFUSAL, processed_file, report_file


def target(study: Study) -> str:
    """The file to ask Snakemake for, which needs all the others."""
    return REFUSAL if why_refused(study) else report_file("report.pdf", study.name)


class Plan:
    def __init__(self, project: Path) -> None:
        self.project = project
        self.studies = studies(project)

    @cached_property
    def _stages(self) -> dict[str, list[str]]:
        """Found late, so that the fork server need not wait until the settings are read."""
        usable = filter(inventory.has_usable_name, self.studies)
        return {study.name: inventory.stages(study) for study in usable}

    @property
    def reports(self) -> list[str]:
        return [target(study) for study in self.studies]

    def studies_with(self, stage: str = "") -> str:
        """A wildcard constraint: the studies that a stage applies to, by default all."""
        names = (name for name, stages in self._stages.items() if stage in stages or not stage)
        return "|".join(map(re.escape, names)) or "(?!)"

    def outputs(self, stage: str) -> dict[str, str]:
        """The tables of a stage, by name."""
        kind = next(kind for kind in KINDS if stage in kind.TABLES.stages)
        return {Path(file).stem: processed_file(file) for file in inventory.made_by(kind, stage)}

    def made_by(self, *stages: str, but: Collection[str] = ()) -> Callable[[Any], list[str]]:
        """An input: the tables of those of these stages that the job's study has, or of all."""

        def files(wildcards: Any) -> list[str]:
            kind = kind_of(Study(self.project, wildcards.study))
            return [
                processed_file(file, wildcards.study)
                for stage in self._stages[wildcards.study]
                if stage not in but and (stage in stages or not stages)
                for file in inventory.made_by(kind, stage)
            ]

        return files
