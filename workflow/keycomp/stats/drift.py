"""Drift of a transfer standard: a straight line through the pilot's runs, and steps in them."""

import math
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
from scipy.special import fdtri

from keycomp.stats.covariance import Array
from keycomp.stats.errors import NotEvaluable
from keycomp.stats.loops import AGREEMENT_LEVEL, misfit


@dataclass(frozen=True)
class Line:
    """The line value + slope·(t − centre). Through two runs, its u, p and scatter are NaN."""

    centre: float
    value: float
    slope: float
    u_slope: float
    p: float
    scatter: float

    def __call__(self, times: Array) -> Array:
        return self.value + self.slope * (times - self.centre)


def fit_line(times: Array, values: Array) -> Line:
    """Fit a line by ordinary least squares, and test its slope by Student's t."""
    from statsmodels.regression.linear_model import OLS  # Importing it takes almost a second.

    if np.ptp(times) == 0:
        raise NotEvaluable("A line needs runs on two dates.", "Add a run on another date.")
    # Centring keeps the digits of a small drift in a large value.
    centre, value = float(times.mean()), float(values.mean())
    fit = OLS(values - value, np.vander(times - centre, 2, increasing=True)).fit()
    slope = float(fit.params[1])
    if len(times) == 2:
        return Line(centre, value, slope, np.nan, np.nan, np.nan)
    if np.abs(fit.resid).max() <= _rounding(values):
        # Residuals in the last bits are no scatter, and must not make a level line significant.
        if np.ptp(values) > _rounding(values):
            return Line(centre, value, slope, 0.0, 0.0, 0.0)
        return Line(centre, value, 0.0, 0.0, 1.0, 0.0)
    return Line(centre, value, slope, fit.bse[1], fit.pvalues[1], math.sqrt(fit.scale))


def lacks_fit(residuals: Array, group_means: Array) -> bool:
    """Tell whether groups of runs scatter about a line by more than the runs within a group.

    Each row of `group_means` holds the weights of one group's mean. The test is Fisher's at 1 %.
    """
    of_group = np.sign(group_means.T) @ (group_means @ residuals)
    between, within = len(group_means) - 2, len(residuals) - len(group_means)
    limit = fdtri(between, within, 1 - AGREEMENT_LEVEL)
    return bool(
        (of_group**2).sum() / between > limit * ((residuals - of_group) ** 2).sum() / within
    )


def slope_is_significant(times: Array, values: Array, least: float, level: float) -> bool:
    """Tell whether the line rises or falls by more than `least`, and passes Student's test."""
    rise = (line_weights(times, times.max()) - line_weights(times, times.min())) @ (
        values - values[0]
    )
    # Most standards move by less, and then no fit has to be made.
    return abs(rise) > least and fit_line(times, values).p < level


def has_changed(values: Array, u: Array, u_repeat: Array | None) -> bool:
    """Tell whether the runs of one laboratory differ by more than their uncertainties allow.

    The extreme runs are held against their whole u, with k = 2. The systematic part of u is the
    same in all runs, so a stated repeatability gives a sharper test: χ² about their mean, at 1 %.
    """
    if np.ptp(values) > 2 * np.hypot(u[values.argmin()], u[values.argmax()]):
        return True
    if u_repeat is None:
        return False
    variances = np.maximum(u_repeat, _rounding(values)) ** 2
    test = misfit(values, np.diag(variances), np.ones((len(values), 1)))
    return test is not None and not test.consistent


def line_weights(times: Array, at: float) -> Array:
    """Return each run's weight in the line's value at a time t.

    The weight of run k is 1/n + (t − t̄)(t_k − t̄)/Σ(t_k − t̄)².
    """
    centred = times - times.mean()
    return 1 / len(times) + (at - times.mean()) * centred / (centred @ centred)


def step_limits(values: Array, u: Array, u_random: Array) -> Array:
    """Return for each change between consecutive runs the size beyond which it is a step.

    A step is beyond the stated uncertainties (k = 2) and beyond what the median of the other
    changes lets normal scatter reach in 99 % of such series. Among four changes or more, it is
    enough to be five times the largest other one and beyond the repeatability (k = 3).
    """
    changes = np.abs(np.diff(values))
    quantile = NormalDist().inv_cdf
    reach = quantile(1 - 0.005 / len(changes)) / quantile(0.75)
    limits = np.empty(len(changes))
    for i in range(len(changes)):
        others = np.delete(changes, i)
        limits[i] = max(
            2 * np.hypot(u[i], u[i + 1]), reach * np.median(others) if len(others) else 0
        )
        if len(others) >= 3:
            repeatability = 3 * np.hypot(u_random[i], u_random[i + 1])
            limits[i] = min(limits[i], max(5 * others.max(), repeatability))
    return np.maximum(limits, _rounding(values))


def _rounding(values: Array) -> float:
    return 16 * float(np.spacing(np.abs(values).max()))
