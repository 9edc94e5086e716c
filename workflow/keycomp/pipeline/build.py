"""Runs the workflow that ships in the package, on any project."""

import os
from collections.abc import Sequence
from pathlib import Path

from keycomp.core.layout import Study
from keycomp.internals.snakemake_run import run_snakemake
from keycomp.pipeline import forkserver, hooks
from keycomp.pipeline.freshness import post_notice, why_refused, why_stale
from keycomp.pipeline.locks import project_lock
from keycomp.pipeline.plan import target
from keycomp.pipeline.project import profile_flags
from keycomp.pipeline.summary import summary

SNAKEFILE = Path(__file__).parents[1] / "rules" / "Snakefile"


def snakemake_arguments(studies: Sequence[Study], cores: int | None = None) -> list[str]:
    """Return the arguments that build these studies without the project's Snakefile or profile."""
    return [
        *map(target, studies),
        f"--snakefile={SNAKEFILE}",
        f"--directory={studies[0].project.absolute()}",
        f"--cores={cores or os.cpu_count() or 1}",
        "--workflow-profile=none",
        "--no-hooks",
        *profile_flags(),
    ]


def build(studies: Sequence[Study], cores: int | None = None) -> bool:
    """Rebuild what is stale, print where the reports are, and tell whether all are current."""
    project = studies[0].project
    with project_lock(project):
        stale = [study for study in studies if why_stale(study)]
        for study in filter(why_refused, stale):
            post_notice(study)
        if ready := [study for study in stale if not why_refused(study)]:
            hooks.allow_bytecode()
            # The server imports the stages while this process imports Snakemake.
            with forkserver.serving(project.absolute(), [study.name for study in ready]):
                _run_snakemake(snakemake_arguments(ready, cores))
        for study in studies:
            print(summary(study))
        return not any(map(why_stale, stale))


def _run_snakemake(arguments: list[str]) -> None:
    hooks.quiet.install()
    try:
        run_snakemake(arguments)
    finally:
        hooks.finish()
