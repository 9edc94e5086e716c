"""Correlation coefficients between laboratories, as shared sources of error."""

from collections.abc import Hashable, Mapping, Sequence
from typing import TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from keycomp.stats.covariance import Array
from keycomp.stats.errors import NotEvaluable

Correlation: TypeAlias = Mapping[tuple[Hashable, Hashable], float] | pd.DataFrame | ArrayLike
_ROUNDING = 1e-12


def correlation_root(correlation: Correlation | None, labs: Sequence[Hashable]) -> Array | None:
    """Return a matrix L for which L·Lᵀ holds the coefficients, or None if all of them are 0."""
    if correlation is None:
        return None
    matrix = _matrix(correlation, list(labs))
    if not (np.abs(matrix) <= 1 + _ROUNDING).all():
        raise NotEvaluable("A correlation coefficient is not between −1 and 1.", "Correct it.")
    if not (np.allclose(matrix, matrix.T) and np.allclose(matrix.diagonal(), 1)):
        raise NotEvaluable(
            "The correlation matrix is not symmetric with ones on its diagonal.",
            "Give coefficients, not covariances, and the same for both orders of a pair.",
        )
    # Laboratories without correlations stay out of the decomposition, and so exactly independent.
    linked = np.flatnonzero(np.count_nonzero(matrix, axis=0) > 1)
    if not linked.size:
        return None
    block = np.ix_(linked, linked)
    variances, axes = np.linalg.eigh(matrix[block])
    if variances[0] < -_ROUNDING:
        raise NotEvaluable(
            "The correlation coefficients contradict each other.",
            "Give one for every pair of laboratories that share a source.",
        )
    root = np.eye(len(matrix))
    root[block] = axes * np.sqrt(np.where(variances > _ROUNDING, variances, 0.0))
    return root


def _matrix(correlation: Correlation, labs: list[Hashable]) -> Array:
    if isinstance(correlation, pd.DataFrame):
        correlation = correlation.stack().to_dict()
    if not isinstance(correlation, Mapping):
        matrix = np.asarray(correlation, dtype=float)
        if matrix.shape != (len(labs), len(labs)):
            raise ValueError(f"The correlation matrix must be {len(labs)} × {len(labs)}.")
        return matrix
    matrix = np.eye(len(labs))
    for (lab, other), coefficient in correlation.items():
        for name in (lab, other):
            if name not in labs:
                raise NotEvaluable(
                    f"A correlation names {name}, which has no result.",
                    f"Use the names {', '.join(map(str, labs))}.",
                )
        matrix[labs.index(lab), labs.index(other)] = coefficient
        if (other, lab) not in correlation:
            matrix[labs.index(other), labs.index(lab)] = coefficient
    return matrix
