"""Claimed calibration and measurement capabilities against the degrees of equivalence.

A claim takes the place of the stated u, while the reference value and its weights w stay:

    u²(d) + (1 − w)²·(u_cmc² − u²)    in place of u²(d)

A CMC is a 95 % interval already, so it takes no Student factor.
"""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from keycomp.comparison.analysis.evidence import Circumstances, StudyEvidence
from keycomp.stats.covariance import Array
from keycomp.stats.difference import Difference, K
from keycomp.stats.findings import judge
from keycomp.stats.verdicts import exceeds

_WORDS = ("finding", "because", "explanation")
_BLANKS: dict[str, Any] = {"consistent": False, "U_supported": np.nan, "U_lab": np.nan, "U": np.nan}
_BLANKS |= dict.fromkeys(_WORDS, "")
# The table `unilateral` carries these columns of the table `cmc` under other names.
_CARRIED = {name: f"cmc_{name}" for name in _BLANKS}
_ROUNDING = 1e-9


def check_claims(evidence: StudyEvidence, known: Circumstances) -> dict[str, Any]:
    """Judge the CMCs at one point by the rule for findings, and return the columns for them."""
    U_cmc = known.column("claims", "U_cmc", evidence.point)
    if np.isnan(U_cmc).all():
        return {_CARRIED[name]: blank for name, blank in _BLANKS.items()}
    stated, official = evidence.stated, evidence.official
    # A claim is for one reading, as the stated u is, and is averaged like that.
    u_reading = known.column("results", "u_own", evidence.point)
    averaged = np.ones(len(U_cmc))
    np.divide(evidence.point.u_own, u_reading, out=averaged, where=u_reading > 0)

    def put_into(difference: Difference) -> Difference:
        k, surplus = _coverage(evidence, difference)
        growth = np.square((1 - difference.weight) * averaged) * ((U_cmc / K) ** 2 - stated.u**2)
        variance = np.maximum(difference.u**2 + growth, 0.0)
        return replace(difference, u=np.sqrt(variance), U=np.sqrt(k**2 * variance + surplus))

    claim = replace(stated, u=U_cmc / K, k=K, pass_limit=1, warning_limit=1, put_into=put_into)
    judgement, with_claim = judge(evidence.with_claim(claim)), put_into(official)
    k, surplus = _coverage(evidence, official)
    lacking = (official.compared**2 - surplus) / k**2 - official.u**2
    share = np.square((1 - official.weight) * averaged)
    needed = np.where(lacking > 0, lacking / np.where(share > _ROUNDING, share, np.nan), 0.0)
    U_lab = stated.k * stated.u
    columns = {
        "consistent": ~exceeds(with_claim.en, 1.0),
        "U_supported": np.maximum(K * np.sqrt(stated.u**2 + needed), U_lab),
        "U_lab": U_lab,
        "U": with_claim.U,
        **{name: getattr(judgement, name) for name in _WORDS},
    }
    return {_CARRIED[name]: column for name, column in columns.items()}


def cmc_table(claims: pd.DataFrame, unilateral: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each claim that has a degree of equivalence to be held against."""
    table = unilateral[["point_no", "lab", "d", *_CARRIED.values()]]
    table = table.merge(claims[["point_no", "lab", "U_cmc"]])
    table = table.rename(columns={carried: name for name, carried in _CARRIED.items()})
    first = ["point_no", "lab", "U_cmc", "consistent", "U_supported", "U_lab", "d"]
    return table[[*first, "U", *_WORDS]]


def _coverage(
    evidence: StudyEvidence, difference: Difference
) -> tuple[Array | float, Array | float]:
    """Return k for a difference with a CMC in it, and what the others' Student's t adds to U²."""
    if evidence.effective_dof is None:
        return difference.k, 0.0
    linear = difference.linear
    others = replace(linear, components=linear.components * ~evidence.own_sources(linear))
    rest = Difference.of(others)
    return K, rest.with_student(evidence.effective_dof).U ** 2 - rest.U**2
