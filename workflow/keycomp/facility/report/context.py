"""The sections of a facility's report."""

from pathlib import Path

from keycomp.facility.report.names import SOURCE_NAMES
from keycomp.facility.report.source import FacilitySource
from keycomp.report.content import Content, Section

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
    Section("changes", "Changes since the earlier release", "appendix"),
)


def content(source: FacilitySource) -> Content:
    stages, curves, deviations = source["stages"], source["curves"], source["deviations"]
    return Content(
        kind="Uncertainty of a flow facility",
        folder=Path(__file__).with_name("templates"),
        sections=SECTIONS,
        variables={
            "stages": stages.to_dict("records"),
            "claims": stages[stages["claimed"]].to_dict("records"),
            "inconsistent": curves[~curves["consistent"]].to_dict("records"),
            "extrapolated": deviations[deviations["extrapolated"]],
            "evidence": {row["kind"]: row for row in source["evidence"].to_dict("records")},
            "source_names": SOURCE_NAMES,
        },
        cover={"Facility": source.config.facility},
    )
