"""Read and check all inputs of a comparison, and write them as tidy tables."""

import pandas as pd

from keycomp.comparison.inputs.load import load_comparison
from keycomp.comparison.processed import ProcessedComparison
from keycomp.core.layout import Study
from keycomp.core.problems import Problems
from keycomp.stages._ingest import write_inputs


def run(study: Study) -> None:
    problems = Problems()
    config, tables = load_comparison(study, problems)
    warnings = [(w.place.file, w.place.sheet, w.place.cell, w.found, w.fix) for w in problems]
    tables["warnings"] = pd.DataFrame(warnings, columns=["file", "sheet", "cell", "found", "fix"])
    write_inputs(ProcessedComparison(study), config, tables, problems)
