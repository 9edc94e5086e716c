"""The methods in closed form, against hand calculations, statsmodels and plain matrix algebra."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import brentq, minimize_scalar
from scipy.stats import chi2
from statsmodels.stats.meta_analysis import combine_effects

from keycomp import evaluate
from keycomp.stats.covariance import Results, Source
from keycomp.stats.errors import NotEvaluable
from keycomp.stats.methods import method_named
from keycomp.stats.reference import METHODS, reference_value

OF_ANY_COUNT = [name for name in METHODS if method_named(name).fewest == 1]
WITH_TAU = ["dersimonian-laird", "mandel-paule", "reml"]


def results(values, components):
    components = np.asarray(components, dtype=float)
    components = np.diag(components) if components.ndim == 1 else components
    sources = tuple(Source(str(n)) for n in range(components.shape[1]))
    return Results(np.array(values, dtype=float), components, sources)


def scattered(seed, count=7):
    generator = np.random.default_rng(seed)
    return generator.normal(10, 3, count), generator.uniform(0.3, 1.5, count)


def with_shared_sources(seed):
    x, u = scattered(seed)
    return results(x, np.hstack([np.diag(u), np.random.default_rng(seed).normal(0, 0.5, (7, 2))]))


def gls(covariance):
    """The weights, their mean's variance, and the matrix P of χ² = xᵀPx."""
    inverse = np.linalg.inv(covariance)
    sums = inverse.sum(axis=0)
    return sums / sums.sum(), 1 / sums.sum(), inverse - np.outer(sums, sums) / sums.sum()


def mandel_paule(x, covariance):
    return brentq(lambda t: x @ gls(covariance + t * np.eye(7))[2] @ x - 6, 0, 99)


def restricted_deviance(tau2, x, covariance):
    total = covariance + tau2 * np.eye(len(x))
    _, variance, p = gls(total)
    return np.linalg.slogdet(total)[1] - np.log(variance) + x @ p @ x


def test_weighted_mean_by_hand():
    found = reference_value(results([10, 11, 14], [0.3, 0.4, 0.7]), "weighted-mean", [1, 1, 0])
    assert (found.value, found.u) == pytest.approx((10.36, 0.24))
    assert_allclose(found.weights, [0.64, 0.36, 0])
    assert_allclose(found.d, [-0.36, 0.64, 3.64])
    assert_allclose(found.U, [0.36, 0.64, 1.48])
    assert (found.chi2, found.dof, found.birge) == pytest.approx((4, 1, 2))
    assert found.p == pytest.approx(0.0455, abs=5e-5)
    assert_allclose(found.d_loo, [-1, 1, 3.64])
    assert_allclose(found.U_loo, [1, 1, 1.48])
    assert (found.low, found.high) == pytest.approx((9.88, 10.84))
    assert (found.tau, found.U_tau, found.notes) == (None, None, ())


def test_mean_by_hand():
    found = reference_value(results([1, 2, 3, 6], [1, 1, 2, 2]), "mean")
    assert (found.value, found.u**2) == pytest.approx((3, 14 / 3 / 4))
    assert_allclose(found.u_d**2, np.array([1, 1, 4, 4]) / 2 + 14 / 12)


@pytest.mark.parametrize("method", WITH_TAU)
def test_equal_uncertainties_make_tau_the_excess_scatter(method):
    found = reference_value(results([1, 2, 3, 6], [1, 1, 1, 1]), method)
    assert (found.value, found.tau**2, found.u**2) == pytest.approx((3, 14 / 3 - 1, 14 / 12))
    assert_allclose(found.U, 2 * np.sqrt(1 / 2 + 14 / 12))
    assert_allclose(found.U_tau, 2 * np.sqrt(14 / 3 * 3 / 4))


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(
    ("method", "theirs"), [("dersimonian-laird", "dl"), ("mandel-paule", "pm")]
)
def test_against_statsmodels(method, theirs, seed):
    x, u = scattered(seed)
    fit = combine_effects(x, u**2, theirs)
    found = reference_value(results(x, u), method)
    assert fit.tau2 > 0
    assert_allclose(
        [found.value, found.u, found.tau**2, found.chi2, found.p],
        [fit.mean_effect_re, fit.sd_eff_w_re, fit.tau2, fit.q, fit.test_homogeneity().pvalue],
        rtol=1e-5,  # statsmodels stops when χ² is within 1e-5 of its target
    )
    assert_allclose(found.u_d**2, (1 - 2 * fit.weights_rel_re) * u**2 + fit.var_eff_w_re, rtol=1e-5)
    fixed = reference_value(results(x, u), "weighted-mean")
    assert_allclose([fixed.value, fixed.u], [fit.mean_effect_fe, fit.sd_eff_w_fe])


@pytest.mark.parametrize("seed", range(5))
def test_power_moderated_mean_follows_its_formulas(seed):
    x, u = scattered(seed)
    total = u**2 + mandel_paule(x, np.diag(u**2))
    alpha = 2 - 3 / 7
    s = np.sqrt(7 * max(x.var(ddof=1) / 7, 1 / (1 / total).sum()))
    g = total ** (-alpha / 2) * s ** (alpha - 2)
    found = reference_value(results(x, u), "power-moderated-mean")
    assert_allclose([found.value, found.u**2], [g @ x / g.sum(), 1 / g.sum()])
    assert_allclose(found.u_d**2, (1 - 2 * g / g.sum()) * u**2 + 1 / g.sum())


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("method", ["weighted-mean", *WITH_TAU])
def test_correlated_results_against_matrix_algebra(method, seed):
    given = with_shared_sources(seed)
    x, covariance, identity = given.values, given.covariance, np.eye(7)
    p = gls(covariance)[2]
    tau2 = {
        "weighted-mean": 0,
        "dersimonian-laird": (x @ p @ x - 6) / np.trace(p),
        "mandel-paule": mandel_paule(x, covariance),
        "reml": minimize_scalar(
            restricted_deviance, bounds=(0, 99), args=(x, covariance), options={"xatol": 1e-9}
        ).x,
    }[method]
    weights, variance, _ = gls(covariance + tau2 * identity)
    found = reference_value(given, method)
    assert_allclose([found.value, found.u**2], [weights @ x, variance], rtol=1e-6)
    assert_allclose([(found.tau or 0) ** 2, found.p], [tau2, chi2.sf(x @ p @ x, 6)], rtol=1e-6)
    contrasts = identity - weights
    expected = np.diag(contrasts @ (covariance + tau2 * identity) @ contrasts.T)
    assert_allclose(found.U_tau if tau2 else found.U, 2 * np.sqrt(expected), rtol=1e-6)
    assert bool(found.notes) == (weights.min() < 0)


@pytest.mark.parametrize("method", ["mean", "median", "power-moderated-mean"])
def test_methods_that_cannot_weigh_correlations_say_so(method):
    x, u = scattered(1)
    components = np.diag(u)
    components[1, :2] = u[1] * np.array([0.6, 0.8])
    plain, found = (reference_value(results(x, c), method, draws=500) for c in (u, components))
    assert plain.notes == ()
    assert "cannot take correlations" in found.notes[0]
    assert found.u_d[0] != pytest.approx(plain.u_d[0], rel=1e-3)


@pytest.mark.parametrize("method", ["weighted-mean", "mean", "power-moderated-mean", *WITH_TAU])
def test_leaving_one_out_is_evaluating_the_others(method):
    given = with_shared_sources(1)
    found = reference_value(given, method)
    for row in range(7):
        others = reference_value(given[np.arange(7) != row], method, leave_one_out=False)
        covariance = np.delete(given.covariance[row], row) @ others.weights
        variance = given.variance[row] - 2 * covariance + others.u**2
        assert found.d_loo[row] == pytest.approx(given.values[row] - others.value)
        assert found.U_loo[row] == pytest.approx(2 * np.sqrt(variance))


def test_mean_of_correlated_results_has_unbiased_variances():
    given = results(np.zeros(4), np.hstack([np.eye(4), [[2], [2], [2], [0]]]))
    draws = np.random.default_rng(1).standard_normal((4000, 5)) @ given.components.T
    # u_ref² and u²(d) are s²/n plus a constant, so one evaluation gives them for every draw.
    found = reference_value(results(draws[0], given.components), "mean")
    scatter = draws.var(axis=1, ddof=1) / 4
    to_mean = scatter.mean() - scatter[0]
    assert found.u**2 + to_mean == pytest.approx(given.mean().variance[0], rel=0.02)
    assert_allclose(found.u_d**2 + to_mean, (given - given.mean()).variance, rtol=0.02)


def test_reml_finds_the_higher_of_two_peaks():
    x, u = np.array([0.0, 0.001, 6.0, -6.0]), np.array([0.01, 0.01, 1.0, 1.0])
    grid = np.geomspace(1e-6, 1e3, 600)
    deviance = np.array([restricted_deviance(t, x, np.diag(u**2)) for t in grid])
    assert deviance[1] > deviance[0], "τ = 0 is a peak too"
    found = reference_value(results(x, u), "reml")
    assert found.tau**2 == pytest.approx(grid[deviance.argmin()], rel=0.03)


@pytest.mark.parametrize(
    ("x", "u"),
    [
        ([0, 0.1, 1000], [1e-3, 1e-3, 100]),
        ([0, 1e-3, 5, -7], [1e-6, 1e-6, 1, 1]),
        ([0, 1e6], [1e-3, 1]),
        scattered(4),  # at a tight tolerance statsmodels steps past this root, and returns 0
    ],
)
def test_mandel_paule_reaches_its_root(x, u):
    found = reference_value(results(x, u), "mandel-paule")
    squares = found.d**2 / (np.square(u) + found.tau**2)
    assert squares.sum() == pytest.approx(len(x) - 1, rel=1e-10)


@pytest.mark.parametrize("method", [*WITH_TAU, "power-moderated-mean"])
def test_tau_is_never_negative(method):
    x, u = np.array([1.0, 1.1, 0.9]), np.array([1.0, 2.0, 1.5])
    assert reference_value(results(x, u), method).tau == 0


@pytest.mark.parametrize("method", OF_ANY_COUNT)
def test_one_result_is_its_own_reference(method):
    found = reference_value(results([5, 6], [0.3, 0.4]), method, [True, False])
    assert (found.value, found.u) == pytest.approx((5, 0.3))
    assert_allclose(found.U, [0, 1], atol=1e-12)
    assert (found.chi2, found.dof, found.p, found.tau, found.U_tau) == (None,) * 5
    assert np.isnan(found.d_loo[0])
    assert "Only one result" in found.notes[0]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("count", [2, 5])
def test_equal_values(method, count):
    count = max(count, method_named(method).fewest)
    result = evaluate([0.1] * count, np.linspace(1, 2, count), method=method, draws=500)
    assert result.value == pytest.approx(0.1, abs=1e-14)
    assert_allclose(result.equivalence["En"], 0, atol=1e-14)
    from_scatter = method in ("mean", "median-made", "algorithm-a")
    assert (result.u == 0) == from_scatter == any("no uncertainty" in n for n in result.notes)


@pytest.mark.parametrize("method", METHODS)
def test_a_pilot_without_an_uncertainty_of_its_own(method):
    """Deviations from a pilot, whose own is exactly 0, still give the same degrees."""
    x, u = [1.0, 1.4, 0.1, 2.0], [0.3, 0.5, 0.4, 0.6]
    given = results(x, u)
    found = reference_value(given - given[[0]], method, draws=500)
    expected = reference_value(given, method, draws=500)
    assert found.chi2 == pytest.approx(expected.chi2)
    assert np.isfinite(found.U).all()
    if method == "mean":
        assert_allclose(found.U, expected.U)


def test_full_correlation_of_unequal_results_extrapolates_and_says_so():
    found = reference_value(results([1, 2], [[0.3], [0.7]]), "weighted-mean")
    assert (found.value, found.u) == pytest.approx((0.25, 0))
    assert "no uncertainty" in found.notes[0]
    assert "negative weight" in found.notes[1]


@pytest.mark.parametrize("method", OF_ANY_COUNT)
def test_a_lone_result_keeps_a_tiny_uncertainty(method):
    assert reference_value(results([5e-9], [3e-12]), method).u == pytest.approx(3e-12, abs=0)


def test_a_source_that_cancels_up_to_rounding_is_no_correlation():
    components = np.eye(3)
    components[1:, 0] = 0.1 + 0.2 - 0.3
    assert reference_value(results([1, 2, 4], components), "mean").notes == ()


def test_what_cannot_be_evaluated_is_refused():
    with pytest.raises(NotEvaluable, match="No result is included"):
        reference_value(results([1, 2], [1, 1]), "mean", [False, False])
    with pytest.raises(NotEvaluable, match="not a finite number"):
        reference_value(results([1, np.nan], [1, 1]), "mean")
    with pytest.raises(NotEvaluable, match="fully correlated"):
        reference_value(results([1, 2, 3], [[1, 0], [1, 0], [0, 1]]), "weighted-mean")
    with pytest.raises(NotEvaluable, match="fully correlated"):
        reference_value(results([1, 2], [[1], [1]]), "weighted-mean")
    with pytest.raises(ValueError, match=r"Use one of: .*mandel-paule"):
        reference_value(results([1, 2], [1, 1]), "mandel_paule")
