"""The consistent subsets and the τ of the other results, against plain enumeration."""

from itertools import combinations

import numpy as np
import pytest
from pytest import approx
from scipy.stats import chi2

from keycomp.stats import others
from keycomp.stats.covariance import Results, Source
from keycomp.stats.others import Others


def drawn(seed, count, correlated):
    random = np.random.default_rng(seed)
    u = random.uniform(0.5, 2, count)
    shared = random.uniform(-2, 2, (count, 2)) * correlated
    sources = tuple(Source(str(n)) for n in range(count + 2))
    included = np.arange(count) >= seed % 2
    return Results(
        random.normal(0, (3 + 2 * correlated) * u), np.hstack([np.diag(u), shared]), sources
    ), included


def fit(results, rows):
    """Return the weights and χ² of a subset."""
    rows = list(rows)
    q = np.linalg.inv(results[rows].covariance)
    weights = np.zeros(len(results))
    weights[rows] = q.sum(axis=0) / q.sum()
    residuals = results.values[rows] - weights @ results.values
    return weights, residuals @ q @ residuals


def largest(results, rows):
    for size in range(len(rows), 1, -1):
        limit = chi2.ppf(0.95, size - 1)
        if found := [s for s in combinations(rows, size) if fit(results, s)[1] <= limit]:
            return found
    return [(row,) for row in rows]


def distance(results, row, weights):
    d = results[[row]] - results.weighted(weights)
    return abs(d.values[0]) / d.u[0]


@pytest.mark.parametrize("correlated", [0, 1])
@pytest.mark.parametrize("seed", range(15))
def test_the_subsets_are_those_of_enumeration(seed, correlated):
    results, included = drawn(seed, 3 + seed % 5, correlated)
    found, rows = Others(results, included), np.flatnonzero(included).tolist()
    of_all = largest(results, rows)
    assert set(np.flatnonzero(found.subsets.outliers)) == set(rows).difference(*of_all)
    for row in range(len(results)):
        rest = [other for other in rows if other != row]
        assert found.disagree[row] == (largest(results, rest) != [tuple(rest)])
        own = [distance(results, row, fit(results, s)[0]) for s in largest(results, rest)]
        less = filter(None, ([other for other in s if other != row] for s in of_all))
        both = [distance(results, row, fit(results, s)[0]) for s in less]
        both += own if len(largest(results, rest)[0]) > 1 else []
        sizes = [distance(results, row, weights[row]) for weights in found.subsets[:3]]
        assert sizes == approx([min(both), max(both), min(own)])


@pytest.mark.parametrize("seed", range(4))
def test_the_short_search_among_many_results_finds_the_largest_size(seed, monkeypatch):
    results, included = drawn(seed, 10, 0)
    exact = Others(results, included).subsets
    monkeypatch.setattr(others, "_ALL_TRIED", 1)
    short = Others(results, included).subsets
    sizes = [(found.nearest_of_others > 0).sum(axis=1).tolist() for found in (exact, short)]
    assert sizes[0] == sizes[1]


def test_tau_of_the_others_by_hand():
    results = Results(np.array([9.0, -2, 0, 2]), np.eye(4), tuple(map(Source, "ABCD")))
    # The last three have χ² = 8 on two degrees of freedom, and Σv − Σv²/Σv = 2.
    assert Others(results, np.ones(4, bool)).tau[0] == approx(np.sqrt(3))
