"""Compute the reference value that a linked comparison has of its own."""

from keycomp.comparison.analysis.regional import compute_regional
from keycomp.core.layout import Study
from keycomp.stages._step import run_step


def run(study: Study) -> None:
    run_step(study, compute_regional)
