"""Check a facility's settings, readings and evidence, and write them as tidy tables."""

import sys

from keycomp.core.layout import Study
from keycomp.core.problems import Problems
from keycomp.facility.check import read_facility
from keycomp.facility.processed import ProcessedFacility


def run(study: Study) -> None:
    problems = Problems()
    config, tables = read_facility(study, problems)
    for warning in problems:
        print(warning, file=sys.stderr)
    processed = ProcessedFacility(study)
    processed.write_settings(config)
    processed.write(tables)
