"""The design that submissions show, withdrawals of their parts, and what is refused of them."""

import pandas as pd
import pytest

from keycomp.comparison.inputs.load import load_comparison
from keycomp.core.problems import Problems
from tests.studies import messages, visits, write_study


def loaded(project, rows, **settings):
    return load_comparison(write_study(project, rows, format=2, **settings), Problems())[1]


def routed(**routes):
    return visits(**{name: "=0 ".join(route) + "=0" for name, route in routes.items()})


@pytest.mark.parametrize(
    ("routes", "shape", "loops", "labs"),
    [
        ({"X": "PABP", "Y": "PABP", "Z": "PABP"}, "loop", [""] * 3, "PPP"),
        ({"X": "PABPCP"}, "petals", [""], "P"),
        ({"X": "PAPBPCP"}, "star", [""], "P"),
        ({"X": "PAP", "Y": "PAP", "Z": "PBP"}, "star", ["X, Y", "X, Y", "Z"], "PPP"),
        ({"X": "APA", "Y": "BPB"}, "star", ["X", "Y"], "AB"),
        ({"X": "PABP", "Y": "PCDP"}, "loops", ["X", "Y"], "PP"),
        ({"X": "PAPCP", "Y": "CDCEC"}, "loops", ["X", "Y"], "PC"),
        ({"X": "PAB"}, "common", [""], "P"),
    ],
)
def test_the_design_is_read_from_the_data(tmp_path, routes, shape, loops, labs):
    table = loaded(tmp_path, routed(**routes))["artefacts"]
    assert (set(table["shape"]), list(table["loop"])) == ({shape}, loops)
    assert "".join(table["lab"]) == labs


def test_a_gauge_that_one_laboratory_missed_stays_in_its_box(tmp_path):
    tables = loaded(tmp_path, routed(X="PABP", Y="PABP").drop(index=6))
    assert list(tables["schedule"]["lab"]) == list("PABP")


def test_laboratories_that_work_side_by_side_bracket_nothing(tmp_path):
    assert loaded(tmp_path, routed(X="ABPAB"))["artefacts"]["lab"].item() == "P"


@pytest.mark.parametrize(
    ("at", "rows"),
    [
        ({"sensor": "h"}, [4, 6]),
        ({"run": "second"}, [6, 7]),
        ({"run": "2020-01-03", "sensor": ["L"]}, [5]),
    ],
)
def test_a_sensor_or_a_run_is_withdrawn_alone(tmp_path, at, rows):
    table = pd.DataFrame({"lab": list("PPAAAA"), "sensor": list("HL" * 3), "value": 0, "u": 1})
    table["run"] = ["", "", "first", "first", "second", "second"]
    table["date"] = [f"2020-01-0{day}" for day in (1, 1, 3, 3, 5, 5)]
    tables = loaded(tmp_path, table, withdrawn=[{"lab": "A", "reason": "A leak.", "at": at}])
    assert list(tables["set_aside"]["row"]) == rows


@pytest.mark.parametrize(
    ("rows", "settings", "message"),
    [
        (
            "lab,load,value,u\nP,10,0,1\nA,10.1,0,1",
            {"points": {"load": "kN"}},
            "error: submissions: No point has results of two laboratories",
        ),
        ("lab,value,u\nP,0,1", {}, "error: submissions: Only P can be evaluated"),
        ("lab,value,u\nNORDLAB,0,1\nA,0,1", {"pilot": "NORDLAP"}, "Did you mean 'NORDLAB'?"),
        ("lab,value,u\nB,0,1\nA,0,1", {}, "warning: comparison.yaml, pilot: The submissions have"),
        (
            "lab,run,value,u,included\nP,1,0,1,yes\nA,1,0,1,yes\nA,2,0,1,no",
            {},
            "C4: Only some of the rows of A",
        ),
        (
            "lab,value,u,u_repeat,readings\nP,0,1,,\nA,0,1,0.9,25",
            {},
            "E3: u_repeat is taken as that of one reading",
        ),
    ],
)
def test_messages(tmp_path, rows, settings, message):
    assert message in messages(tmp_path, rows, **settings)


def test_the_schedule_keeps_the_stay_of_a_laboratory_that_withdrew(tmp_path):
    rows, withdrawn = visits(X="P=0 A=1 B=2 P=0"), [{"lab": "A", "reason": "A leak."}]
    assert list(loaded(tmp_path, rows, withdrawn=withdrawn)["schedule"]["lab"]) == list("PABP")


def test_a_name_in_capitals_has_its_synonyms(tmp_path):
    rows = "lab,Druck,Korrektion,u\nP,10,1,1\nA,10,2,1"
    measurand = {"name": "Correction", "unit": "Pa"}
    tables = loaded(tmp_path, rows, measurand=measurand, points={"Pressure": "kPa"})
    assert list(tables["measurements"]["value"]) == [1, 2]


@pytest.mark.parametrize(("header", "is_named"), [("Load (kN)", True), ("Nr", False)])
def test_averaging_over_a_setting_that_all_share_is_named(tmp_path, header, is_named):
    rows = f"lab,date,{header},value,u\n" + "".join(
        f"{lab},2025-0{month}-0{n},{n},{n / 10},1\n"
        for month, lab in ((1, "P"), (2, "A"))
        for n in (1, 2)
    )
    assert ("averaged as repeats differ in" in messages(tmp_path, rows)) == is_named
