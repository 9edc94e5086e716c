"""Whatever is measured twice is tested before it is averaged."""

import pytest
from pytest import approx

from keycomp.comparison.analysis.ties import points_through_ties
from tests.studies import by_lab, evaluate, visits

FILE = {"method": "assigned", "file": "assigned.csv"}


def test_two_runs_are_tested_with_their_whole_u_and_that_of_the_standard(tmp_path):
    rows = visits(T="P=0 A=8 B=1 P=0 A=-8 B=-1 P=0")
    tables = evaluate(tmp_path, rows, format=2, standard={"effects": {"travel": {"u": 1}}})
    assert by_lab(tables["own_agreement"], "chi2") == approx({"A": 16**2 / 4, "B": 2**2 / 4})
    assert by_lab(tables["own_agreement"], "consistent") == {"A": False, "B": True}


def test_two_artefacts_also_take_the_pilots_u_on_each(tmp_path):
    tables = evaluate(tmp_path, visits(X="P=0 A=4 P=0", Y="P=50 A=46 P=50"), format=2)
    assert by_lab(tables["own_agreement"], "chi2") == approx({"A": 8**2 / 4})


def test_artefacts_are_tested_against_their_assigned_values(tmp_path):
    rows = "lab,artefact,value,u\nP,Z1,100,1\nA,Z2,206,1\nA,Z3,294,1"
    files = {"assigned.csv": "artefact,value,u\nZ1,100,2\nZ2,200,2\nZ3,300,2"}
    tables = evaluate(tmp_path, rows, files, format=2, reference=FILE)
    assert by_lab(tables["own_agreement"], "chi2") == approx({"A": 12**2 / 10})


def test_without_a_pilot_one_slip_on_one_artefact_is_laid_on_nobody_else(tmp_path):
    rows = visits(X="A=0 B=1 C=2 D=30", Y="A=100 B=101 C=102 D=100")
    found = evaluate(tmp_path, rows, format=2)["own_agreement"]
    assert by_lab(found, "consistent") == {"A": True, "B": True, "C": True, "D": False}


def test_ties_that_disagree_give_the_results_through_each_tying_laboratory(tmp_path):
    rows = visits(G1="P=0 A=1 L=0 P=0", G2="P=50 L=56 B=52 P=50")
    tables = evaluate(tmp_path, rows, format=2)
    assert tables["loop_ties"][["chi2", "dof"]].values.tolist() == [[approx(6**2 / 4), 1]]
    assert set(tables["tying_labs"]["lab"]) == {"P", "L"}
    expected = {"P": {"P": 0, "A": 1, "L": 3, "B": 2}, "L": {"P": 0, "A": 4, "L": 3, "B": -1}}
    points = points_through_ties(tables)[1]
    assert set(points) == set(expected)
    for lab, point in points.items():
        values = dict(zip(point.labs, point.results.values, strict=True))
        assert {name: value - values["P"] for name, value in values.items()} == approx(
            expected[lab]
        )
        assert point.results.u == approx([1] * 4)


def test_ties_that_agree_need_no_other_results(tmp_path):
    tables = evaluate(tmp_path, visits(G1="P=0 A=1 L=0 P=0", G2="P=50 L=55 B=52 P=50"), format=2)
    assert tables["loop_ties"]["consistent"].item()
    assert not points_through_ties(tables)


@pytest.mark.parametrize("how", ["withdrawn", "never sent", "undated"])
def test_a_box_that_lacks_one_result_stays_a_box(tmp_path, how):
    rows = visits(X="P=0 A=2 B=0 D=1 P=0.01", Y="P=0 A=-1 B=0 D=9 P=2")
    settings = {"withdrawn": [{"lab": "D", "reason": "Dropped.", "at": {"artefact": "Y"}}]}
    if how != "withdrawn":
        rows, settings = rows.query("value != 9"), {}
    if how == "undated":
        rows = rows.rename(columns={"date": "run"}).assign(run=lambda rows: rows.index)
    d = by_lab(evaluate(tmp_path, rows, format=2, **settings)["deviations"], "d")
    assert d["A"] - d["B"] == approx(0.5)


@pytest.mark.parametrize("also", [0, 9])
def test_a_pilot_whose_artefacts_disagree_does_not_pass_that_on_to_its_visitors(tmp_path, also):
    rows = visits(
        X=f"P=108 A=100 B=100.3 C=100 D={100 - also} P=108",
        Y=f"P=192 A=200 B=200 C=200.5 D={200 + also} P=192",
    )
    because = by_lab(evaluate(tmp_path, rows, format=2)["equivalence"], "because")
    expected = {"P", "D"} if also else {"P"}
    assert {lab for lab, reason in because.items() if reason == "own-results"} == expected
