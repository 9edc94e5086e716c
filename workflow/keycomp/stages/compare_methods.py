"""Repeat the evaluation under each other method and convention."""

from keycomp.comparison.analysis.sensitivity import compare_methods
from keycomp.core.layout import Study
from keycomp.stages._step import run_step


def run(study: Study) -> None:
    run_step(study, compare_methods)
