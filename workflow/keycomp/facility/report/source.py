"""A facility's settings and tables, as its report and workbook see them."""

from collections.abc import Hashable, Mapping, Sequence

from keycomp.core.layout import Study
from keycomp.facility.analysis.structure import stage_order
from keycomp.facility.config.facility import Facility
from keycomp.facility.processed import ProcessedFacility
from keycomp.report.source import ReportSource


class FacilitySource(ReportSource):
    config: Facility
    results = ("stages", "budget", "uncertainty", "curves", "evidence", "changes")

    def order(self, column: str) -> Sequence[Hashable]:
        return stage_order(self.config) if column == "stage" else ()

    def facts(self) -> Mapping[str, str]:
        return {**super().facts(), "facility": self.config.facility}


def open_source(study: Study) -> FacilitySource:
    processed = ProcessedFacility(study)
    return FacilitySource(processed, processed.config)
