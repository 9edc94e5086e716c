"""Calibrate the meters stage by stage, and write their curves and budgets."""

import sys

from keycomp.core.layout import Study
from keycomp.core.problems import Problems
from keycomp.facility.analysis.budget import budget_tables
from keycomp.facility.analysis.calibration import calibration_tables, check_curves
from keycomp.facility.analysis.chain import Chain
from keycomp.facility.analysis.readings import from_tables
from keycomp.facility.processed import ProcessedFacility


def run(study: Study) -> None:
    processed = ProcessedFacility(study)
    chain = Chain(processed.config, from_tables(processed["readings"], processed["branches"]))
    problems = Problems()
    check_curves(chain, problems)
    for warning in problems:
        print(warning, file=sys.stderr)
    processed.write({**calibration_tables(chain), **budget_tables(chain)}, "evaluate_chain")
