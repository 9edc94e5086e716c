"""How often a biased laboratory is still called supported, under each method."""

import numpy as np
import pytest
from scipy.stats import norm

import keycomp
from keycomp.stats.errors import NotEvaluable
from keycomp.stats.methods import method_named
from validation.reference_coverage import DRAWS, VARIANTS


def simulate(comparisons, labs, bias):
    """Values and uncertainties, a row for each comparison. The first laboratory is biased."""
    generator = np.random.default_rng(labs)
    u = 2 ** generator.uniform(-1, 1, (comparisons, labs))
    u[:, 0] = 1.0
    x = generator.normal(0.0, u)
    x[:, 0] += bias
    return x, u


def supported(x, u, **options):
    """In how many comparisons the first claim is. One that is refused supports nothing."""
    try:
        each = keycomp.evaluate(x, u, draws=DRAWS, **options).equivalence
    except NotEvaluable:
        if len(x) == 1:
            return 0
        halves = zip(np.array_split(x, 2), np.array_split(u, 2), strict=True)
        return sum(supported(*half, **options) for half in halves)
    return int((each.loc[each["lab"] == 0, "finding"] == "supported").sum())


def test_the_power_of_a_pair_is_that_of_their_difference():
    x, u = simulate(20_000, 2, bias=3)
    shift = 3 / np.hypot(*u.T)
    expected = np.mean(norm.cdf(2 - shift) - norm.cdf(-2 - shift))
    assert supported(x, u) / len(x) == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize("variant", VARIANTS)
def test_a_gross_bias_is_never_supported_however_the_others_widen_the_reference(variant):
    options, generator = VARIANTS[variant], np.random.default_rng(1)
    for labs in range(max(2, method_named(options["method"]).fewest), 6):
        x, u = simulate(4, labs, bias=20)
        u[1::2, 1:] *= 30
        x[:, 1:] = generator.normal(0, u[:, 1:])
        x[2:, 1] -= 60
        assert supported(x, u, **options) == 0
