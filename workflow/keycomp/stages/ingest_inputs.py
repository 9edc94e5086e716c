"""Read and check all inputs of a comparison, and write them as tidy tables."""

import sys

import pandas as pd

from keycomp.comparison.inputs.load import load_comparison
from keycomp.comparison.processed import ProcessedComparison
from keycomp.core.layout import Study
from keycomp.core.problems import Problems


def run(study: Study) -> None:
    problems = Problems()
    config, tables = load_comparison(study, problems)
    for warning in problems:
        print(warning, file=sys.stderr)
    warnings = [(w.place.file, w.place.sheet, w.place.cell, w.found, w.fix) for w in problems]
    tables["warnings"] = pd.DataFrame(warnings, columns=["file", "sheet", "cell", "found", "fix"])
    processed = ProcessedComparison(study)
    processed.write_settings(config)
    processed.write(tables)
