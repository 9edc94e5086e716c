"""The sections of a comparison's report, each with the view that its template sees."""

from pathlib import Path

from keycomp.comparison.report.source import ComparisonSource
from keycomp.comparison.report.views.audit import Audit
from keycomp.comparison.report.views.capabilities import Capabilities
from keycomp.comparison.report.views.caveats import Caveats
from keycomp.comparison.report.views.claims import ClaimsView
from keycomp.comparison.report.views.corrections import Corrections
from keycomp.comparison.report.views.design import Design
from keycomp.comparison.report.views.equivalence import Equivalence, Pairwise
from keycomp.comparison.report.views.file_settings import PilotsReading
from keycomp.comparison.report.views.introduction import Period
from keycomp.comparison.report.views.laboratories import Laboratories
from keycomp.comparison.report.views.link import LinkView
from keycomp.comparison.report.views.method import Method
from keycomp.comparison.report.views.overview import Overview
from keycomp.comparison.report.views.participants import Participants, Schedule
from keycomp.comparison.report.views.precision import PrecisionView
from keycomp.comparison.report.views.reference import ReferenceView
from keycomp.comparison.report.views.regional import RegionalView
from keycomp.comparison.report.views.results import ResultsView
from keycomp.comparison.report.views.sensitivity import Sensitivity
from keycomp.comparison.report.views.standard import StandardView
from keycomp.comparison.report.views.submitted import SubmittedView
from keycomp.comparison.report.views.youden import BetweenLabs, FlowView, Meters
from keycomp.comparison.report.vocabulary import named
from keycomp.comparison.watch import ComparisonWatch
from keycomp.report.changes import section_of_changes
from keycomp.report.content import Content, ReportSection
from keycomp.report.wording import in_words


def content(source: ComparisonSource) -> Content:
    config, overview, claims = source.config, Overview(source), ClaimsView(source)
    kind, notices = f"Report on a {overview.kind}", []
    period = Period(source)
    cover = {"Pilot laboratory": config.pilot, **period.for_cover}
    if config.link:
        cover["Linked to"] = config.link.to
    if config.re_evaluation:
        kind = f"Re-evaluation of a {overview.kind}"
        notices.append(f"This is a re-evaluation. It is not the final report of {config.id}.")
        cover |= {"Status": "Re-evaluation"} if config.stage == "final" else {}
    return Content(
        kind=kind,
        folder=Path(__file__).with_name("templates"),
        sections=_sections(source, overview, claims),
        variables={
            "overview": overview,
            "period": period,
            "pilots_reading": PilotsReading(source),
            "claims": claims,
            "caveats": Caveats(source),
            "capabilities": Capabilities(source),
            "design": Design(source),
            "corrections": Corrections(source),
            "linking": LinkView(source),
            "named": named,
            "in_words": in_words,
        },
        cover={name: text for name, text in cover.items() if text},
        notices=notices,
    )


def _sections(
    source: ComparisonSource, overview: Overview, claims: ClaimsView
) -> list[ReportSection]:
    link, submitted = source.config.link, SubmittedView(source)
    title = "Key comparison reference value" if source.config.type == "key" else "Reference value"
    return [
        ReportSection("abstract", "Abstract", "front", overview),
        ReportSection("introduction", "Introduction", view=overview),
        ReportSection("participants", "Participants", view=Participants(source)),
        ReportSection("schedule", "Schedule", view=Schedule(source)),
        ReportSection("flow", "Flow conventions and meter deviations", view=FlowView(source)),
        ReportSection("standard", "Transfer standard", view=StandardView(source)),
        ReportSection(
            "youden", "Reproducibility of the meters and the facility", view=Meters(source)
        ),
        ReportSection("method", "Method", view=Method(source)),
        ReportSection("results", "Results", view=ResultsView(source)),
        ReportSection("between-labs", "Youden plot between laboratories", view=BetweenLabs(source)),
        ReportSection("precision", "Repeatability and reproducibility", view=PrecisionView(source)),
        ReportSection("link", f"Link to {link.to}", view=LinkView(source))
        if link
        else ReportSection("reference", title, view=ReferenceView(source)),
        ReportSection("equivalence", "Degrees of equivalence", view=Equivalence(source)),
        ReportSection("regional", "Regional reference value", view=RegionalView(source)),
        ReportSection("cmc", "Calibration and measurement capabilities", view=Capabilities(source)),
        ReportSection(
            "sensitivity",
            "How much the method matters",
            view=Sensitivity(source),
            spare=["table:variants"],
        ),
        section_of_changes(source, ComparisonWatch(source.study), "body"),
        ReportSection("conclusions", "Conclusions", view=claims, spare=["table:claims"]),
        ReportSection("laboratories", "The laboratories", "appendix", Laboratories(source)),
        ReportSection("submitted", "Submitted values", "appendix", submitted),
        ReportSection("baselines", "The pilot’s values for each laboratory", "appendix", submitted),
        ReportSection("pairwise", "Pairwise degrees of equivalence", "appendix", Pairwise(source)),
        ReportSection("audit", "Check of published values", "appendix", Audit(source)),
    ]
