import numpy as np
import pytest
from pytest import approx

from tests.studies import by_lab, evaluate, messages

# The first four give 10.0 with u = 0.1.
RESULTS = """
lab,value,u,included
P,10.05,0.2,yes
A,9.95,0.2,yes
B,10.1,0.2,yes
C,9.9,0.2,yes
E,10.7,0.15,no
F,9.5,0.1,no
"""


def claimed(tmp_path, claims, rows=RESULTS, **settings):
    return evaluate(tmp_path, rows, {"c.csv": claims}, cmc="c.csv", **settings)["cmc"]


def test_a_claim_takes_the_place_of_the_submitted_uncertainty(tmp_path):
    table = claimed(tmp_path, "lab,U\nP,0.5\nE,0.5\nF,0.6")
    U = {
        "P": 2 * np.sqrt(0.75**2 * 0.25**2 + 3 * 0.05**2),
        "E": np.hypot(0.5, 0.2),
        "F": np.hypot(0.6, 0.2),
    }
    assert by_lab(table, "U") == approx(U)
    assert by_lab(table, "consistent") == {"P": True, "E": False, "F": True}
    assert by_lab(table, "U_supported") == approx({"P": 0.4, "E": 0.45**0.5, "F": 0.21**0.5})
    assert by_lab(table, "finding") == {"P": "supported", "E": "not-supported", "F": "supported"}


def test_a_claim_below_the_submitted_uncertainty_is_consistent_but_not_supported(tmp_path):
    row = claimed(tmp_path, "lab,U\nP,0.3").iloc[0]
    assert row[["consistent", "finding", "because"]].tolist() == [
        True,
        "inconclusive",
        "below-submitted",
    ]


def test_a_comparison_that_could_not_refute_a_claim_does_not_support_it(tmp_path):
    rows = "lab,value,u\nP,0,1\nA,12,1"
    row = claimed(tmp_path, "lab,U\nA,2", rows, reference={"method": "mean"}).iloc[0]
    assert (row["consistent"], row["because"]) == (True, "own-weight")


@pytest.mark.parametrize("u", [0.05, 0.2, 0.3])
@pytest.mark.parametrize("method", ["weighted-mean", "median-made", "assigned"])
def test_the_smallest_supported_claim_is_just_consistent(tmp_path, u, method):
    rows = f"lab,value,u\nP,0,0.2\nA,0.1,0.2\nB,-0.1,0.2\nC,0,0.2\nE,1.5,{u}"
    reference = {"method": method} | ({"lab": "P"} if method == "assigned" else {})
    least = claimed(tmp_path, "lab,U\nE,1", rows, reference=reference)["U_supported"][0]
    for factor, consistent in ((1, True), (0.99, False)):
        table = claimed(tmp_path, f"lab,U\nE,{factor * least:.17g}", rows, reference=reference)
        assert table["consistent"][0] == consistent


def test_a_relative_claim_holds_at_every_point(tmp_path):
    rows = "lab,p,value,u\nP,10,0,1\nA,10,1,1\nP,20,0,1\nA,20,1,1"
    table = claimed(tmp_path, "lab,U_rel (%)\nA,0.02", rows, points={"p": "kPa"})
    assert table["U_cmc"].tolist() == approx([2, 4])


@pytest.mark.parametrize(
    ("claims", "message"),
    [
        ("lab,U\nZ,1", "c.csv, A2: 'Z' has no results"),
        ("lab,U\nA,1\nA,2", "c.csv, B3: A has a second claim"),
        ("lab,U (kg)\nA,1", "c.csv, B1"),
        ("lab,U\nA,0", "c.csv, B2"),
    ],
)
def test_faulty_claims_are_named(tmp_path, claims, message):
    assert f"error: {message}" in messages(tmp_path, RESULTS, {"c.csv": claims}, cmc="c.csv")


def test_a_relative_claim_is_a_part_of_the_laboratorys_own_result(tmp_path):
    rows = "lab,artefact,value,u_rel\nP,X,100.5,0.001\nB,Z,1001,0.001"
    files = {
        "a.csv": "artefact,value,u\nX,100,0.01\nZ,1000,0.1",
        "c.csv": "lab,U_rel\nP,0.002\nb,0.002",
    }
    reference = {"method": "assigned", "file": "a.csv"}
    table = evaluate(tmp_path, rows, files, cmc="c.csv", reference=reference)["cmc"]
    assert by_lab(table, "U_cmc") == approx({"P": 0.201, "B": 2.002})
    assert by_lab(table, "finding") == {"P": "not-supported", "B": "supported"}


def test_a_claim_counts_with_the_square_of_one_less_its_weight(tmp_path):
    table = claimed(tmp_path, "lab,U\nP,6\nA,6", "lab,value,u\nP,0,1\nA,4,1.01")
    assert by_lab(table, "U_supported") == approx({"A": 12**0.5, "P": (16 - 2.02**2) ** 0.5})
    assert set(table["finding"]) == {"supported"}


def test_a_claim_takes_no_student_factor(tmp_path):
    rows, reference = "lab,value,u,dof\nP,0,0.05,\nA,4.3,1,2", {"method": "assigned", "lab": "P"}
    row = claimed(tmp_path, "lab,U\nA,2", rows, reference=reference, format=2).iloc[0]
    assert (row["U"], row["finding"]) == (approx(np.hypot(2, 0.1)), "not-supported")
    assert row["U_supported"] == approx(4.53, abs=0.005)  # JCGM 100:2008, table G.2


def test_a_claim_is_not_refuted_by_a_mean_that_an_outlier_pulled(tmp_path):
    rows = "lab,value,u\nP,0,1\nA,0,1\nB,0,1\nC,40,1"
    table = claimed(tmp_path, "lab,U\nA,3\nC,3", rows)
    assert by_lab(table, "because") == {"A": "reference-disputed", "C": ""}
