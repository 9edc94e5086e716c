"""The parametric bootstrap of the DerSimonian-Laird mean, after the NIST Consensus Builder."""

from dataclasses import replace

import numpy as np
from scipy.special import ndtri

from keycomp.stats import estimators
from keycomp.stats.claims import FEW, Against, Claims, Rows
from keycomp.stats.covariance import Array
from keycomp.stats.dark_uncertainty import dersimonian_laird
from keycomp.stats.pool import Pool
from keycomp.stats.sample import Sample
from keycomp.stats.sampling import COVERAGE, Sampler
from keycomp.stats.solution import Consensus, Differences, Options, Solution
from keycomp.stats.weighted_sum import WeightedSum

_DOF_UNUSED = (
    "The results are correlated, so the bootstrap holds their uncertainties fixed "
    "and does not use their degrees of freedom."
)


class Bootstrap(WeightedSum):
    """The bootstrapped solution at one point. Its leave-one-out differences are in closed form."""

    def __init__(self, sample: Sample, options: Options) -> None:
        super().__init__(sample, estimators.dersimonian_laird)
        self.options = options
        self.consensus, self.differences = _bootstrapped(self, options)

    def again(self, sample: Sample) -> Solution:
        return Bootstrap(sample, self.options)

    def with_claims(self, claims: Claims, rows: Rows, factors: Array) -> Against:
        """Among many results nothing is drawn again: U² grows as under the weighted mean."""
        if len(self.sample.x) <= FEW:
            return Solution.with_claims(self, claims, rows, factors)
        closed = WeightedSum(self.sample, self.estimator).with_claims(claims, rows, factors)
        fixed = WeightedSum(self.sample, estimators.weighted_mean)
        gain = fixed.with_claims(claims, rows, factors).u ** 2 - fixed.differences.u_d[rows] ** 2
        each, k = self.differences, ndtri((1 + COVERAGE) / 2)
        u, U = np.sqrt(each.u_d[rows] ** 2 + gain), np.sqrt(each.U[rows] ** 2 + k**2 * gain)
        return closed._replace(u=u, U=U)


def _bootstrapped(closed: Solution, options: Options) -> tuple[Consensus, Differences]:
    """Return the figures at one point, with their uncertainties taken from `draws` refits.

    u_ref and U with τ come from results drawn with τ. U without τ comes from the same random
    numbers with τ = 0, that is, from results that are as good as their laboratories claim.
    """
    sample, centre, each = closed.sample, closed.consensus, closed.differences
    dof = sample.degrees
    sampler = Sampler(sample, options.seed, options.draws, dof)
    normal = sampler.normal()
    pool = sample.pool.widened()
    has_dof = np.isfinite(dof[sample.included]).any()
    if has_dof and sample.components is None:
        pool = replace(pool, variance=pool.variance * sampler.variance_ratios(dof))

    def refit(errors: Array) -> Array:
        y = errors if sample.components is None else sample.axes[0].T @ errors
        replicates = replace(pool, y=y)
        return replicates.fit(dersimonian_laird(replicates)).mean

    claimed = sampler.errors(normal)
    claimed -= refit(claimed)
    u_d, U = sampler.standard(claimed), sampler.expanded(claimed)
    del claimed  # its memory serves the second round
    dark = sampler.errors(normal, _draw_tau2(sample.pool, sampler))
    means = refit(dark)
    # As in the Consensus Builder, a result that is left out takes τ as estimated, not as drawn.
    if not sample.included.all():
        estimated = sampler.errors(normal, dersimonian_laird(sample.pool))
        dark = np.where(sample.included[:, None], dark, estimated)
    u, low, high = sampler.reference(centre.value, means)
    notes = {_DOF_UNUSED: np.array(has_dof and sample.components is not None)}
    dark -= means
    return (
        replace(centre, u=u, low=low, high=high, notes=notes),
        replace(each, u_d=u_d, U=U, u_tau=sampler.standard(dark), U_tau=sampler.expanded(dark)),
    )


def _draw_tau2(pool: Pool, sampler: Sampler) -> Array:
    """Draw τ² from a gamma distribution that has the mean and variance of Cochran's Q.

    With P the matrix of χ² = xᵀPx, E(Q) = ν + τ²·tr P and var(Q) = 2ν + 4τ²·tr P + 2τ⁴·tr P².
    Both are taken at the estimate of τ² before it is cut off at 0, so that E(Q) is the Q seen.
    """
    fit = pool.fixed
    tau2 = (fit.chi2 - pool.dof) / fit.trace
    variance = 2 * pool.dof + 4 * tau2 * fit.trace + 2 * tau2**2 * np.square(fit.chi2_matrix).sum()
    if min(fit.chi2, variance) <= 0:
        return np.zeros(sampler.draws)
    q = sampler.generator.gamma(fit.chi2**2 / variance, variance / fit.chi2, sampler.draws)
    return np.maximum(q - pool.dof, 0.0) / fit.trace
