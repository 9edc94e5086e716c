import pytest

from keycomp.cli import main
from keycomp.comparison.explain.budget import budget
from keycomp.comparison.inputs.load import load_comparison
from keycomp.core.problems import Problems
from keycomp.stats.methods import METHODS
from tests.studies import ROOT, by_lab, evaluated, write_study

ROWS = "lab,value,u\nP,0,1\nA,3,2\nB,1,2"


@pytest.mark.parametrize("method", METHODS)
def test_the_budget_adds_up(tmp_path, method):
    standard = {"effects": {"time": {"u": 0.3}, "leak": {"u": 0.4}}}
    study = write_study(tmp_path, ROWS, reference={"method": method}, standard=standard)
    tables = evaluated(study)
    shares = budget(load_comparison(study, Problems())[0], tables, "A", 1)
    assert sum(shares.values()) == pytest.approx(by_lab(tables["equivalence"], "u")["A"] ** 2)
    assert shares["transfer standard: leak"] / shares["transfer standard: time"] == pytest.approx(
        16 / 9
    )


def test_the_budget_by_hand(tmp_path):
    study = write_study(tmp_path, ROWS)
    shares = budget(load_comparison(study, Problems())[0], evaluated(study), "A", 1)
    expected = {"A: systematic": 4 * (5 / 6) ** 2, "P: systematic": 4 / 9, "B: systematic": 4 / 36}
    assert shares == pytest.approx(expected)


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
