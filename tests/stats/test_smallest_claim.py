"""The shortcuts to the smallest passing claim, against evaluating all anew with that claim."""

import numpy as np
import pytest

from keycomp import evaluate
from keycomp.stats.claims import FEW
from keycomp.stats.smallest_claim import factors_by_evaluation
from validation.reference_coverage import VARIANTS


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("correlation", [None, {(0, 2): 0.4, (3, 4): 0.5}])
def test_among_many_results_the_claim_brings_en_to_its_limit(variant, correlation):
    generator = np.random.default_rng(2)
    u = generator.uniform(0.5, 1.5, FEW + 2)
    x = generator.normal(0, 0.8 * u)
    x[:2] = 9, -12
    options = VARIANTS[variant] | {"draws": 4000, "correlation": correlation}
    found = evaluate(x, u, **options)
    if variant == "decision-tree":
        options["method"] = found.reference["chosen"][0]
    for row, claim in enumerate(found.smallest_passing["u_min"][:2]):
        again = evaluate(x, np.where(np.arange(len(u)) == row, claim, u), **options)
        assert abs(again.d[row]) == pytest.approx(again.U[row], rel=0.05)


@pytest.mark.parametrize("count", [FEW + 1, FEW + 2])
def test_under_a_median_each_of_many_claims_is_met_within_its_tolerance(count):
    """The results are far apart, so each keeps its draws when its claim grows."""
    generator = np.random.default_rng(3)
    u = generator.uniform(0.5, 1.5, count)
    x = generator.normal(0, 20 * u)
    u_min = evaluate(x, u, method="median", draws=2000).smallest_passing["u_min"].dropna()
    assert len(u_min) > 15
    for row, claim in u_min.items():
        claims = np.where(np.arange(count) == row, claim, u)
        again = evaluate(x, claims, method="median", draws=2000)
        assert 0.997 < abs(again.d[row]) / again.U[row] <= 1 + 1e-9


@pytest.mark.parametrize("variant", VARIANTS)
def test_no_claim_is_far_above_the_range_of_the_results(variant):
    x, u = [0, 0.1, -0.1, 0.2, 0, 0.1, -0.2, 1e4], [0.1] * 7 + [1e-3]
    u_min = evaluate(x, u, draws=400, **VARIANTS[variant]).smallest_passing["u_min"]
    assert 1e3 < u_min[7] < 2e4
    assert not (u_min > 1e5).any()


def test_a_claim_that_never_passes_has_no_factor():
    def en_with(row, factor):
        return [1.1 + 1 / factor, 3 / factor, 0.5][row]

    found = factors_by_evaluation(np.array([2.1, 3, 0.5]), en_with, 1.0)
    assert found == pytest.approx([np.nan, 3, np.nan], nan_ok=True)


def test_the_claim_under_a_median_is_the_one_that_archives_of_format_1_hold():
    """Every claim from 1.83 to 2 has En = 1."""
    found = evaluate([1, 2, 6], 1, method="median").smallest_passing["u_min"]
    assert found[2] == pytest.approx(2)
