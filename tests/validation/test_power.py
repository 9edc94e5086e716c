import numpy as np
import pytest
from scipy.stats import norm

from keycomp.stats.methods import method_named
from validation.power import simulate, supported
from validation.reference_coverage import VARIANTS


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
