"""The figures of a comparison. Each module's `draw` yields those that apply to the study."""

from collections.abc import Iterator

from keycomp.comparison.report.figures import (
    budget,
    deviations,
    effects,
    en_map,
    equivalence,
    history,
    link,
    mandel,
    sensitivity,
    summary,
    timeline,
    youden,
)
from keycomp.comparison.report.source import ComparisonSource
from keycomp.report.drawing import Drawing

_OF_RESULTS = (
    *(summary, timeline, history, effects, budget, youden, mandel),
    *(deviations, link, equivalence, en_map),
)


def draw(source: ComparisonSource) -> list[Iterator[Drawing]]:
    return [*draw_results(source), *draw_methods(source)]


def draw_results(source: ComparisonSource) -> list[Iterator[Drawing]]:
    """Return the figures that need no table of the stage `compare_methods`."""
    return [module.draw(source) for module in _OF_RESULTS]


def draw_methods(source: ComparisonSource) -> list[Iterator[Drawing]]:
    return [sensitivity.draw(source)]
