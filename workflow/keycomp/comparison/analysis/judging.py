"""The findings under any settings, for those who ask what another choice would give."""

import pandas as pd

from keycomp.comparison.analysis.findings import unilateral_table
from keycomp.comparison.analysis.link import Linker
from keycomp.comparison.analysis.outcome import Outcome
from keycomp.comparison.analysis.point import Point, points_of
from keycomp.comparison.analysis.reference import applies, reference_at
from keycomp.comparison.config.comparison import Comparison
from keycomp.core.processed import Tables
from keycomp.stats.methods import DRAWS


def outcomes_of(
    config: Comparison, tables: Tables, points: list[Point], draws: int = DRAWS
) -> list[Outcome]:
    """Evaluate those of the points that have a link or a reference value. Raises NotEvaluable."""
    if config.link:
        return Linker(config, tables).outcomes(points)
    return [reference_at(config, tables, p, draws=draws) for p in points if applies(config, p)]


def findings_of(config: Comparison, tables: Tables, draws: int = DRAWS) -> pd.DataFrame:
    """Return the table `unilateral`, without u_min, from the tables up to the deviations."""
    outcomes = outcomes_of(config, tables, list(points_of(tables)), draws)
    return unilateral_table(config, tables, outcomes)
