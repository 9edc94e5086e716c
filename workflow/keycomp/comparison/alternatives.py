"""Evaluates the pilot's own variants of a comparison, each from the raw files."""

from dataclasses import replace

from keycomp.comparison.analysis.evaluation import evaluate_study
from keycomp.comparison.config.alternatives import settings_under
from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.inputs.load import read_inputs
from keycomp.core.layout import Study
from keycomp.core.problems import InputError, Problem, Problems
from keycomp.core.processed import Tables


def evaluate_alternatives(study: Study, config: Comparison) -> dict[str, Tables]:
    """Return all tables of each alternative, by its name.

    The files are read again, because the settings also decide which rows count and how.
    """
    evaluated: dict[str, Tables] = {}
    problems = Problems()
    for name in config.alternatives:
        try:
            settings = settings_under(config, name)
            evaluated[name] = evaluate_study(*read_inputs(study, settings, Problems()))
        except InputError as error:
            problems.extend(_of(name, each) for each in error.problems if each.severity == "error")
    problems.raise_errors()
    return evaluated


def _of(name: str, problem: Problem) -> Problem:
    if problem.place.cell.startswith("alternatives."):
        return problem
    return replace(problem, found=f"The alternative '{name}' cannot be evaluated. {problem.found}")
