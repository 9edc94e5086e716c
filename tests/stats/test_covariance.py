"""The covariance core against GTC, which propagates uncertain numbers by other means."""

import GTC
import numpy as np
import pytest
from numpy.testing import assert_allclose
from statsmodels.regression.linear_model import GLS

from keycomp.stats.covariance import Results, Source, gls_weights, stack

SOURCES = [Source(kind, owner) for kind in ("systematic", "random") for owner in "ABCD"]


@pytest.fixture(params=range(10))
def generator(request):
    return np.random.default_rng(request.param)


@pytest.fixture
def inputs():
    return {source: GTC.ureal(0, 1) for source in SOURCES}


def both_ways(generator, inputs, count):
    """The same results for us and for GTC, each on three sources in an order of its own."""
    rows = [
        (generator.normal(), {SOURCES[s]: generator.normal() for s in generator.permutation(8)[:3]})
        for _ in range(count)
    ]
    theirs = [value + sum(c * inputs[s] for s, c in terms.items()) for value, terms in rows]
    return Results.of(rows), theirs


def assert_agree(ours, theirs):
    covariance = [[GTC.get_covariance(a, b) for b in theirs] for a in theirs]
    assert_allclose(ours.values, [x.x for x in theirs], atol=1e-12)
    assert_allclose(ours.u, [x.u for x in theirs], atol=1e-12)
    assert_allclose(ours.covariance, covariance, atol=1e-12)


def test_sums_differences_and_means(generator, inputs):
    (a, a_gtc), (b, b_gtc) = both_ways(generator, inputs, 4), both_ways(generator, inputs, 4)
    assert_agree(a + b, [x + y for x, y in zip(a_gtc, b_gtc, strict=True)])
    assert_agree(a - b.mean(), [x - sum(b_gtc) / 4 for x in a_gtc])
    assert_agree(stack([a[[2, 0]], -b]), [a_gtc[2], a_gtc[0], *(-y for y in b_gtc)])


def test_weighted_sums_and_their_budgets(generator, inputs):
    ours, theirs = both_ways(generator, inputs, 5)
    weights = generator.normal(size=(3, 5))
    sums = [sum(w * x for w, x in zip(row, theirs, strict=True)) for row in weights.tolist()]
    assert_agree(ours.weighted(weights), sums)
    budget = ours.weighted(weights).budget(0, lambda source: source.owner)
    for owner in "ABCD":
        shares = [GTC.component(sums[0], inputs[s]) ** 2 for s in SOURCES if s.owner == owner]
        assert budget.get(owner, 0) == pytest.approx(sum(shares))
        part = ours.weighted(weights).only(lambda source, owner=owner: source.owner == owner)
        assert part.variance[0] == pytest.approx(sum(shares))


def test_decoupled_results_add_in_quadrature(generator, inputs):
    ours, theirs = both_ways(generator, inputs, 4)
    assert_agree(ours.decoupled("step"), [GTC.ureal(x.x, x.u) for x in theirs])


@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
def test_gls_weights_against_statsmodels(generator, unit):
    root, design = generator.normal(size=(6, 9)), generator.normal(size=(6, 2))
    x, covariance = generator.normal(size=6), root @ root.T
    expected = GLS(x, design, sigma=covariance).fit().params
    assert_allclose(gls_weights(covariance * unit**2, design) @ x, expected)


def test_a_result_without_uncertainty_takes_all_the_weight():
    assert_allclose(gls_weights(np.diag([1.0, 0.0, 4.0])), [[0, 1, 0]], atol=1e-12)


def test_effective_degrees_of_freedom_are_those_worked_by_hand():
    a, again, b, c = Source("u", "A"), Source("s", "A"), Source("u", "B"), Source("u", "C")
    results = Results.of([(0, {a: 0.6, again: 0.8, b: 2, c: 1}), (0, {c: 1}), (0, {})])
    found = results.effective_dof(lambda source: source.owner, {"A": 2, "B": 8, "C": np.nan})
    assert list(found) == pytest.approx([6**2 / (1 / 2 + 16 / 8), np.inf, np.inf])
