"""The figures of a facility's report."""

from collections.abc import Iterator

from keycomp.facility.report.figures import budget, curves, diagram, evidence
from keycomp.facility.report.source import FacilitySource
from keycomp.report.drawing import Drawing


def draw(source: FacilitySource) -> list[Iterator[Drawing]]:
    return [module.draw(source) for module in (diagram, curves, budget, evidence)]
