"""Repeatability and reproducibility at one point, and Mandel's h and k (ISO 5725-2).

Laboratory i gives the mean of n_i readings, whose squared residuals sum to `squares` on ν_i
degrees of freedom: n_i − 1, or fewer if the readings were taken under several conditions.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import betaincinv

from keycomp.stats.covariance import Array

FEWEST_LABS = 3
"""The analysis needs this many laboratories that give repeats."""


@dataclass(frozen=True)
class Precision:
    """The one-way analysis of variance. A spread up to `negligible` is taken for rounding."""

    means: Array
    counts: Array
    squares: Array
    dof: Array
    negligible: float = 0.0

    @property
    def s_r(self) -> float:
        """Return s_r. Its square is Σν_i·s_i²/Σν_i, the mean square within laboratories."""
        return float(np.sqrt(self.squares.sum() / self.dof.sum()))

    @property
    def n_bar(self) -> float:
        """Return n̄ = (N − Σn²/N)/(p − 1), which is n where the counts are equal."""
        total = self.counts.sum()
        return float((total - np.square(self.counts).sum() / total) / (len(self.counts) - 1))

    @property
    def s_L(self) -> float:
        """Return s_L. Its square is (mean square between − s_r²)/n̄, or 0 if that is negative."""
        residuals = self.means - np.average(self.means, weights=self.counts)
        between = (self.counts * residuals**2).sum() / (len(self.means) - 1)
        s_L = float(np.sqrt(max(between - self.s_r**2, 0.0) / self.n_bar))
        return s_L if s_L > self.negligible else 0.0

    @property
    def s_R(self) -> float:
        """Return s_R = √(s_r² + s_L²)."""
        return float(np.hypot(self.s_r, self.s_L))

    @property
    def s(self) -> Array:
        """Return each laboratory's standard deviation, or NaN if it has no repeats."""
        return np.sqrt(self.squares / self._dof_or_nan)

    @property
    def h(self) -> Array:
        """Return h = (mean − mean of all means)/(their standard deviation), or NaN if all agree."""
        spread = self.means.std(ddof=1)
        return (self.means - self.means.mean()) / (spread if spread > self.negligible else np.nan)

    @property
    def k(self) -> Array:
        """Return k = s_i/s_r, or NaN if no readings differ."""
        return self.s / (self.s_r if self.s_r > self.negligible else np.nan)

    def h_limit(self, significance: float) -> float:
        """Return the critical |h|, from p·h²/(p − 1)² being Beta(1/2, (p − 2)/2)."""
        p = len(self.means)
        return float((p - 1) * np.sqrt(betaincinv(0.5, (p - 2) / 2, 1 - significance) / p))

    def k_limits(self, significance: float) -> Array:
        """Return each critical k, from k²·ν_i/ν being Beta(ν_i/2, (ν − ν_i)/2)."""
        own, total = self._dof_or_nan, self.dof.sum()
        return np.sqrt(betaincinv(own / 2, (total - own) / 2, 1 - significance) * total / own)

    @property
    def _dof_or_nan(self) -> Array:
        return np.where(self.dof > 0, self.dof, np.nan)
