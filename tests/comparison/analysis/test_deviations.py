import math

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from tests.studies import by_lab, evaluate, messages

STABLE = {"effects": {"travel": {"u": 0}}}
CYCLES = """
    lab,cycle,value,u
    P,1,0,0.3
    A,1,1,0.4
    A,2,3,0.4
"""
HISTORY = """
    lab,date,value,u
    P,2020-01-01,0,0.3
    A,2020-01-20,5,0.4
    P,2020-03-01,2,0.3
    B,2020-04-01,5,0.4
    P,2020-05-01,6,0.3
    C,2020-06-01,5,0.4
"""


@pytest.mark.parametrize(("rho", "variance"), [(1, 0.16), (0, 0.08), (0.5, 0.12)])
def test_averaging_shrinks_only_the_uncorrelated_part(tmp_path, rho, variance):
    table = evaluate(tmp_path, CYCLES, uncertainty={"within_lab_correlation": rho})["deviations"]
    assert by_lab(table, "d") == approx({"P": 0, "A": 2})
    assert by_lab(table, "u") == approx({"P": 0, "A": math.sqrt(variance + 0.09)})


def test_a_stated_repeatability_is_the_part_that_shrinks(tmp_path):
    rows = "lab,cycle,value,u,u_repeat\nP,1,0,0.3,\nA,1,1,0.5,0.4\nA,2,3,0.5,0.4"
    u = by_lab(evaluate(tmp_path, rows)["deviations"], "u")["A"]
    assert u**2 == approx(0.09 + 0.09 + 0.16 / 2)


def test_a_shared_source_cancels(tmp_path):
    shared = {"shared": {"mass": {"labs": ["P", "A"], "u": 0.2}}}
    u = by_lab(evaluate(tmp_path, CYCLES, uncertainty=shared)["deviations"], "u")["A"]
    assert u**2 == approx(0.09 + 0.16 - 2 * 0.04)


def test_a_shared_source_larger_than_a_claim_is_refused_with_the_names(tmp_path):
    shared = {"shared": {"mass": {"labs": ["P", "A"], "u": 0.35}}}
    text = messages(tmp_path, CYCLES, uncertainty=shared)
    assert "C2: P states u = 0.3" in text
    assert "P and A share" in text


def test_bracket_takes_the_runs_on_both_sides_or_the_one_there_is(tmp_path):
    tables = evaluate(tmp_path, HISTORY)
    assert by_lab(tables["deviations"], "d") == approx({"P": 0, "A": 4, "B": 1, "C": -1})
    assert by_lab(tables["baselines"], "rule") == {"A": "bracket", "B": "bracket", "C": "before"}
    assert list(tables["deviation_notes"]["lab"]) == ["C"]
    assert by_lab(tables["deviations"], "u")["A"] ** 2 == approx(0.25 + 4**2 / 12)


def test_no_drift_takes_all_runs_and_named_runs_prevail(tmp_path):
    standard = {"drift": "none", "pilot_runs": {"B": ["2020-01-01"]}}
    d = by_lab(evaluate(tmp_path, HISTORY, standard=standard)["deviations"], "d")
    assert d == approx({"P": 0, "A": 5 - 8 / 3, "B": 5, "C": 5 - 8 / 3})


def test_bracket_matches_the_temperature(tmp_path):
    rows = """
        lab,date,temperature,value,u
        P,2020-01-01,20,0,1
        P,2020-01-05,23,10,1
        A,2020-02-01,20.3,2,1
        B,2020-03-01,22.9,12,1
        P,2020-04-01,23,12,1
        P,2020-04-05,20,2,1
    """
    tables = evaluate(tmp_path, rows)
    assert by_lab(tables["deviations"], "d") == approx({"P": 0, "A": 1, "B": 1})
    assert tables["stability"].query("effect == 'travel'")["difference"].item() == approx(2)


def test_bracket_needs_each_laboratorys_date(tmp_path):
    assert "a run of B has none" in messages(tmp_path, HISTORY.replace("2020-04-01", ""))


@pytest.mark.parametrize("seed", range(3))
def test_noise_free_linear_drift_at_uneven_dates_is_removed_exactly(tmp_path, seed):
    random = np.random.default_rng(seed)
    days = np.sort(random.choice(900, 8, replace=False))
    bias = {"P": 0.0, "A": 0.7, "B": -1.3, "C": 0.0, "D": 2.0}
    labs = ["P", "A", "P", "B", "C", "P", "P", "D"]
    values = 3 + random.normal() * days + [bias[lab] for lab in labs]
    rows = pd.DataFrame({"lab": labs, "date": np.datetime64("2020-01-01") + days, "value": values})
    tables = evaluate(tmp_path, rows.assign(u=0.5), standard={"drift": "linear"})
    assert by_lab(tables["deviations"], "d") == approx(bias, abs=1e-9)
    assert by_lab(tables["deviations"], "u")["A"] == approx(math.sqrt(0.5))
    assert tables["steps"].empty


def test_the_slopes_error_is_shared_in_proportion_to_the_dates(tmp_path):
    rows = """
        lab,date,value,u
        P,2020-01-01,1,1
        A,2020-01-03,0,1
        P,2020-01-11,-2,1
        B,2020-01-17,0,1
        P,2020-01-21,1,1
    """
    tables = evaluate(tmp_path, rows, standard={"drift": "linear", **STABLE})
    variance_of_slope = 6 / 200
    assert tables["drift"]["u"].item() ** 2 == approx(variance_of_slope)
    assert by_lab(tables["deviations"], "u")["A"] ** 2 == approx(2 + 6 / 3 + 64 * variance_of_slope)
    pair = tables["pairwise"].query("lab == 'A' and other == 'B'")
    assert (pair["U"].item() / 2) ** 2 == approx(2 + 14**2 * variance_of_slope)


def test_linear_drift_on_too_few_runs(tmp_path):
    rows = "lab,date,value,u\nP,2020-01-01,0,1\nA,2020-01-03,0,1"
    assert "on two dates" in messages(tmp_path, rows, standard={"drift": "linear"})
    rows += "\nP,2020-01-11,5,1"
    assert "rests on two runs" in messages(tmp_path, rows, standard={"drift": "linear"})
    table = evaluate(tmp_path, rows, standard={"drift": "linear"})["deviations"]
    assert by_lab(table, "d")["A"] == approx(-1)


SENSORS = "lab,sensor,value,u\nP,H,10,0.3\nP,L,20,0.3\nA,H,11,0.4\nA,L,23,0.4"


@pytest.mark.parametrize(("choice", "d"), [({}, 2), ({"sensor": "H"}, 1), ({"sensor": "L"}, 3)])
def test_sensors_are_combined_or_one_is_chosen(tmp_path, choice, d):
    table = evaluate(tmp_path, SENSORS, standard=choice)["deviations"]
    assert by_lab(table, "d")["A"] == approx(d)
    assert by_lab(table, "u")["A"] == approx(0.5)


def test_a_replaced_standard_has_its_own_level(tmp_path):
    rows = "lab,artefact,value,u\nP,old,10,1\nA,old,11,1\nP,new,50,1\nB,new,48,1"
    assert by_lab(evaluate(tmp_path, rows)["deviations"], "d") == approx({"P": 0, "A": 1, "B": -2})


def test_a_loop_without_the_pilot_meets_through_another_laboratory(tmp_path):
    rows = "lab,artefact,value,u\nP,X,10,1\nA,X,11,2\nA,Y,50,2\nB,Y,53,3"
    table = evaluate(tmp_path, rows, standard={"effects": {"travel": {"u": 0.5}}})["deviations"]
    assert by_lab(table, "d") == approx({"P": 0, "A": 1, "B": 4})
    assert by_lab(table, "u")["B"] ** 2 == approx(1 + 9 + 3 * 0.25)


def test_loops_are_joined_as_by_statsmodels(tmp_path):
    from statsmodels.regression.linear_model import WLS

    rows = pd.DataFrame(
        {
            "lab": list("PABC" + "PABD"),
            "artefact": list("XXXX" + "YYYY"),
            "value": np.random.default_rng(1).normal(size=8),
            "u": [0.5, 1, 2, 1, 0.7, 1.5, 1, 1],
        }
    )
    table = evaluate(tmp_path, rows, uncertainty={"within_lab_correlation": 0})["deviations"]
    design = pd.get_dummies(rows[["lab", "artefact"]], dtype=float).drop(columns="lab_P")
    fit = WLS(rows["value"], design, weights=rows["u"] ** -2).fit(cov_type="fixed scale")
    for lab in "ABCD":
        assert by_lab(table, "d")[lab] == approx(fit.params[f"lab_{lab}"])
        assert by_lab(table, "u")[lab] == approx(fit.bse[f"lab_{lab}"])


def test_loops_that_do_not_meet_are_refused(tmp_path):
    text = messages(tmp_path, "lab,artefact,value,u\nP,X,1,1\nA,X,1,1\nB,Y,5,1")
    assert "Nothing ties these results to the pilot's" in text
    assert "artefact 'Y'" in text


def test_a_point_that_the_pilot_skipped_keeps_its_reference_value(tmp_path):
    rows = "lab,load,value,u\nP,1,0,1\nA,1,1,1\nA,2,4,1\nB,2,6,1"
    tables = evaluate(tmp_path, rows, points={"load": "kPa"})
    assert list(tables["reference"]["value"]) == approx([0.5, 5])
    assert set(tables["deviations"]["point_no"]) == {1}


@pytest.mark.parametrize("naming", ["date", "run"])
def test_two_temperatures_on_one_day_are_two_runs(tmp_path, naming):
    rows = pd.DataFrame(
        {"lab": list("PPABPP"), "temperature": [20, 23] * 3, "value": [0, 9] * 3, "u": 1}
    )
    rows["date"] = np.repeat(["2020-01-01", "2020-02-01", "2020-03-01"], 2)
    if naming == "run":
        rows["run"] = np.repeat(["before", "", "after"], 2)
    tables = evaluate(tmp_path, rows)
    assert list(tables["deviations"]["d"]) == approx([0, 0, 0])
    assert tables["deviation_notes"].empty


def test_a_wandering_room_still_brackets_and_a_lost_side_is_a_warning(tmp_path):
    rows = """
        lab,date,temperature,value,u
        P,2020-01-01,20,0,9
        A,2020-02-01,20,3,9
        P,2020-03-01,{},6,9
    """
    assert by_lab(evaluate(tmp_path, rows.format(21.2))["deviations"], "d")["A"] == approx(0)
    assert messages(tmp_path, rows.format(23)).count("raise standard.temperature_tolerance") == 2


def test_a_run_of_several_days_is_named_by_any_of_them(tmp_path):
    rows = """
        lab,run,date,value,u
        P,R1,2020-01-10,0,9
        P,R1,2020-01-12,0,9
        A,R1,2020-02-01,3,9
        P,R2,2020-04-10,6,9
    """
    tables = evaluate(tmp_path, rows, standard={"pilot_runs": {"A": ["2020-01-10", "2020-04-10"]}})
    assert by_lab(tables["deviations"], "d")["A"] == approx(0)


def test_no_verdict_depends_on_the_artefacts_names(tmp_path):
    rows = pd.DataFrame({"lab": list("PABPCD"), "value": [0, 2, 3, 50, 49, 49.5], "u": 1})
    rows["u_repeat"] = [0.8, 0.2, 0.2] * 2
    first, second = (
        by_lab(evaluate(tmp_path, rows.assign(artefact=list(names)))["equivalence"], "En")
        for names in ("XXXYYY", "YYYXXX")
    )
    assert first == approx(second)


def test_drift_that_cannot_be_corrected_enters_the_uncertainty(tmp_path):
    rows = pd.DataFrame({"lab": list("PAPBP" + "AB"), "load": [1] * 5 + [2] * 2, "u": 1})
    days = np.array([0, 10, 20, 30, 40, 10, 30])
    rows = rows.assign(date=np.datetime64("2020-01-01") + days, value=0.3 * days)
    settings = {"points": {"load": "kPa"}, "standard": {"drift": "linear"}}
    total = evaluate(tmp_path, rows, **settings)["stability"].query("effect == 'total'")
    assert list(total["u"]) == approx([0, 12 / math.sqrt(12)], abs=1e-9)
    assert "the drift is not corrected for" in messages(tmp_path, rows, **settings)
