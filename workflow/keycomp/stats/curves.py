"""Calibration curves: least-squares polynomials in log10 of a positive quantity."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Polynomial
from numpy.typing import ArrayLike

from keycomp.stats.covariance import Array
from keycomp.stats.errors import NotEvaluable


@dataclass(frozen=True)
class FittedCurve:
    """A curve, and how much each reading pulls on it. The leverages add up to degree + 1."""

    polynomial: Polynomial
    leverage: Array
    scatter: float
    """Of the readings about the curve; NaN if they are no more than its terms."""
    factor: Array
    """R of the QR decomposition of the design matrix."""

    def sensitivity(self, x: ArrayLike) -> Array:
        """The curve's error at each x, in independent parts, for a scatter of 1."""
        offset, slope = self.polynomial.mapparms()
        powers = np.vander(offset + slope * np.log10(x), len(self.factor), increasing=True)
        return np.linalg.solve(self.factor.T, powers.T).T

    def __call__(self, x: ArrayLike) -> Array:
        return self.polynomial(np.log10(x))

    @property
    def coefficients(self) -> Array:
        """a_0, a_1, … of Σ a_j·log10(x)^j."""
        coefficients = self.polynomial.convert().coef
        return np.pad(coefficients, (0, len(self.polynomial) - len(coefficients)))


def fit_curve(x: ArrayLike, y: ArrayLike, degree: int) -> FittedCurve:
    """The unweighted fit of y over log10(x)."""
    log = np.log10(np.asarray(x, dtype=float))
    distinct = len(np.unique(log))
    if distinct <= degree:
        raise NotEvaluable(
            f"A curve of degree {degree} needs {degree + 1} different points, not {distinct}.",
            f"Lower the degree to {distinct - 1}, or add points.",
        )
    # Powers of a logarithm near 6 are almost collinear, so fit on the interval from −1 to 1.
    centre, half = (log.max() + log.min()) / 2, np.ptp(log) / 2 or 1.0
    q, r = np.linalg.qr(np.vander((log - centre) / half, degree + 1, increasing=True))
    coefficients = np.linalg.solve(r, q.T @ np.asarray(y, dtype=float))
    polynomial = Polynomial(coefficients, domain=[centre - half, centre + half])
    residuals, dof = np.asarray(y, dtype=float) - polynomial(log), len(log) - degree - 1
    scatter = np.sqrt(residuals @ residuals / dof) if dof else np.nan
    return FittedCurve(polynomial, np.square(q).sum(axis=1), scatter, r)
