"""The verdict on each result, and the finding on its laboratory's claim."""

from typing import Any

import numpy as np
import pandas as pd

from keycomp.comparison.analysis.columns import with_verdicts
from keycomp.comparison.analysis.outcome import Outcome, differences_table, stacked
from keycomp.comparison.analysis.point import (
    CORRECTION,
    CURVE,
    DRIFT,
    SHARED,
    STANDARD,
)
from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.config.evaluation import Verdicts
from keycomp.core.processed import Tables
from keycomp.stats.findings import findings, rest_uncertainty

_OF_STANDARD = (STANDARD, DRIFT, CORRECTION, CURVE)


def unilateral_table(config: Comparison, tables: Tables, outcomes: list[Outcome]) -> pd.DataFrame:
    """Each difference with its verdict and finding, and with the figures that decide them."""
    table = with_verdicts(differences_table(outcomes), config.verdicts)
    table = table.merge(stacked(_test_of_claims(config, outcome) for outcome in outcomes))
    table = table.merge(tables["results"][["point_no", "lab", "u_lab"]])
    return with_findings(table, config.verdicts)


def with_findings(table: pd.DataFrame, limits: Verdicts) -> pd.DataFrame:
    found = findings(
        table["verdict"],
        table["En_without"],
        table["u_rest"],
        table["u_lab"],
        largest_part=table["largest_part"],
        link_disagrees=table["link_disagrees"],
        pass_limit=limits.pass_limit,
        ratio=limits.conclusive_ratio,
    )
    return table.assign(**found._asdict())


def _test_of_claims(config: Comparison, outcome: Outcome) -> dict[str, Any]:
    point, without = outcome.point, outcome.without
    assert without is not None
    own = point.u_own**2
    shared = point.results.only(lambda source: source.kind == SHARED).variance
    u_rest = rest_uncertainty(without.u, np.sqrt(own + shared))
    standard = without.linear.only(lambda source: source.kind in _OF_STANDARD).variance
    other = "link" if config.link else "reference"
    return {
        "lab": point.labs,
        "point_no": point.number,
        "d_without": without.d,
        "U_without": without.U,
        "En_without": without.en,
        "u_rest": u_rest,
        "u_averaged": np.sqrt(own),
        "largest_part": np.where(2 * standard >= u_rest**2, "standard", other),
        "link_disagrees": bool(config.link) and not outcome.summary["consistent"],
    }
