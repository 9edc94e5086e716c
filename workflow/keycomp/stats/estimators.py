"""The reference values that are weighted sums, and the uncertainty of a difference from them."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from keycomp.stats import dark_uncertainty
from keycomp.stats.covariance import Array
from keycomp.stats.methods import METHODS, method_named
from keycomp.stats.pool import Pool, dot
from keycomp.stats.sample import Sample


class Estimate(NamedTuple):
    """A method's normalised weights, the u_ref² that it claims, and its τ² if it has one."""

    weights: Array
    variance: Array
    tau2: Array | None = None


def weighted_mean(sample: Sample) -> Estimate:
    """Weights 1/u², or from V⁻¹."""
    weights = sample.inverse_variance_weights(np.zeros(()))
    return Estimate(weights, sample.propagated(weights))


def random_effects(estimator: Callable[[Pool], Array], sample: Sample) -> Estimate:
    """Weights 1/(u² + τ²), or from (V + τ²I)⁻¹. For independent results u_ref² = 1/Σ of those."""
    tau2 = estimator(sample.pool)
    weights = sample.inverse_variance_weights(tau2)
    variance = sample.propagated(weights) + tau2 * dot(weights, weights)
    return Estimate(weights, variance, tau2)


def mean(sample: Sample) -> Estimate:
    """u_ref² = s²/n, plus the mean covariance between results, which their scatter cannot show."""
    n = sample.count
    weights = sample.included / n
    unseen = _covariance_part(sample, weights, sample.variance) * n / np.maximum(n - 1, 1)
    variance = np.where(n > 1, _scatter(sample) / n + unseen, sample.propagated(weights))
    return Estimate(weights, variance)


def power_moderated_mean(sample: Sample) -> Estimate:
    """Weights g = (u² + τ²)^(−α/2)·S^(α−2) with α = 2 − 3/n, and u_ref² = 1/Σg."""
    n = sample.count
    tau2 = dark_uncertainty.mandel_paule(sample.pool)
    own = _own_variance(sample)
    precision = sample.only_included(1 / (own + tau2))
    alpha = 2 - 3 / n
    typical = np.maximum(_scatter(sample), n / precision.sum(axis=0))  # S²
    g = sample.only_included((own + tau2) ** (-alpha / 2)) * typical ** (alpha / 2 - 1)
    total = g.sum(axis=0)
    weights = g / total
    return Estimate(weights, 1 / total + _covariance_part(sample, weights, own), tau2)


dersimonian_laird = partial(random_effects, dark_uncertainty.dersimonian_laird)
mandel_paule = partial(random_effects, dark_uncertainty.mandel_paule)
reml = partial(random_effects, dark_uncertainty.reml)


def difference_variance(sample: Sample, estimate: Estimate) -> Array:
    """u²(d) = u² − 2·cov(x, x_ref) + u_ref², or (1 − 2w)·u² + u_ref² for independent results."""
    shared = sample.covariance_with(estimate.weights)
    variance = sample.variance - 2 * shared + estimate.variance
    if sample.components is None:
        return np.maximum(variance, 0.0)
    # A u_ref taken from a small scatter can be too small to balance strong correlations.
    propagated = np.square(sample.components - estimate.weights @ sample.components).sum(axis=1)
    return np.where(variance < -1e-9 * propagated, propagated, np.maximum(variance, 0.0))


def _scatter(sample: Sample) -> Array:
    """s² of the included results; 0 for a single one."""
    residuals = sample.only_included(sample.x - sample.weighted(sample.included / sample.count))
    return dot(residuals, residuals) / np.maximum(sample.count - 1, 1)


def _own_variance(sample: Sample) -> Array:
    """Each variance without what every pair of included results has in common."""
    if sample.components is None:
        return sample.variance
    floor = sample.covariance[np.ix_(sample.included, sample.included)].min()
    return np.maximum(sample.variance - max(floor, 0.0), np.finfo(float).eps)


def _covariance_part(sample: Sample, weights: Array, own: Array) -> Array:
    """What correlations add to the variance of a weighted sum. They never take from it."""
    if sample.components is None:
        return np.zeros(())
    return np.maximum(sample.propagated(weights) - dot(weights**2, own), 0.0)


# Until single_table/evaluator.py calls reference.solve.
ESTIMATORS = {
    name: globals()[name.replace("-", "_")] for name in METHODS if method_named(name).closed_form
}
