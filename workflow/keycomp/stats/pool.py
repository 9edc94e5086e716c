"""The weighted mean of independent observations, and its χ².

Results lie along the first axis. Further axes, for points or replicates, are fitted at once.
Most of the time then goes into fresh memory, which is why some steps work in place.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.special import chdtri

from keycomp.stats.covariance import Array

Mask = NDArray[np.bool_]
SIGNIFICANCE = 0.05


def dot(a: Array, b: Array) -> Array:
    """Return Σ a·b over the results."""
    return np.einsum("i...,i...->...", a, b)


def chi2_limit(count: int | NDArray) -> Array:
    """Return the largest χ² with which that many results are consistent."""
    return chdtri(count - 1, SIGNIFICANCE)


@dataclass(frozen=True)
class Pool:
    """Observations y = design·μ + e, each e independent with its `variance`.

    For independent results y is x and there is no design, which means ones. Correlated results
    take this form along the axes of their covariance matrix, where adding τ² to every variance
    means the same as before. An infinite variance leaves an observation out.
    """

    y: Array
    variance: Array
    dof: NDArray[np.int_]
    design: Array | None = None

    def fit(self, tau2: Array) -> "Fit":
        """Fit the mean with τ² added to each variance."""
        if not np.any(tau2):
            return self.fixed
        variance = self.variance + tau2
        return Fit(self, np.reciprocal(variance, out=variance))

    @cached_property
    def fixed(self) -> "Fit":
        """Return the fit without τ."""
        return Fit(self, 1 / self.variance)

    def widened(self) -> "Pool":
        """Return the pool with a new second axis, along which τ² or y may then vary."""
        design = None if self.design is None else self.design[:, None]
        return Pool(self.y[:, None], self.variance[:, None], self.dof, design)


class Fit:
    """The weighted mean of a pool, with v = 1/(u² + τ²) as its `precision`."""

    def __init__(self, pool: Pool, precision: Array) -> None:
        self.y, self.design = pool.y, pool.design
        self.precision = precision
        self.gain = self._by_design(precision)
        self.total = self._by_design(self.gain).sum(axis=0)

    @cached_property
    def mean(self) -> Array:
        return dot(self.gain, self.y) / self.total

    @property
    def squares(self) -> Array:
        """Return the squared residuals."""
        residuals = self.y - self._by_design(self.mean)
        return np.square(residuals, out=residuals)

    @cached_property
    def chi2(self) -> Array:
        return dot(self.precision, self.squares)

    @property
    def descent(self) -> Array:
        """Return the slope −∂χ²/∂τ²."""
        return np.einsum("i...,i...,i...->...", self.precision, self.precision, self.squares)

    @property
    def trace(self) -> Array:
        """Return the rise Σv − Σv²/Σv of the expected χ² for each unit of τ²."""
        return self.precision.sum(axis=0) - dot(self.gain, self.gain) / self.total

    @property
    def chi2_matrix(self) -> Array:
        """Return the matrix P of χ² = yᵀPy, at one point."""
        return np.diag(self.precision) - np.outer(self.gain, self.gain) / self.total

    def _by_design(self, factor: Array) -> Array:
        return factor if self.design is None else factor * self.design
