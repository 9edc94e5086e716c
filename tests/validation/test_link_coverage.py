import pytest

from validation.link_coverage import Case, simulate


@pytest.mark.parametrize(
    "case", [Case(3, inside=False), Case(3, inside=True, method="chain")], ids=["gls", "chain"]
)
def test_a_link_covers_the_truth_when_both_comparisons_are_simulated(case):
    found = simulate(case)
    assert found.by_lab.between(95.1, 95.8).all()
    assert case.method == "chain" or found.disagreement == pytest.approx(5, abs=0.3)
