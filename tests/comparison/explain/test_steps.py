import pytest

from keycomp.cli import main
from keycomp.comparison.explain.budget import budget
from keycomp.comparison.explain.steps import Explanation
from keycomp.stats.methods import METHODS
from tests.studies import ROOT, by_lab, evaluated, loaded, write_study

ROWS = "lab,value,u\nP,0,1\nA,3,2\nB,1,2"


@pytest.mark.parametrize("method", METHODS)
def test_the_budget_adds_up(tmp_path, method):
    standard = {"effects": {"time": {"u": 0.3}, "leak": {"u": 0.4}}}
    study = write_study(tmp_path, ROWS, reference={"method": method}, standard=standard)
    tables = evaluated(study)
    shares = budget(loaded(study)[0], tables, "A", 1)
    assert sum(shares.values()) == pytest.approx(by_lab(tables["equivalence"], "u")["A"] ** 2)
    assert shares["transfer standard: leak"] / shares["transfer standard: time"] == pytest.approx(
        16 / 9
    )


def test_the_budget_by_hand(tmp_path):
    study = write_study(tmp_path, ROWS)
    shares = budget(loaded(study)[0], evaluated(study), "A", 1)
    expected = {"A: systematic": 4 * (5 / 6) ** 2, "P: systematic": 4 / 9, "B: systematic": 4 / 36}
    assert shares == pytest.approx(expected)


def explained(tmp_path, rows, files=None, **settings):
    study = write_study(tmp_path, rows, files, **settings)
    text = Explanation(loaded(study)[0], evaluated(study), "A", 1)
    return " ".join(str(text).split())


def test_a_ratio_to_an_assigned_value(tmp_path):
    text = explained(
        tmp_path,
        "lab,artefact,value,u\nA,c1,101,0.404\nB,c2,198,1",
        {"a.csv": "artefact,value,u\nc1,100,0.3\nc2,200,0.5"},
        measurand={"name": "flux", "unit": "lm", "compare": "ratio"},
        reference={"method": "assigned", "file": "a.csv"},
    )
    assert "a.csv, row 2 c1 100.0000 0.3000" in text
    assert "value / reference - 1 d = 0.010000, u = 0.005000" in text
    assert "assigned value: c1 0.003000 9e-06 36.0 %" in text


def test_each_analyte_has_its_unit_and_the_finding_its_reason(tmp_path):
    text = explained(
        tmp_path,
        "lab,analyte,value,u\nP,Cd,0,1\nA,Cd,12,1\nP,Pb,1,1\nA,Pb,1,1",
        measurand={"name": "content", "unit": {"Cd": "µg/kg", "Pb": "mg/kg"}},
        points={"analyte": ""},
        reference={"method": "mean"},
    )
    assert "Values are in µg/kg" in text
    assert "The finding: inconclusive" in text
    assert "without A: d = 12.000, U = 2.828" in text
    assert "inconclusive, because the verdict changes when" in text


def test_the_steps_lead_from_the_cells_to_the_result(monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    assert main(["explain", "apmp-m-p-k9", "--lab", "scl", "--at", "pressure=30 kPa"]) == 0
    text = capsys.readouterr().out
    for part in (
        "submissions/SCL.csv, H17",
        "submissions/KRISS.csv",
        "ccm-p-k2.csv, row 3",
        "d = 1.60",
    ):
        assert part in text


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--lab", "SCLL", "--at", "pressure=30"], "Did you mean 'SCL'?"),
        (["--lab", "SCL"], "Add --at pressure=VALUE"),
        (["--lab", "SCL", "--at", "pressure=31"], "Use: 10, 30, 50"),
    ],
)
def test_a_wrong_choice_names_the_right_ones(monkeypatch, capsys, arguments, message):
    monkeypatch.chdir(ROOT)
    assert main(["explain", "apmp-m-p-k9", *arguments]) == 1
    assert message in capsys.readouterr().err
