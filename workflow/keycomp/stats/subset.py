"""The largest subset of results that passes the χ² test."""

from dataclasses import dataclass

import numpy as np

from keycomp.stats.claims import FEW, Against, Claims, Rows
from keycomp.stats.covariance import Array
from keycomp.stats.errors import NotEvaluable
from keycomp.stats.estimators import weighted_mean
from keycomp.stats.pool import Mask, chi2_limit
from keycomp.stats.sample import Sample
from keycomp.stats.solution import Options, Solution
from keycomp.stats.subset_correlated import search_correlated
from keycomp.stats.weighted_sum import WeightedSum

MOST_TIES = 100
_FEWEST_STEPS = 1000
# Trial means are taken in blocks of about this many numbers, so that memory stays bounded.
_BLOCK = 200_000

Subset = tuple[int, ...]


@dataclass(frozen=True)
class Choice:
    """The chosen subset, and others of its size that pass too, by rising χ²."""

    included: Mask
    ties: tuple[Subset, ...] = ()
    notes: tuple[str, ...] = ()


class ConsistentSubset(WeightedSum):
    """The solution whose reference value is the weighted mean of the chosen subset."""

    def __init__(self, sample: Sample, options: Options) -> None:
        choice = largest_consistent_subset(sample, max(options.draws // 2, _FEWEST_STEPS))
        super().__init__(sample.keeping(choice.included), weighted_mean)
        self.options, self.ties, self.notes = options, choice.ties, choice.notes

    def again(self, sample: Sample) -> Solution:
        return ConsistentSubset(sample, self.options)

    def with_claims(self, claims: Claims, rows: Rows, factors: Array) -> Against:
        """Search again, as a larger claim can change the subset. Among many results, hold it."""
        if len(self.sample.x) <= FEW:
            return Solution.with_claims(self, claims, rows, factors)
        held = WeightedSum(self.sample, weighted_mean)
        return held.with_claims(claims.keeping(self.sample.included), rows, factors)


def largest_consistent_subset(sample: Sample, steps: int) -> Choice:
    """Choose among the included results. `steps` limits the search if they are correlated."""
    if sample.count == 1 or sample.pool.fixed.chi2 <= chi2_limit(sample.count):
        return Choice(sample.included)
    rows = np.flatnonzero(sample.included)
    rows = rows[np.lexsort((sample.variance[rows], sample.x[rows]))]
    if sample.components is None:
        passing, complete = _search(sample.x[rows], sample.variance[rows]), True
    else:
        passing, complete = search_correlated(sample, rows, steps)
    if not passing:
        raise NotEvaluable(
            "No two results agree within their uncertainties, so there is no consistent subset.",
            "Check the uncertainties, or choose a method that allows for scatter, "
            "such as mandel-paule.",
        )
    # Of equal χ² the lowest values win, so neither rounding nor the order of rows decides.
    least = min(passing.values()) + 1e-5
    ranked = sorted(passing, key=lambda subset: (max(passing[subset], least), subset))
    best, *ties = (tuple(sorted(rows[list(s)].tolist())) for s in ranked[: MOST_TIES + 1])
    included = np.zeros_like(sample.included)
    included[list(best)] = True
    return Choice(included, tuple(ties), _notes(len(passing) - 1, complete))


def _notes(ties: int, complete: bool) -> tuple[str, ...]:
    notes = ["The uncertainty of the reference value ignores that the subset was selected."]
    if ties:
        count = f"More than {MOST_TIES}" if ties > MOST_TIES else str(ties)
        others = "One other subset" if ties == 1 else f"{count} other subsets"
        notes.append(f"{others} of this size would pass too; the one of smallest χ² is used.")
    if not complete:
        notes.append(
            "The search among correlated results reached its limit: "
            "this subset is consistent, but a larger or better one may exist."
        )
    return tuple(notes)


def _search(x: Array, variance: Array) -> dict[Subset, float]:
    """Return the largest passing subsets of independent results, with their χ².

    The best subset of any size holds the results nearest to its own mean m, by |x − m|/u. That
    order changes only where two such lines cross, so one m between each pair of neighbouring
    crossings gives every candidate as a prefix.
    """
    u = np.sqrt(variance)
    means = trial_means(x, u)
    limits = np.concatenate([[-1.0], chi2_limit(np.arange(2, len(x) + 1))])
    size = 2
    best: dict[Subset, float] = {}
    for block in np.array_split(means, 1 + len(means) * len(x) // _BLOCK):
        order = np.argsort(np.abs(x - block[:, None]) / u, axis=1, kind="stable")
        # Measured from the nearest result, the sums stay small beside a gross outlier.
        offsets, v = x[order] - x[order[:, :1]], 1 / variance[order]
        moments = v * offsets
        chi2 = (moments * offsets).cumsum(1) - np.square(moments.cumsum(1)) / v.cumsum(1)
        passes = chi2 <= limits
        largest = np.flatnonzero(passes.any(axis=0)).max(initial=0) + 1
        if largest > size:
            size, best = int(largest), {}
        found = passes[:, size - 1]
        members = np.sort(order[found, :size], axis=1)
        best.update(zip(map(tuple, members.tolist()), chi2[found, size - 1].tolist(), strict=True))
    return _with_ties(best, x, variance)


def trial_means(x: Array, u: Array) -> Array:
    """Return one m between each two neighbouring crossings of |x − m|/u. `x` must be sorted."""
    first, second = np.triu_indices(len(x), 1)
    reach = (x[second] - x[first]) * u[first]
    unequal = u[first] != u[second]
    between = x[first] + reach / (u[first] + u[second])
    beyond = x[first][unequal] + reach[unequal] / (u[first] - u[second])[unequal]
    edges = np.unique(np.clip(np.concatenate([between, beyond, x[[0, -1]]]), x[0], x[-1]))
    return (edges[1:] + edges[:-1]) / 2


def _with_ties(passing: dict[Subset, float], x: Array, variance: Array) -> dict[Subset, float]:
    """Add the passing subsets that are no prefix.

    From any of them, exchanges of one result that each lower χ² lead to a prefix. So exchanges
    from the prefixes reach them all.
    """
    v, waiting = 1 / variance, list(passing)
    while waiting and len(passing) <= MOST_TIES + 1:
        inside = np.array(waiting.pop())
        outside = np.delete(np.arange(len(x)), inside)
        offsets = x - np.average(x[inside], weights=v[inside])
        terms = np.array([v, v * offsets, v * offsets**2])
        staying = terms[:, inside] @ (1 - np.eye(len(inside)))
        total, first, second = staying[:, :, None] + terms[:, None, outside]
        chi2 = second - first**2 / total
        for leaves, joins in np.argwhere(chi2 <= chi2_limit(len(inside))):
            subset = tuple(sorted([*np.delete(inside, leaves).tolist(), int(outside[joins])]))
            if subset not in passing:
                passing[subset] = float(chi2[leaves, joins])
                waiting.append(subset)
    return passing
