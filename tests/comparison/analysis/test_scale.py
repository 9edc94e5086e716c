"""Ratios, angles, levels, analytes and assigned values."""

import math

import pytest
from pytest import approx

from tests.studies import by_lab, evaluate, messages, visits

RATIO = {"name": "flux", "unit": "lm", "compare": "ratio"}
ANGLE = {"name": "phase", "unit": "°", "compare": "angle"}
ANALYTES = {
    "measurand": {"name": "mass fraction", "unit": {"Pb": "mg/kg", "Cd": "µg/kg"}},
    "points": {"analyte": ""},
}
RICE = "lab,analyte,value,u\nP,Pb,12,1\nA,Pb,14,1\nP,Cd,40,2\nA,Cd,50,2"
FILE = {"method": "assigned", "file": "assigned.csv"}


def test_the_pilots_relative_error_is_the_same_for_lamps_of_any_size(tmp_path):
    rows = visits(L1="P=100 A=102 P=100", L2="P=3000 B=2940 P=3000")
    tables = evaluate(tmp_path, rows.assign(u=rows["value"] / 100), measurand=RATIO, format=2)
    assert by_lab(tables["deviations"], "d") == approx({"P": 0, "A": 0.02, "B": -0.02})
    assert by_lab(tables["results"], "u") == approx(dict.fromkeys("PAB", 0.01))
    assert by_lab(tables["baselines"], "pilot_value") == approx({"A": 100, "B": 3000})
    assert tables["deviations"]["d_rel"].isna().all()


def test_under_ratio_the_standards_effects_are_fractions(tmp_path):
    files = {"standard/time.csv": "date,value\n2020-01-01,500\n2020-02-01,505"}
    rows = visits(L="P=100 A=101 P=103")
    table = evaluate(tmp_path, rows, files, measurand=RATIO, format=2)["stability"]
    assert list(table["difference"][:2]) == approx([math.log(1.01), math.log(1.03)])


@pytest.mark.parametrize(("unit", "turn"), [("°", 360), ("mrad", 2000 * math.pi)])
def test_angles_meet_across_the_cut(tmp_path, unit, turn):
    half = turn / 2
    rows = visits(T=f"P={half - 1} A={2 - half} B={half - 2} P={1 - half}")
    tables = evaluate(tmp_path, rows, measurand=ANGLE | {"unit": unit})
    assert by_lab(tables["deviations"], "d") == approx({"P": 0, "A": 2, "B": -2})
    assert tables["stability"].query("effect == 'travel'")["difference"].item() == approx(2)


def test_a_level_has_no_relative_figures(tmp_path):
    rows = "lab,value,u\nP,20,0.01\nA,20.05,0.01"
    points = evaluate(tmp_path, rows, measurand={"name": "power", "unit": "dBm"})["points"]
    assert points[["unit", "difference_unit"]].values.tolist() == [["dBm", "dB"]]
    assert points["scale"].isna().all()


def test_no_effect_is_assumed_from_a_point_in_another_unit(tmp_path):
    files = {"standard/time.csv": "analyte,u\nCd,3"}
    tables = evaluate(tmp_path, RICE, files, **ANALYTES)
    total = tables["stability"].query("effect == 'total'").merge(tables["points"])
    assert dict(zip(total["unit"], total["u"], strict=True)) == {"µg/kg": 3, "mg/kg": 0}
    assert "taken as 0" in tables["stability_notes"]["note"].item()


def test_each_result_is_compared_with_its_own_artefacts_value(tmp_path):
    rows = "lab,artefact,value,u\nP,Z1,100,3\nA,Z2,207,6\nA,Z3,301,6"
    files = {"assigned.csv": "artefact,value,u\nZ1,99,4\nZ2,200,8\nZ3,300,8"}
    tables = evaluate(tmp_path, rows, files, reference=FILE)
    assert by_lab(tables["equivalence"], "d") == approx({"P": 1, "A": 4})
    assert by_lab(tables["equivalence"], "u") == approx({"P": 5, "A": math.sqrt(36 + 32)})
    files = {"assigned.csv": "artefact,value,u\nZ1,99,4\nZ2,200,8"}
    assert "Z3" in messages(tmp_path, rows, files, reference=FILE)


def test_the_pilots_runs_on_an_assigned_artefact_give_only_its_change(tmp_path):
    rows = visits(Z="P=50 A=103 P=52 B=104 P=54")
    files = {"assigned.csv": "artefact,value,u\nZ,100,1"}
    table = evaluate(tmp_path, rows, files, reference=FILE)["equivalence"]
    assert by_lab(table, "d") == approx({"P": -48, "A": 4, "B": 3})


@pytest.mark.parametrize(
    ("rows", "settings", "message"),
    [
        ("lab,value,u\nP,1,1\nA,-1,1", {"measurand": RATIO}, "B3: A ratio needs a value above"),
        (RICE, {"measurand": RATIO | {"unit": "dB"}}, "two values in dB means nothing"),
        (RICE, {"measurand": RATIO, "youden": {"sensors": ["a", "b"]}}, "plain differences"),
        ("lab,value,u\nP,1,1\nA,1,1", {"measurand": ANGLE | {"unit": "m"}}, "a unit of angle"),
        (RICE, {"measurand": ANALYTES["measurand"]}, "exactly one axis of names"),
        (RICE.replace("Cd", "Zn"), ANALYTES, "Zn"),
        (RICE, ANALYTES | {"standard": {"effects": {"time": {"u": 1}}}}, "in several units"),
    ],
)
def test_what_cannot_be_compared_so_is_refused_with_the_reason(tmp_path, rows, settings, message):
    errors = [line for line in messages(tmp_path, rows, **settings).splitlines() if "error" in line]
    assert message in "\n".join(errors)


@pytest.mark.parametrize(
    ("second", "is_relative", "settings", "warns"),
    [
        (3000, True, {}, True),
        (3000, True, {"measurand": RATIO}, False),
        (3000, False, {}, False),
        (1050, True, {}, False),
    ],
)
def test_unequal_lamps_compared_as_differences_draw_a_warning(
    tmp_path, second, is_relative, settings, warns
):
    rows = visits(L1="P=1000 A=1001 P=1000", L2=f"P={second} B={second + 1} P={second}")
    rows = rows.assign(u=rows["value"] / 500 if is_relative else 2.0)
    assert ("Set it to ratio" in messages(tmp_path, rows, format=2, **settings)) == warns


@pytest.mark.parametrize(("closing", "warns"), [(10, True), (0.5, False)])
def test_an_assigned_value_holds_for_the_mean_of_the_bracketing_runs(tmp_path, closing, warns):
    rows = visits(T=f"P=0 A={closing / 2 + 1} P={closing}")
    files = {"assigned.csv": f"artefact,value,u\nT,{closing / 2},0.1"}
    tables = evaluate(tmp_path, rows, files, reference=FILE, format=2)
    assert by_lab(tables["equivalence"], "d") == approx({"P": 0, "A": 1})
    assert tables["stability_notes"]["note"].str.contains("assigned value").any() == warns


def test_repeats_opposite_the_others_are_not_averaged_into_agreement(tmp_path):
    rows = "lab,cycle,value,u\nP,1,0,0.1\nB,1,0,0.1\nC,1,0,0.1\nA,1,179.99,0.1\nA,2,180.01,0.1"
    deviations = by_lab(evaluate(tmp_path, rows, measurand=ANGLE)["deviations"], "d")
    assert abs(deviations["A"] - deviations["P"]) == approx(180)


def test_artefacts_on_both_sides_of_the_cut_have_their_mean_between_them(tmp_path):
    rows = visits(X="P=179.9 A=179.9 P=179.9", Y="P=-179.9 A=-179.9 P=-179.9")
    assert list(evaluate(tmp_path, rows, measurand=ANGLE)["reference"]["value"]) == approx([180])


@pytest.mark.parametrize(
    ("unit", "p", "b", "a", "warning"),
    [
        ("°", 359.99, 359.98, 0.01, ""),
        ("°", 179.99, 179.98, -179.99, ""),
        ("gon", 399.99, 399.98, 0.01, ""),
        ("°", 170.01, 170.02, -170.01, "A's value -170.01 would fit with the opposite sign"),
        ("°", 359.99, 359.98, 5, "A's value 5 is far from that"),
    ],
)
def test_an_angle_is_a_likely_mistake_only_if_it_is_far_on_the_circle(
    tmp_path, unit, p, b, a, warning
):
    rows = f"lab,value,u\nP,{p},0.02\nA,{a},0.02\nB,{b},0.02"
    found = messages(tmp_path, rows, measurand=ANGLE | {"unit": unit}, format=2)
    assert warning in found if warning else not found
