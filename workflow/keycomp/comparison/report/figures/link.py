"""The offset to the earlier reference value, beside what each link laboratory gives alone."""

from collections.abc import Iterator

from markupsafe import Markup

from keycomp.comparison.analysis.point import COVERAGE
from keycomp.comparison.report.figures.overlay import overlay
from keycomp.comparison.report.figures.panels import EXPANDED
from keycomp.comparison.report.source import ComparisonSource
from keycomp.comparison.report.vocabulary import named
from keycomp.report.drawing import Drawing
from keycomp.report.notation import sym


def draw(source: ComparisonSource) -> Iterator[Drawing]:
    link = source.config.link
    if not link or source["link"]["offset"].isna().all():
        return
    own = source["link_labs"]
    own = own.assign(y=own["offset"], U=COVERAGE * own["u_offset"])
    labs = {lab: own[own["lab"] == lab] for lab in source.labs if lab in set(own["lab"])}
    offset = source["link"].rename(columns={"offset": "y"})
    caption = Markup("The offset that links this comparison to the reference value of {}, ")
    caption = caption.format(link.to)
    if len(labs) == 1:
        caption += f"through {named(labs.popitem()[0])} alone"
    else:
        caption += "from each link laboratory alone and from all together"
    for figure, with_bars in overlay(source, labs, sym("L"), {"offset of the link": offset}):
        whose = " for the latter" if labs and not with_bars else ""
        yield Drawing("link", figure, caption + Markup(", with {}{}.").format(EXPANDED, whose))
