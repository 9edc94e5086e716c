"""Estimates that an outlier hardly moves. Results lie along the first axis."""

import numpy as np
from numpy.typing import NDArray

from keycomp.stats.covariance import Array
from keycomp.stats.pool import Mask


def middle(count: NDArray[np.int_]) -> NDArray[np.int_]:
    """The two places, which may be one, in the middle of that many sorted numbers."""
    return np.array([(count - 1) // 2, count // 2])


def median_weights(x: Array, included: Mask) -> Array:
    """1 for the middle result, or ½ for each of two. Equal results share alike."""
    at_middle = included & (x == _middle_values(x, included)[:, None])
    return (at_middle / at_middle.sum(axis=1, keepdims=True)).mean(axis=0)


def _middle_values(x: Array, included: Mask) -> Array:
    ordered = np.sort(np.where(included, x, np.inf), axis=0)
    return np.take_along_axis(ordered, middle(included.sum(axis=0)), axis=0)
