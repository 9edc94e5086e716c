"""Check a facility's settings, readings and evidence, and write them as tidy tables."""

from keycomp.core.layout import Study
from keycomp.core.problems import Problems
from keycomp.facility.check import read_facility
from keycomp.facility.processed import ProcessedFacility
from keycomp.stages._ingest import write_inputs


def run(study: Study) -> None:
    problems = Problems()
    config, tables = read_facility(study, problems)
    write_inputs(ProcessedFacility(study), config, tables, problems)
