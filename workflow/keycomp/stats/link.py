"""The offset that carries results onto the reference value of an earlier comparison.

`earlier` holds the link laboratories' degrees of equivalence then, and `here` their results now.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc

from keycomp.stats.covariance import Array, Results, gls_weights


@dataclass(frozen=True)
class Offset:
    """Σ earlier_weights·earlier − Σ here_weights·here."""

    earlier_weights: Array
    here_weights: Array

    def of(self, earlier: Results, here: Results) -> Results:
        return earlier.weighted(self.earlier_weights) - here.weighted(self.here_weights)


def weighted_mean_offset(earlier: Results, here: Results) -> Offset:
    """The difference of two weighted means, each with its own weights."""
    return Offset(gls_weights(earlier.covariance)[0], gls_weights(here.covariance)[0])


def gls_offset(earlier: Results, here: Results) -> Offset:
    """The generalised least-squares mean of each link laboratory's own offset."""
    weights = gls_weights((earlier - here).covariance)[0]
    return Offset(weights, weights)


def agreement(offsets: Results) -> tuple[float, int, float]:
    """χ², its degrees of freedom and p, for the link laboratories having one offset."""
    dof = len(offsets) - 1
    if dof == 0:
        return np.nan, 0, np.nan
    # Contrasts with the first laboratory are free of what all of them share.
    contrasts = offsets[np.arange(1, dof + 1)] - offsets[[0]]
    chi2 = float(contrasts.values @ np.linalg.pinv(contrasts.covariance) @ contrasts.values)
    return chi2, dof, float(chdtrc(dof, chi2))


def lies_outside(offset: Offset, earlier: Results, here: Results) -> bool:
    """Whether the offset is no mean of the laboratories' own, by more than a tenth of its u."""
    own, found = (earlier - here).values, offset.of(earlier, here)
    beyond = max(own.min() - found.values[0], found.values[0] - own.max())
    return len(own) > 1 and bool(beyond > found.u[0] / 10)
