"""The hierarchical models, against plain quadrature, a sampler and NIST's printed results."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from scipy.optimize import brentq

from keycomp import evaluate
from keycomp.stats.errors import NotEvaluable
from keycomp.stats.posterior import laplace
from tests.studies import shared_file
from validation.grid_refinement import LIMIT, MODELS, moves, points

X, U = np.array([3.1, 4.0, 2.6, 3.5, 5.2]), np.array([0.3, 0.5, 0.2, 0.4, 0.6])
MADE = 1.4826 * 0.5


def test_gauss_against_one_integral_over_tau():
    """Given τ, μ is normal about the weighted mean."""
    tau = np.geomspace(1e-5, 1e4, 4000)
    v = 1 / (U[:, None] ** 2 + tau**2)
    total = v.sum(axis=0)
    mean = X @ v / total
    chi2 = (v * (X[:, None] - mean) ** 2).sum(axis=0)
    weights = np.sqrt(v.prod(axis=0) / total) * np.exp(-chi2 / 2) * tau / (MADE**2 + tau**2)
    weights /= weights.sum()
    value = weights @ mean

    def half_width(variance):
        error = stats.norm(mean - value, np.sqrt(1 / total + variance))
        return brentq(lambda half: weights @ (error.cdf(half) - error.cdf(-half)) - 0.95, 0, 50)

    found = evaluate(X, U, method="hierarchical-gauss")
    u = np.sqrt(weights @ ((mean - value) ** 2 + 1 / total))
    assert_allclose([found.value, found.u, found.tau], [value, u, weights @ tau], rtol=2e-3)
    assert_allclose(found.U, [half_width(u**2) for u in U], rtol=2e-3)
    assert_allclose(found.equivalence["U_tau"], [half_width(u**2 + tau**2) for u in U], rtol=2e-3)


@pytest.mark.parametrize(
    ("r", "sigma", "tau"),
    [(0, 1, 1), (3, 0.5, 2), (-8, 1, 0.7), (1, 2, 0.1), (9.5, 1, 1), (10.5, 1, 1), (-12, 0.2, 3)],
)
def test_the_laplace_density_is_the_convolution(r, sigma, tau):
    effect, error = stats.laplace(0, tau / np.sqrt(2)), stats.norm(0, sigma)
    shifts = np.linspace(-20, 20, 40_001)
    density = np.trapezoid(effect.pdf(shifts) * error.pdf(r - shifts), shifts)
    assert np.exp(laplace(r, sigma, tau)) == pytest.approx(density, rel=1e-4, abs=0)


@pytest.mark.parametrize("method", MODELS)
def test_degrees_of_freedom_against_importance_sampling(method):
    """The effects are drawn too, so this shares no formula with the grid."""
    generator, size, dof = np.random.default_rng(1), 400_000, np.array([3, 8, 4, 20, 6])
    tau = MADE * np.abs(generator.standard_cauchy(size))
    sigma = U * np.sqrt(dof / generator.chisquare(dof, (size, 5)))
    # A Laplace effect is a normal one whose variance is exponentially distributed.
    spread = generator.exponential(size=(size, 5)) if "laplace" in method else 1.0
    v = 1 / (sigma**2 + spread * tau[:, None] ** 2)
    mean, total = v @ X / v.sum(axis=1), v.sum(axis=1)
    chi2 = (v * (X - mean[:, None]) ** 2).sum(axis=1)
    # σ was drawn under the prior 1/σ.
    priors = (sigma / (np.median(U) ** 2 + sigma**2)).prod(axis=1)
    weights = priors * np.sqrt(v.prod(axis=1) / total) * np.exp(-chi2 / 2)
    weights /= weights.sum()
    value = weights @ mean
    errors = mean - value + generator.normal(0, np.sqrt(1 / total + sigma[:, 0] ** 2))
    half = np.quantile(np.abs(errors), 0.95, weights=weights, method="inverted_cdf")
    u = np.sqrt(weights @ ((mean - value) ** 2 + 1 / total))

    found = evaluate(X, U, dof=dof, method=method)
    assert found.value == pytest.approx(value, abs=0.01 * u)
    assert_allclose([found.u, found.tau, found.U[0]], [u, weights @ tau, half], rtol=0.01)


def test_cadmium_as_the_source_of_the_nist_decision_tree_notes_it():
    data = shared_file("cases/methods/laplace-cadmium/data.csv")
    found = evaluate(data, method="hierarchical-laplace")
    assert found.value == pytest.approx(0.09758, abs=0.02 * found.u)
    assert_allclose([found.u, found.tau], [0.001148, 0.004382], rtol=0.01)


@pytest.mark.parametrize("method", MODELS)
def test_a_finer_grid_moves_nothing(method):
    for name, x, u in points(5):
        if "outlier" in name:
            assert max(moves(method, x, u, np.inf).values()) < LIMIT, name


@pytest.mark.parametrize("method", [*MODELS, "linear-pool", "median-made", "algorithm-a"])
def test_a_covariance_of_all_pairs_only_adds_to_the_reference(method):
    covariance = np.diag(U**2) + 0.4**2
    u = np.sqrt(covariance.diagonal())
    for x, own, stated in ((X, U, u), (X, np.full(5, 0.3), np.full(5, 0.5))):
        correlation = (np.diag(own**2) + 0.4**2) / np.outer(stated, stated)
        found = evaluate(x, stated, correlation=correlation, method=method)
        alone = evaluate(x, own, method=method)
        assert_allclose([found.value, found.u], [alone.value, np.hypot(alone.u, 0.4)], rtol=1e-6)
        assert_allclose(found.U, alone.U, rtol=1e-6)
        assert not found.notes


@pytest.mark.parametrize("method", MODELS)
@pytest.mark.parametrize("outlier", [5.2, 5000])
def test_leaving_one_out_is_evaluating_the_others(method, outlier):
    x = np.append(X[:-1], outlier)
    found = evaluate(x, U, method=method).leave_one_out
    for row in range(5):
        others = evaluate(x, U, included=np.arange(5) != row, method=method)
        assert found["d"][row] == pytest.approx(others.d[row], abs=0.01 * others.u)
        assert found["U"][row] == pytest.approx(others.U[row], rel=0.01)


@pytest.mark.parametrize("method", MODELS)
def test_equal_values_take_the_median_uncertainty_for_the_prior_and_say_so(method):
    found = evaluate([7.0] * 4, 0.5, method=method)
    assert found.value == pytest.approx(7)
    assert 0.5 / 2 < found.u < 0.5
    assert "median uncertainty" in found.notes[0]


@pytest.mark.parametrize("method", [*MODELS, "decision-tree"])
def test_fewer_than_three_included_results_are_refused(method):
    with pytest.raises(NotEvaluable, match="at least 3 included results, and has 2"):
        evaluate(X[:3], U[:3], included=[True, True, False], method=method)


def test_the_grid_resolves_a_narrow_peak_far_from_the_highest():
    x, u = np.array([10.0, 0.0, 1.0]), np.array([0.01, 1.0, 1.5])
    assert max(moves("hierarchical-gauss", x, u, dof=1.0).values()) < LIMIT / 10
