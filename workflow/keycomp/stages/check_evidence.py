"""Compare a facility's budget with its repeatability, recalibrations and harmonisation."""

from keycomp.core.layout import Study
from keycomp.facility.analysis.evidence.summary import evidence_tables
from keycomp.facility.processed import ProcessedFacility


def run(study: Study) -> None:
    processed = ProcessedFacility(study)
    processed.write(evidence_tables(processed), "check_evidence")
