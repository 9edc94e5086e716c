"""`parts` describes a sheet or a range that differs from the rest of its file."""

import pytest
import yaml

from keycomp.comparison.inputs.submissions import read_folder
from keycomp.comparison.report.views.file_settings import what_was_done
from keycomp.core.problems import Problems
from tests.comparison.budgets.kit import load
from tests.reading.kit import HEADER, comparison, pasted, workbook
from tests.studies import BASICS, check_study, write_study

HEAD = "lab,pressure (kPa),value,u"
TWO = [("B", 10, 1.5, 0.2), ("B", 20, 2.5, 0.2)]
TURNED = "lab,B,B\npressure,10,20\nvalue,1.5,2.5\nu,0.2,0.2"


def parts(given, file="a.csv", **keys):
    return {"files": {file: {"parts": given, "reason": "Its letter.", **keys}}}


def folder(study, content, **settings):
    (study.raw / "submissions/a.csv").write_text(content, "utf-8")
    return read_folder(study, comparison(**settings), Problems(), keep_records=True)


def test_sections_of_one_table_get_their_labels(read):
    content = f"{HEAD}\nSensor one\nB,10,1,1\nB,20,2,1\nSensor two\nB,10,3,1\nB,20,4,1"
    found = read(
        content, **parts({"3:4": {"set": {"sensor": "I"}}, "6:7": {"set": {"sensor": "II"}}})
    )
    assert found.rows("sensor", "value") == [("I", 1), ("I", 2), ("II", 3), ("II", 4)]


def test_each_sheet_gets_its_laboratory_and_date(read):
    rows = [HEADER[1:], [10, 1.5, 0.2]]
    given = {
        "March": {"set": {"lab": "B", "date": "2024-03-04"}},
        "May": {"set": {"lab": "C", "date": "2024-05-06"}},
    }
    found = read(workbook(March=rows, May=rows), **parts(given, "a.xlsx"))
    assert found.rows("lab", "date") == [("B", "2024-03-04"), ("C", "2024-05-06")]


def test_a_result_outside_all_parts_still_needs_its_laboratory(read):
    content, settings = "pressure,value,u\n10,1.5,0.2\n20,2.5,0.2", {"2:2": {"set": {"lab": "B"}}}
    [error] = read(content, **parts(settings)).problems.errors
    assert read(content, **pasted(error, "B")).rows() == TWO


def test_two_tables_side_by_side_share_the_title(read):
    content = f"Values in mPa\n{HEAD},,{HEAD}\nB,10,1500,200,,B,10,2500,200"
    given = {"A2:D3": {"set": {"artefact": "I"}}, "F2:I3": {"set": {"artefact": "II"}}}
    found = read(content, **parts(given))
    assert found.rows("artefact", "value", "cell") == [("I", 1.5, "C3"), ("II", 2.5, "H3")]
    assert not found.warnings


def test_the_title_of_a_second_table_is_no_footnote_of_the_first(read):
    content = f"{HEAD}\nB,10,1.5,0.2\n\nValues in mPa\nlab,pressure (kPa),Abw. II,u\nB,20,2500,200"
    assert read(content, **parts({"5:6": {"columns": {"value": "Abw. II"}}})).rows() == TWO


def test_a_footnote_under_all_tables_holds_for_each(read):
    content = "lab,pressure,value,U\nB,10,1.5,0.6\n\nlab,pressure,Abw. II,U\nB,20,2.5,0.6\n\nk = 3"
    found = read(content, **parts({"4:5": {"columns": {"value": "Abw. II"}}}))
    assert found.rows() == [pytest.approx(row) for row in TWO]


def test_a_part_keeps_the_headers_of_its_file_where_it_has_them(read):
    content = "Who,pressure,Dev. I,u\nB,10,1.5,0.2\n\nWho,pressure,Dev. II,u\nB,20,2.5,0.2"
    columns = {"lab": "Who", "value": "Dev. I"}
    found = read(content, **parts({"4:5": {"columns": {"value": "Dev. II"}}}, columns=columns))
    assert found.rows() == TWO


def test_what_a_part_lacks_is_settled_under_that_part(read):
    content = f"{HEAD}\nB,10,1.5,0.2\n\nlab,Stufe II,Abw. II,u\nB,20,2.5,0.2"
    [error] = read(content, **parts({"4:5": {"columns": {"value": "Abw. II"}}})).problems.errors
    settings = pasted(error, ["Stufe II"])
    assert "columns" not in settings["files"]["a.csv"]
    assert read(content, **settings).rows() == TWO


def test_numbers_outside_all_parts_are_named(read):
    found = read(f"{TURNED}\n\n30,3.5,0.2", **parts({"1:4": {"transposed": True}}))
    assert found.rows() == TWO and "row 6: This row has numbers but lies in none" in found.warnings


def test_a_transposed_table_keeps_the_addresses_of_the_file(read):
    content = "Values in Pa\nlab,B,B,B\npressure,10,twenty,30\nvalue,1.5,2.5,<3\nu,0.2,0.2,0.2"
    settings = parts({"2:5": {"transposed": True}})
    point, limit = read(content, **settings).problems.errors
    assert (point.place.cell, limit.place.cell) == ("C3", "D4")
    settings["files"]["a.csv"] |= {
        "set": pasted(point, ["20"])["files"]["a.csv"]["set"],
        "ignore": pasted(limit)["files"]["a.csv"]["ignore"],
    }
    assert read(content, **settings).rows(*HEADER, "cell", "row") == [
        (*TWO[0], "B4", 4),
        (*TWO[1], "C4", 4),
    ]


def test_the_record_shows_a_transposed_table_where_it_stands(study):
    content = f"Values in mPa\n{TURNED}"
    [record] = folder(study, content, **parts({"2:5": {"transposed": True}})).records
    [sheet] = record.whole_sheets
    assert sheet.use(1, 1).state == "note"
    assert sheet.use(4, 1)[:2] == ("header", "value")
    assert sheet.use(4, 3)[:3] == ("read", "value", "2.5 mPa")
    assert sheet.use(3, 3)[:3] == ("read", "pressure", "20 kPa")


def test_a_part_cannot_replace_a_clear_unit_by_one_that_the_sheet_lacks(read):
    content = "lab,pressure,value (Pa),u\nB,10,1.5,0.2\nB,20,2.5,0.2"
    found = read(content, **parts({"3:3": {"units": {"value": "kPa"}}}))
    assert found.rows() == TWO and "so 'kPa' under files was not used" in found.warnings


def test_a_part_that_holds_no_result_is_named(read):
    found = read(f"{HEAD}\nB,10,1,1", **parts({"Datta": {"set": {"run": 2}}}))
    assert "'run' under parts.Datta.set changes nothing" in found.warnings


def test_what_a_part_says_is_listed_with_its_range(study):
    given = {"1:4": {"transposed": True}, "C3": {"set": {"artefact": "II"}}}
    table = folder(study, TURNED, **parts(given)).file_settings
    assert list(map(what_was_done, table.to_dict("records"))) == [
        "In rows 1 to 4, each column was read as one result.",
        "In cell C3, the artefact was taken to be II.",
    ]
    assert table["cells"].tolist() == [12, 1]


def test_a_coverage_factor_in_the_cell_of_its_uncertainty(read):
    found = read('lab,pressure,value,U\nB,10,1.5,0.4 (k=2)\nB,20,2.5,"0.6, k = 3"')
    assert found.rows() == [pytest.approx(row) for row in TWO]


def test_a_gap_among_spaces_never_shifts_a_number(read):
    content = "lab pressure value u temperature\nB 10 1.5 0.2 20\nB 20 0.2 20"
    assert "fewer cells" in read(content, files={"a.csv": {"delimiters": ["space"]}}).errors


def test_a_table_without_a_unit_beside_one_in_another_unit(read):
    first = "lab,pressure,value (mPa),u (mPa)\nB,10,1500,200"
    [warning] = read(f"{first}\n\n{HEAD}\nB,20,2500,200").problems.warnings
    assert "C4" in str(warning) and "another table of this file has 'mPa'" in warning.found
    settings = pasted(warning, ["mPa", "mPa"])
    assert read(f"{first}\n\n{HEAD}\nB,20,2500,200", **settings).rows() == TWO


def checked(project, rows, settings):
    text = yaml.safe_dump(BASICS | {"format": 2} | settings)
    return list(check_study(write_study(project, rows, {"comparison.yaml": text})))


CURVE = {"points": {"flow": "m3/h"}, "standard": {"curve": {"axis": "flow", "degree": 1}}}
FLOWS = "lab,flow,cycle,actual_flow,value,u\n" + "".join(
    f"P,{flow},1,{flow},0,1\nA,{flow},1,{flow},0,1\n" for flow in (10, 20, 40)
)


@pytest.mark.parametrize(
    ("rows", "settings", "found", "words"),
    [
        (f"{FLOWS}A,40,2,0,0,1", CURVE, "far from the nominal", ["41"]),
        (f"{FLOWS}A,40,2,,0,1", CURVE, "There is no actual_flow here", ["41"]),
        ("lab,run,value,u,excluded\nP,1,0,1,no\nA,1,0,1,no\nA,2,0,1,yes", {}, "Only some of", []),
        ("lab,value,u,u_repeat,readings\nP,0,1,,\nA,0,1,0.9,25", {}, "that of one reading", []),
    ],
)
def test_the_lines_of_a_check_on_all_rows_settle_it(tmp_path, rows, settings, found, words):
    [problem] = [own for own in checked(tmp_path, rows, settings) if found in own.found]
    after = checked(tmp_path, rows, settings | pasted(problem, words))
    assert not [own for own in after if found in own.found or own.severity == "error"]


def test_a_lone_point_leads_to_the_lines_that_assign_it(tmp_path):
    rows = "lab,load,value,u\nP,10,0,1\nA,10,0,1\nP,20,0,1\nA,20,0,1\nB,10,0,1\nB,20.1,0,1"
    settings = {"points": {"load": "kN"}}
    for found in ("Only B has a result", "is not a point of the protocol"):
        problems = checked(tmp_path, rows, settings)
        settings |= pasted(next(problem for problem in problems if found in problem.found))
    assert "20.1" not in "".join(map(str, checked(tmp_path, rows, settings)))
    assert settings["files"]["all.csv"]["set"] == {"B7": "20 kN"}


def test_a_capital_u_stays_a_capital_in_the_settings(tmp_path):
    rows = "lab,value,U (Pa),k\nP,1,0.1,2\nA,1,10 %,2"
    [error] = [own for own in checked(tmp_path, rows, {}) if own.severity == "error"]
    assert "relative: [U]" in error.fix
    assert not [own for own in checked(tmp_path, rows, pasted(error)) if own.severity == "error"]


def test_a_budget_under_a_transposed_table(tmp_path):
    budget = "Uncertainty budget\nComponent,10 kPa,20 kPa\nArea,0.12,0.12\nMass,0.16,0.16"
    files = {"a.csv": f"Laboratory: B\n\npressure,10,20\nvalue,1.5,2.5\nu,0.2,0.2\n\n{budget}"}
    found = load(tmp_path, files, **parts({"3:5": {"transposed": True}}))
    assert found.sizes("B")[20, "Mass"] == 0.16 and not found.warnings


def test_what_is_set_in_a_shared_file_is_listed_for_the_laboratory_of_those_rows(study):
    content = "lab,pressure,value (Pa),u\nB,10,1,1\nC,ten,1,1"
    settings = parts({"2:2": {"set": {"run": "R"}}}, set={"B3": 10}, units={"value": "kPa"})
    table = folder(study, content, **settings).file_settings
    assert table[["lab", "subject"]].to_numpy().tolist() == [["B", "run"], ["C", "B3"]]


def test_each_transposed_table_is_offered_and_has_its_own_caption(read):
    table = "pressure,10,20\nvalue,1.5,2.5\nu,0.2,0.2"
    content = f"Laboratory: B\nArtefact: I\n{table}\n\nArtefact: II\n{table}"
    found = read(content, **pasted(read(content).problems.errors[0]))
    assert found.rows("artefact", "value") == [("I", 1.5), ("I", 2.5), ("II", 1.5), ("II", 2.5)]
