"""Estimates that an outlier hardly moves. Results lie along the first axis."""

import numpy as np
from numpy.typing import NDArray

from keycomp.stats.covariance import Array
from keycomp.stats.pool import Mask, dot

MADE = 1.483
"""The factor from the median absolute deviation of a normal sample to its standard deviation."""
_CLIP = 1.5
_CLIPPED_TO_NORMAL = 1.134
_SETTLED = 1e-9
_MOST_STEPS = 20_000


def middle(count: NDArray[np.int_]) -> NDArray[np.int_]:
    """Return the two middle places of so many sorted numbers. They may be the same place."""
    return np.array([(count - 1) // 2, count // 2])


def median(x: Array, included: Mask) -> Array:
    return _middle_values(x, included).mean(axis=0)


def median_weights(x: Array, included: Mask) -> Array:
    """Give the middle result the weight 1, or each of two ½. Equal results share alike."""
    at_middle = included & (x == _middle_values(x, included)[:, None])
    return (at_middle / at_middle.sum(axis=1, keepdims=True)).mean(axis=0)


def made(x: Array, included: Mask) -> Array:
    """Return MADe = 1.483·median|x − median|."""
    return MADE * median(np.abs(x - median(x, included)), included)


def huber(x: Array, included: Mask, s: Array, negligible: float) -> tuple[Array, Array]:
    """Run Algorithm A from the median and `s`. Return the weights that give x*, and s*.

    Each step moves the results beyond x* ± 1.5·s* to those limits. Their mean is the next x*, and
    1.134 times their standard deviation the next s*. It also ends if s* becomes `negligible`.
    """
    count, start = included.sum(axis=0), median(x, included)
    x, centre = np.where(included, x - start, 0.0), np.zeros_like(start)
    for _ in range(_MOST_STEPS):
        moved = np.clip(x - centre, -_CLIP * s, _CLIP * s) * included
        shift = moved.sum(axis=0) / count
        residuals = (moved - shift) * included
        spread = _CLIPPED_TO_NORMAL * np.sqrt(dot(residuals, residuals) / np.maximum(count - 1, 1))
        change = np.maximum(np.abs(shift), np.abs(spread - s))
        centre, s = centre + shift, spread
        if np.all((change <= _SETTLED * s) | (s < negligible)):
            break
    weights = included / np.maximum(np.abs(x - centre), _CLIP * np.maximum(s, negligible))
    return weights / weights.sum(axis=0), s


def _middle_values(x: Array, included: Mask) -> Array:
    ordered = np.sort(np.where(included, x, np.inf), axis=0)
    return np.take_along_axis(ordered, middle(included.sum(axis=0)), axis=0)
