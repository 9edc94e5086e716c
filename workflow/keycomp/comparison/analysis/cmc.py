"""Claimed calibration and measurement capabilities against the degrees of equivalence."""

import numpy as np
import pandas as pd

from keycomp.comparison.analysis.findings import with_findings
from keycomp.comparison.analysis.point import COVERAGE
from keycomp.comparison.config.evaluation import Verdicts

_COLUMNS = [
    *("point_no", "lab", "U_cmc", "consistent", "U_supported"),
    *("U_lab", "d", "U", "finding", "because"),
]
_ROUNDING = 1e-9


def check_claims(claims: pd.DataFrame, unilateral: pd.DataFrame, limits: Verdicts) -> pd.DataFrame:
    """A claim takes the place of the stated u. The reference value, its u and the weights stay."""
    table = unilateral.merge(claims[["point_no", "lab", "U_cmc"]])
    u_cmc, u_lab, k = table["U_cmc"] / COVERAGE, table["u_lab"], table["k"]
    # A claim is for one reading, as the stated u is, and is averaged like that.
    averaged = (table["u_averaged"] / table["u_own"]).fillna(1.0) ** 2
    growth = averaged * (u_cmc**2 - u_lab**2)
    share = _own_share(table["deducted"])
    U = k * np.sqrt((table["u"] ** 2 + share * growth).clip(lower=0))
    lacking = ((table["d"] / k) ** 2 - table["u"] ** 2).clip(lower=0)
    needed = (lacking / (share * averaged).where(share > _ROUNDING)).where(lacking > 0, 0.0)

    table["consistent"] = table["d"].abs() <= U + _ROUNDING * u_lab
    U_without = np.sqrt((table["U_without"] ** 2 + k**2 * growth).clip(lower=0))
    as_claimed = table.assign(
        verdict=np.where(table["consistent"], "pass", "fail"),
        En_without=table["d_without"] / U_without,
        u_lab=u_cmc,
    )
    table = with_findings(as_claimed, limits.model_copy(update={"pass_limit": 1.0}))
    # The comparison tested the uncertainty that was submitted, and no smaller one.
    is_smaller = (table["finding"] == "supported") & (u_cmc < u_lab * (1 - _ROUNDING))
    table.loc[is_smaller, ["finding", "because"]] = ["inconclusive", "below-submitted"]
    supported = COVERAGE * np.sqrt(u_lab**2 + needed)
    return table.assign(U=U, U_lab=COVERAGE * u_lab, U_supported=supported)[_COLUMNS]


def _own_share(weight: pd.Series) -> pd.Series:
    """The factor on a result's own variance in u²(d).

    From a weight of one half, 1 − 2w would let a larger claim fare worse. There the claim enters
    u_ref as well, which gives (1 − w)².
    """
    return (1 - 2 * weight).where(weight < 0.5 - _ROUNDING, (1 - weight) ** 2)
