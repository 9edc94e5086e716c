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
    """The median at one point, which has at least two included results."""

    def __init__(self, sample: Sample, options: Options) -> None:
        self.sample, self.options = sample, options
        self._sampler = Sampler(sample, options.seed, options.draws)
        # The results themselves go first, so that they take every step that the draws take.
        self._x = np.zeros((len(sample.x), 1 + options.draws))
        self._sampler.fill_with_errors(self._x[:, 1:])
        self._x += sample.x[:, None]
        self._sorted = self._x[sample.included]
        self._sorted.sort(axis=0)
        self._medians = self._sorted[middle(sample.count)].mean(axis=0)
        self._bounds: dict[int, tuple[Array, Array, Array | None]] = {}

    @cached_property
    def consensus(self) -> Consensus:
        value = self.sample.origin + self.sample.unit * self._medians[0]
        errors = self._medians[1:] - self._medians[0]
        return Consensus(value, *self._sampler.reference(value, errors))

    @cached_property
    def differences(self) -> Differences:
        weights = median_weights(self.sample.x, self.sample.included)
        return Differences(weights, *self._against([self._medians] * len(weights)))

    def without_each(self) -> Against:
        included, count = self.sample.included, self.sample.count
        rows = np.arange(len(included))
        medians = (
            _mean_of(self._among_others(row, place) for place in set(middle(count - 1)))
            if included[row]
            else self._medians
            for row in rows
        )
        others = included[:, None] & (rows != rows[:, None])
        weights = median_weights(self.sample.x[:, None], others).T
        return Against(*self._against(medians), weights)

    def with_claims(self, claims: Claims, rows: Rows, factors: Array) -> Against:
        """Evaluate each claim on the same draws, with that result's errors scaled up."""
        sample = self.sample
        if len(sample.x) <= FEW and not (sample.components is None and claims.private[rows].all()):
            return super().with_claims(claims, rows, factors)
        ratios = np.sqrt(claims.variance(rows, factors) / sample.variance[rows])
        return Against.of(map(self._with_errors_times, rows, ratios))

    def _with_errors_times(self, row: int, ratio: float) -> One:
        # In place, since this runs some hundred times a point.
        x = self._x[row] - self._x[row, 0]
        x *= ratio
        x += self._x[row, 0]
        x -= self._medians_with(row, x) if self.sample.included[row] else self._medians
        d, u, U = self.sample.unit * _figures(x)
        return d, u, U, self.differences.weights

    def _medians_with(self, row: int, x: Array) -> Array:
        """Return the medians with x as that result. They follow x between two of the others."""
        if row not in self._bounds:
            first, second = middle(self.sample.count)
            lower, upper = self._among_others(row, first - 1), self._among_others(row, second)
            fixed = self._among_others(row, first) if first != second else None
            self._bounds[row] = lower, upper, fixed
        lower, upper, fixed = self._bounds[row]
        medians = np.maximum(x, lower)
        np.minimum(medians, upper, out=medians)
        if fixed is not None:
            medians += fixed
            medians *= 0.5
        return medians

    def _among_others(self, row: int | np.int_, place: np.int_) -> Array:
        """Return the draws at that place in the order of the other included results."""
        ordered = self._sorted
        if not 0 <= place < len(ordered) - 1:
            return np.copysign(np.inf, place)
        # Taking a result out moves up those above it, so nothing is sorted again.
        below = self._x[row] <= ordered[place]
        if (below == below[0]).all():  # as for most results that fail, which then need no copy
            return ordered[place + below[0]]
        return np.where(below, ordered[place + 1], ordered[place])

    def _against(self, medians: Iterable[Array]) -> tuple[Array, Array, Array]:
        """Return d, u(d) and U row by row, since fresh memory costs more than the sums."""
        d, u, U = np.transpose([_figures(x - m) for x, m in zip(self._x, medians, strict=True)])
        return self.sample.unit * d, self._sampler.for_each(u), self._sampler.for_each(U)


def _figures(d: Array) -> Array:
    """Return d, u(d) and U, from a difference followed by its draws."""
    errors = d[1:] - d[0]
    return np.array([d[0], errors.std(ddof=1), half_width(errors)])


def _mean_of(middles: Iterable[Array]) -> Array:
    first, *second = middles
    return (first + second[0]) / 2 if second else first
