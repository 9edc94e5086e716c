"""What follows from the findings: who is anomalous, and each laboratory's overall finding."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr, ndtri

from keycomp.stats.covariance import Array
from keycomp.stats.difference import K
from keycomp.stats.evidence import Evidence
from keycomp.stats.findings import Judgement
from keycomp.stats.pool import Mask
from keycomp.stats.verdicts import exceeds

OWN_SIGNIFICANCE = 0.01
"""The level at which a laboratory's own runs and artefacts are tested against each other."""


def en_range(evidence: Evidence, judgement: Judgement) -> tuple[Array, Array]:
    """Return the smallest and the largest |En| of each result under the open explanations.

    The smallest is NaN for a result that is excused outright, since nothing then measures it.
    """
    least = most = evidence.size(evidence.official)
    excused = np.zeros(least.shape, dtype=bool)
    for trial in judgement.trials:
        least = np.fmin(least, trial.least)
        if trial.explanation.only_excuses:
            excused |= trial.overturns & np.isnan(trial.least)
        else:
            most = np.fmax(most, trial.most)
    return np.where(excused, np.nan, least), most


def pulling(evidence: Evidence, judgement: Judgement, weights: Array) -> Mask:
    """Return the outliers that pulled the reference value, where that left a result inconclusive.

    That includes a value whose uncertainty they widened so far that it tests no claim. A result
    with less than a tenth of the mean weight, as in a median, has not pulled it. A link or an
    assigned value is pulled where a result fails against it, but agrees with the other results.
    """
    harmed, claim = judgement.because == "reference-disputed", evidence.claim
    coarse = (judgement.because == "reference") & evidence.others_disagree
    if evidence.made_by_results and coarse.any():
        sharp = np.hypot(1, claim.conclusive_ratio) * claim.k * claim.u
        harmed |= coarse & (sharp >= evidence.against_subsets[0].U)
    if not evidence.made_by_results:
        fails = exceeds(evidence.official.en, claim.pass_limit) & (judgement.finding != "untested")
        harmed = fails & _agrees_with_others(evidence) if fails.any() else fails
    if evidence.others is None or not harmed.any():
        return np.zeros(len(weights), dtype=bool)
    outliers = evidence.others.subsets.outliers & ~_put_down_to_others(judgement)
    return outliers & (weights > 0.1 / len(weights))


def anomalous(evidence: Evidence, judgement: Judgement) -> Mask:
    """Return the results that do not pass, unless other results may be to blame for that.

    They must also fail against each largest consistent subset of the others. So a mistake of a
    link laboratory, or a standard that was damaged on another trip, asks no sound one to check.
    """
    found = exceeds(evidence.official.en, evidence.claim.pass_limit)
    found &= (judgement.finding != "untested") & ~_put_down_to_others(judgement)
    return found & ~_agrees_with_others(evidence) if found.any() else found


def _put_down_to_others(judgement: Judgement) -> Mask:
    """Return the results whose verdict a wrong tie, or damage on another trip, would overturn."""
    found = np.zeros(judgement.finding.shape, dtype=bool)
    for trial in judgement.trials:
        if trial.explanation.name in ("tie", "single-tie", "damage-elsewhere"):
            found |= trial.overturns & ~np.isnan(trial.least)
    return found


def _agrees_with_others(evidence: Evidence) -> Mask:
    """Return whether each result passes against a largest consistent subset of the others."""
    if evidence.others is None:
        return np.zeros(evidence.official.en.shape, dtype=bool)
    en = evidence.against(evidence.others.subsets.nearest_of_others).en
    return ~np.isnan(en) & ~exceeds(en, evidence.claim.pass_limit)


def limit_of_largest(points: int) -> float:
    """Return the |En| that the largest of so many sound results exceeds in at most 4.55 %."""
    return float(-ndtri(ndtr(-K) / points) / K)


def expected_beyond(results: int, pass_limit: float) -> float:
    """Return how many of so many sound results chance alone would put beyond the limit."""
    return float(2 * ndtr(-K * pass_limit) * results)


class LabResults(NamedTuple):
    """One laboratory's results, with an entry for each of its points."""

    finding: NDArray[np.str_]
    en: Array
    en_least: Array
    en_most: Array
    p_own: Array
    """The p of the test of its own runs and artefacts, or NaN where it has only one."""


def overall_finding(results: LabResults, pass_limit: float = 1.0) -> str:
    """Give one finding that allows for the number of points.

    The claim is not supported if the results are beyond chance under the explanations that favour
    it most. It is supported if they are within chance under those that favour it least, and most
    of them are conclusive. A single tested point keeps its own finding.
    """
    tested = results.finding != "untested"
    finding, en, least, most, p_own = (column[tested] for column in results)
    if len(finding) <= 1:
        return str(finding[0]) if len(finding) else "untested"
    en, is_open = np.abs(en), finding == "inconclusive"
    mildest = np.where(exceeds(en, pass_limit), least, en)
    if _beyond_chance(mildest[~np.isnan(mildest)], pass_limit):
        return "not-supported"
    in_doubt = _beyond_chance(np.where(is_open, most, mildest), pass_limit)
    disagrees = (p_own < OWN_SIGNIFICANCE / len(finding)).any()
    return "inconclusive" if in_doubt or disagrees or is_open.mean() >= 0.5 else "supported"


def _beyond_chance(sizes: Array, pass_limit: float) -> bool:
    """Return whether rms(En) > 1, or max|En| > Φ⁻¹(1 − 0.02275/m)/2, in units of the limit."""
    if not len(sizes):
        return False
    rms, largest = np.sqrt(np.mean(np.square(sizes))), sizes.max() / limit_of_largest(len(sizes))
    return bool(exceeds(max(rms, largest), pass_limit))
