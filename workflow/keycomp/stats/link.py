"""The offset that carries results onto the reference value of an earlier comparison.

`earlier` holds the link laboratories' degrees of equivalence then, and `here` their results now.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import chdtrc

from keycomp.stats.covariance import Array, Results, gls_weights


def weight_in_reference(u: Array, u_lab: Array, u_ref: ArrayLike) -> Array:
    """Return the weight that each laboratory had in the earlier reference value.

    Its degree of equivalence had u² = (1 − 2w)·u_lab² + u_ref², so that

        w = (u_lab² + u_ref² − u²) / (2·u_lab²)
    """
    return (u_lab**2 + np.square(u_ref) - u**2) / (2 * u_lab**2)


def own_uncertainty(u: Array, u_lab: Array, u_ref: ArrayLike) -> Array:
    """Return u_lab, and where it is NaN, √(u² + u_ref²), as for a result in a weighted mean."""
    return np.where(np.isnan(u_lab), np.hypot(u, u_ref), u_lab)


def rest_variance(weights: Array, u_lab: Array, u_ref: float) -> float:
    """Return the variance that all but the link laboratories gave to the earlier reference value.

    u²(ε_rest) = u_ref² − Σ w²·u_lab²
    """
    return float(u_ref**2 - np.square(weights * u_lab).sum())


def earlier_errors(own: Results, weights: Array, rest: Results) -> Results:
    """Return the errors of the earlier degrees of equivalence, from each laboratory's own error ε.

    error of e_i = ε_i − Σ_j w_j·ε_j − ε_rest
    """
    return own - own.weighted(weights) - rest


@dataclass(frozen=True)
class Offset:
    """The weights of an offset, which is Σ earlier_weights·earlier − Σ here_weights·here."""

    earlier_weights: Array
    here_weights: Array

    def of(self, earlier: Results, here: Results) -> Results:
        return earlier.weighted(self.earlier_weights) - here.weighted(self.here_weights)


def weighted_mean_offset(earlier: Results, here: Results) -> Offset:
    """Return the weights of two separate weighted means, whose difference is the offset."""
    return Offset(gls_weights(earlier.covariance)[0], gls_weights(here.covariance)[0])


def gls_offset(earlier: Results, here: Results) -> Offset:
    """Return the weights of the generalised least-squares mean of the laboratories' offsets."""
    weights = gls_weights((earlier - here).covariance)[0]
    return Offset(weights, weights)


def agreement(offsets: Results) -> tuple[float, int, float]:
    """Test whether the link laboratories have one offset. Return χ², its dof and p."""
    dof = len(offsets) - 1
    if dof == 0:
        return np.nan, 0, np.nan
    # Contrasts with the first laboratory are free of what all of them share.
    contrasts = offsets[np.arange(1, dof + 1)] - offsets[[0]]
    # With a correlation of 1, a contrast can have no uncertainty at all. Any difference is then a
    # disagreement, which a pseudo-inverse would overlook.
    variances, directions = np.linalg.eigh(contrasts.covariance)
    floor = max(1e-14 * offsets.variance.max(), 1e-22 * np.square(offsets.values).max()) or 1.0
    chi2 = float((np.square(contrasts.values @ directions) / np.fmax(variances, floor)).sum())
    return chi2, dof, float(chdtrc(dof, chi2))


def lies_outside(offset: Offset, earlier: Results, here: Results) -> bool:
    """Tell whether the offset lies beyond those of all laboratories, by over a tenth of its u."""
    own, found = (earlier - here).values, offset.of(earlier, here)
    beyond = max(own.min() - found.values[0], found.values[0] - own.max())
    return len(own) > 1 and bool(beyond > found.u[0] / 10)


def linear_shares(abscissa: Array, target: float) -> Array:
    """Return the weights that interpolate linearly to `target` between its two neighbours.

    All are 0 where the target lies outside. Entries at the same place count equally.
    """
    at = np.isclose(abscissa, target, rtol=1e-9, atol=0)
    if at.any():
        return at / at.sum()
    below, above = abscissa[abscissa < target], abscissa[abscissa > target]
    if not (below.size and above.size):
        return np.zeros(len(abscissa))
    low, high = below.max(), above.min()
    share, at_low, at_high = (target - low) / (high - low), abscissa == low, abscissa == high
    return (1 - share) * at_low / at_low.sum() + share * at_high / at_high.sum()
