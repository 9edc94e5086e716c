"""Corrections to reference conditions, moves along a curve, and hysteresis."""

import math

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from tests.studies import by_lab, evaluate, messages, visits

ROOMS = "lab,temperature,value,u\nP,23,10,1\nA,23,11,1\nB,20,4,1\nC,20,5,1"
STATED = {"temperature": {"to": 23, "coefficient": 2, "u": 0.5}}
FITTED = {"corrections": {"temperature": {"to": 23}}}
FLOW = {"points": {"flow": "m3/h"}, "standard": {"curve": {"axis": "flow", "degree": 2}}}


def variance_between(tables, lab, other):
    pairs = tables["pairwise"]
    return (pairs.loc[(pairs["lab"] == lab) & (pairs["other"] == other), "U"].iloc[-1] / 2) ** 2


def test_a_coefficients_error_cancels_between_rooms_at_one_temperature(tmp_path):
    tables = evaluate(tmp_path, ROOMS, standard={"corrections": STATED})
    assert by_lab(tables["deviations"], "d") == approx({"P": 0, "A": 1, "B": 0, "C": 1})
    assert variance_between(tables, "B", "C") == approx(2)
    assert variance_between(tables, "B", "A") == approx(2 + 1.5**2)
    assert by_lab(tables["moves"], "shift") == {"B": 6, "C": 6}


def test_a_fitted_coefficient_is_scipys_and_its_series_leaves_the_standards_u(tmp_path):
    from scipy.stats import linregress

    series = pd.DataFrame({"run": range(5), "temperature": [20, 23, 26, 23, 20]})
    series["value"] = 2 * series["temperature"] + np.random.default_rng(1).normal(size=5)
    fit = linregress(series["temperature"], series["value"])
    tables = evaluate(tmp_path, ROOMS, {"standard/temperature.csv": series}, standard=FITTED)
    assert by_lab(tables["deviations"], "d")["B"] == approx(3 * fit.slope - 6)
    assert variance_between(tables, "B", "A") == approx(2 + (3 * fit.stderr) ** 2)
    assert list(tables["stability"]["u"]) == [0]


def test_the_uncertainty_of_the_condition_itself_stays_if_it_is_stated(tmp_path):
    standard = {"corrections": STATED, "effects": {"temperature": {"half_range": 0.3}}}
    table = evaluate(tmp_path, ROOMS, standard=standard)["stability"]
    assert list(table["u"]) == approx([0.6 / math.sqrt(3)] * 2)


def test_any_column_corrects_and_each_artefact_has_its_own_slope(tmp_path):
    rows = visits(X="P=0 A=20", Y="P=0 B=-10").assign(humidity=[40, 50, 40, 50])
    series = pd.DataFrame({"artefact": list("XXXYYY"), "humidity": [30, 40, 50] * 2})
    series["value"] = series["humidity"] * series["artefact"].map({"X": 2, "Y": -1})
    standard = {"corrections": {"humidity": {"to": 45}}}
    tables = evaluate(tmp_path, rows, {"standard/humidity.csv": series}, standard=standard)
    assert list(tables["deviations"]["d"]) == approx([0, 0, 0])


def test_corrected_runs_at_two_temperatures_bracket_each_other(tmp_path):
    rows = visits(T="P=0 A=1 P=8").assign(temperature=[20, 20, 23])
    tables = evaluate(tmp_path, rows, standard={"corrections": STATED})
    assert by_lab(tables["deviations"], "d")["A"] == approx(0)
    assert tables["stability"].query("effect == 'travel'")["difference"].item() == approx(2)


@pytest.mark.parametrize(
    ("rows", "standard", "message"),
    [
        (ROOMS.replace("B,20", "B,"), {"corrections": STATED}, "row 4: This result of B has no"),
        ("lab,value,u\nP,0,1\nA,0,1", {"corrections": STATED}, "has a column 'temperature'"),
        (ROOMS, FITTED, "No series gives the coefficient of temperature"),
        (ROOMS, {"corrections": {"temperature": {"to": 23, "u": 1}}}, "Add the coefficient"),
        (ROOMS, {}, "correct for it under standard.corrections"),
    ],
)
def test_a_correction_that_is_lacking_something_is_named(tmp_path, rows, standard, message):
    assert message in messages(tmp_path, rows, standard=standard)


def test_a_move_along_the_curve_has_the_value_and_the_error_of_numpys_fit(tmp_path):
    flows = np.array([10, 20, 30, 50, 80, 100.0])
    values = 5 * np.log10(flows) ** 2 + np.random.default_rng(1).normal(0, 0.5, 6)
    pilot = pd.DataFrame({"lab": "P", "flow": flows, "actual_flow": flows, "value": values})
    other = pd.DataFrame([{"lab": "A", "flow": 100, "actual_flow": 120, "value": 22}])
    tables = evaluate(tmp_path, pd.concat([pilot, other]).assign(u=1), **FLOW)
    fit, covariance = np.polyfit(np.log10(flows), values, 2, cov=True)
    move = -np.diff(np.vander(np.log10([100, 120]), 3), axis=0)[0]
    assert by_lab(tables["deviations"], "d")["A"] == approx(22 + move @ fit - values[-1])
    assert variance_between(tables, "A", "P") == approx(2 + move @ covariance @ move)


def test_a_curve_needs_the_pilots_readings(tmp_path):
    rows = "lab,flow,actual_flow,value,u\nP,10,10,0,1\nA,10,11,0,1"
    assert "standard.curve.degree: A curve of degree 2 needs 3" in messages(tmp_path, rows, **FLOW)


def ways(route, days=None):
    """The true value is 0, with a hysteresis of 2, at each visit such as `P:up,down`."""
    stays = [visit.split(":") for visit in route.split()]
    rows = [
        (lab, np.datetime64("2020-01-01") + (days[i] if days else 30 * i), direction, cycle)
        for i, (lab, directions) in enumerate(stays)
        for cycle, direction in enumerate(directions.split(","))
    ]
    table = pd.DataFrame(rows, columns=["lab", "date", "direction", "cycle"])
    return table.assign(value=np.where(table["direction"] == "up", -1, 1), u=0.1)


@pytest.mark.parametrize(
    ("rows", "warned"),
    [
        (ways("P:up,down A:up,down,up P:up,down"), False),
        (ways("P:up P:down A:up,down P:up P:down", [0, 1, 30, 60, 61]), False),
        (ways("P:up,down A:up A:down A:up P:up,down", [0, 30, 31, 32, 60]), True),
        (ways("P:up,down A:up,down P:up"), True),
        (ways("P:up,down A:down P:up,down"), True),
        (ways("P:up A:up,down P:down"), True),
    ],
)
def test_hysteresis_turns_into_neither_bias_nor_travel(tmp_path, rows, warned):
    tables = evaluate(tmp_path, rows)
    assert list(tables["results"]["value"]) == approx([0, 0])
    assert list(tables["stability"]["u"]) == approx([0, 0])
    assert tables["stability_notes"]["note"].str.contains("lacks a direction").any() == warned


def test_directions_that_nobody_else_has_are_a_warning(tmp_path):
    assert "A: A run has other directions" in messages(tmp_path, ways("P:up,down A:rising"))


def test_unequal_directions_average_the_repeatability_by_their_weights(tmp_path):
    rows = ways("P:up,down A:up,down,up").assign(u_repeat=0.1)
    u = by_lab(evaluate(tmp_path, rows)["results"], "u")["A"]
    assert u**2 == approx(0.01 * (1 / 4 + 2 / 16))


def test_hysteresis_in_a_series_is_no_change_with_time(tmp_path):
    series = ways("P:up P:down P:up,down,up P:down", [0, 1, 30, 60]).drop(columns=["lab", "u"])
    files = {"standard/time.csv": series.assign(value=series["value"] + 0.3 * (series.index > 4))}
    table = evaluate(tmp_path, "lab,value,u\nP,0,1\nA,0,1", files)["stability"]
    assert table.query("effect == 'time'")["difference"].item() == approx(0.3)


def test_a_size_stated_for_a_corrected_effect_is_not_counted_again(tmp_path):
    standard = {"corrections": STATED, "effects": {"temperature": {"difference": 6}}}
    assert list(evaluate(tmp_path, ROOMS, standard=standard)["stability"]["u"]) == [0]
    assert "the size stated for its effect is not used" in messages(
        tmp_path, ROOMS, standard=standard
    )


@pytest.mark.parametrize("last", [20, 20.01])
def test_the_cut_off_outlasts_a_correction_that_all_nearly_share(tmp_path, last):
    u = np.array([0.1, 1, 1, 1, 1.2, 1.2])
    rows = pd.DataFrame(
        {"lab": list("PABCDE"), "value": 0, "u": u, "temperature": [20] * 5 + [last]}
    )
    reference = {"method": "cutoff-weighted-mean"}
    tables = evaluate(tmp_path, rows, standard={"corrections": STATED}, reference=reference)
    weights = np.maximum(u, u[:4].mean()) ** -2
    assert list(tables["equivalence"]["weight"]) == approx(weights / weights.sum(), abs=0.003)
