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
from keycomp.report.content import Content, Section
from keycomp.report.numbers import probability

SECTIONS = (
    Section("abstract", "Abstract", "front"),
    Section("chain", "The traceability chain"),
    Section("model", "Model and inputs"),
    Section("curves", "Calibration curves"),
    Section("budget", "Uncertainty budget"),
    Section("repeatability", "Repeatability"),
    Section("recalibration", "Recalibration of the standards"),
    Section("harmonisation", "Harmonisation with a second facility"),
    Section("conclusions", "Conclusions"),
    Section("budgets", "Budgets over the range", "appendix"),
    Section("parameters", "Parameters of the curves", "appendix"),
    Section("harmonised", "Harmonised values", "appendix"),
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
