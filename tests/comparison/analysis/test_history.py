import math

import pytest
from pytest import approx

from tests.studies import evaluate, messages, visits


@pytest.mark.parametrize(("format", "width"), [(1, 12), (2, 3)])
def test_the_travel_rule_is_for_travel_alone(tmp_path, format, width):
    effects = {"time": {"difference": 1}}
    rows = visits(T="P=0 A=0 P=1 B=0 P=1.5")
    table = evaluate(tmp_path, rows, format=format, standard={"effects": effects})["stability"]
    assert list(table["u"][:2]) == approx([1 / math.sqrt(12), 1 / math.sqrt(width)])
    assert table["n"].fillna(-1).tolist() == [-1, 2, -1]


@pytest.mark.parametrize(
    ("route", "seen", "corrected"),
    [
        ("P=0 A=0 P=1", "", True),
        ("P=0 A=0 P=4", "step", True),
        ("P=0 A=0 P=2 B=0 P=4", "drift", True),
        ("P=0 A=0 P=0.1 B=0 P=0.2", "", True),
        ("P=0 P=2 P=3.5 P=2 A=0", "change", False),
    ],
)
def test_what_the_pilots_runs_show(tmp_path, route, seen, corrected):
    history = evaluate(tmp_path, visits(T=route))["history"]
    assert history[["seen", "corrected"]].values.tolist() == [[seen, corrected]]


def test_a_standard_that_drifted_at_home_and_never_came_back_is_not_stable(tmp_path):
    rows = visits(T="P=0 P=2 P=4 A=6 B=8")
    travel = evaluate(tmp_path, rows, format=2)["stability"].iloc[0]
    assert (travel["origin"], travel["u"]) == ("runs without a trip", approx(4 / math.sqrt(3)))
    assert "show that the standard drifts" in messages(tmp_path, rows)


def test_scatter_at_home_within_the_stated_uncertainty_says_nothing_of_travel(tmp_path):
    tables = evaluate(tmp_path, visits(T="P=0 P=1 P=0 A=0"))
    assert list(tables["stability"]["effect"]) == ["total"]
