"""The results at a point, centred and scaled so that no method depends on origin or unit."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from keycomp.stats.covariance import Array, Results
from keycomp.stats.errors import NotEvaluable
from keycomp.stats.pool import Mask, Pool, dot

_ROUNDING = 1e-12


@dataclass(frozen=True)
class Sample:
    """Results `origin` + `unit`·x along the first axis.

    Independent results have no `components`, and may have a second axis for many points.
    Sources that all results share alike are set apart as the variance `common`: they belong to
    the reference value alone.
    """

    x: Array
    variance: Array
    included: Mask
    origin: Array
    unit: Array
    components: Array | None = None
    common: float = 0.0
    dof: ArrayLike | None = None
    u_standard: Array | float = 0.0
    """The part of each result's uncertainty that is not its laboratory's, in the results' unit."""

    @classmethod
    def independent(cls, values: Array, u: Array, included: Mask) -> "Sample":
        """Build a sample from standard uncertainties. A result that is left out may be NaN."""
        best = np.where(included, u, np.inf).min(axis=0)
        origin = np.where(included & (u == best), values, np.inf).min(axis=0)
        # A power of two scales without rounding.
        unit = np.ldexp(1.0, np.frexp(best)[1])
        x, scaled = values - origin, u / unit
        x /= unit
        return cls(x, np.square(scaled, out=scaled), included, origin, unit)

    @classmethod
    def of(cls, results: Results, included: Mask) -> "Sample":
        """Build a sample from the results at one point, which may share sources."""
        # A source that has cancelled must not live on, by rounding, as a correlation.
        cancelled = np.abs(results.components) <= _ROUNDING * results.u[:, None]
        components = np.where(cancelled, 0.0, results.components)
        is_common = np.ptp(components, axis=0) <= _ROUNDING * np.abs(components[0])
        own = components[:, ~is_common]
        u = np.linalg.norm(own, axis=1)
        sample = cls.independent(results.values, np.where(u > 0, u, u.max()), included)
        common = float(np.square(components[0, is_common] / sample.unit).sum())
        if u.all() and (np.count_nonzero(own, axis=0) == 1).all():
            return replace(sample, common=common)
        variance = np.square(u / sample.unit)
        return replace(sample, variance=variance, components=own / sample.unit, common=common)

    def keeping(self, included: Mask) -> "Sample":
        return replace(self, included=included)

    def repeated(self, times: int) -> "Sample":
        """Repeat the independent results of one point, as if they were that many points."""
        names = ("x", "variance", "included", "u_standard")
        columns = (np.broadcast_to(getattr(self, name), self.x.shape)[:, None] for name in names)
        x, variance, included, u_standard = (np.repeat(column, times, 1) for column in columns)
        return replace(self, x=x, variance=variance, included=included, u_standard=u_standard)

    @cached_property
    def count(self) -> NDArray[np.int_]:
        return self.included.sum(axis=0)

    @property
    def degrees(self) -> Array:
        """Return each result's degrees of freedom at one point, infinite where none are stated."""
        degrees = np.full(len(self.x), np.nan if self.dof is None else self.dof, dtype=float)
        if (degrees <= 0).any():
            raise NotEvaluable(
                "Degrees of freedom must be above 0.", "Correct them, or give none for infinite."
            )
        return np.where(np.isnan(degrees), np.inf, degrees)

    @cached_property
    def covariance(self) -> Array:
        """Return the covariance matrix at one point, without the sources that all results share
        alike.
        """
        if self.components is None:
            return np.diag(self.variance)
        return self.components @ self.components.T

    @cached_property
    def correlated(self) -> bool:
        """Tell whether two included results have a covariance beyond c."""
        if self.components is None:
            return False
        block, u = np.ix_(self.included, self.included), np.sqrt(self.variance)
        return bool((np.abs(self._beyond_floor) > 1e-9 * np.outer(u, u))[block].any())

    @cached_property
    def floor(self) -> float:
        """Return the covariance c ≥ 0 that every pair of included results has, less `common`.

        It is negative where the sources were so written that `common` exceeds c.
        """
        if self.components is None:
            return 0.0
        return max(self.covariance[np.ix_(self.included, self.included)].min(), -self.common)

    @cached_property
    def own_variance(self) -> Array:
        """Return each result's variance u² − c, less the covariance that all pairs have."""
        if self.components is None:
            return self.variance
        return np.maximum(self.variance - self.floor, np.finfo(float).eps)

    def remaining(self, weights: Array) -> tuple[Array, Array]:
        """Return what the covariances R beyond c add to u_ref² and to each u²(d).

        That is wᵀRw, and wᵀRw − 2(Rw)_i. Negative correlations take nothing from u_ref².
        """
        if self.components is None:
            return np.zeros(()), np.zeros_like(self.x)
        rest = self._beyond_floor
        of_reference = np.maximum(weights @ rest @ weights, 0.0)
        return of_reference, rest.diagonal() + of_reference - 2 * rest @ weights

    @cached_property
    def _beyond_floor(self) -> Array:
        return self.covariance - self.floor - np.diag(self.own_variance)

    @cached_property
    def axes(self) -> tuple[Array, Array]:
        """Return the directions in which the included results are independent, and the variance in
        each.

        An error that all results share changes neither weights nor χ². With one more of those,
        the axes exist even if a result has no uncertainty of its own.
        """
        assert self.components is not None
        components = np.column_stack([self.components[self.included], np.ones(self.count)])
        axes, sizes, _ = np.linalg.svd(components, full_matrices=False)
        if len(sizes) < self.count or sizes[-1] <= _ROUNDING * sizes[0]:
            raise NotEvaluable(
                "Some results are so fully correlated that their difference has no uncertainty.",
                "Give each result an uncertainty of its own, or leave one of them out.",
            )
        directions = np.zeros((len(self.x), len(sizes)))
        directions[self.included] = axes
        return directions, np.square(sizes)

    @cached_property
    def pool(self) -> Pool:
        """Return the included results as independent observations."""
        dof = self.count - 1
        if self.components is not None:
            directions, variance = self.axes
            return Pool(directions.T @ self.x, variance, dof, directions.sum(axis=0))
        return Pool(self.only_included(self.x), self.only_included(self.variance, np.inf), dof)

    def only_included(self, numbers: Array, otherwise: float = 0.0) -> Array:
        return numbers if self.included.all() else np.where(self.included, numbers, otherwise)

    def inverse_variance_weights(self, tau2: Array) -> Array:
        """Return the weights of least variance when τ² is added to each result's variance."""
        fit = self.pool.fit(tau2)
        gain = fit.gain if self.components is None else self.axes[0] @ fit.gain
        return gain / gain.sum(axis=0)

    def weighted(self, weights: Array) -> Array:
        return dot(weights, self.only_included(self.x))

    def propagated(self, weights: Array) -> Array:
        """Return the variance of the weighted sum."""
        if self.components is None:
            return dot(weights, self.covariance_with(weights))
        return np.square(weights @ self.components).sum()

    def covariance_with(self, weights: Array) -> Array:
        """Return the covariance of each result with the weighted sum."""
        if self.components is None:
            return weights * self.only_included(self.variance)
        return self.covariance @ weights
