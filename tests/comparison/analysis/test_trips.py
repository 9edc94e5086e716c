"""Trips, what a step on one would add, and what the pilot's runs can show of the standard."""

import math

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from keycomp.comparison.analysis.travel_steps import step_errors
from tests.studies import by_lab, evaluate, visits

LINEAR = {"format": 2, "standard": {"drift": "linear"}}


def on_days(*stays):
    """Results with u = 1, from triples of a laboratory, a day and a value."""
    rows = [(lab, str(np.datetime64("2020-01-01") + day), value, 1) for lab, day, value in stays]
    return pd.DataFrame(rows, columns=["lab", "date", "value", "u"])


def travel(tables):
    return tables["stability"].query("effect == 'travel'").iloc[0]


def test_an_earlier_return_shows_that_the_last_trip_should_have_closed(tmp_path):
    tables = evaluate(tmp_path, visits(T="P=0 B=0 A=0 P=3 C=0 D=0"), format=2)
    assert tables["trips"][["trip", "position", "lab", "closed", "due"]].values.tolist() == [
        [1, 1, "B", True, True],
        [1, 2, "A", True, True],
        [2, 1, "C", False, True],
        [2, 2, "D", False, True],
    ]
    assert tables["travel"].query("open")["lab"].tolist() == ["C", "D"]
    # The visitors of one trip share a²/12, and those of two trips share nothing.
    expected = np.zeros((5, 5))
    expected[1:3, 1:3] = expected[3:, 3:] = 9 / 12
    assert step_errors(tables)[1].covariance == approx(expected)


@pytest.mark.parametrize("sender", ["P", "C"])
@pytest.mark.parametrize("returns", [True, False])
def test_only_the_schedule_shows_that_a_first_trip_should_close(tmp_path, sender, returns):
    rows = visits(T1="P=0 C=0", T2=f"{sender}=0 A=0")
    schedule = [{"lab": sender, "start": "2021-01-01"}] if returns else []
    tables = evaluate(tmp_path, rows, format=2, schedule=schedule)
    assert by_lab(tables["travel"], "open")["A"] == returns


def test_under_the_rule_shared_the_step_is_in_the_results(tmp_path):
    rows = visits(T="P=0 A=0 B=0 P=3 C=0 P=4")
    tables = evaluate(tmp_path, rows, format=2, standard={"travel_rule": "shared"})
    assert by_lab(tables["deviations"], "u")["A"] ** 2 == approx(2 + 9 / 3 + 9 / 12)
    pairs = by_lab(tables["pairwise"].query("other == 'A'"), "U")
    assert (pairs["B"] / 2) ** 2 == approx(2 + 2 * 9 / 3)
    assert (pairs["C"] / 2) ** 2 == approx(2 + 2 * 9 / 3 + 2 * 9 / 12)
    assert not step_errors(tables)


def test_a_line_through_two_stays_is_untested_and_may_hide_a_step(tmp_path):
    pilot = [("P", 0, 0), ("P", 1, 0.1), ("P", 2, 0), ("P", 150, 3), ("P", 151, 3.1)]
    tables = evaluate(tmp_path, on_days(*pilot, ("A", 50, 3)), **LINEAR)
    assert tables["drift"][["stays", "tested"]].values.tolist() == [[2, False]]
    assert "fewer than three stays" in tables["stability_notes"]["note"].iloc[0]
    assert by_lab(tables["travel"], "u_step")["A"] == approx(3 / math.sqrt(12))
    assert tables["history"]["seen"].item() == "change"


def test_stays_that_scatter_more_than_their_runs_give_the_scatter_of_the_line(tmp_path):
    stays = {0: 0, 100: 3, 200: 0}
    pilot = [("P", day + n, level + n % 2 / 100) for day, level in stays.items() for n in range(3)]
    tables = evaluate(tmp_path, on_days(*pilot, ("A", 50, 0), ("B", 150, 0)), **LINEAR)
    # The three means lie −1, 2 and −1 from their line, with one degree of freedom.
    assert (travel(tables)["u"], travel(tables)["n"]) == (approx(math.sqrt(6)), 1)


@pytest.mark.parametrize(("u_repeat", "seen"), [(0.6, "change"), (0.7, ""), (None, "")])
def test_a_change_is_tested_against_a_stated_repeatability(tmp_path, u_repeat, seen):
    # At 1 %, the limit on a difference of 2.5 is a repeatability of 2.5/(2.576·√2) = 0.686.
    rows = visits(T="P=0 P=2.5 A=0").assign(u_repeat=u_repeat)
    assert evaluate(tmp_path, rows, format=2)["history"]["seen"].item() == seen


def test_runs_without_dates_are_ordered_as_numbers_and_named_into_trips(tmp_path):
    rows = "lab,run,value,u\nP,11,40,30\nP,1,6,30\nP,5,0,30\nP,7,26,30\nA,,0,9\nB,,0,9\nC,,0,9"
    standard = {"pilot_runs": {"A": [1, 5], "B": [5, 7], "C": [7, 11]}}
    tables = evaluate(tmp_path, rows, format=2, standard=standard)
    assert tables["differences"]["difference"].tolist() == approx([-6, 26, 14])
    assert (travel(tables)["u"], travel(tables)["n"]) == (approx(26 / math.sqrt(3)), 3)
    assert by_lab(tables["trips"], "trip") == {"A": 1, "B": 2, "C": 3}
    assert tables["history"]["change"].item() == 34

    unnamed = evaluate(tmp_path, rows, format=2)
    assert travel(unnamed)["difference"] == 40
    assert "whole range" in unnamed["stability_notes"]["note"].item()


@pytest.mark.parametrize("effect", [{"Inhomogeneity": {}}, {"filling": {"each_sample": True}}])
def test_an_effect_of_each_sample_makes_the_choice_of_pilot_irrelevant(tmp_path, effect):
    rows = "lab,value,u\nP,0,1\nA,6,1\nB,3,2"
    standard = {"effects": {name: own | {"u": 2} for name, own in effect.items()}}
    for pilot in "PB":
        reference = evaluate(tmp_path, rows, pilot=pilot, standard=standard)["reference"]
        assert reference["value"].item() == approx(3)
        assert reference["u"].item() ** -2 == approx(1 / 5 + 1 / 5 + 1 / 8)


def test_the_pilot_carries_its_sample_but_no_other_effect(tmp_path):
    rows = "lab,artefact,value,u\nP,Z1,0,1\nA,Z2,0,1"
    files = {"assigned.csv": "artefact,value,u\nZ1,0,0.001\nZ2,0,0.001"}
    standard = {"effects": {"homogeneity": {"u": 2}, "storage": {"u": 3}}}
    reference = {"method": "assigned", "file": "assigned.csv"}
    tables = evaluate(tmp_path, rows, files, format=2, standard=standard, reference=reference)
    variances = {lab: u**2 for lab, u in by_lab(tables["equivalence"], "u").items()}
    assert variances == approx({"P": 5, "A": 14}, rel=1e-5)
