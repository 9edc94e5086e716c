"""The reference values that are weighted sums, and the uncertainty of a difference from them."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from keycomp.stats import dark_uncertainty, robust
from keycomp.stats.covariance import Array
from keycomp.stats.pool import Mask, Pool, dot
from keycomp.stats.sample import Sample

# In units of the smallest uncertainty, a spread that only rounding gives.
_NO_SPREAD = 1e-6
# MADe from n normal values is as good as a standard deviation from this share of them.
_MADE_EFFICIENCY = 0.37


class Estimate(NamedTuple):
    """A method's normalised weights, the u_ref² that it claims, and its τ² if it has one."""

    weights: Array
    variance: Array
    tau2: Array | None = None
    of_differences: Array | None = None
    """The variances u²(d), where the method has a rule of its own for them."""
    no_spread: Mask | None = None
    """The points at which the standard deviation stands in for a robust one of 0."""
    of_scatter: Array | float = 0.0
    """The part of u_ref² that comes from the scatter and has `scatter_dof` degrees of freedom."""
    scatter_dof: Array | float = np.inf

    def effective_dof(self, common: float) -> Array:
        """Return the Welch-Satterthwaite degrees of freedom of u_ref, with a `common` variance."""
        total = self.variance + common
        ratio = np.full(np.shape(total), np.inf)
        np.divide(total, self.of_scatter, out=ratio, where=np.greater(self.of_scatter, 0))
        return self.scatter_dof * ratio**2


def weighted_mean(sample: Sample) -> Estimate:
    """Take the weights 1/u², or for correlated results those from V⁻¹."""
    weights = sample.inverse_variance_weights(np.zeros(()))
    return Estimate(weights, sample.propagated(weights))


def random_effects(estimator: Callable[[Pool], Array], sample: Sample) -> Estimate:
    """Take the weights 1/(u² + τ²), with u_ref² = 1/Σ weights, or those from (V + τ²I)⁻¹."""
    tau2 = estimator(sample.pool)
    weights = sample.inverse_variance_weights(tau2)
    variance = sample.propagated(weights) + tau2 * dot(weights, weights)
    return Estimate(weights, variance, tau2)


def mean(sample: Sample) -> Estimate:
    """Take equal weights, and u_ref² = s²/n plus the mean covariance, which s cannot show."""
    n = sample.count
    weights = sample.included / n
    unseen = _covariance_part(sample, weights, sample.variance) * n / np.maximum(n - 1, 1)
    of_scatter = _scatter(sample) / n
    variance = np.where(n > 1, of_scatter + unseen, sample.propagated(weights))
    return Estimate(weights, variance, of_scatter=of_scatter, scatter_dof=np.maximum(n - 1, 1))


def power_moderated_mean(sample: Sample) -> Estimate:
    """Take the weights g = (u² + τ²)^(−α/2)·S^(α−2) with α = 2 − 3/n, and u_ref² = 1/Σg."""
    n = sample.count
    tau2 = dark_uncertainty.mandel_paule(sample.pool)
    own = np.minimum(sample.own_variance, sample.variance)
    precision = sample.only_included(1 / (own + tau2))
    alpha = 2 - 3 / n
    typical = np.maximum(_scatter(sample), n / precision.sum(axis=0))  # S²
    g = sample.only_included((own + tau2) ** (-alpha / 2)) * typical ** (alpha / 2 - 1)
    total = g.sum(axis=0)
    weights = g / total
    return Estimate(weights, 1 / total + _covariance_part(sample, weights, own), tau2)


def cutoff_weighted_mean(sample: Sample) -> Estimate:
    """Take the weights 1/(max(u, cut-off)² + u_TS²).

    The cut-off is the mean of those u that are at most their median.
    """
    # What all pairs share, as of a correction, comes off the standard's part first.
    claimed = sample.variance - np.square(sample.u_standard / sample.unit)
    claimed = np.clip(claimed, 0.0, sample.own_variance)
    u, standard = np.sqrt(claimed), sample.own_variance - claimed
    # Equal claims must not fall on both sides of the median by rounding.
    lower = sample.included & (u <= robust.median(u, sample.included) * (1 + 1e-9))
    cutoff = np.where(lower, u, 0.0).sum(axis=0) / lower.sum(axis=0)
    variance = np.maximum(np.maximum(u, cutoff) ** 2 + standard, np.finfo(float).eps)
    precision = sample.only_included(1 / variance)
    weights = precision / precision.sum(axis=0)
    return Estimate(weights, sample.propagated(weights))


def median_made(sample: Sample) -> Estimate:
    """Take the median, with u_ref = 1.25·MADe/√n on max(1, 0.37·n) degrees of freedom."""
    s, no_spread = _made_or_sd(sample)
    found = _robust(sample, robust.median_weights(sample.x, sample.included), s, no_spread)
    dof = np.maximum(_MADE_EFFICIENCY * sample.count, 1.0)
    return found._replace(of_scatter=(1.25 * s) ** 2 / sample.count, scatter_dof=dof)


def algorithm_a(sample: Sample) -> Estimate:
    """Take Huber's x* and s*, with u_ref = 1.25·s*/√n."""
    start, no_spread = _made_or_sd(sample)
    weights, s = robust.huber(sample.x, sample.included, start, _NO_SPREAD)
    # With nearly all values equal, the iteration closes in on them.
    vanished = s < _NO_SPREAD
    weights = np.where(vanished, robust.median_weights(sample.x, sample.included), weights)
    return _robust(sample, weights, np.where(vanished, start, s), no_spread)


def linear_pool(sample: Sample) -> Estimate:
    """Take the plain mean, with the variance of the equal mixture: mean(u²) + mean((x − x̄)²)."""
    n = sample.count
    stated = sample.only_included(sample.own_variance).sum(axis=0) / n
    return _apart(sample, sample.included / n, stated + _scatter(sample) * (n - 1) / n)


dersimonian_laird = partial(random_effects, dark_uncertainty.dersimonian_laird)
mandel_paule = partial(random_effects, dark_uncertainty.mandel_paule)
reml = partial(random_effects, dark_uncertainty.reml)


def difference_variance(sample: Sample, estimate: Estimate) -> Array:
    """Return u²(d) = u² − 2·cov(x, x_ref) + u_ref². For independent results, cov is w·u²."""
    variance = estimate.of_differences
    if variance is None:
        shared = sample.covariance_with(estimate.weights)
        variance = sample.variance - 2 * shared + estimate.variance
    if sample.components is None:
        return np.maximum(variance, 0.0)
    # A u_ref taken from a small scatter can be too small to balance strong correlations.
    propagated = np.square(sample.components - estimate.weights @ sample.components).sum(axis=1)
    return np.where(variance < -1e-9 * propagated, propagated, np.maximum(variance, 0.0))


def _made_or_sd(sample: Sample) -> tuple[Array, Mask]:
    made = robust.made(sample.x, sample.included)
    no_spread = made < _NO_SPREAD
    return np.where(no_spread, np.sqrt(_scatter(sample)), made), no_spread & (sample.count > 1)


def _robust(sample: Sample, weights: Array, s: Array, no_spread: Mask) -> Estimate:
    """Take u_ref = 1.25·s/√n. A single result keeps its own u."""
    single = dot(weights, sample.only_included(sample.own_variance))
    variance = np.where(sample.count > 1, (1.25 * s) ** 2 / sample.count, single)
    return _apart(sample, weights, variance)._replace(no_spread=no_spread)


def _apart(sample: Sample, weights: Array, variance: Array) -> Estimate:
    """Take u²(d) = u² + u_ref², whatever a result's weight. All covariances count equally."""
    of_reference, of_differences = sample.remaining(sample.included / sample.count)
    of_differences = of_differences + sample.own_variance + variance
    # A single result is the reference value, and does not differ from it.
    of_differences = np.where(sample.included & (sample.count == 1), 0.0, of_differences)
    return Estimate(weights, variance + sample.floor + of_reference, None, of_differences)


def _scatter(sample: Sample) -> Array:
    """Return s² of the included results. It is 0 for a single result."""
    residuals = sample.only_included(sample.x - sample.weighted(sample.included / sample.count))
    return dot(residuals, residuals) / np.maximum(sample.count - 1, 1)


def _covariance_part(sample: Sample, weights: Array, own: Array) -> Array:
    """Return what correlations add to the variance of a weighted sum. It is never negative."""
    if sample.components is None:
        return np.zeros(())
    return np.maximum(sample.propagated(weights) - dot(weights**2, own), 0.0)
