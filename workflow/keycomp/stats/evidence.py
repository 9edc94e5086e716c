"""What is known of the results at one point, for the explanations in `findings.py` to draw on."""

from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from keycomp.stats.covariance import Array, Results, Source
from keycomp.stats.difference import Difference, K
from keycomp.stats.others import Others
from keycomp.stats.pool import Mask
from keycomp.stats.verdicts import exceeds

CONCLUSIVE_RATIO = 2.0

_ROUNDING = 1e-9
_SCATTER = Source("scatter of the standard")


@dataclass(frozen=True)
class ClaimOnTrial:
    """The uncertainty that each laboratory claims, and the limits by which it is judged."""

    u: Array
    k: Array | float = K
    """The laboratory's own coverage factor."""
    pass_limit: float = 1.0
    warning_limit: float = 1.2
    conclusive_ratio: float = CONCLUSIVE_RATIO
    put_into: Callable[[Difference], Difference] = lambda difference: difference
    """The function that puts this claim into a difference, in place of the stated uncertainty."""


class Evidence:
    """A table of results and their reference value. A study adds what its design shows.

    Each attribute has an entry for each result, or one for all.
    """

    others: Others | None = None
    """The other results, where they are to be searched for disagreement."""
    without_tau: Difference | None = None
    made_by_results: bool = True
    """Whether the results themselves make the reference value. A link or a protocol may give it."""
    largest_part: NDArray[np.str_] | str = "reference"
    """What makes most of `u_rest`: the standard, the link or the reference value."""
    link_disagrees: bool = False
    through_each_link: Sequence[Difference] = ()
    through_each_tie: Sequence[Difference] = ()
    behind_one_link: Sequence[Mask] = ()
    behind_one_tie: Sequence[Mask] = ()
    """The groups of results that depend on one laboratory's link or tie, which nothing tests."""
    own_results_disagree: Mask | bool = False
    standard_changed: bool = False
    with_step: Sequence[Difference] = ()
    few_travel_differences: Mask | bool = False
    maybe_damaged: Mask | bool = False
    """The results on an open trip after which no visitor shows that the standard was intact."""
    without_open_trips: Sequence[Difference] = ()

    def __init__(
        self,
        official: Difference,
        without: Difference,
        stated: ClaimOnTrial,
        u_rest: Array,
        reported: Callable[[Results], Difference] = Difference.of,
    ) -> None:
        """`without` holds each result against the value that is made without it.

        `u_rest` is the norm of all in that difference that is not the laboratory's own.
        `reported` gives a weighted sum of the results its coverage factor.
        """
        self.official, self.without, self.u_rest = official, without, u_rest
        self.stated = self.claim = stated
        self.reported = reported

    def with_claim(self, claim: ClaimOnTrial) -> Self:
        """Return the same evidence for judging another claim, such as a CMC."""
        other = copy(self)
        other.claim = claim
        return other

    def size(self, difference: Difference) -> Array:
        """Return |En| of a difference, with the claim that is being judged."""
        return np.abs(self.claim.put_into(difference).en)

    @property
    def too_coarse(self) -> Mask:
        """Return whether U′ > √(1 + ratio²)·t·u, so that the test could not refute the claim.

        U′ is taken from r and the whole claim u. Where k = 2, the condition is r > ratio·u.
        """
        claim = self.claim
        reach = claim.put_into(self.without).k * np.hypot(self.u_rest, claim.u)
        return reach * (1 - _ROUNDING) > np.hypot(1, claim.conclusive_ratio) * claim.k * claim.u

    @property
    def below_stated(self) -> Mask:
        """Return whether the claim is smaller than the uncertainty that was submitted."""
        return self.claim.k * self.claim.u < self.stated.k * self.stated.u * (1 - _ROUNDING)

    @property
    def others_disagree(self) -> Mask | bool:
        return self.others.disagree if self.others else False

    @cached_property
    def against_subsets(self) -> Sequence[Difference]:
        """Hold each result against the nearest and the farthest of the consistent subsets."""
        assert self.others
        return [
            self.against(self.others.subsets.nearest),
            self.against(self.others.subsets.farthest),
        ]

    def scatter_within(self, multiple: float) -> Mask | bool:
        """Return whether the others disagree with a τ of at most this multiple of the median u."""
        if not (self.others and self.others.disagree.any()):
            return False
        return self.others.disagree & (self.others.tau <= multiple * np.median(self.stated.u))

    @cached_property
    def with_scatter(self) -> Sequence[Difference]:
        """Hold each result against the others, with their τ added to every result."""
        assert self.others
        linear, weights = self._weighed_with_scatter()
        added = self.others.tau * np.sqrt(1 + np.square(weights).sum(axis=1))
        return [self.reported(linear + Results(np.zeros(len(added)), added[:, None], (_SCATTER,)))]

    def fail_together(self, groups: Sequence[Mask]) -> Mask:
        """Return the members of each group in which no result passes, if their others agree.

        Two of its others must agree, unless it has only one. Two outliers thus excuse no one.
        """
        fails = exceeds(self.official.en, self.stated.pass_limit)
        found = np.zeros(fails.shape, dtype=bool)
        for group in (group for group in groups if group.sum() > 1 and fails[group].all()):
            agreeing = np.count_nonzero(self._weights_within(group), axis=1)
            found |= agreeing >= min(2, group.sum() - 1)
        return found

    def within(self, groups: Sequence[Mask]) -> Sequence[Difference]:
        """Hold each member against the nearest largest consistent subset of its own group."""
        weights = [self._weights_within(group) for group in groups if group.sum() > 1]
        return [self.against(np.sum(weights, axis=0))]

    def _weights_within(self, group: Mask) -> Array:
        assert self.others
        weights = Others(self.others.results, group).subsets.nearest_of_others
        return np.where(group[:, None], weights, 0.0)

    def against(self, weights: Array) -> Difference:
        """Hold each result against its own weighted mean of the others."""
        assert self.others
        return self.reported(self.others.results - self.others.results.weighted(weights))

    def _weighed_with_scatter(self) -> tuple[Results, Array]:
        """Return the differences from the others, and the weights that the others have in them."""
        assert self.others
        weights = self.others.weights_with_tau()
        return self.against(weights).linear, weights
