"""For each result at a point, what the other included results show among themselves.

All fits are generalised least squares. For a subset with the inverse covariance matrix Q, let
a = Q·1, T = Σa, m = aᵀx/T and g = Q·(x − m). With ρ = a_i/Q_ii, leaving out the result i gives

    T′ = T − ρ·a_i,      m′ = m − ρ·g_i/T′,      χ²′ = χ² − g_i²/Q_ii − (ρ·g_i)²/T′

so one fit of a subset serves all results.
"""

import math
from bisect import bisect_left
from functools import cache, cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from keycomp.stats.covariance import Array, Results
from keycomp.stats.pool import Mask, chi2_limit
from keycomp.stats.sample import Sample
from keycomp.stats.subset import trial_means

# Up to this many subsets of one size are all tried, which covers 11 results. Beyond that, only
# those are tried whose results are the nearest to some value.
_ALL_TRIED = 500
_MOST_MEANS = 2000
# Matrices are inverted in blocks of about this many numbers, so that memory stays bounded.
_BLOCK = 500_000
# This keeps V invertible where two results are fully correlated, which a link allows.
_RIDGE = 1e-13


class _Fits(NamedTuple):
    """Subsets, a row each. The last three fields are for each subset less each result."""

    members: Mask
    passes: Mask
    size_without: NDArray[np.int_]
    passes_without: Mask
    distance: Array
    """The result's |d|/u(d) from the weighted mean of the subset without it."""


class Subsets(NamedTuple):
    """The consistent subsets that matter to each result, as a row of weights for each result."""

    nearest: Array
    farthest: Array
    nearest_of_others: Array
    """The nearest among the largest consistent subsets of the other results alone."""
    outliers: Mask
    """The included results that are in no largest consistent subset of all results."""


class Others:
    """Weights come as a square matrix whose row i holds those of the others of result i."""

    def __init__(self, results: Results, included: Mask) -> None:
        self.results, self.included = results, included
        self._rows = np.flatnonzero(included)
        self._without_each = included & ~np.eye(len(included), dtype=bool)
        self._fitted: dict[int, _Fits] = {}

    @cached_property
    def disagree(self) -> Mask:
        """Return whether the others of each result fail their χ² test."""
        fits = self._fits(len(self._rows))
        return (fits.size_without[0] > 1) & ~fits.passes_without[0]

    @cached_property
    def subsets(self) -> Subsets:
        """Find the largest consistent subsets of the others, and those of all the results."""
        count = len(self._rows)
        # A consistent subset stays so without its worst result, which lets us bisect the sizes.
        sizes = range(count, 0, -1)
        largest = sizes[bisect_left(sizes, True, key=lambda n: bool(self._fits(n).passes.any()))]
        tried, best = [], np.zeros(len(self.included), dtype=int)
        for size in range(min(largest + 1, count), 0, -1):
            tried.append(fits := self._fits(size))
            best = np.maximum(best, np.where(fits.passes_without, fits.size_without, 0).max(axis=0))
            if size <= min(best.min(), largest):
                break
        fits = _Fits(*map(np.concatenate, zip(*tried, strict=True)))
        of_all = fits.passes & (fits.members.sum(axis=1) == largest)
        of_others = fits.passes_without & (fits.size_without == best)
        # One result alone is no consensus. It serves only if no two of all the results agree.
        either = (of_others & (best > 1)) | (of_all[:, None] & (fits.size_without > 0))

        def weights(allowed: Mask, sign: int) -> Array:
            chosen = np.where(allowed, sign * fits.distance, np.inf).argmin(axis=0)
            return self._weights(fits.members[chosen] & self._without_each)

        outliers = self.included & ~fits.members[of_all].any(axis=0)
        return Subsets(weights(either, 1), weights(either, -1), weights(of_others, 1), outliers)

    @cached_property
    def tau(self) -> Array:
        """Return DerSimonian and Laird's τ of the others of each result."""
        a, g, diagonal, _ = self._terms(self._without_each)
        total = a.sum(axis=1)
        trace = diagonal.sum(axis=1) - _divided(np.square(a).sum(axis=1), total)
        chi2 = (g * (self._sample.x - _divided(a @ self._sample.x, total)[:, None])).sum(axis=1)
        surplus = np.where(self.disagree, chi2 - self._without_each.sum(axis=1) + 1, 0.0)
        return self._sample.unit * np.sqrt(np.fmax(_divided(surplus, trace), 0.0))

    def weights(self) -> Array:
        """Return the weights of the others in their weighted mean."""
        return self._weights(self._without_each)

    def weights_with_tau(self) -> Array:
        """Return the weights of the others when their τ is added to each of them."""
        return self._weights(self._without_each, np.square(self.tau / self._sample.unit))

    @cached_property
    def _sample(self) -> Sample:
        return Sample.of(self.results, self.included)

    def _weights(self, members: Mask, tau2: Array | float = 0.0) -> Array:
        a = self._terms(members, tau2)[0]
        return _divided(a, a.sum(axis=1, keepdims=True))

    def _terms(self, members: Mask, tau2: Array | float = 0.0) -> tuple[Array, Array, Array, Array]:
        """Return a, g, the diagonal of Q, and V·a, with a row for each subset."""
        sample, added = self._sample, np.reshape(tau2, (-1, 1))
        if sample.components is None:
            a = members / (sample.variance + added)
            mean = _divided(a @ sample.x, a.sum(axis=1))
            return a, a * (sample.x - mean[:, None]), a, a * sample.variance
        added = np.broadcast_to(added, (len(members), 1))
        blocks = np.array_split(np.arange(len(members)), 1 + members.size * len(sample.x) // _BLOCK)
        parts = [self._correlated_terms(members[rows], added[rows]) for rows in blocks]
        a, g, diagonal = map(np.concatenate, zip(*parts, strict=True))
        return a, g, diagonal, a @ self._covariance

    def _correlated_terms(self, members: Mask, added: Array) -> tuple[Array, Array, Array]:
        x, unit = self._sample.x, np.eye(len(self.included))
        inside = members[:, :, None] & members[:, None, :]
        q = np.linalg.inv(np.where(inside, self._covariance + added[..., None] * unit, unit))
        q *= inside
        a = q.sum(axis=2)
        g = np.einsum("kij,kj->ki", q, x - _divided(a @ x, a.sum(axis=1))[:, None])
        return a, g, q.diagonal(axis1=1, axis2=2).copy()

    @cached_property
    def _covariance(self) -> Array:
        """Return V. An error that all share changes no fit, and keeps V from being singular."""
        covariance = self._sample.covariance
        if self._sample.components is None:
            return covariance
        return covariance + 1.0 + _RIDGE * np.diag(covariance.diagonal() + 1.0)

    def _fits(self, size: int) -> _Fits:
        if size not in self._fitted:
            self._fitted[size] = self._fit(size)
        return self._fitted[size]

    def _fit(self, size: int) -> _Fits:
        members, x = self._candidates(size), self._sample.x
        a, g, diagonal, shared = self._terms(members)
        total = a.sum(axis=1, keepdims=True)
        residuals = x - (a @ x)[:, None] / total
        chi2 = (g * residuals).sum(axis=1, keepdims=True)
        diagonal = np.where(members, diagonal, 1.0)
        rho, sizes = a / diagonal, size - members
        rest = np.where(sizes > 0, total - rho * a, np.nan)
        chi2_without = chi2 - g**2 / diagonal - _divided((rho * g) ** 2, rest)
        d = residuals + _divided(rho * g, rest)
        variance = self._covariance.diagonal() + _divided(1 - 2 * (shared - rho), rest)
        distance = np.sqrt(np.abs(_divided(d**2, variance)))
        passes_without = np.where(members, _pass(chi2_without, size - 1), _pass(chi2, size))
        return _Fits(members, _pass(chi2[:, 0], size), sizes, passes_without, distance)

    def _candidates(self, size: int) -> Mask:
        """Return the subsets of this size that are tried, a row each."""
        count = len(self._rows)
        if math.comb(count, size) <= _ALL_TRIED:
            chosen = _all_subsets(count, size)
        else:
            chosen = self._nearness < size
            chosen = chosen[np.append(True, (chosen[1:] != chosen[:-1]).any(axis=1))]
        members = np.zeros((len(chosen), len(self.included)), dtype=bool)
        members[:, self._rows] = chosen
        return members

    @cached_property
    def _nearness(self) -> NDArray[np.int_]:
        """Return the rank of each included result by |x − m|/u, with a row for each trial m."""
        x, u = self._sample.x[self._rows], np.sqrt(self._sample.own_variance[self._rows])
        order = np.lexsort((u, x))
        means = np.append(x.min(), trial_means(x[order], u[order]))
        means = means[:: 1 + len(means) // _MOST_MEANS]
        nearest = np.argsort(np.abs(x[order] - means[:, None]) / u[order], axis=1, kind="stable")
        ranks = np.empty_like(nearest)
        np.put_along_axis(ranks, order[nearest], np.arange(len(x)), axis=1)
        return ranks


@cache
def _all_subsets(count: int, size: int) -> Mask:
    rows = np.array(list(combinations(range(count), size)))
    members = np.zeros((len(rows), count), dtype=bool)
    np.put_along_axis(members, rows, True, axis=1)
    return members


def _pass(chi2: Array, size: int) -> Mask:
    """Return whether subsets of this size pass. One result alone does, and none does not."""
    return chi2 <= chi2_limit(size) if size > 1 else np.full(chi2.shape, size == 1)


def _divided(numerator: Array, denominator: Array) -> Array:
    """Divide, and give NaN where the denominator is 0, as for a result that has no others."""
    return numerator / np.where(denominator == 0, np.nan, denominator)
