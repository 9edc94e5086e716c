"""The posterior of x_i = μ + λ_i + ε_i, by sums over a grid of τ, μ and each σ_i.

The effects λ have the standard deviation τ, and ε_i is normal with σ_i. The prior of μ is flat.
Those of τ and σ are half-Cauchy, with MADe and the median u as their medians, and ν·u²/σ² is χ²
on ν degrees of freedom. Given μ and τ the results are independent, so each σ is summed by itself.
"""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import erfcx

from keycomp.stats.covariance import Array
from keycomp.stats.mixture import Mixture
from keycomp.stats.pool import Mask

Effects = Callable[[Array, Array, Array], Array]
"""The logarithm of the density of r = λ + ε, from r, σ and τ."""

_MADE = 1.4826
_NO_SPREAD = 1e-6
# Beyond this, σ is u to five digits.
_MOST_DOF = 1e10
_NEWTON_STEPS = 3


def gauss(r: Array, sigma: Array, tau: Array) -> Array:
    """Return the log-density of the normal distribution with the variance σ² + τ²."""
    variance = sigma**2 + tau**2
    return r**2 / (-2 * variance) - np.log(2 * np.pi * variance) / 2


def laplace(r: Array, sigma: Array, tau: Array) -> Array:
    """Return the log-density of a Laplace effect plus a normal error. The density is

    exp(σ²/2b²)/2b · [exp(−r/b)·Φ(r/σ − σ/b) + exp(r/b)·Φ(−r/σ − σ/b)], with b = τ/√2.

    With p = σ/(√2·b) and q = |r|/(√2·σ), that is exp(−q²)/4b · [erfcx(p − q) + erfcx(p + q)].
    """
    b = np.maximum(tau / np.sqrt(2), sigma / 1000)  # below which the effect no longer shows
    p, q = np.broadcast_arrays(sigma / (np.sqrt(2) * b), np.abs(r) / (np.sqrt(2) * sigma))
    # Farther out, the bracket is 2·exp((p − q)²) to the last digit.
    log, near = np.asarray(p * (p - 2 * q)), q - p < 6
    p, q = p[near], q[near]
    log[near] = np.log((erfcx(p - q) + erfcx(p + q)) / 2) - q**2
    return log - np.log(2 * b)


def prior_tau(x: Array, u: Array) -> tuple[float, bool]:
    """Return the median of τ's prior, and whether the median u had to stand in for a MADe of 0."""
    made, typical = _MADE * np.median(np.abs(x - np.median(x))), np.median(u)
    return (float(typical), True) if made < _NO_SPREAD * typical else (float(made), False)


class Likelihood(NamedTuple):
    """One result's likelihood exp(`level`)·`terms`, before the prior of σ along the first axis."""

    sigma: Array
    terms: Array
    level: Array

    def with_prior(self, median: float) -> Array:
        return self.terms * _half_cauchy(self.sigma, median)

    def log(self, median: float) -> Array:
        if len(self.sigma) == 1:
            return self.level
        prior = _half_cauchy(self.sigma[:, 0, 0], median)
        return self.level + np.log(np.einsum("s,s...->...", prior, self.terms))


class Grid:
    """The nodes for these results, with a row for each τ and a column for each μ.

    `fineness` divides every step and widens every range, to show that neither matters.
    """

    def __init__(
        self, x: Array, u: Array, dof: Array, effects: Effects, fineness: float = 1.0
    ) -> None:
        self.x, self.u, self.dof, self.effects, self.fineness = x, u, dof, effects, fineness
        self.tau, tau_step = self._tau_nodes()
        # Few results with few degrees of freedom can each make a peak of their own.
        several_peaks = len(x) <= 4 and dof.min() < 10
        self.mu, self.mu_step = self._mu_about_each() if several_peaks else self._mu_nodes()
        self._log_area = np.log(tau_step * self.mu_step)
        self.likelihoods = [self.likelihood(row, u[row], self.mu) for row in range(len(x))]
        self._logs_by_median: dict[float, Array] = {}

    def posterior(self, kept: Mask | None = None) -> "Posterior":
        """Return the posterior of all results, or of the `kept` ones with priors of their own."""
        rows = slice(None) if kept is None else kept
        logs = self._logs(float(np.median(self.u[rows])))
        return self._posterior(logs[rows].sum(axis=0), self.x[rows], self.u[rows])

    def with_claim(self, row: int, claim: float) -> tuple["Posterior", tuple[Array, Array]]:
        """Return the posterior and that result's `errors`, as if it had stated another u."""
        others = np.arange(len(self.x)) != row
        u, likelihood = np.where(others, self.u, claim), self.likelihood(row, claim, self.mu)
        median = float(np.median(u))
        log = self._logs(median)[others].sum(axis=0) + likelihood.log(median)
        return self._posterior(log, self.x, u), _errors(likelihood, median)

    def errors(self, row: int) -> tuple[Array, Array]:
        """Return that result's values of σ², and the probability of each at every node."""
        return _errors(self.likelihoods[row], float(np.median(self.u)))

    def serves(self, kept: Mask, posterior: "Posterior") -> bool:
        """Return whether the grid is fine enough for the posterior of the `kept` results."""
        # A normal density puts this much on one node when the step is its standard deviation.
        of_tau = posterior.weights.sum(axis=1)
        coarse = posterior.weights.max(axis=1) > 0.3 * of_tau
        resolved = of_tau[coarse].sum() < 0.005
        return bool(resolved and prior_tau(self.x[kept], self.u[kept])[0] > 4 * self.tau[1, 0])

    def likelihood(self, row: int, u: float, mu: Array) -> Likelihood:
        sigma, log_weight = self._sigma_nodes(u, self.dof[row])
        logs = self.effects(self.x[row] - mu, sigma, self.tau) + log_weight
        level = logs.max(axis=0)
        logs -= level
        return Likelihood(sigma, np.exp(logs, out=logs), level)

    def _logs(self, median: float) -> Array:
        """Return each result's log-likelihood, under that median of the prior of σ."""
        if median not in self._logs_by_median:
            self._logs_by_median[median] = np.array([one.log(median) for one in self.likelihoods])
        return self._logs_by_median[median]

    def _posterior(self, log_likelihood: Array, x: Array, u: Array) -> "Posterior":
        log = log_likelihood + np.log(_half_cauchy(self.tau, prior_tau(x, u)[0])) + self._log_area
        weights = np.exp(log - log.max())
        return Posterior(self, weights / weights.sum())

    def _tau_nodes(self) -> tuple[Array, Array]:
        """Lay out τ = c·sinh(t), with even steps near 0 and even ratios beyond.

        The fewer the results, the longer is the tail that the nodes must cover.
        """
        count, fine = len(self.x), self.fineness
        c = min(prior_tau(self.x, self.u)[0], self.u.min()) / (4 * fine)
        last = 2 * fine * max(np.ptp(self.x), self.u.max()) * 1000 ** (1 / max(count - 3, 1))
        step = min(0.25, 0.9 / np.sqrt(count)) / fine
        t = np.arange(step / 2, np.arcsinh(last / c), step)[:, None]
        return c * np.sinh(t), c * np.cosh(t) * step

    def _mu_nodes(self) -> tuple[Array, Array]:
        """Lay out μ = m + a·sinh(t), about the likeliest of the results and their weighted mean."""
        v = 1 / (self.u**2 + self.tau**2)
        total = v.sum(axis=1, keepdims=True)
        mean = (v * self.x).sum(axis=1, keepdims=True) / total
        tried = np.hstack([mean, np.tile(np.sort(self.x), (len(mean), 1))])
        median = float(np.median(self.u))
        log = sum(self.likelihood(row, u, tried).log(median) for row, u in enumerate(self.u))
        # Of equally likely ones the first, whatever the rounding.
        best = np.argmax(log >= np.max(log, axis=1, keepdims=True) - 1e-6, axis=1)
        centre, a = np.take_along_axis(tried, best[:, None], axis=1), 0.1 / np.sqrt(total)
        step = 0.16 / self.fineness
        t = _even(step, self._reach(a))
        return centre + a * np.sinh(t), a * np.cosh(t) * step

    def _mu_about_each(self) -> tuple[Array, Array]:
        """Lay out μ in even steps of t = Σ asinh((μ − x_i)/a_i), which are short near a result."""
        a, step = np.hypot(self.u, self.tau)[:, None, :] / 4, 0.25 / self.fineness
        reach = self._reach(a)
        t = _even(step, len(self.x) * reach)

        def stretched(mu: Array) -> tuple[Array, Array]:
            r = mu[..., None] - self.x
            return np.arcsinh(r / a).sum(axis=-1), (1 / np.hypot(r, a)).sum(axis=-1)

        known = self.x + a * np.sinh(_even(0.25, reach + 1))[:, None]
        known = np.sort(known.reshape(len(a), -1))
        mu = np.array([np.interp(t, *row) for row in zip(stretched(known)[0], known, strict=True)])
        for _ in range(_NEWTON_STEPS):
            found, slope = stretched(mu)
            mu -= (found - t) / slope
        return mu, step / stretched(mu)[1]

    def _reach(self, a: Array) -> float:
        farthest = 2 * np.ptp(self.x) + 10 * self.u.max()
        return max(8.0, np.arcsinh(farthest / a.min())) + np.log(self.fineness)

    def _sigma_nodes(self, u: float, dof: float) -> tuple[Array, Array]:
        """Return σ in even ratios, and the logarithm of its weight σ^(1−ν)·exp(−ν·u²/2σ²)."""
        if dof > _MOST_DOF:
            return np.full((1, 1, 1), u), np.zeros((1, 1, 1))
        width = 1 / np.sqrt(2 * dof)
        last = min(6 * width + 3 / dof, 12.0) * self.fineness
        if dof < 2 * len(self.x) * self.fineness:
            # A larger σ can then explain an outlier better than a larger τ.
            last += np.log1p((np.ptp(self.x) / u) ** 2 / dof) / 2
        step = min(1.4 * width / (1 + width), 0.4) / self.fineness
        first = min(5 * width * self.fineness, 3 - min(np.log(dof), 0) / 2)
        t = step * np.arange(-np.ceil(first / step), np.ceil(last / step) + 1)[:, None, None]
        return u * np.exp(t), (1 - dof) * t - dof * np.expm1(-2 * t) / 2


class Posterior:
    """The probability of each node of a grid."""

    def __init__(self, grid: Grid, weights: Array) -> None:
        self.grid, self.weights = grid, weights
        self.mean = float((weights * grid.mu).sum())
        self.tau = float((weights * grid.tau).sum())

    @cached_property
    def variance(self) -> float:
        return float((self.weights * (self.grid.mu - self.mean) ** 2).sum())

    def with_error(self, variance: Array | float, shares: Array | float = 1.0) -> Mixture:
        """Return the distribution of (μ − mean) + e. The normal e may have several variances."""
        grid = self.grid
        return Mixture(self.weights * shares, grid.mu - self.mean, variance, grid.mu_step)


def _even(step: float, reach: float) -> Array:
    count = round(reach / step)
    return step * np.arange(-count, count + 1, dtype=np.float64)


def _half_cauchy(value: Array, median: float) -> Array:
    return 1 / (1 + (value / median) ** 2)


def _errors(likelihood: Likelihood, median: float) -> tuple[Array, Array]:
    terms = likelihood.with_prior(median)
    return likelihood.sigma**2, terms / terms.sum(axis=0)
