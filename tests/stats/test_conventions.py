"""The conventions `with_tau` and `independent`, and Student's t for a u_ref from the scatter."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from keycomp import evaluate
from keycomp.comparison.explain.budget import DARK, budget
from keycomp.comparison.inputs.load import load_comparison
from keycomp.core.problems import Problems
from tests import studies

X, U = np.array([0.0, 1, 5, -3, 14]), np.array([1.0, 2, 1, 1.5, 1])
ROWS = pd.DataFrame({"lab": list("PABCD"), "value": X, "u": U})


def dersimonian_laird(x, u):
    v = u**-2
    q = (v * (x - np.average(x, weights=v)) ** 2).sum()
    tau2 = (q - len(x) + 1) / (v.sum() - (v**2).sum() / v.sum())
    return tau2, 1 / (1 / (u**2 + tau2)).sum()


@pytest.mark.parametrize(
    ("options", "with_tau", "sign"),
    [
        ({"with_tau": True}, 1, -1),
        ({"independent": True}, 0, 1),
        ({"with_tau": True, "independent": True}, 1, 1),
    ],
)
def test_u_of_d_by_hand_in_the_api_and_in_a_study(tmp_path, options, with_tau, sign):
    tau2, variance = dersimonian_laird(X, U)
    expected = 2 * np.sqrt(U**2 + with_tau * tau2 + sign * variance)
    options = options | {"method": "dersimonian-laird"}
    assert list(evaluate(X, U, **options).U) == approx(expected)
    table = studies.evaluate(tmp_path, ROWS, reference=options)["equivalence"]
    assert list(table.set_index("lab").loc[ROWS["lab"], "U"]) == approx(expected)


@pytest.mark.parametrize(
    "options",
    [
        {"method": "mandel-paule", "with_tau": True},
        {"method": "weighted-mean", "independent": True},
        {"method": "mean", "independent": True, "coverage": "student", "dof": [3, 9, 9, 9, 4]},
        {"method": "median", "independent": True, "draws": 500},
    ],
)
def test_the_smallest_claim_follows_the_convention(options):
    x = np.array([0.0, 0.4, -0.5, 0.2, 9, 0.1, -0.2, 0.3, 0])
    options = options | ({"dof": options["dof"] + [9] * 4} if "dof" in options else {})
    claim = evaluate(x, 1, **options).smallest_passing["u_min"][4]
    again = evaluate(x, np.where(x == 9, claim, 1), **options)
    assert again.d[4] == approx(again.U[4], rel=1e-6)


@pytest.mark.parametrize("options", [{"method": "hierarchical-gauss"}, {"bootstrap": True}])
def test_a_sampled_u_with_tau_becomes_the_published_one(options):
    options = {"method": "dersimonian-laird", "draws": 2000} | options
    table = evaluate(X, U, with_tau=True, **options).equivalence
    assert list(table["U"]) == approx(list(evaluate(X, U, **options).equivalence["U_tau"]))
    assert list(table["k"]) == approx([2] * 5, abs=0.2)


def test_students_k_counts_the_whole_claim_of_an_independent_result():
    found = evaluate([0, 1], 1, dof=[2, np.nan], coverage="student", independent=True)
    k = stats.t.ppf(stats.norm.cdf(2), 2 * (1.5 / 1.25) ** 2)
    assert found.U[0] == approx(k * np.sqrt(1.5))


def test_the_budget_names_tau(tmp_path):
    reference = {"method": "dersimonian-laird", "with_tau": True}
    study = studies.write_study(tmp_path, ROWS, reference=reference)
    config, tables = load_comparison(study, Problems())[0], studies.evaluated(study)
    tau2, variance = dersimonian_laird(X, U)
    assert budget(config, tables, "P", 1)[DARK] == approx((1 - 2 * variance / (1 + tau2)) * tau2)


def test_a_convention_that_cannot_apply_is_refused(tmp_path):
    with pytest.raises(ValueError, match="has no tau"):
        evaluate(X, U, with_tau=True)
    assert "Remove with_tau" in studies.messages(tmp_path, ROWS, reference={"with_tau": True})
    assigned = {"method": "assigned", "lab": "P", "independent": True}
    assert "Remove independent" in studies.messages(tmp_path, ROWS, reference=assigned)


@pytest.mark.parametrize(("method", "dof"), [("mean", 4), ("median-made", 0.37 * 5)])
def test_a_reference_value_from_the_scatter_takes_students_t(tmp_path, method, dof):
    def k(**settings):
        row = studies.evaluate(tmp_path, ROWS, reference={"method": method}, **settings)
        return (row["reference"]["U"] / row["reference"]["u"]).item()

    assert k(format=2) == approx(stats.t.ppf(stats.norm.cdf(2), dof))
    assert k(format=2, uncertainty={"coverage": "fixed"}) == 2
