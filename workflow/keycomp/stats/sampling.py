"""Seeded draws of the results' errors that do not depend on the order of the results."""

import numpy as np
from numpy.typing import NDArray

from keycomp.stats.covariance import Array
from keycomp.stats.sample import Sample

COVERAGE = 0.95


class Sampler:
    """Draws for one point: a row for each result, a column for each draw.

    Random numbers are dealt to the results by their rank, which no change of order, unit or
    origin alters.
    """

    def __init__(self, sample: Sample, seed: int, draws: int, dof: Array | None = None) -> None:
        self.sample, self.draws = sample, draws
        self.generator = np.random.default_rng(seed)
        self._kinds = _kinds(sample, np.zeros_like(sample.x) if dof is None else dof)
        self._order = np.argsort(self._kinds, kind="stable")

    def normal(self) -> Array:
        numbers = np.empty((len(self._order), self.draws))
        for row in self._order:
            self.generator.standard_normal(out=numbers[row])
        return numbers

    def errors(self, normal: Array, tau2: Array | float = 0.0) -> Array:
        """Turn standard normal numbers into errors of covariance V + τ²I, with a τ² a draw."""
        if self.sample.components is None:
            return normal * np.sqrt(self.sample.variance[:, None] + tau2)
        # The symmetric root of the covariance is the same in whatever order the results come.
        variances, axes = np.linalg.eigh(self.sample.covariance)
        return axes @ (np.sqrt(np.maximum(variances, 0.0)[:, None] + tau2) * (axes.T @ normal))

    def fill_with_errors(self, out: Array) -> None:
        """Write the `errors` of the next `normal` numbers into the caller's array."""
        if self.sample.components is not None:
            out[:] = self.errors(self.normal())
            return
        for row in self._order:
            self.generator.standard_normal(out=out[row])
        out *= np.sqrt(self.sample.variance[:, None])

    def variance_ratios(self, dof: Array) -> Array:
        """Draw ν/χ²(ν) for each result. It is 1 where ν is infinite."""
        ratios = np.ones((len(dof), self.draws))
        for row in self._order[np.isfinite(dof[self._order])]:
            # The floor keeps the ratio finite for ν far below 1.
            ratios[row] = dof[row] / np.maximum(
                self.generator.chisquare(dof[row], self.draws), 1e-30
            )
        return ratios

    def reference(self, value: Array, errors: Array) -> tuple[Array, Array, Array]:
        """Return u and the 95 % limits of a value, from its errors and the common sources."""
        sample = self.sample
        u = sample.unit * np.sqrt(errors.var(ddof=1) + sample.common)
        if sample.common:
            errors = errors + np.sqrt(sample.common) * self.generator.standard_normal(self.draws)
        tail = (1 - COVERAGE) / 2
        low, high = value + sample.unit * np.quantile(errors, [tail, 1 - tail])
        return u, low, high

    def standard(self, errors: Array) -> Array:
        """Return the standard deviation of each row, in the results' own unit."""
        return self.for_each(errors.std(axis=1, ddof=1))

    def expanded(self, errors: Array) -> Array:
        """Return the U for which ±U holds 95 % of each row, in the results' own unit."""
        return self.for_each(half_width(errors))

    def for_each(self, figures: Array) -> Array:
        """Convert figures to the results' unit, and give results that are alike their mean."""
        means = np.bincount(self._kinds, figures) / np.bincount(self._kinds)
        return self.sample.unit * means[self._kinds]


def half_width(errors: Array) -> Array:
    """Return the U for which ±U holds 95 % of the draws along the last axis."""
    sizes = np.abs(errors)
    place = int(COVERAGE * sizes.shape[-1])
    sizes.partition(place)
    return sizes[..., place]


def _kinds(sample: Sample, dof: Array) -> NDArray[np.int_]:
    """Rank the results. Those that are alike in every respect get the same rank."""
    kinds = _ranks(sample.x, sample.variance, sample.included, dof)
    if sample.components is None:
        return kinds
    return _ranks(kinds, np.square(sample.covariance) @ np.sqrt(kinds + 2))


def _ranks(*keys: NDArray) -> NDArray[np.int_]:
    """Rank by the first key, then by the next. Numbers that differ by rounding count as equal."""
    ranks = np.zeros(len(keys[0]), dtype=int)
    for key in keys:
        values, places = np.unique(key.astype(float), return_inverse=True)
        steps = ~np.isclose(values[1:], values[:-1], rtol=1e-9, atol=0)
        levels = np.concatenate([[0], np.cumsum(steps)])[places]
        ranks = np.unique(ranks * len(key) + levels, return_inverse=True)[1]
    return ranks
