"""Compute the comparison's own reference value."""

from keycomp.comparison.analysis.reference import compute_reference
from keycomp.core.layout import Study
from keycomp.stages._step import run_step


def run(study: Study) -> None:
    run_step(study, compute_reference)
