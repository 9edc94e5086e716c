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

_IN_ORDER = (
    *(summary, timeline, history, effects, budget, youden, mandel),
    *(deviations, link, equivalence, en_map, sensitivity),
)


def draw(source: ComparisonSource) -> list[Iterator[Drawing]]:
    return [module.draw(source) for module in _IN_ORDER]
