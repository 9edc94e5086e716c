"""The cut-off mean, the robust estimates and the linear pool, by hand and by other routes."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from keycomp import evaluate
from keycomp.stats.covariance import Results, Source
from keycomp.stats.reference import reference_value


def test_the_cutoff_limits_a_weight_and_leaves_the_stated_uncertainty():
    # The cut-off is the mean of 1 and 3, so the weights are as 1/4 : 1/9 : 1/36.
    x, u, weights = [14, 0, 28, 99], np.array([1, 3, 6, 0.1]), np.array([9, 4, 1, 0]) / 14
    found = evaluate(x, u, included=[1, 1, 1, 0], method="cutoff-weighted-mean")
    variance = (81 + 144 + 36) / 14**2
    assert_allclose([found.value, found.u**2], [11, variance])
    assert_allclose(found.equivalence["weight"], weights)
    assert_allclose(found.U, 2 * np.sqrt((1 - 2 * weights) * u**2 + variance))


def test_the_transfer_standard_is_added_after_the_cutoff():
    u = np.hypot([1, 3, 6], 4)
    results = Results(np.zeros(3), np.diag(u), tuple(map(Source, "abc")))
    weights = reference_value(results, "cutoff-weighted-mean", u_standard=4.0).weights
    assert_allclose(weights * [4 + 16, 9 + 16, 36 + 16], weights[0] * 20)


def test_the_median_with_made_by_hand():
    found = evaluate([1, 2, 4, 7, 100], 0.5, method="median-made")
    u = 1.25 * 1.483 * 3 / np.sqrt(5)
    assert_allclose([found.value, found.u], [4, u])
    assert_allclose(found.U, 2 * np.hypot(0.5, u))


@pytest.mark.parametrize("seed", range(5))
def test_algorithm_a_ends_where_its_step_changes_nothing(seed):
    x = np.random.default_rng(seed).standard_t(1.5, 12)
    found = evaluate(x, 1.0, method="algorithm-a")
    s = found.u * np.sqrt(12) / 1.25
    moved = np.clip(x, found.value - 1.5 * s, found.value + 1.5 * s)
    assert (moved != x).any()
    assert_allclose([found.value, s], [moved.mean(), 1.134 * moved.std(ddof=1)], atol=1e-7)


@pytest.mark.parametrize("method", ["median-made", "algorithm-a"])
@pytest.mark.parametrize("equal", [3, 9])
def test_a_majority_of_equal_values_still_leaves_an_uncertainty(method, equal):
    x = [5.0] * equal + [5.4, 4.9]
    found = evaluate(x, 0.2, method=method)
    assert found.value == pytest.approx(5, abs=0.07)
    assert found.u > np.std(x) / np.sqrt(len(x))
    assert "standard deviation stands in" in found.notes[0]


def test_the_linear_pool_is_the_mixture_of_the_results():
    x, u = np.array([1.0, 2.5, 6.0]), np.array([0.5, 2.0, 1.0])
    draws = np.random.default_rng(1).normal(x, u, (200_000, 3))
    found = evaluate(x, u, method="linear-pool")
    assert_allclose([found.value, found.u], [draws.mean(), draws.std()], rtol=3e-3)
    assert_allclose(found.U, 2 * np.hypot(u, found.u))
