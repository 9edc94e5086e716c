"""The verdict on each result, and the finding on its laboratory's claim.

The rule itself is in `stats/findings.py`.
"""

from typing import Any

import numpy as np
import pandas as pd

from keycomp.comparison.analysis.cmc import check_claims
from keycomp.comparison.analysis.columns import with_verdicts
from keycomp.comparison.analysis.evidence import Circumstances, StudyEvidence
from keycomp.comparison.analysis.outcome import Outcome, differences_table, stacked
from keycomp.comparison.config.comparison import Comparison
from keycomp.core.processed import Tables
from keycomp.stats.consequences import anomalous, en_range, pulling
from keycomp.stats.findings import judge


def unilateral_table(config: Comparison, tables: Tables, outcomes: list[Outcome]) -> pd.DataFrame:
    """Return each difference with its verdict and finding, and the figures that decide them."""
    known = Circumstances(tables)
    table = with_verdicts(differences_table(outcomes), config.verdicts)
    judged = stacked(_judged(config, known, outcome) for outcome in outcomes)
    return table.merge(judged, on=["point_no", "lab"])


def _judged(config: Comparison, known: Circumstances, outcome: Outcome) -> dict[str, Any]:
    point, evidence = outcome.point, StudyEvidence(config, known, outcome)
    judgement = judge(evidence)
    least, most = en_range(evidence, judgement)
    return {
        "lab": point.labs,
        "point_no": point.number,
        "u_lab": evidence.stated.u,
        "d_without": evidence.without.d,
        "U_without": evidence.without.U,
        "En_without": evidence.without.en,
        "u_rest": evidence.u_rest,
        "finding": judgement.finding,
        "because": judgement.because,
        "explanation": judgement.explanation,
        "En_least": least,
        "En_most": most,
        "p_own": known.column("own_agreement", "p", point),
        "pulls": pulling(evidence, judgement, np.asarray(outcome.columns["weight"])),
        "anomalous": anomalous(evidence, judgement),
        **check_claims(evidence, known),
    }
