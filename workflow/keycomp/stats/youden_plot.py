"""Youden's plot between laboratories: two results of each, centred on the medians."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from keycomp.stats.covariance import Array

MIN_RESULTS = 3
# The radius that holds 95 % of a circular normal distribution, in standard deviations.
CIRCLE = float(np.sqrt(-2 * np.log(0.05)))
_ROUNDING = 1e-12


@dataclass(frozen=True)
class YoudenPlot:
    """Pairs less their medians, and their standard deviations between and within laboratories."""

    centred: Array
    between: float
    within: float
    dof: int

    @property
    def radius(self) -> float:
        """Return the radius of the circle that holds 95 % of the pairs if no laboratory
        has a bias.
        """
        return CIRCLE * self.within

    @property
    def outside(self) -> NDArray[np.bool_]:
        return np.hypot(*self.centred.T) > self.radius


def youden_plot(pairs: ArrayLike, groups: ArrayLike) -> YoudenPlot:
    """Make the plot from a row of two results for each laboratory. Each group has its medians.

    The variance across the 45° line is s²(within), and along it s²(within) + 2·s²(between).
    A negative s²(between) is given as 0.
    """
    results, groups = np.asarray(pairs, dtype=float), np.asarray(groups)
    names = np.unique(groups)
    centred, residuals = np.empty_like(results), np.empty_like(results)
    for name in names:
        rows = groups == name
        centred[rows] = results[rows] - np.median(results[rows], axis=0)
        residuals[rows] = centred[rows] - centred[rows].mean(axis=0)
    dof = len(results) - len(names)
    first, second = residuals.T
    spreads = np.sqrt([max(first @ second, 0.0) / dof, np.square(first - second).sum() / (2 * dof)])
    between, within = np.where(spreads > _ROUNDING * np.abs(results).max(), spreads, 0.0)
    return YoudenPlot(centred, float(between), float(within), dof)
