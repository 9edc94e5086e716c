"""What the stages of a comparison's evaluation have in common."""

import sys
from collections.abc import Callable

from keycomp.comparison.analysis.notes import warnings_in
from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.processed import ProcessedComparison
from keycomp.core.layout import Study
from keycomp.core.processed import Tables


def run_step(study: Study, step: Callable[[Comparison, Tables], Tables]) -> ProcessedComparison:
    """Read the processed tables, show the step's warnings and write its tables.

    The step has the name of its stage.
    """
    processed = ProcessedComparison(study)
    tables = step(processed.config, processed)
    for warning in warnings_in(tables):
        print(warning, file=sys.stderr)
    processed.write(tables, step.__name__)
    return processed
