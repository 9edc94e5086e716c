import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from statsmodels.formula.api import ols
from statsmodels.stats.anova import anova_lm

from keycomp.stats.precision import Precision


def precision(cells, negligible=0.0):
    counts = np.array([len(cell) for cell in cells], dtype=float)
    means, variances = (np.array([f(cell) for cell in cells]) for f in (np.mean, np.var))
    return Precision(means, counts, counts * variances, counts - 1, negligible)


def drawn(generator, counts, between=0.0):
    return [generator.normal(generator.normal(0, between), 1, count) for count in counts]


@pytest.mark.parametrize(("counts", "n_bar"), [((3, 3, 3, 3), 3), ((6, 2, 1, 3), 47 / 18)])
def test_agrees_with_the_analysis_of_variance_of_statsmodels(counts, n_bar):
    cells = drawn(np.random.default_rng(3), counts, between=3)
    table = pd.DataFrame({"lab": np.repeat(list("ABCD"), counts), "y": np.concatenate(cells)})
    between, within = anova_lm(ols("y ~ lab", table).fit())["mean_sq"]
    found = precision(cells)
    assert found.s_r**2 == pytest.approx(within)
    assert found.s_L**2 == pytest.approx((between - within) / n_bar)
    assert found.s_R**2 == pytest.approx(within + (between - within) / n_bar)


def test_h_and_k_by_hand():
    found = precision([[0, 2], [1, 3], [4, 8], [3]])
    assert_allclose(found.h, np.array([-2, -1, 3, 0]) / np.sqrt(14 / 3))
    assert_allclose(found.k, np.sqrt([2 / 4, 2 / 4, 8 / 4, np.nan]))


def test_a_negative_variance_between_laboratories_counts_as_zero():
    found = precision([[0, 2], [0.1, 2.1], [-0.1, 1.9]])
    assert (found.s_L, found.s_R) == (0, pytest.approx(np.sqrt(2)))


def test_rounding_is_no_spread():
    found = precision([[0.1 + 0.2, 0.3], [0.3, 0.3], [0.1 + 0.2] * 3], negligible=1e-9)
    assert np.isnan([found.h, found.k]).all()
    assert found.s_L == 0


@pytest.mark.parametrize("significance", [0.05, 0.01])
def test_the_lines_are_crossed_as_often_as_they_say(significance):
    generator, trials = np.random.default_rng(1), 100_000
    counts = np.array([6, 2, 2, 3, 4])
    limits = precision(drawn(generator, counts))
    means = generator.standard_normal((5, trials))
    h = (means - means.mean(axis=0)) / means.std(axis=0, ddof=1)
    s2 = np.array([generator.standard_normal((n, trials)).var(axis=0, ddof=1) for n in counts])
    k = np.sqrt(s2 / np.average(s2, axis=0, weights=counts - 1))
    crossed = [np.abs(h) > limits.h_limit(significance), k > limits.k_limits(significance)[:, None]]
    assert_allclose(np.mean(crossed, axis=2), significance, atol=4 * np.sqrt(significance / trials))
