"""Average the runs and work out the uncertainty of the transfer standard."""

from keycomp.comparison.analysis.stability import assess_stability
from keycomp.core.layout import Study
from keycomp.stages._step import run_step


def run(study: Study) -> None:
    run_step(study, assess_stability)
