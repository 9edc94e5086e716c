"""The sections of a facility's report."""

from pathlib import Path

from keycomp.facility.report.names import SOURCE_NAMES
from keycomp.facility.report.source import FacilitySource
from keycomp.facility.report.views.budget import BudgetView
from keycomp.facility.report.views.chain import ChainView, CurvesView
from keycomp.facility.report.views.evidence import (
    EvidenceView,
    HarmonisationView,
    RepeatabilityView,
)
from keycomp.facility.watch import FacilityWatch
from keycomp.report.changes import section_of_changes
from keycomp.report.content import Content, ReportSection
from keycomp.report.numbers import probability

SECTIONS = (
    ReportSection("abstract", "Abstract", "front"),
    ReportSection("chain", "The traceability chain"),
    ReportSection("model", "Model and inputs"),
    ReportSection("curves", "Calibration curves"),
    ReportSection("budget", "Uncertainty budget"),
    ReportSection("repeatability", "Repeatability"),
    ReportSection("recalibration", "Recalibration of the standards"),
    ReportSection("harmonisation", "Harmonisation with a second facility"),
    ReportSection("conclusions", "Conclusions"),
    ReportSection("budgets", "Budgets over the range", "appendix"),
    ReportSection("parameters", "Parameters of the curves", "appendix"),
    ReportSection("harmonised", "Harmonised values", "appendix"),
)


def content(source: FacilitySource) -> Content:
    config = source.config
    return Content(
        kind="Uncertainty of a flow facility",
        folder=Path(__file__).with_name("templates"),
        sections=[*SECTIONS, section_of_changes(source, FacilityWatch(source.study), "appendix")],
        variables={
            "chain": ChainView(source),
            "curves": CurvesView(source),
            "budget": BudgetView(source),
            "evidence": EvidenceView(source),
            "repeatability": config.repeatability and RepeatabilityView(source),
            "harmonisation": config.harmonisation and HarmonisationView(source),
            "probability": probability,
            "source_names": SOURCE_NAMES,
        },
        cover={"Facility": config.facility},
    )
