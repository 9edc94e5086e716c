"""The sections of a comparison's report, each with the view that its template sees."""

from pathlib import Path

from keycomp.comparison.report.source import ComparisonSource
from keycomp.comparison.report.views.audit import Audit
from keycomp.comparison.report.views.capabilities import Capabilities
from keycomp.comparison.report.views.caveats import Caveats
from keycomp.comparison.report.views.claims import Claims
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
from keycomp.comparison.report.views.precision import Precision
from keycomp.comparison.report.views.reference import Reference
from keycomp.comparison.report.views.regional import RegionalView
from keycomp.comparison.report.views.results import Results
from keycomp.comparison.report.views.sensitivity import Sensitivity
from keycomp.comparison.report.views.standard import Standard
from keycomp.comparison.report.views.submitted import Submitted
from keycomp.comparison.report.views.youden import BetweenLabs, Flow, Meters
from keycomp.comparison.report.vocabulary import named
from keycomp.comparison.watch import ComparisonWatch
from keycomp.report.changes import section_of_changes
from keycomp.report.content import Content, Section
from keycomp.report.wording import in_words


def content(source: ComparisonSource) -> Content:
    config, overview, claims = source.config, Overview(source), Claims(source)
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


def _sections(source: ComparisonSource, overview: Overview, claims: Claims) -> list[Section]:
    link, submitted = source.config.link, Submitted(source)
    title = "Key comparison reference value" if source.config.type == "key" else "Reference value"
    return [
        Section("abstract", "Abstract", "front", overview),
        Section("introduction", "Introduction", view=overview),
        Section("participants", "Participants", view=Participants(source)),
        Section("schedule", "Schedule", view=Schedule(source)),
        Section("flow", "Flow conventions and meter deviations", view=Flow(source)),
        Section("standard", "Transfer standard", view=Standard(source)),
        Section("youden", "Reproducibility of the meters and the facility", view=Meters(source)),
        Section("method", "Method", view=Method(source)),
        Section("results", "Results", view=Results(source)),
        Section("between-labs", "Youden plot between laboratories", view=BetweenLabs(source)),
        Section("precision", "Repeatability and reproducibility", view=Precision(source)),
        Section("link", f"Link to {link.to}", view=LinkView(source))
        if link
        else Section("reference", title, view=Reference(source)),
        Section("equivalence", "Degrees of equivalence", view=Equivalence(source)),
        Section("regional", "Regional reference value", view=RegionalView(source)),
        Section("cmc", "Calibration and measurement capabilities", view=Capabilities(source)),
        Section(
            "sensitivity",
            "How much the method matters",
            view=Sensitivity(source),
            spare=["table:variants"],
        ),
        section_of_changes(source, ComparisonWatch(source.study), "body"),
        Section("conclusions", "Conclusions", view=claims, spare=["table:claims"]),
        Section("laboratories", "The laboratories", "appendix", Laboratories(source)),
        Section("submitted", "Submitted values", "appendix", submitted),
        Section("baselines", "The pilot’s values for each laboratory", "appendix", submitted),
        Section("pairwise", "Pairwise degrees of equivalence", "appendix", Pairwise(source)),
        Section("audit", "Check of published values", "appendix", Audit(source)),
    ]
