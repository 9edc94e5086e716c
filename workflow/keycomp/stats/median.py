"""The median, with uncertainties by Monte Carlo from the results' own distributions."""

from functools import cached_property

import numpy as np

from keycomp.stats.covariance import Array
from keycomp.stats.robust import median_weights, middle
from keycomp.stats.sample import Sample
from keycomp.stats.sampling import Sampler
from keycomp.stats.solution import Consensus, Differences, LeftOut, Options, Solution


class Median(Solution):
    """At one point with at least two included results."""

    def __init__(self, sample: Sample, options: Options) -> None:
        self.sample = sample
        self._sampler = Sampler(sample, options.seed, options.draws)
        errors = self._sampler.errors(self._sampler.normal())
        # The results themselves go first, so that they take every step that the draws take.
        self._x = np.column_stack([sample.x, sample.x[:, None] + errors])
        self._sorted = np.sort(self._x[sample.included], axis=0)
        self._medians = self._sorted[middle(sample.count)].mean(axis=0)

    @cached_property
    def consensus(self) -> Consensus:
        value = self.sample.origin + self.sample.unit * self._medians[0]
        errors = self._medians[1:] - self._medians[0]
        return Consensus(value, *self._sampler.reference(value, errors))

    @cached_property
    def differences(self) -> Differences:
        weights = median_weights(self.sample.x, self.sample.included)
        return Differences(weights, *self._against(self._medians))

    def without_each(self) -> LeftOut:
        x, ordered, included = self._x, self._sorted, self.sample.included
        # Taking a result out moves up those above it, so nothing is sorted again.
        lower, upper = (
            np.where(x <= ordered[place], ordered[place + 1], ordered[place])
            for place in middle(self.sample.count - 1)
        )
        medians = np.where(included[:, None], (lower + upper) / 2, self._medians)
        others = included[:, None] & ~np.eye(len(x), dtype=bool)
        return LeftOut(*self._against(medians), median_weights(x[:, :1], others).T)

    def _against(self, medians: Array) -> tuple[Array, Array, Array]:
        """Each result's d, u(d) and U."""
        d = self._x - medians
        errors, sampler = d[:, 1:] - d[:, :1], self._sampler
        return self.sample.unit * d[:, 0], sampler.standard(errors), sampler.expanded(errors)
