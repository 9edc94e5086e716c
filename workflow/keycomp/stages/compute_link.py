"""Link the results to the reference value of an earlier comparison."""

from keycomp.comparison.analysis.link import compute_link
from keycomp.core.layout import Study
from keycomp.stages._step import run_step


def run(study: Study) -> None:
    run_step(study, compute_link)
