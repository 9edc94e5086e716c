# What all rules share, then the stages in the order in which data flows.
#
# A rule's tables are those declared under its stage in comparison/tables/ or facility/tables/.
# The raw files are `ancient` inputs, because their dates must not count. Two stamps, which are
# dated by the files' content, decide what reruns: see docs/workflow.md.
# Every job has one thread, which is Snakemake's default.
# No rule has `params`, for which Snakemake would import pandas.
# With python's -P, no file of the project is ever imported as a module.

import sys
from pathlib import Path

from keycomp.pipeline import hooks
from keycomp.pipeline.paths import (
    REFUSAL,
    drawn_file,
    log_file,
    processed_file,
    report_file,
    stamp_file,
)
from keycomp.pipeline.plan import Plan

plan = Plan(Path.cwd())
hooks.prepare(plan, workflow, config.get("bytecode", True))


onstart:
    hooks.quiet.install()


# A study that may not start fails here, and leaves the others to finish.
rule refuse_study:
    output:
        refusal=REFUSAL,
    localrule: True
    shell:
        "exit 1"


include: "ingest.smk"
include: "youden.smk"
include: "stability.smk"
include: "deviations.smk"
include: "reference.smk"
include: "equivalence.smk"
include: "audit.smk"
include: "facility.smk"
include: "changes.smk"
include: "figures.smk"
include: "report.smk"
