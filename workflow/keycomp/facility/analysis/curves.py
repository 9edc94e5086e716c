"""A meter's deviation as a polynomial in log10(Re/10⁶), with the error sources of its fit."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from keycomp.stats.covariance import Array, Results

REYNOLDS_SCALE = 1e6
# Repeats of one flow differ by less than this factor.
SAME_POINT = 1.03


def design(reynolds: ArrayLike, degree: int) -> Array:
    """Return the powers of log10(Re/10⁶), with a row for each Reynolds number."""
    log = np.log10(np.atleast_1d(reynolds) / REYNOLDS_SCALE)
    return np.vander(log, degree + 1, increasing=True)


def distinct_points(values: ArrayLike) -> int:
    """Count the different flows or Reynolds numbers. Repeats of one flow count once."""
    count, last = 0, 0.0
    for value in np.sort(values):
        if value > last * SAME_POINT:
            count, last = count + 1, value
    return count


@dataclass(frozen=True)
class CalibrationCurve:
    """A meter's deviation F(Re) in %, calibrated from the Reynolds number `low` to `high`."""

    parameters: Results
    low: float
    high: float
    chi2: float
    dof: int

    @classmethod
    def fit(cls, reynolds: Array, deviations: Results, degree: int) -> "CalibrationCurve":
        """Fit the curve by least squares with the weights 1/u².

        The parameters are weighted sums of the deviations and so keep all their error sources:
        the uncertainty comes from the inputs, not from the scatter about the curve. Weights from
        the full covariance would infer shared errors from the curve's assumed shape, and could
        move it away from all its points. Only χ² uses them, to have its known distribution.
        """
        # Importing statsmodels takes almost a second, so only a stage that fits does it.
        from statsmodels.regression.linear_model import GLS, WLS

        powers, u = design(reynolds, degree), deviations.u
        fit = WLS(deviations.values, powers, weights=u**-2).fit()
        parameters = deviations.weighted(fit.model.pinv_wexog / u)
        chi2 = float(GLS(deviations.values, powers, sigma=deviations.covariance).fit().ssr)
        return cls(parameters, reynolds.min(), reynolds.max(), chi2, len(reynolds) - degree - 1)

    @property
    def degree(self) -> int:
        return len(self.parameters) - 1

    def __call__(self, reynolds: float) -> float:
        log = math.log10(reynolds / REYNOLDS_SCALE)
        return sum(a * log**power for power, a in enumerate(self.parameters.values.tolist()))

    def at(self, reynolds: ArrayLike) -> Results:
        return self.parameters.weighted(design(reynolds, self.degree))

    def beyond(self, reynolds: float) -> float:
        """Return by how many % a Reynolds number lies outside the calibrated range; 0 inside."""
        return 100 * max(1 - reynolds / self.low, reynolds / self.high - 1, 0.0)
