"""The tests by which the NIST Decision Tree chooses a method."""

import numpy as np
from scipy.special import chdtrc

from keycomp.stats.covariance import Array
from keycomp.stats.methods import CONSISTENT, NORMAL, SYMMETRIC, tree_path
from keycomp.stats.reference import solve
from keycomp.stats.sample import Sample
from keycomp.stats.solution import Options, Solution, Tree

_MOST_ENUMERATED = 13
_DRAWS = 10_000
_EQUAL = 1e-9

_MEDIAN = (
    "The decision tree leads to a median. NIST’s tool weights it by the uncertainties; "
    "this one is unweighted."
)
_SKEWED = (
    "The results are skewed: they fail the test of symmetry. NIST’s tool would fit skew Student "
    "effects; Laplace effects are used in their place, which is not NIST’s model."
)


def decision_tree(sample: Sample, options: Options) -> Solution:
    """Solve by the chosen method, which stays chosen when a result is left out."""
    rows = sample.included
    tree, notes = choose(sample.x[rows], np.sqrt(sample.own_variance[rows]), options.seed)
    solution = solve(sample, tree.chosen, options)
    solution.tree, solution.notes = tree, notes + solution.notes
    return solution


def choose(x: Array, u: Array, seed: int) -> tuple[Tree, tuple[str, ...]]:
    p = p_consistent(x, u), p_symmetric(x, u, seed), p_normal(x, u)
    consistent, symmetric, normal = p[0] >= CONSISTENT, p[1] >= SYMMETRIC, p[2] >= NORMAL
    path = ", ".join(tree_path(*p))
    if consistent:
        chosen, notes = ("dersimonian-laird", ()) if normal else ("median", (_MEDIAN,))
        return Tree(chosen, *p, path), notes
    if symmetric:
        chosen = "hierarchical-gauss" if normal else "hierarchical-laplace"
        return Tree(chosen, *p, path), ()
    return Tree("hierarchical-laplace", *p, path), (_SKEWED,)


def p_consistent(x: Array, u: Array) -> float:
    """Return the p of χ² about the weighted mean."""
    residuals = (x - np.average(x, weights=u**-2)) / u
    return float(chdtrc(len(x) - 1, np.square(residuals).sum()))


def p_symmetric(x: Array, u: Array, seed: int) -> float:
    """Return the p of Miao, Gel and Gastwirth's T, among the ways to flip the signs of x − mean.

    All ways are tried for few results, and 10 000 random ones for many.
    """
    count, centred = len(x), np.sort(x - x.mean())
    if np.ptp(x) <= _EQUAL * u.min():
        return 1.0
    if count <= _MOST_ENUMERATED:
        flipped = np.arange(2**count)[:, None] >> np.arange(count) & 1
    else:
        flipped = np.random.default_rng(seed).integers(2, size=(_DRAWS, count))
    return float(np.mean(_skew((1 - 2 * flipped) * centred) >= _skew(centred) - _EQUAL))


def p_normal(x: Array, u: Array) -> float:
    """Return the p of Shapiro and Wilk's test on (x − median)/u. Equal values count as normal."""
    # Imported late: it takes a second, which no other method need spend.
    from scipy.stats import shapiro

    z = np.sort((x - np.median(x)) / u)
    return 1.0 if np.ptp(z) <= _EQUAL else float(shapiro(z).pvalue)


def _skew(x: Array) -> Array:
    """Return T = |mean − median| / mean|x − median|, along the last axis."""
    residuals = x - np.median(x, axis=-1, keepdims=True)
    spread = np.abs(residuals).mean(axis=-1)
    equal = spread <= _EQUAL * np.abs(x).max()
    return np.abs(residuals.mean(axis=-1)) / np.where(equal, np.inf, spread)
