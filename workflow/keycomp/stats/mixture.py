"""A distribution with mean 0 that is a weighted sum of normal ones, and its intervals."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from keycomp.stats.covariance import Array
from keycomp.stats.sampling import COVERAGE

_LEFT_OUT = 1e-4
_MOST_STEPS = 100
_TAIL = (1 - COVERAGE) / 2


class Mixture:
    """A mixture of normal terms whose means are the nodes of a grid, `step` apart.

    Terms narrower than that would make a staircase of the distribution function. They are
    widened, and what the added variance s² does is taken off again: s²/2 times the derivative of
    the density.
    """

    def __init__(self, weights: Array, means: Array, variances: ArrayLike, step: Array) -> None:
        weights, means, variances, step = np.broadcast_arrays(weights, means, variances, step)
        self.variance = float((weights * (means**2 + variances)).sum())
        kept = weights > _LEFT_OUT / weights.size
        variances = variances[kept]
        widened = np.maximum(variances, (0.6 * step[kept]) ** 2)
        self._weights, self._means = weights[kept] / weights[kept].sum(), means[kept]
        self._sd, self._added = np.sqrt(widened), (1 - variances / widened) / 2

    def half_width(self) -> float:
        """Return the U for which ±U holds 95 %."""

        def within(half: float) -> tuple[float, float]:
            (upper, right), (lower, left) = self._below(half), self._below(-half)
            return upper - lower - COVERAGE, right + left

        return self._root(within)

    def interval(self) -> tuple[float, float]:
        """Return the limits that leave 2.5 % on each side."""

        def beyond(sign: int, distance: float) -> tuple[float, float]:
            below, density = self._below(sign * distance)
            return sign * (below - 0.5) - COVERAGE / 2, density

        return -self._root(lambda x: beyond(-1, x)), self._root(lambda x: beyond(1, x))

    def _below(self, limit: float) -> tuple[float, float]:
        """Return the probability below the limit, and the density there."""
        z = (limit - self._means) / self._sd
        bell, added = np.exp(z * z / -2) * (self._weights / np.sqrt(2 * np.pi)), self._added
        below = (self._weights * ndtr(z) + added * z * bell).sum()
        return below, (bell * (1 + added * (1 - z * z)) / self._sd).sum()

    def _root(self, rising: Callable[[float], tuple[float, float]]) -> float:
        """Find the root by Newton's steps from the normal answer, within Chebyshev's bounds."""
        sd = np.sqrt(self.variance)
        low, x, high = 0.0, -ndtri(_TAIL) * sd, sd / np.sqrt(_TAIL)
        for _ in range(_MOST_STEPS):
            excess, slope = rising(x)
            low, high = (low, x) if excess > 0 else (x, high)
            step = excess / max(slope, 1e-300 + 1e-9 / sd)
            # Convergence is quadratic, so this step doubles these digits.
            if abs(step) < 1e-5 * x:
                return float(x - step)
            x = x - step if low < x - step < high else (low + high) / 2
        return float(x)
