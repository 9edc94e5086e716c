"""What a comparison shows about a laboratory's claim, beyond the arithmetic of its verdict.

A pass supports a claim only if the comparison could have refuted it. So the result is also held
against the reference value or link that is made without it, from which it differs by d′.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from keycomp.stats.covariance import Array
from keycomp.stats.verdicts import verdict

FINDINGS = ("not-supported", "doubtful", "inconclusive", "supported", "untested")
"""The first that a laboratory has at any point sums it up."""
REASONS = {
    "own-weight": "It agrees only with a value that it pulled or widened itself.",
    "link-disagrees": "The link laboratories disagree with each other.",
    "standard": "The transfer standard is too uncertain to test so small a claim.",
    "link": "The link is too uncertain to test so small a claim.",
    "reference": "The reference value without it is too uncertain to test so small a claim.",
}
CONCLUSIVE_RATIO = 2.0

_ROUNDING = 1e-9


class Findings(NamedTuple):
    finding: NDArray[np.str_]
    because: NDArray[np.str_]
    """Why a finding is `inconclusive`; else empty."""


def rest_uncertainty(u_without: ArrayLike, u_claim: ArrayLike) -> Array:
    """r = √(u²(d′) − u²): all that is not the laboratory's own claim."""
    return np.sqrt(np.maximum(np.square(u_without) - np.square(u_claim), 0.0))


def findings(
    verdicts: ArrayLike,
    en_without: ArrayLike,
    u_rest: ArrayLike,
    u_lab: ArrayLike,
    *,
    largest_part: ArrayLike = "reference",
    link_disagrees: ArrayLike = False,
    pass_limit: float = 1.0,
    ratio: float = CONCLUSIVE_RATIO,
) -> Findings:
    """`en_without` is d′/U′, and NaN where a result alone makes the reference value or link.

    `largest_part` names what makes most of `u_rest`.
    """
    verdicts, alone = np.asarray(verdicts), np.isnan(en_without)
    is_pulled = verdict(en_without, pass_limit, pass_limit) == "fail"
    is_coarse = np.asarray(u_rest) * (1 - _ROUNDING) > ratio * np.asarray(u_lab)
    because = np.select(
        [(verdicts != "pass") | alone, is_pulled, np.asarray(link_disagrees, bool), is_coarse],
        ["", "own-weight", "link-disagrees", np.asarray(largest_part, str)],
        default="",
    )
    finding = np.select(
        [verdicts == "", verdicts == "fail", verdicts == "warning", alone, because != ""],
        ["", "not-supported", "doubtful", "untested", "inconclusive"],
        default="supported",
    )
    return Findings(finding, because)
