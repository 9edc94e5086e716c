"""The reference value and degrees of equivalence of an estimator, at one point or many."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from keycomp.stats.claims import Against, Claims, Rows
from keycomp.stats.covariance import Array
from keycomp.stats.estimators import Estimate, difference_variance
from keycomp.stats.sample import Sample
from keycomp.stats.solution import Consensus, Differences, K, Solution

_ROUNDING = 1e-9

_ALONE = "Only one result is included, so it is the reference value and nothing tests it."
_NO_UNCERTAINTY = (
    "The reference value has no uncertainty, as happens with the mean of equal results or with "
    "a correlation of 1. Consider another method."
)
_NO_SPREAD = "More than half the values are equal, so their standard deviation stands in for MADe."
_NEGATIVE_WEIGHT = (
    "Correlations give a result a negative weight, so the reference value depends strongly on "
    "them and can lie outside the range of the results."
)


class WeightedSum(Solution):
    """The solution of a method whose reference value is a weighted sum of the results."""

    def __init__(self, sample: Sample, estimator: Callable[[Sample], Estimate]) -> None:
        self.sample, self.estimator = sample, estimator
        self.estimate = estimator(sample)

    @cached_property
    def consensus(self) -> Consensus:
        sample, estimate = self.sample, self.estimate
        value = sample.origin + sample.unit * sample.weighted(estimate.weights)
        u = sample.unit * np.sqrt(estimate.variance + sample.common)
        alone = sample.count == 1
        tau = None
        if estimate.tau2 is not None:
            tau = np.where(alone, np.nan, sample.unit * np.sqrt(estimate.tau2))
        notes = {
            _ALONE: alone,
            _NO_UNCERTAINTY: ~alone & (u < _ROUNDING * sample.unit),
            _NEGATIVE_WEIGHT: estimate.weights.min(axis=0) < -_ROUNDING,
        }
        if estimate.no_spread is not None:
            notes[_NO_SPREAD] = estimate.no_spread
        dof = estimate.effective_dof(sample.common)
        return Consensus(value, u, value - K * u, value + K * u, tau, notes, dof)

    @cached_property
    def differences(self) -> Differences:
        sample, estimate = self.sample, self.estimate
        d = sample.unit * (sample.x - sample.weighted(estimate.weights))
        variance = difference_variance(sample, estimate)
        u_d = sample.unit * np.sqrt(variance)
        if estimate.tau2 is None:
            return Differences(estimate.weights, d, u_d, K * u_d)
        with_tau = np.maximum(variance + (1 - 2 * estimate.weights) * estimate.tau2, 0.0)
        u_tau = np.where(sample.count > 1, sample.unit, np.nan) * np.sqrt(with_tau)
        return Differences(estimate.weights, d, u_d, K * u_d, u_tau, K * u_tau)

    def without_each(self) -> Against:
        sample = self.sample
        if sample.x.ndim == 1 and sample.components is None and sample.count > 1:
            others = sample.included[:, None] & ~np.eye(len(sample.x), dtype=bool)
            found = self._sum(sample.repeated(len(others)).keeping(others))
            d, u = found.d.diagonal().copy(), found.u_d.diagonal().copy()
            return Against(d, u, K * u, found.weights.T)
        d, u = np.full((2, *sample.x.shape), np.nan)
        weights = np.empty((len(d), *d.shape))
        for row in range(len(d)):
            others = sample.included.copy()
            others[row] = False
            defined = others.any(axis=0)
            rest = sample.keeping(np.where(defined, others, sample.included))
            found = self._sum(rest)
            d[row], u[row] = np.where(defined, [found.d[row], found.u_d[row]], np.nan)
            weights[row] = np.where(defined, found.weights, np.nan)
        return Against(d, u, K * u, weights)

    def again(self, sample: Sample) -> Solution:
        return WeightedSum(sample, self.estimator)

    def with_claims(self, claims: Claims, rows: Rows, factors: Array) -> Against:
        """Try at once all those claims that leave the results independent."""
        at_once = claims.private[rows] & (self.sample.components is None)
        if at_once.all():
            found = self._sum(claims.side_by_side(rows, factors))
            own = rows, np.arange(len(rows))
            return Against(found.d[own], found.u_d[own], found.U[own], found.weights.T)
        if not at_once.any():
            return super().with_claims(claims, rows, factors)
        parts = (
            self.with_claims(claims, rows[some], factors[some]) for some in (~at_once, at_once)
        )
        order = np.argsort(np.argsort(at_once, kind="stable"))
        return Against(*(np.concatenate(pair)[order] for pair in zip(*parts, strict=True)))

    def _sum(self, sample: Sample) -> Differences:
        return WeightedSum(sample, self.estimator).differences
