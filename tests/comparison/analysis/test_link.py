import math

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from tests.studies import by_lab, evaluate, messages

ROWS = "lab,value,u\nP,0.5,{pilot}\nA,1,1\nB,4,2\nC,9,0.5"
EARLIER = "lab,d,u\nA,0.2,0.3\nB,-0.4,0.4"


def linked(tmp_path, rows=None, earlier=EARLIER, link=None, **settings):
    link = {"to": "K0", "results": "earlier.csv", **(link or {})}
    rows = ROWS.format(pilot=3) if rows is None else rows
    return evaluate(tmp_path, rows, {"earlier.csv": earlier}, link=link, **settings)


@pytest.mark.parametrize("pilot", [0.01, 3, 300])
def test_the_pilots_uncertainty_drops_out_of_the_others_results(tmp_path, pilot):
    table = linked(tmp_path, ROWS.format(pilot=pilot))["equivalence"]
    then, u_then = 0.64 * 0.2 - 0.36 * 0.4, 0.24
    assert by_lab(table, "d")["C"] == approx(9 - (0.8 * 1 + 0.2 * 4) + then)
    assert by_lab(table, "u")["C"] ** 2 == approx(0.25 + 0.8 + u_then**2)
    assert by_lab(table, "u")["A"] ** 2 == approx(1 - 0.8 + u_then**2)


def test_quadrature_counts_the_pilot_twice(tmp_path):
    tables = linked(tmp_path, uncertainty={"propagation": "quadrature"})
    variance = 1 / (1 / 10 + 1 / 13) + 0.24**2
    assert tables["link"]["u"].item() ** 2 == approx(variance)
    assert by_lab(tables["equivalence"], "u")["C"] ** 2 == approx(9.25 + variance)
    assert by_lab(tables["equivalence"], "u")["A"] ** 2 == approx(10 + variance)


@pytest.mark.parametrize("propagation", ["full", "quadrature"])
def test_the_published_terms_of_a_chain_give_the_published_uncertainty(tmp_path, propagation):
    table = linked(
        tmp_path,
        "lab,value,U,k\nP,0.10,0.16,2\nA,0.05,0.20,2",
        "lab,d,u\nP,-0.03,0.045",
        {"method": "chain", "shift": {"value": 0.082, "u": 0.0375}},
        measurand={"name": "deviation", "unit": "%"},
        uncertainty={
            "shared": {"volume": {"labs": ["P", "A"], "u": 0.07}},
            "propagation": propagation,
        },
    )["equivalence"]
    assert by_lab(table, "U")["A"] == approx(0.2003, abs=5e-5)
    assert by_lab(table, "tested") == {"P": False, "A": True}
    assert by_lab(table, "d") == approx({"A": -0.03 + 0.082 - 0.05, "P": 0.052})


def test_the_shift_from_meters(tmp_path):
    link = {"to": "K0", "results": "e.csv", "method": "chain", "shift": {"file": "m.csv"}}
    files = {"e.csv": "lab,d,u\nP,0,1", "m.csv": "meter,before,after\nx,1,2\ny,5,8"}
    table = evaluate(tmp_path, ROWS.format(pilot=1), files, link=link)["link"]
    assert table[["shift", "u_shift", "offset"]].values.tolist() == [approx([2, 1, 2])]
    files["m.csv"] = "meter,before,after\nx,1,2"
    assert "two meters or more" in messages(tmp_path, ROWS.format(pilot=1), files, link=link)


def test_through_the_pilot_alone_all_links_agree(tmp_path):
    tables = [
        linked(tmp_path, earlier="lab,d,u\nP,0.7,0.3", link={"method": method})["equivalence"]
        for method in ("weighted-mean", "chain", "gls")
    ]
    for table in tables:
        assert by_lab(table, "d")["C"] == approx(9 - 0.5 + 0.7)
        assert by_lab(table, "u")["C"] ** 2 == approx(0.25 + 9 + 0.09)


def test_a_pilot_among_the_link_laboratories_weighs_by_its_own_uncertainty(tmp_path):
    labs = linked(tmp_path, earlier="lab,d,u\nP,0,1\nA,0,1")["link_labs"]
    assert by_lab(labs, "weight") == approx({"P": 0.1, "A": 0.9})


def test_gls_with_correlations_and_the_test_of_agreement(tmp_path):
    tables = linked(tmp_path, link={"method": "gls", "correlation": {"A": 0.5, "B": 0.8}})
    variances = np.array([0.09 + 1 - 2 * 0.5 * 0.3, 0.16 + 4 - 2 * 0.8 * 0.8])
    offsets = np.array([0.2 - 1, -0.4 - 4])
    mean = np.average(offsets, weights=1 / variances)
    assert by_lab(tables["equivalence"], "d")["C"] == approx(9 + mean)
    assert by_lab(tables["equivalence"], "u")["C"] ** 2 == approx(0.25 + 1 / (1 / variances).sum())
    assert tables["link"]["chi2"].item() == approx(3.6**2 / variances.sum())
    assert tables["link"]["p"].item() == approx(math.erfc(3.6 / math.sqrt(2 * variances.sum())))


def test_earlier_results_may_change_sign(tmp_path):
    assert linked(tmp_path, link={"scale": -2})["link"]["earlier"].item() == approx(0.032)


def test_a_point_without_a_link_is_a_stated_gap(tmp_path):
    rows = pd.DataFrame({"lab": list("PAPA"), "load": [1, 1, 2, 2], "value": 0, "u": 1})
    tables = linked(tmp_path, rows, "lab,load,d,u\nA,1,0,1", points={"load": "kPa"})
    assert set(tables["equivalence"]["point_no"]) == {1}
    assert list(tables["reference_notes"]["point_no"]) == [2]


@pytest.mark.parametrize(
    ("earlier", "message"),
    [
        ("lab,d,u\nZ,0,1", "A2: 'Z' has no results in this comparison"),
        ("lab,d,u\nA,0,1\na,1,1", "B3: A has a second earlier result"),
        ("lab,d,u\nA,0,0", "C2"),
        ("lab,d,u (k=2)\nA,0,1", "C1: A small u is a standard uncertainty"),
    ],
)
def test_faulty_earlier_results_are_named(tmp_path, earlier, message):
    link = {"to": "K0", "results": "e.csv"}
    assert f"error: e.csv, {message}" in messages(
        tmp_path, ROWS.format(pilot=1), {"e.csv": earlier}, link=link
    )
