"""What the report and the workbook say of a link, and of a regional reference value beside it."""

import pytest
from pytest import approx

from keycomp.comparison.report.workbook import database_sheet
from tests.comparison.report.printed import printed

LOAD = {"points": {"load": "kPa"}}
TODAY = "lab,load,value,u\n" + "\n".join(
    f"{lab},{load},{value},0.3"
    for load in (10, 20)
    for lab, value in (("P", 1.0), ("Ash", 1.6), ("Bay", 1.9))
)
FILES = {
    "e.csv": "lab,load,d,u,u_lab,u_ref\nP,10,0.2,0.4,0.5,0.3\nP,50,1.0,0.4,0.5,0.3\nYew,10,0,1,,",
    "published/regional.csv": "lab,load,d,unit\nBay,10,0.0015,hPa",
    # u² = 0.3² + 0.3² + 0.4² − 2 · 0.3 · (1 − 0.36) · 0.5 · 0.3
    "published/equivalence.csv": "Laboratory,load,d_rel (1e-6),U,k,Remark\nAsh,10,80,1.06,2,new",
}
# A stated tolerance spares the sixteen evaluations that would work it out.
EXACT = {name: {"tolerance": 0} for name in ("regional.csv", "equivalence.csv")}


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    link = {"to": "K0", "results": "e.csv", "interpolate": "load", "correlation": 0.3}
    reference = {"exclude": [{"lab": "P", "reason": "It is a guest."}]}
    project = tmp_path_factory.mktemp("link")
    return printed(project, TODAY, FILES, link=link, reference=reference, audit=EXACT, **LOAD)


def column(report, table, heading):
    found = report.cells(table)
    return {(row[0], group): text for row, group, own, text in found if own.startswith(heading)}


def test_the_table_marks_link_laboratories_and_interpolated_results(report):
    marks = {key: text.lstrip("0123456789.") for key, text in column(report, "doe", "U").items()}
    assert [marks["P", "10 kPa"], marks["P", "20 kPa"]] == ["¶", "¶#"]
    assert [marks["Ash", "10 kPa"], marks["Ash", "20 kPa"]] == ["", "#"]
    assert "published degree of equivalence remains that of K0" in report.section("equivalence")
    assert "The earlier results at 20 kPa were interpolated" in report.section("link")
    assert "interpolated linearly in the load" in report.section("method")


def test_the_report_gives_the_parts_of_the_earlier_uncertainty(report):
    assert set(column(report, "link-parts", "uR").values()) == {"0.30"}
    assert set(column(report, "link-parts", "g").values()) == {"0.36"}
    assert "own errors then and now is taken as 0.3" in report.section("method")
    assert "Yew" not in report.text


def test_each_reference_value_has_its_own_section_and_numbers(report):
    assert column(report, "regional", "dreg")["Ash", "10 kPa"] == "−0.15"
    assert column(report, "doe", "d")["Ash", "10 kPa"].startswith("0.8")
    regional = report.section("regional")
    assert "It is not the reference value of K0." in regional
    assert "P at every point. It is a guest." in regional
    assert "It is a guest" not in report.section("abstract") + report.section("link")


def test_the_kcdb_sheet_marks_them_too_and_keeps_to_the_linked_value(report):
    fields = {field.name: field.cells.tolist() for field in database_sheet(report.source).fields}
    remarks = dict(zip(fields["Laboratory"], fields["Remark"], strict=True))
    assert remarks["P"].startswith("Link laboratory. Its published degrees of equivalence remain")
    assert remarks["Ash"] == "Linked through interpolated earlier results at 20 kPa."
    assert fields["x at 10 kPa"][-1] == approx(0.8)


def test_published_tables_are_read_like_submissions(report):
    audit = report.tables["audit"]
    found = dict(zip(audit["quantity"], audit["published"], strict=True))
    assert found == approx({"regional.d": 0.15, "equivalence.d": 0.8, "equivalence.U": 1.06})
    assert set(audit["status"]) == {"agrees"}


def test_a_published_relative_number_refers_to_the_reference_value(tmp_path):
    rows = "lab,value,u\nP,10.000,0.100\nA,20.000,0.100\nB,60.000,0.100"
    measurand = {"name": "content", "unit": "mg/kg", "relative_to": "value"}
    files = {"published/equivalence.csv": "lab,d (%)\nB,100.0\nA,5.0"}
    exact = {"equivalence.csv": {"tolerance": 0}}
    report = printed(tmp_path, rows, files, measurand=measurand, audit=exact)
    found = report.tables["audit"][["published", "status"]].values.tolist()
    assert found == [[approx(30), "agrees"], [approx(1.5), "differs"]]
    assert "Of these numbers, 1 does not agree" in report.section("audit")
    assert "d</i> of A" in report.page
