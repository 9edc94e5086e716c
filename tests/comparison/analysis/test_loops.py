"""Artefacts with their own instability, whoever brackets them, and how loops are tied."""

import math

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from keycomp.comparison.analysis.error_model import standard_shares
from keycomp.comparison.analysis.point import STANDARD, points_of
from tests.studies import by_lab, evaluate, messages, visits

ROOT3 = math.sqrt(3)
PETALS = visits(T1="P=1 A=1.5 B=2 P=1.3", T2="P=7 C=8 D=9 P=10")
STAR = visits(RA="A=1 P=1.4 A=1.2", RB="B=5 P=5 B=8")


def totals(tables):
    table = tables["stability"].query("effect == 'total'")
    return dict(zip(table["artefact"], table["u"], strict=True))


def test_each_artefact_has_its_own_instability_unless_they_are_pooled(tmp_path):
    tables = evaluate(tmp_path, PETALS, format=2)
    assert totals(tables) == approx({"T1": 0.3 / ROOT3, "T2": 3 / ROOT3})
    variances = {lab: u**2 for lab, u in by_lab(tables["results"], "u").items()}
    assert variances == approx({"P": 1, "A": 1.03, "B": 1.03, "C": 4, "D": 4})
    assert by_lab(tables["results"], "u_standard")["P"] == approx(0.3 / ROOT3)
    pooled = evaluate(tmp_path, PETALS, format=2, standard={"pooled": True})
    assert totals(pooled) == approx({"": 3 / ROOT3})
    assert pooled["stability"].query("effect == 'travel'")["n"].item() == 2


def test_a_budget_splits_each_artefacts_instability_by_its_own_effects(tmp_path):
    tables = evaluate(tmp_path, PETALS, format=2, standard={"effects": {"tilt": {"u": 1}}})
    point = next(points_of(tables))
    for lab, travel in (("A", 0.03), ("C", 3)):
        terms = point.results.terms(point.labs.index(lab))
        (source,) = (source for source in terms if source.kind == STANDARD)
        expected = {"travel": travel / (1 + travel), "tilt": 1 / (1 + travel)}
        assert standard_shares(tables, 1, source) == approx(expected)


def test_an_artefact_that_never_came_back_is_as_bad_as_the_worst(tmp_path):
    rows = visits(T1="P=0 A=0 P=0.3", T2="P=0 B=0 P=0.6", T3="P=0 C=0")
    tables = evaluate(tmp_path, rows, format=2)
    assert totals(tables)["T3"] == approx(0.6 / ROOT3)
    travel = tables["stability"].query("effect == 'travel'")
    assert list(travel["origin"]) == ["pilot's runs", "pilot's runs", "other artefacts"]


def test_a_series_serves_its_own_artefact_and_one_at_home_serves_all(tmp_path):
    files = {
        "standard/tilt.csv": "artefact,u\nT1,0.3\nT2,1.2",
        "standard/time.csv": "artefact,u\nspare,0.4",
    }
    standard = {"effects": {"travel": {"u": 0}, "tilt": {}}}
    tables = evaluate(tmp_path, PETALS, files, format=2, standard=standard)
    assert totals(tables) == approx({"T1": 0.5, "T2": math.hypot(1.2, 0.4)})


def test_artefacts_in_one_box_count_equally(tmp_path):
    tables = evaluate(tmp_path, visits(R1="P=0 A=1 P=0", R2="P=0 A=6 P=6"), format=2)
    assert by_lab(tables["deviations"], "d")["A"] == approx((1 + 3) / 2)
    assert by_lab(tables["deviations"], "u")["A"] ** 2 == approx(2 + 12 / 4)


@pytest.mark.parametrize(("loops", "d"), [("all", -30), ("pilot", -60)])
def test_laboratories_that_tie_two_loops_count_equally_unless_the_pilot_alone_does(
    tmp_path, loops, d
):
    rows = visits(G1="P=100 L=100 A=100", G2="P=-180 L=-240 C=-240")
    found = by_lab(evaluate(tmp_path, rows, standard={"loops": loops})["deviations"], "d")
    assert found["C"] - found["A"] == approx(d)


def test_loops_are_tied_as_by_statsmodels_with_the_pilot_as_unstable_as_any(tmp_path):
    from statsmodels.regression.linear_model import WLS

    rows = pd.DataFrame({"lab": list("PABC" + "PABD" + "BDE"), "u": 1})
    rows["artefact"] = list("XXXX" + "YYYY" + "ZZZ")
    rows["value"] = np.random.default_rng(2).normal(size=len(rows))
    u = {"X": 0.2, "Y": 0.9, "Z": 0.5}
    files = {"standard/travel.csv": pd.DataFrame({"artefact": list(u), "u": u.values()})}
    table = evaluate(tmp_path, rows, files, format=2)["deviations"]
    design = pd.get_dummies(rows[["lab", "artefact"]], dtype=float).drop(columns="lab_P")
    fit = WLS(rows["value"], design, weights=rows["artefact"].map(u) ** -2).fit()
    expected = {lab: fit.params.get(f"lab_{lab}", 0) for lab in "PABCDE"}
    assert by_lab(table, "d") == approx(expected)


def test_a_copilots_line_takes_the_drift_out_of_its_loop(tmp_path):
    rows = visits(M1="P=0 C=2 P=0", M2="C=50 D=61 C=70 E=79 C=90")
    standard = {"drift": "linear", "artefacts": {"M2": {"pilot": "C"}}}
    tables = evaluate(tmp_path, rows, standard=standard)
    assert by_lab(tables["deviations"], "d") == approx({"P": 0, "C": 2, "D": 3, "E": 1})
    assert by_lab(tables["sensor_deviations"], "d") == approx({"C": 2, "D": 3, "E": 1})
    assert by_lab(tables["deviations"], "u")["D"] == approx(math.sqrt(2))


def test_in_a_star_the_instability_is_the_owners(tmp_path):
    tables = evaluate(tmp_path, STAR, format=2)
    assert by_lab(tables["deviations"], "d") == approx({"P": 0, "A": -0.3, "B": 1.5})
    assert by_lab(tables["results"], "u") == approx({"P": 1, "A": (1 + 0.04 / 3) ** 0.5, "B": 2})
    assert "bracketing laboratory's runs" in tables["stability_notes"]["note"].item()


def test_under_the_loops_of_format_1_an_owner_brackets_only_if_it_is_set(tmp_path):
    assert totals(evaluate(tmp_path, STAR)) == {"": 0}
    assert "Add RB: {pilot: B} here" in messages(tmp_path, STAR)


def test_a_pilot_that_does_not_measure_leaves_the_scale_to_the_copilot(tmp_path):
    tables = evaluate(tmp_path, visits(T="C=0 A=4 B=2 C=2"), pilot="HUB", format=2)
    assert by_lab(tables["results"], "value") == approx({"C": 1, "A": 4, "B": 2})
    assert tables["deviations"].empty
    assert tables["deviation_notes"].empty


def test_a_withdrawn_artefact_widens_nobodys_uncertainty(tmp_path):
    rows = visits(L1="P=0 A=1 P=0", L6="P=5 B=7 P=5", L7="P=9 B=0 P=0")
    withdrawn = [{"lab": "B", "reason": "It sagged.", "at": {"artefact": "L7"}}]
    tables = evaluate(tmp_path, rows, withdrawn=withdrawn)
    assert by_lab(tables["deviations"], "d") == approx({"P": 0, "A": 1, "B": 2})
    assert totals(tables) == {"": 0}


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("standard", [{}, {"pooled": True, "loops": "pilot"}, {"drift": "none"}])
def test_any_design_without_noise_gives_back_each_laboratorys_bias(tmp_path, seed, standard):
    random = np.random.default_rng(seed)
    bias = {"P": 0.0, **dict(zip("ABCDE", random.normal(size=5), strict=True))}
    routes = {"X": "P A B P", "Y": "P A B P", "Z": "B C D B", "W": "E P E", "V": "D A"}
    rows = visits(**{name: route.replace(" ", "=0 ") + "=0" for name, route in routes.items()})
    levels = dict(zip(routes, random.normal(0, 50, 5), strict=True))
    rows["value"] = rows["lab"].map(bias) + rows["artefact"].map(levels)
    rows["u_repeat"] = random.uniform(0, 1, len(rows)) * (seed > 0)
    tables = evaluate(tmp_path, rows.sample(frac=1, random_state=seed), format=2, standard=standard)
    assert by_lab(tables["deviations"], "d") == approx(bias, abs=1e-9)


def controlled(route, official):
    rows = visits(T=route)
    control = (rows["lab"] == "P") & (rows.index != official)
    return rows.assign(included=np.where(control, "no", "yes"), u=np.where(control, 0.1, 1.0))


@pytest.mark.parametrize("drift", ["linear", "bracket"])
def test_control_runs_give_the_drift_and_nothing_of_the_pilots_result(tmp_path, drift):
    rows = controlled("P=100 A=2 P=102 P=8 P=104 B=4 P=106", official=3)
    standard = {"drift": drift, "effects": {"travel": {"u": 0}}}
    tables = evaluate(tmp_path, rows, standard=standard)
    assert by_lab(tables["results"], "value") == approx({"P": 8, "A": 4, "B": 2})
    assert by_lab(tables["results"], "u") == approx({"P": 1, "A": 1, "B": 1})
    assert by_lab(tables["equivalence"], "weight")["P"] == approx(1 / 3)


def test_the_pilots_own_run_opens_the_bracket_where_no_control_run_does(tmp_path):
    tables = evaluate(tmp_path, controlled("P=0 A=3 P=2 B=3 P=2", official=0).assign(u=1))
    assert by_lab(tables["results"], "value") == approx({"P": 0, "A": 2, "B": 1})
    assert tables["stability"].query("effect == 'travel'")["difference"].item() == 2


def test_a_pilot_within_anothers_only_loop_carries_the_instability_like_the_rest(tmp_path):
    rows, standard = visits(X="C=0 D=3 P=-3 E=2.5 C=3"), {"artefacts": {"X": {"pilot": "C"}}}
    tables = evaluate(tmp_path, rows, format=2, standard=standard)
    assert by_lab(tables["results"], "u") == approx({"C": 1, "D": 2, "P": 2, "E": 2})
    assert list(tables["reference"]["value"]) == approx([(4 * 1.5 + 3 - 3 + 2.5) / 7])
    assert not messages(tmp_path, rows, format=2, standard=standard).count("If it is the pilot")
    assert "C measured before and after the others, P among" in messages(tmp_path, rows, format=2)
