import numpy as np
import pytest
from pytest import approx

from keycomp.comparison.analysis.sensitivity import compare_methods
from tests.studies import by_lab, evaluate, evaluated, loaded, messages, write_study

THREE = "lab,value,u\nP,10.0,0.3\nA,10.5,0.4\nB,13.0,1.2"
CYLINDERS = "lab,artefact,value,u\nA,c1,101,0.4\nB,c2,198,1.2"
BY_LAB = {"method": "assigned", "lab": "A"}
BY_FILE = {"method": "assigned", "file": "a.csv"}


def test_one_laboratory_gives_the_value_and_is_not_tested(tmp_path):
    tables = evaluate(tmp_path, THREE, reference=BY_LAB)
    table = tables["equivalence"]
    assert tables["reference"].loc[0, ["value", "u"]].tolist() == approx([10.5, 0.4])
    assert by_lab(table, "d") == approx({"P": -0.5, "A": 0, "B": 2.5})
    assert by_lab(table, "u") == approx({"P": 0.5, "A": 0, "B": np.hypot(1.2, 0.4)})
    assert by_lab(table, "finding") == {"P": "supported", "A": "untested", "B": "supported"}


def test_what_a_laboratory_shares_with_the_assigning_one_drops_out(tmp_path):
    shared = {"shared": {"balance": {"labs": ["P", "A"], "u": 0.2}}}
    table = evaluate(tmp_path, THREE, reference=BY_LAB, uncertainty=shared)["equivalence"]
    assert by_lab(table, "u")["P"] ** 2 == approx(0.09 + 0.16 - 2 * 0.04)


@pytest.mark.parametrize(("a", "b"), [(100, 1000), (-100, -1000), (-100, 1000), (100, -100)])
def test_a_relative_source_is_shared_in_proportion_to_each_artefact(tmp_path, a, b):
    tables = evaluate(
        tmp_path,
        f"lab,artefact,value,u\nA,c1,{a},0.15\nB,c2,{b},1.5",
        {"a.csv": f"artefact,value,u\nc1,{a},0.1\nc2,{b},0.2"},
        reference=BY_FILE,
        measurand={"name": "voltage", "unit": "mV", "relative_to": "value"},
        uncertainty={"shared": {"divider": {"labs": ["A", "B"], "u_rel": 0.001}}},
    )
    variance = 0.15**2 + 1.5**2 + 0.1**2 + 0.2**2 - 2 * a * b * 0.001**2
    assert tables["pairwise"].loc[0, "U"] == approx(2 * np.sqrt(variance))


def test_the_smallest_passing_claim_leaves_the_assigned_value_alone(tmp_path):
    table = evaluate(tmp_path, THREE.replace("1.2", "0.1"), reference=BY_LAB)["equivalence"]
    assert by_lab(table, "u_min")["B"] == approx(np.sqrt(1.25**2 - 0.16))


def test_a_point_without_the_assigning_laboratory_gets_a_warning_and_no_result(tmp_path):
    rows = "lab,p,value,u\nP,1,0,1\nA,1,1,1\nP,2,0,1\nB,2,1,1"
    settings = {"reference": BY_LAB, "points": {"p": "kPa"}}
    assert set(evaluate(tmp_path, rows, **settings)["equivalence"]["point_no"]) == {1}
    assert "The assigning laboratory has no result here" in messages(tmp_path, rows, **settings)


@pytest.mark.parametrize(
    "assigned",
    [
        "artefact,value,u\nc1,100,0.3\nc2,200,0.5",
        "Artifact,assigned value (kPa),U (Pa),k\nC1,0.1,0.6,2\nC2,0.2,1.5,3\nspare,1,1,2",
        "artefact,value,u_rel (%)\nc1,100,0.3\nc2,200,0.25",
    ],
)
def test_each_laboratory_is_held_against_the_value_of_its_own_artefact(tmp_path, assigned):
    tables = evaluate(tmp_path, CYLINDERS, {"a.csv": assigned}, reference=BY_FILE)
    assert by_lab(tables["equivalence"], "d") == approx({"A": 1, "B": -2})
    assert by_lab(tables["equivalence"], "u") == approx({"A": 0.5, "B": 1.3})
    pair = tables["pairwise"].iloc[0]
    assert [pair["d"], pair["U"]] == approx([3, 2 * np.hypot(0.5, 1.3)])


def test_ratios_to_assigned_values(tmp_path):
    measurand = {"name": "flux", "unit": "lm", "compare": "ratio"}
    files = {"a.csv": "artefact,value,u\nc1,100,0.3\nc2,200,0.5"}
    table = evaluate(tmp_path, CYLINDERS, files, reference=BY_FILE, measurand=measurand)
    assert by_lab(table["equivalence"], "d") == approx({"A": 0.01, "B": -0.01})
    assert by_lab(table["equivalence"], "u")["A"] == approx(np.hypot(0.4 / 101, 0.003))


def test_an_angle_is_compared_with_its_assigned_value_across_the_half_turn(tmp_path):
    measurand = {"name": "phase", "unit": "°", "compare": "angle"}
    rows, files = "lab,value,u\nP,179,1\nA,-178,1", {"a.csv": "value,u\n-179.5,0.1"}
    table = evaluate(tmp_path, rows, files, reference=BY_FILE, measurand=measurand)
    assert by_lab(table["equivalence"], "d") == approx({"P": -1.5, "A": 1.5})


def test_the_other_methods_are_compared_with_an_assigned_value(tmp_path):
    study = write_study(tmp_path, THREE, reference=BY_LAB)
    config, _ = loaded(study)
    found = compare_methods(config, evaluated(study))["sensitivity"].set_index("variant")
    assert found.index[found["chosen"]].tolist() == ["assigned"]
    assert found.loc[["assigned", "mean"], "value"].tolist() == approx([10.5, 33.5 / 3])


@pytest.mark.parametrize(
    ("assigned", "reference", "message"),
    [
        ("artefact,value,u\nc1,100,1", BY_FILE, "assigns no value to the artefact c2"),
        ("artefact,value,u\nc1,1,1\nc1,2,1\nc2,1,1", BY_FILE, "B3: c1 has a second assigned value"),
        ("value\n100", BY_FILE, "'u'"),
        ("", BY_LAB | {"lab": "Z"}, "reference.lab"),
        ("", {"method": "assigned"}, "give either lab or file"),
        ("", {"lab": "A"}, "Set method to assigned"),
        ("", BY_LAB | {"exclude": [{"lab": "B", "reason": "Late"}]}, "Remove exclude"),
    ],
)
def test_what_cannot_be_assigned_is_refused(tmp_path, assigned, reference, message):
    found = messages(tmp_path, CYLINDERS, {"a.csv": assigned}, reference=reference)
    assert any(message in line for line in found.splitlines() if line.startswith("error"))
