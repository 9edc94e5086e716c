"""Components in the rows of the results."""

import pytest

from keycomp.core.problems import InputError
from tests.comparison.budgets.kit import BOTH, load


def results(header, first, second):
    return {"a.csv": f"lab,pressure,value,{header}\nLAB-A,10,1.2,{first}\nLAB-A,50,2.1,{second}\n"}


@pytest.mark.parametrize(
    "columns",
    [
        ("Area,Masses,u", "0.3,0.4,0.50", "1.2,0.5,1.30"),
        ("U,k,Area,Masses", "1.00,2,0.3,0.4", "2.60,2,1.2,0.5"),
        ("Area,Masses,U (k=2)", "0.6,0.8,1.00", "2.4,1.0,2.60"),
        ("Area,Masses,u (mPa)", "300,400,500", "1200,500,1300"),
        ("Area,Masses,u_rel (ppm)", "30,40,50", "24,10,26"),
        ("Area (ppm),Masses / Pa,u", "30,0.4,0.50", "24,0.5,1.30"),
        ("Humidity,Area,Masses,u", "45,0.3,0.4,0.50", "47,1.2,0.5,1.30"),
        ("Area,Drift,Masses,u", "0.3,0.35,0.4,0.50", "1.2,0.9,0.5,1.30"),
    ],
    ids=lambda columns: columns[0],
)
def test_columns_that_add_up_are_components(tmp_path, columns):
    read = load(tmp_path, results(*columns))
    assert read.sizes() == BOTH
    assert "Area" not in read.warnings and "combine to 0" not in read.warnings


@pytest.mark.parametrize("header", ["Temperature", "Temperature (Pa)", "Sensor", "Pressure"])
def test_a_known_header_is_a_component_if_it_adds_up(tmp_path, header):
    read = load(tmp_path, results(f"Area,{header},u", "0.3,0.4,0.50", "1.2,0.5,1.30"))
    assert read.sizes()[50, header.split()[0]] == 0.5
    readings = read.tables["measurements"]
    assert readings["temperature"].isna().all() and not readings["sensor"].any()


def test_a_room_temperature_that_vanishes_in_the_sum_stays_one(tmp_path):
    columns = ("Area,Masses,Temperature,u", "300,400,20.5,500", "1200,500,21.0,1300")
    read = load(tmp_path, results(*columns))
    assert {name for _, name in read.sizes()} == {"Area", "Masses"}
    assert read.tables["measurements"]["temperature"].dropna().tolist() == [20.5, 21.0]


def test_a_room_temperature_makes_no_budget_with_the_repeatability(tmp_path):
    read = load(tmp_path, results("u_repeat,Temperature,u", "500,20,500", "900,21,900"))
    assert read.sizes() == {}
    assert read.tables["measurements"]["temperature"].dropna().tolist() == [20, 21]


def test_the_pilot_is_told_of_a_component_that_could_be_the_room(tmp_path):
    files = results("Area,Temperature,u", "15,20,25", "20,21,29")
    assert "columns: {temperature: Temperature}" in load(tmp_path, files).warnings
    settled = load(tmp_path, files, files={"a.csv": {"columns": {"temperature": "Temperature"}}})
    assert settled.tables["measurements"]["temperature"].dropna().tolist() == [20, 21]


def test_the_repeatability_is_a_component_and_is_still_read(tmp_path):
    read = load(tmp_path, results("u_repeat,Masses,u", "0.3,0.4,0.50", "1.2,0.5,1.30"))
    assert read.sizes()[50, "u_repeat"] == 1.2
    assert read.tables["measurements"]["u_repeat"].dropna().tolist() == [0.3, 1.2]


def test_a_component_that_is_no_number_is_named(tmp_path):
    columns = ("Area,Masses,Tilt,u", "0.3,0.4,0.01,0.50", "1.2,0.5,see text,1.30")
    assert "F3: 'see text' is no clear number" in load(tmp_path, results(*columns)).warnings


def test_other_numbers_are_no_budget(tmp_path):
    read = load(tmp_path, results("Drift,Offset,u", "0.1,0.2,0.50", "0.1,0.3,1.30"))
    assert read.sizes() == {}
    assert "'Drift' was not read" in read.warnings


@pytest.mark.parametrize(
    ("header", "settings"),
    [("Area,Masses", {"form": {"budget": ["area", "Masses"]}}), ("u_A,u_B", {})],
)
def test_named_components_that_do_not_add_up_give_a_warning(tmp_path, header, settings):
    read = load(tmp_path, results(f"{header},u", "0.6,0.8,0.50", "1.2,0.5,1.30"), **settings)
    assert "budget of LAB-A at 10 kPa combine to 1 Pa" in read.warnings
    assert "50 kPa" not in read.warnings
    assert read.budgets["adds_up"].tolist() == [False, False, True, True]
    assert read.budgets["component"][0] == ("area" if settings else "u_A")
    assert read.tables["measurements"]["u"][0] == 0.5


def test_a_temperature_in_pascal_shows_a_budget_even_if_it_does_not_add_up(tmp_path):
    read = load(tmp_path, results("Area,Temperature (Pa),u", "0.6,0.8,0.50", "1.2,1.6,1.30"))
    assert "combine to 1 Pa" in read.warnings


def test_what_the_pilot_sets_counts_for_the_search(tmp_path):
    text = "pressure,value,Area,Temperature,U\n10,1.2,0.3,0.4,1.00\n"
    files = {"a.csv": {"set": {"lab": "LAB-A", "k": "2"}, "reason": "From its letter."}}
    read = load(tmp_path, {"a.csv": text}, files=files)
    assert read.sizes() == {(10, "Area"): 0.3, (10, "Temperature"): 0.4}


def test_a_missing_k_is_the_only_complaint(tmp_path):
    with pytest.raises(InputError) as refusal:
        load(tmp_path, results("Area,Temperature (Pa),U", "0.3,0.4,1.00", "1.2,0.5,2.60"))
    (problem,) = refusal.value.problems
    assert "has no k" in problem.found


def test_runs_with_different_budgets_are_told_apart(tmp_path):
    rows = ["LAB-A,1,10,1.2,0.3,0.4,0.50", "LAB-A,2,10,1.2,0.6,0.8,1.00"]
    rows += [f"LAB-A,{run},50,2.1,1.2,0.5,1.30" for run in (1, 2)]
    text = "\n".join(["lab,run,pressure,value,Area,Masses,u", *rows])
    table = load(tmp_path, {"a.csv": text}).budgets.query("component == 'Area'")
    assert table[["pressure", "budget_no", "run", "u"]].to_numpy().tolist() == [
        [10, 1, "1", 0.3],
        [10, 2, "2", 0.6],
        [50, 1, "", 1.2],
    ]


def test_under_a_ratio_contributions_are_fractions(tmp_path):
    text = "lab,pressure,value,Area (%),Masses,u\nLAB-A,10,200,0.15,0.4,0.50\n"
    measurand = {"name": "response", "unit": "Pa", "compare": "ratio"}
    read = load(tmp_path, {"a.csv": text}, measurand=measurand)
    assert read.sizes() == {(10, "Area"): 0.0015, (10, "Masses"): 0.002}
    assert read.budgets["u_stated"].tolist() == [0.0025] * 2
