"""Drift of a transfer standard: a straight line through the pilot's runs, and steps in them."""

import math
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
from scipy.special import stdtr

from keycomp.stats.covariance import Array
from keycomp.stats.errors import NotEvaluable


@dataclass(frozen=True)
class Line:
    """value + slope·(t − centre). With two runs nothing measures the scatter: u and p are NaN."""

    centre: float
    value: float
    slope: float
    u_slope: float
    p: float
    scatter: float

    def __call__(self, times: Array) -> Array:
        return self.value + self.slope * (times - self.centre)


def fit_line(times: Array, values: Array) -> Line:
    """Ordinary least squares, with Student's test of the slope."""
    if np.ptp(times) == 0:
        raise NotEvaluable("A line needs runs on two dates.", "Add a run on another date.")
    centre, value = float(times.mean()), float(values.mean())
    t, y, dof = times - centre, values - value, len(times) - 2
    slope = float(t @ y / (t @ t))
    if dof == 0:
        return Line(centre, value, slope, np.nan, np.nan, np.nan)
    residuals = y - slope * t
    if np.abs(residuals).max() <= _rounding(values):
        drifts = np.ptp(values) > _rounding(values)
        return Line(centre, value, slope * drifts, 0.0, 0.0 if drifts else 1.0, 0.0)
    scatter = math.sqrt(residuals @ residuals / dof)
    u_slope = scatter / math.sqrt(t @ t)
    return Line(centre, value, slope, u_slope, 2 * stdtr(dof, -abs(slope) / u_slope), scatter)


def line_weights(times: Array, at: float) -> Array:
    """The weight of each run in the line's value at a time: 1/n + (t − t̄)(t_k − t̄)/Σ(t_k − t̄)²."""
    centred = times - times.mean()
    return 1 / len(times) + (at - times.mean()) * centred / (centred @ centred)


def step_limits(values: Array, u: Array, u_random: Array) -> Array:
    """For each change between consecutive runs, the size beyond which it is a step.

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
