"""What no method may depend on: unit, origin, order, and an error that all results share."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from keycomp.stats.covariance import Results, Source
from keycomp.stats.methods import method_named
from keycomp.stats.reference import METHODS, reference_value

VARIANTS = [*((method, False) for method in METHODS), ("dersimonian-laird", True)]
DIFFERENCES = ("d", "u_d", "U", "U_tau", "d_loo", "u_loo", "U_loo")
pytestmark = pytest.mark.parametrize(("method", "bootstrap"), VARIANTS)


@pytest.fixture(params=range(6))
def case(request):
    """Values, components, flags and dof. Odd cases share sources, and some have twins."""
    generator = np.random.default_rng(request.param)
    count = 5 + request.param
    # Multiples of 1/64, to which 1e9 can be added without rounding.
    x = np.round(generator.normal(0, 1.5, count) * 64) / 64
    u, dof = generator.uniform(0.5, 1.5, count), generator.choice([4, 30, np.nan], count)
    if request.param >= 3:
        x[1], u[1], dof[1] = x[0], u[0], dof[0]
    components = np.diag(u)
    if request.param % 2:
        components = np.hstack([components, generator.normal(0, 0.4, (count, 2))])
    return x, components, np.arange(count) != 3, dof


@pytest.fixture
def run(method, bootstrap):
    def evaluated(x, components, included, dof, **options):
        results = Results(x, components, tuple(Source(str(n)) for n in range(components.shape[1])))
        options |= {"dof": dof, "bootstrap": bootstrap, "draws": 400}
        return reference_value(results, method, included, **options)

    return evaluated


def assert_same_differences(found, expected, factor=1.0, order=slice(None)):
    for name in DIFFERENCES:
        if getattr(expected, name) is not None:
            wanted = getattr(expected, name)[order]
            assert_allclose(getattr(found, name) / factor, wanted, 1e-7, 1e-9, err_msg=name)
    assert_allclose(found.weights, expected.weights[order], atol=1e-9)
    assert_array_equal(found.included, expected.included[order])
    assert (found.tau or 0) / factor == pytest.approx(expected.tau or 0)
    assert found.chi2 == pytest.approx(expected.chi2)
    assert found.notes == expected.notes


def test_unit(run, case):
    x, components, *rest = case
    expected = run(*case)
    for factor in (1e-9, 1e9, 1e-40):
        found = run(x * factor, components * factor, *rest)
        assert_same_differences(found, expected, factor)
        assert_allclose(np.array([found.value, found.u]) / factor, [expected.value, expected.u])


def test_origin(run, case):
    x, *rest = case
    found, expected = run(x + 1e9, *rest), run(*case)
    assert_same_differences(found, expected)
    assert found.value - 1e9 == pytest.approx(expected.value, abs=1e-6)
    assert found.u == pytest.approx(expected.u)


def test_order_of_results_and_of_sources(run, case):
    x, components, included, dof = case
    order = np.roll(np.arange(len(x))[::-1], 2)
    found, expected = (
        run(x[order], components[order, ::-1], included[order], dof[order]),
        run(*case),
    )
    assert_same_differences(found, expected, order=order)
    assert_allclose([found.value, found.u, found.low], [expected.value, expected.u, expected.low])


def test_a_source_common_to_all_only_adds_to_the_reference(run, case, method):
    x, components, *rest = case
    if not method_named(method).correlations:
        # These set apart the least covariance, but no negative one, which the source would hide.
        components = np.abs(components)
    found = run(x, np.column_stack([components, np.full(len(x), 1e4)]), *rest)
    expected = run(x, components, *rest)
    assert_same_differences(found, expected)
    assert found.u**2 - 1e8 == pytest.approx(expected.u**2, rel=1e-5)


def test_the_weights_give_the_value(run, case, method):
    found = run(*case)
    # A posterior mean is no weighted sum, though it lies near this one.
    is_posterior = "hierarchical" in (found.tree.chosen if found.tree else method)
    allowed = found.u if is_posterior else 1e-7
    assert found.weights @ case[0] == pytest.approx(found.value, abs=allowed)
    assert found.weights.sum() == pytest.approx(1)
