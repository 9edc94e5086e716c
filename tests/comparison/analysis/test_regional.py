"""A regional reference value beside a link, and what relative figures refer to."""

from pytest import approx

from keycomp.comparison.config.comparison import Comparison
from tests.studies import BASICS, by_lab, evaluate

TODAY = "lab,value,u\nP,1.0,0.3\nA,1.6,0.3\nB,1.9,0.3"
FILES = {"e.csv": "lab,d,u\nP,0.2,0.25"}
LINK = {"to": "K0", "results": "e.csv"}
OF_VALUE = {"name": "content", "unit": "mg/kg", "relative_to": "value"}


def test_the_regional_value_is_that_of_the_study_without_its_link(tmp_path):
    reference = {"method": "mean", "independent": True}
    both = evaluate(tmp_path, TODAY, FILES, link=LINK, reference=reference)
    assert both["regional"].equals(evaluate(tmp_path, TODAY, reference=reference)["equivalence"])
    linked = evaluate(tmp_path, TODAY, FILES, link=LINK)
    assert both["equivalence"].equals(linked["equivalence"])
    assert "regional" not in linked
    assert both["reference"]["value"].item() == approx(1.5)


def test_a_laboratory_left_out_of_the_regional_value_still_links(tmp_path):
    reference = {"exclude": [{"lab": "P", "reason": "It is a guest."}]}
    tables = evaluate(tmp_path, TODAY, FILES, link=LINK, reference=reference)
    assert by_lab(tables["regional"], "d")["A"] == approx(-0.15)
    assert by_lab(tables["equivalence"], "d")["A"] == approx(0.8)


def test_stored_settings_tell_whether_there_is_a_regional_value():
    for given, expected in (({}, False), ({"reference": {}}, True)):
        stored = Comparison.model_validate(BASICS | {"link": LINK} | given).model_dump(mode="json")
        assert Comparison.model_validate(stored).link.regional == expected
    # Earlier versions stored every default of `reference` beside a link.
    del stored["link"]["regional"]
    assert not Comparison.model_validate(stored).link.regional


def test_a_relative_degree_of_equivalence_refers_to_its_own_reference_value(tmp_path):
    tables = evaluate(tmp_path, TODAY, FILES, link=LINK, reference={}, measurand=OF_VALUE)
    assert by_lab(tables["regional"], "d_rel")["A"] == approx(0.1 / 1.5)
    assert by_lab(tables["equivalence"], "d_rel")["A"] == approx(0.8 / 0.8)
    assert by_lab(tables["equivalence"], "U_rel")["P"] == approx(0.5 / 0.8)


def test_each_artefact_with_an_assigned_value_is_its_own_base(tmp_path):
    rows = "lab,artefact,value,u\nA,X,11,1\nB,Y,90,1"
    files = {"a.csv": "artefact,value,u\nX,10,0.1\nY,100,0.1"}
    reference = {"method": "assigned", "file": "a.csv"}
    table = evaluate(tmp_path, rows, files, reference=reference, measurand=OF_VALUE)["equivalence"]
    assert by_lab(table, "d_rel") == approx({"A": 0.1, "B": -0.1})
