"""Reference value and degrees of equivalence from a hierarchical model's posterior."""

from functools import cached_property

import numpy as np

from keycomp.stats.claims import FEW, Against, Claims, One, Rows
from keycomp.stats.covariance import Array
from keycomp.stats.estimators import dersimonian_laird
from keycomp.stats.mixture import Mixture
from keycomp.stats.posterior import Effects, Grid, Posterior, gauss, laplace, prior_tau
from keycomp.stats.sample import Sample
from keycomp.stats.solution import Consensus, Differences, Options, Solution
from keycomp.stats.weighted_sum import WeightedSum

FEWEST = 3
"""With fewer results, μ has no finite variance."""
_NO_SPREAD = (
    "More than half the values are equal, so the prior of τ takes the median uncertainty "
    "as its median."
)


class Hierarchical(Solution):
    """The model at one point. It is fitted to the variances less what all results share."""

    effects: Effects

    def __init__(self, sample: Sample, options: Options) -> None:
        self.sample, self.options = sample, options
        self._u = np.sqrt(sample.own_variance)
        self._place = np.cumsum(sample.included) - 1
        self._grid = self._grid_for(self._u)
        self._posterior = self._grid.posterior()
        self._grids_for_claims: dict[int, Grid] = {}
        _, has_no_spread = prior_tau(self._grid.x, self._grid.u)
        self.notes = (_NO_SPREAD,) if has_no_spread else ()

    @cached_property
    def consensus(self) -> Consensus:
        sample, posterior = self.sample, self._posterior
        weights = _weights(sample, self._u, posterior)
        shared = sample.common + sample.floor + sample.remaining(weights)[0]
        value = sample.origin + sample.unit * posterior.mean
        low, high = value + sample.unit * np.array(posterior.with_error(shared).interval())
        u = sample.unit * np.sqrt(posterior.variance + shared)
        return Consensus(value, u, low, high, sample.unit * posterior.tau)

    @cached_property
    def differences(self) -> Differences:
        sample, posterior = self.sample, self._posterior
        weights = _weights(sample, self._u, posterior)
        figures = []
        for row, gain in enumerate(sample.remaining(weights)[1]):
            variance, shares = self._errors(row)
            claimed = posterior.with_error(variance, shares)
            with_tau = posterior.with_error(variance + self._grid.tau**2, shares)
            figures.append((*_uncertainties(claimed, gain), *_uncertainties(with_tau, gain)))
        d = sample.unit * (sample.x - posterior.mean)
        return Differences(weights, d, *(sample.unit * np.array(figures).T))

    def without_each(self) -> Against:
        """Fit the others with priors of their own, or by DerSimonian-Laird if they are only two."""
        figures = []
        for row, included in enumerate(self.sample.included):
            rest = self.sample.keeping(self.sample.included & (np.arange(len(self._u)) != row))
            if rest.count < FEWEST:
                two = WeightedSum(rest, dersimonian_laird).differences
                figures.append((two.d[row], two.u_d[row], two.U[row], two.weights))
                continue
            posterior = self._posterior_without(row) if included else self._posterior
            if posterior is None or not np.isclose(rest.floor, self.sample.floor):
                posterior = type(self)(rest, self.options)._posterior
            errors = rest.own_variance[row], 1.0
            figures.append(_difference(rest, np.sqrt(rest.own_variance), posterior, row, errors))
        return Against.of(figures)

    def of_result(self, row: int) -> One:
        return _difference(self.sample, self._u, self._posterior, row, self._errors(row))

    def with_claims(self, claims: Claims, rows: Rows, factors: Array) -> Against:
        """Evaluate each claim by computing only that result's likelihood anew."""
        sample, tried = self.sample, []
        added = claims.variance(rows, factors) - sample.variance[rows]
        for row, factor, more in zip(rows, factors, added, strict=True):
            if not claims.private[row] and len(sample.x) <= FEW:
                tried.append(self.again(claims.enlarged(row, factor)).of_result(row))
                continue
            u = self._u.copy()
            u[row] = np.sqrt(u[row] ** 2 + more)
            posterior = self._posterior
            errors: tuple = u[row] ** 2, 1.0
            if sample.included[row]:
                if row not in self._grids_for_claims:
                    self._grids_for_claims[row] = self._grid_for_claims(row)
                grid = self._grids_for_claims[row]
                posterior, errors = grid.with_claim(self._place[row], u[row])
            tried.append(_difference(sample, u, posterior, row, errors))
        return Against.of(tried)

    def _grid_for(self, u: Array) -> Grid:
        sample, rows = self.sample, self.sample.included
        dof = sample.degrees[rows]
        return Grid(sample.x[rows], u[rows], dof, self.effects, self.options.fineness)

    def _grid_for_claims(self, row: int) -> Grid:
        """Return a grid for this result's larger claims. A new one is needed if it dominates."""
        if self._posterior_without(row):
            return self._grid
        u = self._u.copy()
        u[row] = max(u[row], abs(self.sample.x[row] - np.median(self._grid.x)) / 2)
        return self._grid_for(u)

    def _posterior_without(self, row: int) -> Posterior | None:
        """Return the posterior of the others, or None if the present grid does not serve for it."""
        others = np.arange(len(self._grid.x)) != self._place[row]
        posterior = self._grid.posterior(others)
        return posterior if self._grid.serves(others, posterior) else None

    def _errors(self, row: int) -> tuple:
        """Return the values of σ² and their probabilities. A result that is left out has σ = u."""
        included = self.sample.included[row]
        return self._grid.errors(self._place[row]) if included else (self._u[row] ** 2, 1.0)


class GaussEffects(Hierarchical):
    effects = staticmethod(gauss)


class LaplaceEffects(Hierarchical):
    effects = staticmethod(laplace)


def _weights(sample: Sample, u: Array, posterior: Posterior) -> Array:
    """Return the weights 1/(u² + τ²) for budgets and correlations. They do not give the value."""
    precision = sample.only_included(1 / (u**2 + posterior.tau**2))
    return precision / precision.sum()


def _difference(sample: Sample, u: Array, posterior: Posterior, row: int, errors: tuple) -> One:
    weights = _weights(sample, u, posterior)
    u_d, U = _uncertainties(posterior.with_error(*errors), sample.remaining(weights)[1][row])
    d, u_d, U = sample.unit * np.array([sample.x[row] - posterior.mean, u_d, U])
    return d, u_d, U, weights


def _uncertainties(difference: Mixture, gain: float) -> tuple[float, float]:
    """Return u(d) and U. Correlations add `gain` to the variance, and U changes in proportion."""
    variance = max(difference.variance + gain, 0.0)
    return np.sqrt(variance), difference.half_width() * np.sqrt(variance / difference.variance)
