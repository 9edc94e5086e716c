"""Compare the numbers of published/ with ours."""

from keycomp.comparison.analysis.audit import audit_published
from keycomp.core.layout import Study
from keycomp.stages._step import run_step


def run(study: Study) -> None:
    run_step(study, audit_published)
