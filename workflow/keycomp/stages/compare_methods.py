"""Repeat the evaluation under other methods and conventions, and as the pilot's alternatives."""

from keycomp.comparison.alternatives import evaluate_alternatives
from keycomp.comparison.analysis import sensitivity
from keycomp.comparison.config.comparison import Comparison
from keycomp.core.layout import Study
from keycomp.core.processed import Tables
from keycomp.stages._step import run_step


def run(study: Study) -> None:
    def compare_methods(config: Comparison, tables: Tables) -> Tables:
        return sensitivity.compare_methods(config, tables, evaluate_alternatives(study, config))

    run_step(study, compare_methods)
