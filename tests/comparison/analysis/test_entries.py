"""Several entries of one laboratory, and other conventions that the settings allow."""

import math

import pytest
from pytest import approx

from tests.studies import by_lab, evaluate, messages

ROWS = """lab,method,value,u,included
    P,IDMS,10.0,0.1,yes
    A,IDMS,10.2,0.1,yes
    A,OES,10.6,0.3,no
    B,INAA,10.1,0.1,yes"""
ENTRIES = {"format": 2, "entries": "method"}
BOTH = {
    "measurand": {
        "name": "sensitivity",
        "unit": {"magnitude": "mV/N", "phase": "°"},
        "compare": {"magnitude": "ratio", "phase": "angle"},
    },
    "points": {"quantity": ""},
}
VECTORS = """lab,quantity,value,u
    P,magnitude,10,0.01
    P,phase,179.9,0.1
    A,magnitude,10.2,0.0102
    A,phase,-179.8,0.1"""


def test_each_entry_has_its_own_degree_of_equivalence(tmp_path):
    table = evaluate(tmp_path, ROWS, **ENTRIES)["equivalence"]
    assert by_lab(table, "d") == approx({"P": -0.1, "A (IDMS)": 0.1, "A (OES)": 0.5, "B": 0})
    assert by_lab(table, "u")["A (OES)"] == approx(math.sqrt(0.09 + 0.01 / 3))


def test_a_setting_that_names_the_laboratory_holds_for_all_its_entries(tmp_path):
    shared = {"shared": {"calibrant": {"labs": ["A", "B"], "u": 0.05}}}
    reference = {"exclude": [{"lab": "A", "reason": "Late."}]}
    tables = evaluate(tmp_path, ROWS, uncertainty=shared, reference=reference, **ENTRIES)
    assert tables["equivalence"].query("included")["lab"].tolist() == ["P", "B"]
    pairs = by_lab(tables["pairwise"].query("other == 'A (IDMS)'"), "U")
    assert pairs["A (OES)"] == approx(2 * math.sqrt(0.09 + 0.01 - 2 * 0.05**2))


@pytest.mark.parametrize(
    ("withdrawal", "left"),
    [
        ({"lab": "A"}, []),
        ({"lab": "A (OES)"}, ["A (IDMS)"]),
        ({"lab": "A", "at": {"method": "IDMS"}}, ["A (OES)"]),
    ],
)
def test_a_withdrawal_takes_all_entries_or_one(tmp_path, withdrawal, left):
    tables = evaluate(tmp_path, ROWS, withdrawn=[withdrawal | {"reason": "Spoilt."}], **ENTRIES)
    assert sorted(tables["equivalence"]["lab"]) == [*left, "B", "P"]


def test_the_pilots_included_entry_is_the_pilot(tmp_path):
    tables = evaluate(tmp_path, ROWS, pilot="A", **ENTRIES)
    expected = {"A (IDMS)": 0, "A (OES)": 0.4, "B": -0.1, "P": -0.2}
    assert by_lab(tables["deviations"], "d") == approx(expected)


def test_one_method_for_each_analyte_is_one_entry(tmp_path):
    rows = "lab,analyte,method,value,u\nP,Pb,IDMS,1,1\nP,Cd,OES,1,1\nA,Pb,,1,1\nA,Cd,,1,1"
    tables = evaluate(tmp_path, rows, points={"analyte": ""}, **ENTRIES)
    assert set(tables["equivalence"]["lab"]) == {"P", "A"}


def test_magnitude_and_phase_are_each_compared_in_their_own_way(tmp_path):
    tables = evaluate(tmp_path, VECTORS, **BOTH)
    own = tables["deviations"].query("lab == 'A'")
    assert own["d"].tolist() == approx([0.02, 0.3])
    assert own["u"].tolist() == approx([0.001 * math.sqrt(2), 0.1 * math.sqrt(2)])
    assert own["En"].iloc[0] == approx(math.log(1.02) / (0.002 * math.sqrt(2)))
    assert tables["reference"]["value"].tolist() == approx([math.sqrt(102), 180.05])


def test_an_artefact_has_its_own_correction_with_an_error_of_its_own(tmp_path):
    rows = """lab,artefact,power,value,u
        P,L1,100,10,1\nA,L1,110,14,1\nP,L2,60,30,1\nB,L2,70,27,1"""
    own = {"corrections": {"power": {"to": 60, "coefficient": -0.5, "u": 0.2}}}
    common = {"power": {"to": 100, "coefficient": 0.2, "u": 0.1}}
    tables = evaluate(tmp_path, rows, standard={"corrections": common, "artefacts": {"L2": own}})
    assert by_lab(tables["deviations"], "d") == approx({"P": 0, "A": 2, "B": 2})
    pair = tables["pairwise"].query("lab == 'A' and other == 'B'")
    assert (pair["U"].item() / 2) ** 2 == approx(2 + 1 + 4)


def test_an_artefact_without_the_correction_keeps_the_effect(tmp_path):
    rows = "lab,artefact,power,value,u\nP,L1,,10,1\nA,L1,,14,1\nP,L2,60,30,1\nB,L2,70,27,1"
    own = {"corrections": {"power": {"to": 60, "coefficient": -0.5, "u": 0}}}
    standard = {"artefacts": {"L2": own}, "effects": {"power": {"u": 3}}}
    table = evaluate(tmp_path, rows, format=2, standard=standard)["deviations"]
    assert by_lab(table, "d") == approx({"P": 0, "A": 4, "B": 2})
    assert by_lab(table, "u_standard") == approx({"P": 0, "A": 3, "B": 0})


def measurand(**changes):
    return BOTH | {"measurand": BOTH["measurand"] | changes}


@pytest.mark.parametrize(
    ("rows", "settings", "message"),
    [
        ("lab,run,value,u,included\nP,,1,1,yes\nA,1,1,1,yes\nA,2,1,1,no", {}, "under entries"),
        (ROWS.replace("OES", ""), ENTRIES, "A has several entries, and this result has no method"),
        ("lab,method,value,u\nP,a,1,1\nP,b,1,1", ENTRIES, "needs two laboratories"),
        (VECTORS, measurand(compare="difference"), "measurand.compare to {phase: angle}"),
        (VECTORS, measurand(compare={"phse": "angle"}), "Correct 'phse'"),
        (
            "lab,value,u\nP,6.28,0.01\nA,0.01,0.01",
            {"measurand": {"name": "phase", "unit": "rad"}},
            "measurand.compare to angle",
        ),
    ],
)
def test_what_is_unclear_is_refused_with_advice(tmp_path, rows, settings, message):
    said = messages(tmp_path, rows, **settings)
    assert "error" in said
    assert message in said
