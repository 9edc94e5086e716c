"""Calibration curves: least-squares polynomials in log10 of a positive quantity."""

from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Polynomial
from numpy.typing import ArrayLike

from keycomp.stats.covariance import Array
from keycomp.stats.errors import NotEvaluable


@dataclass(frozen=True)
class FittedCurve:
    """A polynomial in log10(x), with what is needed for its uncertainty."""

    polynomial: Polynomial
    leverage: Array
    """How much each reading pulls on the curve. The leverages add up to degree + 1."""
    scatter: float
    """The standard deviation about the curve; NaN if it has as many terms as there are readings."""
    root: Array
    """L, where L·Lᵀ is the covariance of the coefficients for a scatter of 1."""

    def sensitivity(self, x: ArrayLike) -> Array:
        """Return the curve's error at each x, in independent parts, for a scatter of 1."""
        offset, slope = self.polynomial.mapparms()
        return np.vander(offset + slope * np.log10(x), len(self.root), increasing=True) @ self.root

    def __call__(self, x: ArrayLike) -> Array:
        return self.polynomial(np.log10(x))

    @property
    def coefficients(self) -> Array:
        """Return the a_j of Σ a_j·log10(x)^j, from a_0 upwards."""
        coefficients = self.polynomial.convert().coef
        return np.pad(coefficients, (0, len(self.polynomial) - len(coefficients)))


def fit_curve(x: ArrayLike, y: ArrayLike, degree: int) -> FittedCurve:
    """Fit y over log10(x) by ordinary least squares."""
    from statsmodels.regression.linear_model import OLS  # Importing it takes almost a second.

    require_points(x, degree)
    log = np.log10(np.asarray(x, dtype=float))
    # Powers of a logarithm near 6 are almost collinear, so fit on the interval from −1 to 1.
    centre, half = (log.max() + log.min()) / 2, np.ptp(log) / 2 or 1.0
    powers = np.vander((log - centre) / half, degree + 1, increasing=True)
    fit = OLS(np.asarray(y, dtype=float), powers).fit(method="qr")
    polynomial = Polynomial(fit.params, domain=[centre - half, centre + half])
    root = np.linalg.cholesky(fit.normalized_cov_params)
    scatter = np.sqrt(fit.scale) if fit.df_resid else np.nan
    return FittedCurve(polynomial, np.square(powers @ root).sum(axis=1), scatter, root)


def require_points(x: ArrayLike, degree: int) -> None:
    """Raise NotEvaluable if there are too few different x for a curve of this degree."""
    distinct = len(np.unique(np.log10(np.asarray(x, dtype=float))))
    if distinct <= degree:
        raise NotEvaluable(
            f"A curve of degree {degree} needs {degree + 1} different points, not {distinct}.",
            f"Lower the degree to {distinct - 1}, or add points.",
        )
