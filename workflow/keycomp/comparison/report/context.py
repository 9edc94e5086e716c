"""The sections of a comparison's report, and what their templates work with."""

from pathlib import Path

from keycomp.comparison.report import vocabulary
from keycomp.comparison.report.findings import Findings
from keycomp.comparison.report.relative import relative_unit
from keycomp.comparison.report.source import ComparisonSource
from keycomp.comparison.report.views import Views
from keycomp.report.content import Content, Section


def content(source: ComparisonSource) -> Content:
    config, findings = source.config, Findings(source)
    reference = Section("reference", "Reference value")
    cover = {"Pilot laboratory": config.pilot, "Measurements": findings.period}
    if config.link:
        reference = Section("link", f"Link to {config.link.to}")
        cover["Linked to"] = config.link.to
    return Content(
        kind="Report on a comparison",
        folder=Path(__file__).with_name("templates"),
        sections=[
            Section("abstract", "Abstract", "front"),
            Section("introduction", "Introduction"),
            Section("participants", "Participants"),
            Section("schedule", "Schedule"),
            Section("flow", "Flow conventions and meter deviations"),
            Section("standard", "Transfer standard"),
            Section("youden", "Reproducibility of the meters and the facility"),
            Section("method", "Method"),
            Section("results", "Results"),
            Section("between-labs", "Youden plot between laboratories"),
            reference,
            Section("equivalence", "Degrees of equivalence"),
            Section("sensitivity", "How much the method matters"),
            Section("changes", "Changes since the earlier release"),
            Section("conclusions", "Conclusions"),
            Section("submitted", "Submitted values", "appendix"),
            Section("baselines", "The pilot’s values for each laboratory", "appendix"),
            Section("pairwise", "Pairwise degrees of equivalence", "appendix"),
            Section("audit", "Check of published values", "appendix"),
        ],
        variables={
            "unit": config.measurand.unit,
            "relative": relative_unit(source),
            "findings": findings,
            "where": findings.where,
            "views": Views(source),
            "words": vocabulary,
        },
        cover={name: text for name, text in cover.items() if text},
    )
