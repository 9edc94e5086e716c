"""Joining loops: one deviation for each laboratory, from its results on several artefacts."""

from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc

from keycomp.stats.covariance import Array, gls_weights

Pair = tuple[Hashable, Hashable]
"""The two unknowns of an observation, which is the first of them less the second."""

AGREEMENT_LEVEL = 0.01
"""The level at which whatever was measured twice is tested, before it is averaged."""


class Misfit(NamedTuple):
    """A χ² test of observations against their model."""

    chi2: float
    dof: int
    p: float
    consistent: bool


def joining_weights(
    pairs: Sequence[Pair], covariance: Array, origin: Hashable
) -> dict[Hashable, Array]:
    """Return the weights on the observations that give each unknown, less the origin.

    The solution is by generalised least squares. Observations that have no error count equally.
    """
    unknowns = [name for name in _unknowns(pairs) if name != origin]
    design = design_matrix(pairs, unknowns)
    is_exact = len(pairs) == len(unknowns)
    weights = np.linalg.inv(design) if is_exact else gls_weights(covariance, design)
    return {origin: np.zeros(len(pairs)), **dict(zip(unknowns, weights, strict=True))}


def box_weights(pairs: Sequence[Pair], bracketed: bool) -> dict[Hashable, Array]:
    """Return the weights that give each laboratory's mean over the artefacts of one box.

    Each pair names the laboratory and the artefact of one result. The model is
    result = laboratory + artefact, with equal weights, and the mean is that of the fitted values.
    If the box is `bracketed`, one more laboratory has the result 0 on every artefact.
    """
    labs, artefacts = (list(dict.fromkeys(names)) for names in zip(*pairs, strict=True))
    if len(pairs) == len(labs) * len(artefacts):
        own = np.array([lab for lab, _ in pairs], dtype=object)
        return {lab: (own == lab) / len(artefacts) for lab in labs}
    at_home = [(None, artefact) for artefact in artefacts] if bracketed else []
    solution = np.linalg.pinv(design_matrix([*pairs, *at_home], [*labs, None, *artefacts]))
    level = solution[len(labs) + 1 :].mean(axis=0)
    return {lab: (solution[row] - level)[: len(pairs)] for row, lab in enumerate(labs)}


def misfit(values: Array, covariance: Array, design: Array) -> Misfit | None:
    """Test values = design·β + error by χ² = min (values − design·β)ᵀV⁻¹(values − design·β).

    Return None if the model has as many unknowns as there are values.
    """
    dof = len(values) - int(np.linalg.matrix_rank(design))
    if not dof or not np.diag(covariance).all():
        return None
    root = np.linalg.cholesky(covariance)
    # Taking a first fit off keeps the digits of large values with small uncertainties.
    values = values - design @ np.linalg.lstsq(design, values)[0]
    whitened, columns = np.linalg.solve(root, values), np.linalg.solve(root, design)
    residuals = whitened - columns @ np.linalg.lstsq(columns, whitened)[0]
    chi2 = float(residuals @ residuals)
    p = float(chdtrc(dof, chi2))
    return Misfit(chi2, dof, p, p >= AGREEMENT_LEVEL)


def design_matrix(pairs: Sequence[Pair], unknowns: Sequence[Hashable] | None = None) -> Array:
    """Return a row for each pair, with 1 for its first unknown and −1 for its second."""
    unknowns = _unknowns(pairs) if unknowns is None else unknowns
    column = {name: index for index, name in enumerate(unknowns)}
    design = np.zeros((len(pairs), len(unknowns)))
    for row, pair in enumerate(pairs):
        for name, sign in zip(pair, (1, -1), strict=True):
            if name in column:
                design[row, column[name]] += sign
    return design


def tied_to(origin: Hashable, pairs: Iterable[Pair]) -> set[Hashable]:
    """Return the unknowns that a chain of observations ties to the origin."""
    tied, waiting = {origin}, [set(pair) for pair in pairs]
    while reached := [pair for pair in waiting if pair & tied]:
        waiting = [pair for pair in waiting if not pair & tied]
        tied = tied.union(*reached)
    return tied


def _unknowns(pairs: Sequence[Pair]) -> list[Hashable]:
    return list(dict.fromkeys(name for pair in pairs for name in pair))
