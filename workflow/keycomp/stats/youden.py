"""Grubbs's split of the scatter of two meters in series into facility and meters.

Both meters see the facility's error and each adds its own: r_k = e + e_k. So
s²(facility) = cov(r_1, r_2) and s²(meter k) = var(r_k) − cov(r_1, r_2).
"""

from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import chdtri

from keycomp.stats.covariance import Array
from keycomp.stats.errors import NotEvaluable

Intervals = Literal["wishart", "published"]

DRAWS = 50_000
MIN_DOF = 2
TAILS = np.array([0.025, 0.975])
# A variance below this share of the whole scatter is rounding error.
_ROUNDING = 1e-12


class Component(NamedTuple):
    """A reproducibility U = 2s with its 95 % limits. If it is not resolved, U and `low` are 0."""

    U: float
    low: float
    high: float
    resolved: bool


class Split(NamedTuple):
    """The components of the scatter. `meters` is that of each meter if both are taken as equal."""

    facility: Component
    first: Component
    second: Component
    meters: Component


def split_scatter(
    first: ArrayLike,
    second: ArrayLike,
    dof: float,
    intervals: Intervals = "wishart",
    *,
    seed: int = 1,
    draws: int = DRAWS,
) -> Split:
    """Split paired residuals. `dof` is the number of pairs less the parameters of one curve."""
    residuals = np.array([first, second], dtype=float)
    pairs = residuals.shape[1]
    if dof < MIN_DOF:
        raise NotEvaluable(
            f"The scatter of two meters needs {MIN_DOF} degrees of freedom, "
            f"and {pairs} paired readings leave {dof:g} after the fit.",
            "Add another run of both meters.",
        )
    scatter = residuals @ residuals.T
    rounding = _ROUNDING * np.trace(scatter) / dof
    variances = _components(scatter / dof)
    drawn = _components(_inverse_wishart(scatter, dof, seed, draws))
    lows, highs = np.quantile(drawn, TAILS, axis=1)
    highs = np.where(highs > rounding, highs, _ceilings(scatter, dof))

    def component(variance: float, low: float, high: float) -> Component:
        if variance <= rounding:
            return Component(0.0, 0.0, _expanded(high), resolved=False)
        U = _expanded(variance)
        if intervals == "published":
            return Component(U, *published_limits(U, pairs), resolved=True)
        return Component(U, _expanded(low), _expanded(high), resolved=True)

    return Split(*map(component, variances, lows, highs))


def published_limits(U: float, pairs: int) -> tuple[float, float]:
    """Return the χ² limits of EURAMET.M.FF-K5a, Table 3.4, which take U as observed by itself."""
    low, high = U * np.sqrt(pairs / chdtri(pairs, TAILS))
    return float(low), float(high)


def _expanded(variance: float) -> float:
    return 2 * float(np.sqrt(max(variance, 0.0)))


def _components(covariance: Array) -> Array:
    """Return the variances in the order of `Split`, from one covariance matrix or a stack."""
    common = covariance[..., 0, 1]
    first, second = covariance[..., 0, 0] - common, covariance[..., 1, 1] - common
    return np.array([common, first, second, (first + second) / 2])


def _inverse_wishart(scatter: Array, dof: float, seed: int, draws: int) -> Array:
    """Draw covariance matrices S^½·W⁻¹·S^½, with W by Bartlett's method. S may be singular."""
    random = np.random.default_rng(seed)
    a, c = np.sqrt(random.chisquare([[dof], [dof - 1]], (2, draws)))
    b = random.standard_normal(draws)
    # W = L·Lᵀ with L = [[a, 0], [b, c]].
    inverse_l = np.array([[1 / a, np.zeros(draws)], [-b / (a * c), 1 / c]])
    values, vectors = np.linalg.eigh(scatter)
    root = vectors * np.sqrt(values.clip(0)) @ vectors.T
    factor = np.einsum("ijn,jk->ikn", inverse_l, root)
    return np.einsum("ijn,ikn->njk", factor, factor)


def _ceilings(scatter: Array, dof: float) -> Array:
    """Return upper limits for the components whose whole interval is negative.

    A component cannot exceed a variance that it is part of: that of r_1, r_2 or r_1 − r_2.
    """
    first, second = np.diag(scatter)
    difference = first + second - 2 * scatter[0, 1]
    wholes = [min(first, second), min(first, difference), min(second, difference), difference / 2]
    return np.array(wholes) / chdtri(dof, TAILS[1])
