"""Normalised errors and what is concluded from them."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from keycomp.stats.covariance import Array

# Below this share of the largest U beside it, a number is taken for a rounded zero.
_ROUNDING = 1e-10


def normalised_error(d: ArrayLike, U: ArrayLike) -> Array:
    """Return En = d/U. It is 0 for a result that is its own reference, where d and U both vanish.

    Rounding is judged along the last axis, which should hold the results of one point.
    """
    d, U = np.broadcast_arrays(np.asarray(d, dtype=float), np.asarray(U, dtype=float))
    largest = np.fmax.reduce(U, axis=-1, keepdims=True, initial=0.0) if U.ndim else U
    vanishing = np.maximum(np.abs(d), U) <= _ROUNDING * largest
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(vanishing, 0.0, d / U)


def verdict(en: ArrayLike, pass_limit: float = 1.0, warning_limit: float = 1.2) -> NDArray[np.str_]:
    """Return `pass`, `warning` or `fail` for each En, and "" where there is none."""
    cases = [np.isnan(en), exceeds(en, warning_limit), exceeds(en, pass_limit)]
    return np.select(cases, ["", "fail", "warning"], default="pass")


def exceeds(en: ArrayLike, limit: float) -> NDArray[np.bool_]:
    """Return whether |En| is above the limit. That is false where there is no En."""
    # A result that lies on a limit must not cross it by the last bits of a division.
    return np.abs(np.asarray(en, dtype=float)) * (1 - _ROUNDING) > limit
