"""A facility's settings and tables, as its report and workbook see them."""

import re
from collections.abc import Hashable, Mapping, Sequence

from keycomp.core.layout import Study
from keycomp.facility.analysis.structure import stage_order
from keycomp.facility.config.facility import Facility
from keycomp.facility.processed import ProcessedFacility
from keycomp.report.source import Source

# The unit of each column, by a pattern for its name.
_UNITS = {
    r"(\w+_)?flow|flow_(low|high)": "m³/h",
    r"(\w+_)?pressure|dp": "bar",
    r"temperature": "°C",
    r"time": "s",
    r"calorific_value": "MJ/m³",
    r"normal_density": "kg/m³",
    r"[uUs](_\w+)?|co2|h2|share|beyond": "%",
    r"value|deviation|residual|change|shift|mean|largest|a[01]": "%",
    r"(own|other)_[12]|here|there|difference|H|harmonised|correction": "%",
    r"\d+": "%²",
}


class FacilitySource(Source):
    config: Facility

    def unit(self, table: str, column: str) -> str:
        return next((unit for name, unit in _UNITS.items() if re.fullmatch(name, column)), "")

    def order(self, column: str) -> Sequence[Hashable]:
        return stage_order(self.config) if column == "stage" else ()

    def facts(self) -> Mapping[str, str]:
        return {**super().facts(), "facility": self.config.facility}


def open_source(study: Study) -> FacilitySource:
    processed = ProcessedFacility(study)
    return FacilitySource(processed, processed.config)
