import pytest

from keycomp.comparison.analysis.conventions import deciding_conventions
from keycomp.comparison.analysis.evaluation import evaluate_study
from keycomp.comparison.analysis.variants import Variants
from tests.studies import loaded, visits, write_study

FEW_DOF = "lab,value,u,dof\nP,0,0.1,\nA,0,0.1,\nB,0,0.1,\nC,3,1,2"


def deciding(tmp_path, rows, files=None, **settings):
    config, inputs = loaded(write_study(tmp_path, rows, files, **settings))
    tables = evaluate_study(config, inputs)
    return {note.key: note for note in deciding_conventions(Variants(config, tables), tables)}


def test_the_warning_counts_the_results_and_names_the_new_setting(tmp_path):
    [note] = deciding(tmp_path, FEW_DOF).values()
    assert "1 of 4 results" in note.note
    assert "Set uncertainty.coverage to student" in note.fix


@pytest.mark.parametrize(
    ("rows", "key"),
    [
        (visits(X="P=0 A=2 B=2 C=7 P=4"), "standard.travel_rule"),
        (visits(X="P=0 A=0 P=20", Y="P=0 B=0 C=6 P=0"), "standard.pooled"),
    ],
)
def test_conventions_of_the_standard(tmp_path, rows, key):
    assert key in deciding(tmp_path, rows)


def test_the_method_of_the_link(tmp_path):
    rows, earlier = "lab,value,u\nP,0,0.1\nA,5,1\nB,0,1", "lab,d,u\nP,0,1\nA,5,0.1"
    link = {"to": "K0", "results": "e.csv"}
    assert list(deciding(tmp_path, rows, {"e.csv": earlier}, link=link)) == ["link.method"]


def test_silence_where_no_finding_hangs_on_it_or_it_was_chosen(tmp_path):
    assert not deciding(tmp_path, FEW_DOF.replace("C,3", "C,1"))
    assert not deciding(tmp_path, FEW_DOF, format=2, uncertainty={"coverage": "fixed"})


@pytest.mark.parametrize(("rule", "is_named"), [("full-range", True), ("shared", False)])
def test_shared_travel_is_named_where_it_would_change_a_verdict(tmp_path, rule, is_named):
    # The standard stepped as it left, so that the pilot alone stands against twelve visitors.
    rows = visits(X=" ".join(["P=0", *(f"L{n}=20" for n in range(12)), "P=20"]))
    notes = deciding(tmp_path, rows, format=2, standard={"travel_rule": rule})
    assert ["set standard.travel_rule to shared" in n.fix for n in notes.values()] == (
        [True] if is_named else []
    )
