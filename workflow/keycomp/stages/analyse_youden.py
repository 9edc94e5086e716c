"""Fit the meters' curves and split the pilot's scatter into facility and meters."""

import sys

from keycomp.comparison.analysis.youden import analyse
from keycomp.comparison.processed import ProcessedComparison
from keycomp.core.layout import Study
from keycomp.core.problems import Problems


def run(study: Study) -> None:
    processed = ProcessedComparison(study)
    problems = Problems()
    tables = analyse(processed.config, processed["points"], processed["measurements"], problems)
    for warning in problems:
        print(warning, file=sys.stderr)
    processed.write(tables, "analyse_youden")
