"""The median, with uncertainties by Monte Carlo from the results' own distributions."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np

from keycomp.stats.claims import FEW, Against, Claims, One, Rows
from keycomp.stats.covariance import Array
from keycomp.stats.robust import median_weights, middle
from keycomp.stats.sample import Sample
from keycomp.stats.sampling import Sampler, half_width
from keycomp.stats.solution import Consensus, Differences, Options, Solution


class Median(Solution):
    """At one point with at least two included results."""

    def __init__(self, sample: Sample, options: Options) -> None:
        self.sample, self.options = sample, options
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

    def without_each(self) -> Against:
        included, count = self.sample.included, self.sample.count
        rows = np.arange(len(included))
        medians = [
            _mean_of(self._among_others(row, place) for place in set(middle(count - 1)))
            if included[row]
            else self._medians
            for row in rows
        ]
        others = included[:, None] & (rows != rows[:, None])
        weights = median_weights(self.sample.x[:, None], others).T
        return Against(*self._against(np.array(medians)), weights)

    def with_claims(self, claims: Claims, rows: Rows, factors: Array) -> Against:
        """The same draws serve, with that result's errors scaled up."""
        sample = self.sample
        if len(sample.x) <= FEW and not (sample.components is None and claims.private[rows].all()):
            return super().with_claims(claims, rows, factors)
        ratios = np.sqrt(claims.variance(rows, factors) / sample.variance[rows])
        return Against.of(map(self._with_errors_times, rows, ratios))

    def _with_errors_times(self, row: int, ratio: float) -> One:
        x = self._x[row, 0] + ratio * (self._x[row] - self._x[row, 0])
        medians = self._medians
        if self.sample.included[row]:
            # With the others fixed, an order statistic follows x between two of theirs.
            medians = _mean_of(
                np.clip(x, self._among_others(row, place - 1), self._among_others(row, place))
                for place in set(middle(self.sample.count))
            )
        d = self.sample.unit * (x - medians)
        errors = d[1:] - d[0]
        return d[0], errors.std(ddof=1), float(half_width(errors)), self.differences.weights

    def _among_others(self, row: int | np.int_, place: np.int_) -> Array:
        """The draws at that place in the order of the other included results."""
        ordered = self._sorted
        if not 0 <= place < len(ordered) - 1:
            return np.copysign(np.inf, place)
        # Taking a result out moves up those above it, so nothing is sorted again.
        return np.where(self._x[row] <= ordered[place], ordered[place + 1], ordered[place])

    def _against(self, medians: Array) -> tuple[Array, Array, Array]:
        """Each result's d, u(d) and U."""
        d = self._x - medians
        errors, sampler = d[:, 1:] - d[:, :1], self._sampler
        return self.sample.unit * d[:, 0], sampler.standard(errors), sampler.expanded(errors)


def _mean_of(middles: Iterable[Array]) -> Array:
    first, *second = middles
    return (first + second[0]) / 2 if second else first
