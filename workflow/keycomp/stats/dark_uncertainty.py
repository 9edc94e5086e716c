"""Three estimators of τ², the variance between laboratories that their budgets do not explain."""

import numpy as np

from keycomp.stats.covariance import Array
from keycomp.stats.pool import Pool, dot

_NEWTON_STEPS = 100
_GRID = 64
_HALVINGS = 44


def dersimonian_laird(pool: Pool) -> Array:
    """Return τ² = max(0, (Q − n + 1)/(Σv − Σv²/Σv)), where v = 1/u² and Q is the results' χ²."""
    return _ratio(pool.fixed.chi2 - pool.dof, pool.fixed.trace)


def mandel_paule(pool: Pool) -> Array:
    """Return the τ² ≥ 0 at which χ² = n − 1.

    1/χ² is concave and nearly straight in τ², so Newton's steps on it, from 0, rise to the root
    quickly and never pass it.
    """
    tau2 = np.zeros_like(pool.fixed.chi2)
    for _ in range(_NEWTON_STEPS):
        fit = pool.fit(tau2)
        surplus = fit.chi2 - pool.dof
        tau2 = tau2 + _ratio(surplus * fit.chi2, pool.dof * fit.descent)
        # Convergence is quadratic, so the step just taken has doubled these digits.
        if np.all(surplus <= 1e-7 * pool.dof):
            break
    return tau2


def reml(pool: Pool) -> Array:
    """Return the τ² ≥ 0 of greatest restricted likelihood.

    The likelihood can have several peaks. A grid finds the highest, and bisection its top.
    """
    grid = _candidates(pool)
    fit = pool.widened().fit(grid)
    log_precision = np.log(np.where(fit.precision > 0, fit.precision, 1.0)).sum(axis=0)
    best = np.argmax(log_precision - np.log(fit.total) - fit.chi2, axis=0)
    low, high = np.take_along_axis(grid, np.clip([best - 1, best + 1], 0, _GRID), axis=0)
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        fit = pool.fit(middle)
        rising = fit.descent > fit.trace
        low, high = np.where(rising, middle, low), np.where(rising, high, middle)
    return np.where(pool.dof > 0, low, 0.0)


def _candidates(pool: Pool) -> Array:
    """Return a grid of τ², from 0 to the sum of squared residuals. No peak lies beyond that."""
    smallest = pool.variance.min(axis=0)
    largest = dot(np.isfinite(pool.variance), pool.fixed.squares) + smallest
    return np.insert(np.geomspace(smallest / 100, largest, _GRID), 0, 0.0, axis=0)


def _ratio(surplus: Array, slope: Array) -> Array:
    """Return max(0, surplus/slope), or 0 where a single result or equal ones leave no slope."""
    return np.maximum(surplus, 0.0) / np.where(slope > 0, slope, np.inf)
