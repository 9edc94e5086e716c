"""The largest consistent subset of correlated results, by branch and bound.

With χ² = xᵀPx and g = Px, leaving out the results T lowers χ² by g_Tᵀ(P_TT)⁻¹g_T. The search
takes the result that lowers it most and tries both to leave it out and to keep it. It gives up a
branch when no choice of the results still to go can bring χ² under the limit.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from keycomp.stats.covariance import Array
from keycomp.stats.pool import chi2_limit
from keycomp.stats.sample import Sample


class _SearchBranch(NamedTuple):
    """The results left out so far, those still undecided, and P and g for the latter."""

    dropped: tuple[int, ...]
    free: NDArray[np.int_]
    p: Array
    g: Array
    chi2: float


def search_correlated(
    sample: Sample, rows: NDArray[np.int_], steps: int
) -> tuple[dict[tuple[int, ...], float], bool]:
    """Return the largest passing subsets with their χ², and whether the search was complete.

    A subset is given by its places in `rows`.

    Once `steps` are spent, each further size gets only a short search around the greedy choice.
    """
    fit, axes = sample.pool.fixed, sample.axes[0][rows]
    p = axes @ fit.chi2_matrix @ axes.T
    count = len(rows)
    root = _SearchBranch((), np.arange(count), p, p @ sample.x[rows], float(fit.chi2))
    passing: dict[tuple[int, ...], float] = {}
    complete = True
    for size in range(count - 1, 1, -1):
        limit = float(chi2_limit(size))
        steps = max(steps, 2 * count)
        branches = [root]
        while branches and steps:
            steps -= 1
            branch = branches.pop()
            to_go = count - size - len(branch.dropped)
            if to_go == 1:
                for dropped, chi2 in _last_choices(branch, limit):
                    passing[tuple(row for row in range(count) if row not in dropped)] = chi2
            elif len(branch.free) >= to_go and branch.chi2 - _most_gain(branch, to_go) <= limit:
                branches.extend(_split(branch))
        complete = complete and not branches
        if passing:
            break
    return passing, complete


def _last_choices(branch: _SearchBranch, limit: float) -> Iterator[tuple[tuple[int, ...], float]]:
    chi2 = branch.chi2 - np.square(branch.g) / branch.p.diagonal()
    for place in np.flatnonzero(chi2 <= limit):
        yield (*branch.dropped, int(branch.free[place])), float(chi2[place])


def _most_gain(branch: _SearchBranch, to_go: int) -> float:
    """Return a bound on what leaving out `to_go` free results takes from χ².

    By Gershgorin's theorem P_TT is at least its diagonal less the other entries of each row.
    """
    others = np.abs(branch.p)
    np.fill_diagonal(others, 0.0)
    others.sort(axis=1)
    margins = branch.p.diagonal() - others[:, 1 - to_go :].sum(axis=1)
    if margins.min() <= 0:
        return np.inf
    return np.sort(np.square(branch.g) / margins)[-to_go:].sum()


def _split(branch: _SearchBranch) -> tuple[_SearchBranch, _SearchBranch]:
    """Return two branches: one keeps the most discrepant free result, and one leaves it out."""
    gains = np.square(branch.g) / branch.p.diagonal()
    worst = gains.argmax()
    rest = np.arange(len(gains)) != worst
    kept = _SearchBranch(
        branch.dropped, branch.free[rest], branch.p[rest][:, rest], branch.g[rest], branch.chi2
    )
    column = branch.p[worst, rest]
    slopes = column / branch.p[worst, worst]
    dropped = _SearchBranch(
        (*branch.dropped, int(branch.free[worst])),
        kept.free,
        kept.p - slopes[:, None] * column,
        kept.g - slopes * branch.g[worst],
        branch.chi2 - gains[worst],
    )
    return kept, dropped
