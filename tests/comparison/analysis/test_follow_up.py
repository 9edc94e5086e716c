"""A follow-up that links to the equivalence.csv of an earlier study."""

import math

import pytest
from pytest import approx

from tests.comparison.report.printed import printed
from tests.studies import by_lab, evaluate, messages

EARLIER = "lab,value,u\nP,100,0.5\nA,100.6,0.8\nB,99.9,0.4\nC,100.1,1.5\nD,100.4,0.7"
A_FAILED = EARLIER.replace("100.6", "105")
TODAY = "lab,value,u\nP,50,0.5\nA,50.2,0.8\nN,51,0.6"
LINK = {"to": "K0", "results": "e.csv"}


def table_of(tmp_path, rows, **reference):
    return {"e.csv": evaluate(tmp_path / "first", rows, reference=reference)["equivalence"]}


@pytest.mark.parametrize("method", ["gls", "weighted-mean", "chain"])
def test_the_laboratory_that_gave_the_reference_value_can_link(tmp_path, method):
    files = table_of(tmp_path, EARLIER.replace("A,", "Z,"), method="assigned", lab="P")
    link = LINK | {"method": method, "correlation": 0.6}
    found = evaluate(tmp_path, TODAY, files, link=link)["equivalence"]
    assert by_lab(found, "d") == approx({"P": 0, "A": 0.2, "N": 1})
    assert by_lab(found, "u")["N"] == approx(math.hypot(0.6, 0.5))


def test_any_other_uncertainty_of_zero_is_refused(tmp_path):
    said = messages(tmp_path, TODAY, {"e.csv": "lab,d,u\nP,0,0"}, link=LINK)
    assert "e.csv, C2: An uncertainty of 0 fits only a result that was itself the" in said


def test_a_laboratory_that_failed_links_only_if_it_is_named_or_must(tmp_path):
    files = table_of(tmp_path, A_FAILED, method="largest-consistent-subset")
    report = printed(tmp_path / "a", TODAY, files, link=LINK)
    assert report.tables["link_labs"]["lab"].tolist() == ["P"]
    assert by_lab(report.tables["equivalence"], "finding")["A"] == "supported"
    assert "A: It is not used for the link, because the earlier" in report.section("link")
    said = messages(tmp_path / "a", TODAY, files, link=LINK)
    assert "link.labs: A: It is not used" in said
    assert "has no results in this comparison" not in said
    named = evaluate(tmp_path / "b", TODAY, files, link=LINK | {"labs": ["P", "A"]})
    assert named["link_labs"]["lab"].tolist() == ["P", "A"]
    alone = evaluate(tmp_path / "c", TODAY.replace("P,", "Q,"), files, link=LINK, pilot="Q")
    assert alone["link_labs"]["lab"].tolist() == ["A"]


def test_a_note_says_where_earlier_uncertainties_are_taken_larger_than_published(tmp_path):
    for method, is_larger in (("mean", True), ("weighted-mean", False)):
        files = table_of(tmp_path, EARLIER, method=method)
        notes = evaluate(tmp_path, TODAY, files, link=LINK)["reference_notes"]["note"]
        assert notes.str.contains("larger than published").any() == is_larger


def test_the_report_on_several_points_names_the_laboratory_that_does_not_link(tmp_path):
    def at_two_points(rows):
        header, *lines = rows.split()
        return "\n".join([f"p,{header}", *(f"{p},{line}" for p in (1, 2) for line in lines)])

    axis = {"points": {"p": "kPa"}}
    first = evaluate(
        tmp_path / "a", at_two_points(A_FAILED), reference={"method": "median"}, **axis
    )
    files = {"e.csv": first["equivalence"]}
    files["e.csv"].insert(0, "p", files["e.csv"]["point_no"])
    report = printed(tmp_path / "b", at_two_points(TODAY), files, link=LINK, **axis)
    assert "A: It is not used for the link" in report.section("link")
