import json

import pytest

from keycomp.cli import main
from tests.studies import by_lab, evaluate, messages, write_study

ROWS = "lab,load,value,u\nP,10,0,1\nP,20,0,1\nLAB-A,10,1,1\nLAB-A,20,1,1\nB,10,2,1\nB,20,2,1"
AXIS = {"points": {"load": "kPa"}}


def test_withdrawn_results_are_listed_and_not_evaluated(tmp_path):
    withdrawn = [{"lab": "B", "reason": "A leak.", "date": "2020-05-01", "at": {"load": [20]}}]
    tables = evaluate(tmp_path, ROWS, withdrawn=withdrawn, **AXIS)
    assert list(tables["reference"]["value"]) == pytest.approx([1, 0.5])
    listed = tables["set_aside"][["lab", "load", "value", "status", "changed_on"]]
    assert listed.values.tolist() == [["B", 20, 2, "withdrawn", "2020-05-01"]]


def test_a_revision_keeps_the_original_beside_the_result(tmp_path):
    revisions = [{"lab": "B", "date": "2020-05-01", "reason": "A typo.", "original": "old/b.csv"}]
    files = {"old/b.csv": "lab,load,value,u\nB,10,20,1"}
    tables = evaluate(tmp_path, ROWS, files, revisions=revisions, **AXIS)
    assert by_lab(tables["deviations"], "d")["B"] == pytest.approx(2)
    assert tables["set_aside"][["value", "status"]].values.tolist() == [[20, "superseded"]]


def test_a_revision_that_lacks_a_point_is_a_warning(tmp_path):
    revisions = [
        {"lab": "B", "date": "2020-05-01", "reason": "A typo.", "original": ".\\old\\b.csv"}
    ]
    files = {"old/b.csv": "lab,load,value,u\nB,10,20,1\nB,30,2,1"}
    found = messages(tmp_path, ROWS, files, revisions=revisions, **AXIS)
    assert "warning: old/b.csv, C3: The revised submission of B lacks this point" in found


def test_a_result_can_be_left_out_at_some_points(tmp_path):
    reference = {"exclude": [{"lab": "B", "reason": "A leak.", "at": {"load": "1e1"}}]}
    tables = evaluate(tmp_path, ROWS, reference=reference, **AXIS)
    assert list(tables["reference"]["value"]) == pytest.approx([0.5, 1])


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"pilot": "LAB-AA"}, "Did you mean 'LAB-A'?"),
        ({"reference": {"exclude": [{"lab": "LABA", "reason": "x"}]}}, "Did you mean 'LAB-A'?"),
        ({"withdrawn": [{"lab": "lab-a", "reason": "x"}]}, "Did you mean 'LAB-A'?"),
        (
            {"withdrawn": [{"lab": "B", "reason": "x", "at": {"load": 15}}]},
            "no result at load = 15",
        ),
        ({"withdrawn": [{"lab": "B", "reason": "x", "at": {"q": 10}}]}, "'q' is not an axis"),
        (
            {"withdrawn": [{"lab": "B", "reason": "x", "at": {"run": 7}}]},
            "of the run '7'",
        ),
        ({"standard": {"sensor": "H"}}, "no sensor 'H'"),
        ({"standard": {"pilot_runs": {"B": ["first"]}}}, "no run of the pilot 'first'"),
        ({"standard": {"effects": {"tilt": {}}}}, "This effect has no size"),
        ({"link": {"to": "K0", "results": "../../e.csv"}}, "outside the study's folder"),
        ({"link": {"to": "K0", "results": "all.csv"}}, "Did you mean submissions/all.csv?"),
        ({"standard": {"effects": {"time": {"u": 1, "step": 3}}}}, "it is for temperature"),
        ({"points": {"value": "kPa"}}, "cannot be the name of an axis"),
    ],
)
def test_no_setting_is_left_without_effect(tmp_path, settings, message):
    errors = messages(tmp_path, ROWS, **(AXIS | settings)).splitlines()
    assert any(line.startswith("error") and message in line for line in errors), errors


def test_included_is_for_a_result_and_not_for_a_reading(tmp_path):
    rows = "lab,cycle,value,u,included\nP,1,0,1,yes\nA,1,0,1,yes\nA,2,9,1,no"
    assert "C4: Only some of the rows of A" in messages(tmp_path, rows)


def test_named_points_keep_their_names_in_a_natural_order(tmp_path):
    rows = "lab,item,value,u\n" + "\n".join(
        f"{lab},{n},0,1" for lab in "PA" for n in ("W10", "W2", "007")
    )
    assert list(evaluate(tmp_path, rows, points={"item": None})["points"]["item"]) == [
        "007",
        "W2",
        "W10",
    ]


def test_check_lists_the_problems_of_all_files_in_one_pass(tmp_path, capsys):
    files = {
        "submissions/c.csv": "lab,load,value,u\nC,10,x,1\nC,20,1,-1",
        "standard/time.csv": "sensor,u\nH,much",
    }
    study = write_study(tmp_path, ROWS, files, **AXIS)
    assert main(["check", str(tmp_path)]) == 1
    said = capsys.readouterr().err
    assert all(place in said for place in ("c.csv, C2", "c.csv, D3", "time.csv, B2")), said
    for name in files:
        (study.raw / name).unlink()
    assert main(["check", str(tmp_path)]) == 0
    assert not study.processed.exists()


def test_check_covers_the_prose(tmp_path, capsys):
    files = {"text/conclusions.after.md": "{equivalence.d lab=C load=10} is in {table:results}."}
    write_study(tmp_path, ROWS, files, **AXIS)
    assert main(["check", str(tmp_path)]) == 1
    found = capsys.readouterr().err
    assert "line 1: No row has lab=C." in found
    assert "table:doe" in found


def test_a_point_may_be_named_in_another_unit(tmp_path):
    reference = {"exclude": [{"lab": "B", "reason": "A leak.", "at": {"load": "0,2 bar"}}]}
    assert list(evaluate(tmp_path, ROWS, reference=reference, **AXIS)["reference"]["n"]) == [3, 2]


def test_a_correction_near_zero_is_no_base_for_relative_figures(tmp_path):
    table = evaluate(tmp_path, "lab,value,u\nP,-0.2,1\nA,-0.4,1")["equivalence"]
    assert table["d_rel"].isna().all()
    table = evaluate(tmp_path, "lab,value,u\nP,-999,1\nA,-1001,1")["equivalence"]
    # Each is x / x_ref − 1, so the result of the smaller magnitude has the negative one.
    assert list(table["d_rel"]) == pytest.approx([-999 / -1000 - 1, -1001 / -1000 - 1])


def test_a_missing_participant_and_a_late_revision_are_warnings(tmp_path):
    participants = {lab: {} for lab in ("P", "LAB-A", "B", "C", "D")}
    withdrawn = [{"lab": "D", "reason": "No time.", "date": "2020-06-01"}]
    found = messages(
        tmp_path, ROWS, participants=participants, withdrawn=withdrawn, date="2020-05-01", **AXIS
    )
    assert "C has no results." in found
    assert "D has no results." not in found
    assert "dated before a change of 2020-06-01" in found


@pytest.mark.parametrize(
    ("rows", "settings", "message"),
    [
        (ROWS.replace("B,10,", "B,10.02,"), AXIS, "row 6: Only B has a result at 10.02 kPa"),
        ("lab,load,value,u_rel\nP,1,500,0.01\nB,1,501,0.01", AXIS, "fractions of the load"),
        ("lab,value,u,U,k\nP,1,0.1,0.5,2\nB,1,0.1,0.2,2", {}, "This makes u 0.25"),
        (
            "lab,value,U (%),k\nP,100,0.2,2\nB,101,0.2,2",
            {"measurand": {"name": "fraction", "unit": "mmol/mol"}},
            "C1: An uncertainty in % looks relative",
        ),
    ],
)
def test_what_would_mislead_in_silence_is_named(tmp_path, rows, settings, message):
    assert message in messages(tmp_path, rows, **settings)


def test_headers_in_capitals_keep_their_units(tmp_path):
    rows = "LAB,LOAD (KPA),VALUE (PA),U (PA),K\nP,10,0,2,2\nB,10,3,2,2"
    assert list(evaluate(tmp_path, rows, **AXIS)["reference"]["value"]) == pytest.approx([1.5])


def test_evaluate_averages_repeats_as_a_study_does(tmp_path, capsys):
    study = write_study(tmp_path, "lab,cycle,value,u\nP,1,1,0.1\nB,1,1,0.2\nP,2,1.4,0.3")
    assert main(["evaluate", str(study.raw / "submissions/all.csv"), "--json"]) == 0
    (reference,) = json.loads(capsys.readouterr().out)["reference"]
    assert [reference["value"], reference["u"]] == pytest.approx([1.1, 0.02**0.5])


def test_codes_follow_a_private_key_and_outlast_a_departure(tmp_path):
    def codes(rows, key):
        return by_lab(evaluate(tmp_path, rows, coded=True, code_key=key, **AXIS)["labs"], "code")

    first = codes(ROWS, "oak leaf")
    assert codes(ROWS.partition("\nB,")[0], "oak leaf").items() < first.items()
    assert not codes(ROWS, "elm leaf").items() & first.items()
    assert "can work out their codes" in messages(tmp_path, ROWS, coded=True, **AXIS)
    assert not messages(tmp_path, ROWS, coded=True, code_key="oak leaf", **AXIS)


def test_an_absolute_pressure_is_read_and_a_gauge_pressure_explained(tmp_path):
    rows = "lab,load (bara),value,u\nP,1,0,1\nB,1,0,1"
    assert list(evaluate(tmp_path, rows, **AXIS)["points"]["load"]) == [100]
    assert "This is a gauge pressure" in messages(tmp_path, rows.replace("bara", "barg"), **AXIS)


def test_a_linked_folder_of_submissions_is_refused_once(tmp_path):
    study = write_study(tmp_path, ROWS, {"late/c.csv": ROWS}, **AXIS)
    (study.raw / "submissions/late").symlink_to(study.raw / "late")
    (error,) = messages(tmp_path, ROWS, **AXIS).splitlines()
    assert "submissions/late: This is a link to a folder" in error
