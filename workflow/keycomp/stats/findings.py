"""The rule for findings: what a comparison shows about a laboratory's claim.

The verdict is arithmetic. For the finding, a result is judged under each explanation that the data
leaves open. It is `supported` only if it passes under all of them, and `doubtful` or
`not-supported` only if it passes under none. Otherwise it is `inconclusive`, and the first
explanation that made the difference is the reason. A result that alone makes the reference value
or the link is `untested`.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from keycomp.stats.covariance import Array
from keycomp.stats.difference import Difference
from keycomp.stats.evidence import Evidence
from keycomp.stats.pool import Mask
from keycomp.stats.verdicts import exceeds, verdict

FINDINGS = ("not-supported", "doubtful", "inconclusive", "supported", "untested")
LARGEST_SCATTER = 3.0
"""A τ above this many times the median stated u is not put down to the transfer standard."""


class OpenExplanation(NamedTuple):
    """One way in which the data may have come about, or one limit of the test."""

    name: str
    because: str
    """The entry in the column `because`."""
    label: str
    """A few words for a table."""
    words: str
    """A clause that can follow the word "because"."""
    applies: Callable[[Evidence], Mask | bool]
    held_against: Callable[[Evidence], Sequence[Difference]] = lambda _: ()
    """The differences by which each result is judged under this explanation."""
    bars_support: bool = False
    """Whether no pass is supported where it applies."""
    only_excuses: bool = False
    """Whether it can only excuse a result that does not pass, unless a difference refutes that."""


def _too_coarse(part: str, label: str) -> OpenExplanation:
    return OpenExplanation(
        name=f"coarse-{part}",
        because=part,
        label=f"{label} too uncertain",
        words=f"the {label} is too uncertain to test so small a claim",
        applies=lambda e: e.too_coarse & np.equal(e.largest_part, part),
        bars_support=True,
    )


EXPLANATIONS = (
    OpenExplanation(
        name="dark-uncertainty",
        because="dark-uncertainty",
        label="dark uncertainty",
        words="the verdict depends on the dark uncertainty, which no laboratory stated",
        applies=lambda e: e.without_tau is not None,
        held_against=lambda e: [e.without_tau or e.official],
    ),
    OpenExplanation(
        name="own-weight",
        because="own-weight",
        label="own weight",
        words="the verdict changes when the result is compared with the other results alone",
        applies=lambda e: True,
        held_against=lambda e: [e.without],
    ),
    OpenExplanation(
        name="reference-disputed",
        because="reference-disputed",
        label="the other results disagree",
        words="the other results disagree, and the verdict depends on which of them are right",
        applies=lambda e: e.made_by_results and e.others_disagree,
        held_against=lambda e: e.against_subsets,
    ),
    OpenExplanation(
        name="link-disagrees",
        because="link-disagrees",
        label="link laboratories disagree",
        words="the link laboratories disagree with each other",
        applies=lambda e: e.link_disagrees,
        held_against=lambda e: e.through_each_link,
        bars_support=True,
    ),
    OpenExplanation(
        name="tie",
        because="tie",
        label="ties between loops disagree",
        words="the laboratories that tie the loops disagree with each other",
        applies=lambda e: bool(e.through_each_tie),
        held_against=lambda e: e.through_each_tie,
    ),
    OpenExplanation(
        name="single-link",
        because="link",
        label="link through one laboratory",
        words="an error of the one link laboratory could explain the difference",
        applies=lambda e: e.fail_together(e.behind_one_link),
        held_against=lambda e: e.within(e.behind_one_link),
        only_excuses=True,
    ),
    OpenExplanation(
        name="single-tie",
        because="tie",
        label="loop tied by one laboratory",
        words="an error of the one laboratory that ties the loops could explain the difference",
        applies=lambda e: e.fail_together(e.behind_one_tie),
        held_against=lambda e: e.within(e.behind_one_tie),
        only_excuses=True,
    ),
    OpenExplanation(
        name="step",
        because="standard",
        label="possible step of the standard",
        words="a step of the transfer standard during a trip could explain the difference",
        applies=lambda e: e.standard_changed,
        held_against=lambda e: e.with_step,
        only_excuses=True,
    ),
    OpenExplanation(
        name="damage",
        because="open-trip",
        label="standard not returned",
        words="the transfer standard has not come back, and damage could explain the difference",
        applies=lambda e: e.maybe_damaged,
        only_excuses=True,
    ),
    OpenExplanation(
        name="damage-elsewhere",
        because="open-trip",
        label="standard not returned",
        words="the verdict depends on results from a trip after which the standard was not checked",
        applies=lambda e: bool(e.without_open_trips),
        held_against=lambda e: e.without_open_trips,
        only_excuses=True,
    ),
    OpenExplanation(
        name="scatter",
        because="standard",
        label="possible scatter of the standard",
        words="the transfer standard may scatter more than its few repeated runs show",
        applies=lambda e: (
            bool(np.any(e.few_travel_differences))
            and e.few_travel_differences & e.scatter_within(LARGEST_SCATTER)
        ),
        held_against=lambda e: e.with_scatter,
        only_excuses=True,
    ),
    OpenExplanation(
        name="own-results",
        because="own-results",
        label="its own results disagree",
        words="the laboratory’s own results disagree with each other",
        applies=lambda e: e.own_results_disagree,
        bars_support=True,
    ),
    _too_coarse("standard", "transfer standard"),
    _too_coarse("link", "link"),
    _too_coarse("reference", "reference value"),
    OpenExplanation(
        name="below-submitted",
        because="below-submitted",
        label="below the submitted uncertainty",
        words="the comparison tested only the larger uncertainty that was submitted",
        applies=lambda e: e.below_stated,
        bars_support=True,
    ),
)
BY_NAME = {explanation.name: explanation for explanation in EXPLANATIONS}


class Trial(NamedTuple):
    """The results under one explanation. |En| is NaN where it gives nothing to hold one against."""

    explanation: OpenExplanation
    applies: Mask
    least: Array
    most: Array
    overturns: Mask
    """The results whose verdict does not stand under this explanation."""


class Judgement(NamedTuple):
    """The finding on each result, and the trials that led to it."""

    finding: NDArray[np.str_]
    because: NDArray[np.str_]
    explanation: NDArray[np.str_]
    """The name of the explanation that made a result inconclusive, or else ""."""
    trials: list[Trial]


def judge(evidence: Evidence) -> Judgement:
    """Apply the rule to all results at once."""
    claim, official = evidence.claim, evidence.size(evidence.official)
    verdicts = verdict(official, claim.pass_limit, claim.warning_limit)
    tested, passes = ~np.isnan(evidence.without.compared + official), verdicts == "pass"
    deciding, trials = np.full(official.shape, -1), []
    for number, explanation in enumerate(EXPLANATIONS):
        concerned = tested & ~passes if explanation.only_excuses else tested
        if concerned.any() and (applies := concerned & explanation.applies(evidence)).any():
            trials.append(trial := _trial(evidence, explanation, applies, passes))
            deciding[trial.overturns & (deciding < 0)] = number
    finding = np.select(
        [verdicts == "", ~tested, deciding >= 0, verdicts == "fail", verdicts == "warning"],
        ["", "untested", "inconclusive", "not-supported", "doubtful"],
        default="supported",
    )
    because = np.array([*(each.because for each in EXPLANATIONS), ""])
    return Judgement(finding, because[deciding], np.array([*BY_NAME, ""])[deciding], trials)


def _trial(evidence: Evidence, explanation: OpenExplanation, applies: Mask, passes: Mask) -> Trial:
    sizes = [
        np.full(applies.shape, np.nan),
        *map(evidence.size, explanation.held_against(evidence)),
    ]
    least, most = np.where(applies, [np.fmin.reduce(sizes), np.fmax.reduce(sizes)], np.nan)
    limit = evidence.claim.pass_limit
    if explanation.only_excuses:
        overturns = ~exceeds(least, limit)
    else:
        can_fail = exceeds(most, limit) | explanation.bars_support
        can_pass = ~exceeds(least, limit) & ~np.isnan(least)
        overturns = np.where(passes, can_fail, can_pass)
    return Trial(explanation, applies, least, most, applies & overturns)
