"""The sections of a comparison's report, and what their templates work with."""

from pathlib import Path

from keycomp.comparison.report.source import ComparisonSource
from keycomp.comparison.report.views.audit import Audit
from keycomp.comparison.report.views.equivalence import Equivalence, Pairwise
from keycomp.comparison.report.views.method import Method
from keycomp.comparison.report.views.outcome import Outcome
from keycomp.comparison.report.views.participants import Participants, Schedule
from keycomp.comparison.report.views.reference import Link, Reference
from keycomp.comparison.report.views.results import Results
from keycomp.comparison.report.views.sensitivity import Sensitivity
from keycomp.comparison.report.views.standard import Standard
from keycomp.comparison.report.views.submitted import Submitted
from keycomp.comparison.report.views.youden import BetweenLabs, Flow, Meters
from keycomp.report.content import Content, Section


def content(source: ComparisonSource) -> Content:
    config, outcome, submitted = source.config, Outcome(source), Submitted(source)
    reference = Section("reference", "Reference value", view=Reference(source))
    cover = {"Pilot laboratory": config.pilot, "Measurements": outcome.period}
    if config.link:
        reference = Section("link", f"Link to {config.link.to}", view=Link(source))
        cover["Linked to"] = config.link.to
    return Content(
        kind="Report on a comparison",
        folder=Path(__file__).with_name("templates"),
        sections=[
            Section("abstract", "Abstract", "front", view=outcome),
            Section("introduction", "Introduction", view=outcome),
            Section("participants", "Participants", view=Participants(source)),
            Section("schedule", "Schedule", view=Schedule(source)),
            Section("flow", "Flow conventions and meter deviations", view=Flow(source)),
            Section("standard", "Transfer standard", view=Standard(source)),
            Section(
                "youden", "Reproducibility of the meters and the facility", view=Meters(source)
            ),
            Section("method", "Method", view=Method(source)),
            Section("results", "Results", view=Results(source)),
            Section("between-labs", "Youden plot between laboratories", view=BetweenLabs(source)),
            reference,
            Section("equivalence", "Degrees of equivalence", view=Equivalence(source)),
            Section("sensitivity", "How much the method matters", view=Sensitivity(source)),
            Section("changes", "Changes since the earlier release"),
            Section("conclusions", "Conclusions", view=outcome),
            Section("submitted", "Submitted values", "appendix", view=submitted),
            Section(
                "baselines", "The pilot’s values for each laboratory", "appendix", view=submitted
            ),
            Section(
                "pairwise", "Pairwise degrees of equivalence", "appendix", view=Pairwise(source)
            ),
            Section("audit", "Check of published values", "appendix", view=Audit(source)),
        ],
        variables={"outcome": outcome},
        cover={name: text for name, text in cover.items() if text},
    )
