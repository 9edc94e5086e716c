"""Joining loops: one deviation for each laboratory, from those on several artefacts."""

from collections.abc import Hashable, Iterable, Sequence

import numpy as np

from keycomp.stats.covariance import Array, gls_weights

Pair = tuple[Hashable, Hashable]


def joining_weights(
    pairs: Sequence[Pair], covariance: Array, origin: Hashable
) -> dict[Hashable, Array]:
    """For each unknown, the weights on the observations that give it, less the origin.

    An observation is the first unknown of its pair less the second, plus an error. This is solved
    by generalised least squares; observations that have no error count equally.
    """
    unknowns = [name for name in dict.fromkeys(n for pair in pairs for n in pair) if name != origin]
    design = np.array([[(n == plus) - (n == minus) for n in unknowns] for plus, minus in pairs])
    if len(pairs) > len(unknowns):
        weights = gls_weights(covariance, design.astype(float))
    else:
        weights = np.linalg.inv(design.reshape(len(pairs), len(unknowns)))
    return {origin: np.zeros(len(pairs)), **dict(zip(unknowns, weights, strict=True))}


def tied_to(origin: Hashable, pairs: Iterable[Pair]) -> set[Hashable]:
    """The unknowns that a chain of observations ties to the origin."""
    tied, waiting = {origin}, [set(pair) for pair in pairs]
    while reached := [pair for pair in waiting if pair & tied]:
        waiting = [pair for pair in waiting if not pair & tied]
        tied = tied.union(*reached)
    return tied
