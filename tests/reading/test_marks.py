"""Marks, footnotes, periods, repeats and lines under the table."""

import datetime as dt

import pytest

from keycomp.reading.dates import parse_period
from tests.reading.kit import HEADER, patched, workbook

HEAD = "lab,pressure,value,u"
EXPANDED = "lab,pressure,value,U\nLAB-A,10,1,12\n{},10,1,12\n\n{}"


@pytest.mark.parametrize(
    ("lab", "note"),
    [
        ("LAB-B*", "* k = 4"),
        ("LAB-B¹", "1) k = 4"),
        ("LAB-B (a)", "(a) coverage factor 4"),
        ("LAB-B", "k = 4 for LAB-B."),
        ("LAB-B*", "Note: * k = 4"),
        ("LAB-B**", "** k = 4\n* Measured in air"),
    ],
)
def test_a_footnote_gives_its_k_to_its_own_rows(read, lab, note):
    assert read(EXPANDED.format(lab, note), reading={"k": 2}).rows("u") == [(6,), (3,)]


def test_a_title_that_names_a_laboratory_beside_its_k(read):
    table = EXPANDED.format("LAB-B", "")
    assert read(f"LAB-B used k = 4\n{table}", reading={"k": 2}).rows("u") == [(6,), (3,)]
    assert read(f"Pilot: LAB-B. All U at k = 4\n{table}").rows("u") == [(3,), (3,)]


def test_a_k_that_is_set_gives_way_to_a_note(read):
    files = {"a.csv": {"set": {"k": 2}}}
    assert read(EXPANDED.format("LAB-B*", "* k = 4"), files=files).rows("u") == [(6,), (3,)]
    assert "was not used" in read(EXPANDED.format("LAB-B", "k = 4"), files=files).warnings


def test_a_footnote_that_contradicts_the_unit_of_its_row_is_refused(read):
    content = "lab,pressure,value (Pa),u (Pa)\nA,10,1,1\nB*,10,1,1\n\n* in kPa"
    assert "gives the unit 'kPa', but value was read in 'Pa'" in read(content).errors


@pytest.mark.parametrize("header", ["u × 10^4", "10⁴ u", "10^4 u / Pa"])
def test_a_factor_in_a_header_that_the_form_names_is_not_lost(read, header):
    found = read(f"lab,pressure,value,{header}\nA,10,1,20", form={"columns": {"u": header}})
    assert "could mean that the numbers were multiplied" in found.errors


def test_lines_under_a_table_that_begins_with_the_laboratory(read):
    found = read(f"{HEAD}\nA,10,1,1\nB,10,,\n\nA0 / mm²,9.8\nTemperature,20.1\nOperator,Ann")
    assert found.rows() == [("A", 10, 1, 1)] and "C3: There is no result here" in found.warnings


def test_a_footnote_gives_its_unit_to_its_own_rows(read):
    content = f"{HEAD}\nA,10,1,1\nB†,10,1,1\n\n† Values in mPa"
    assert "no unit, but others in its column have 'mPa'" in read(content).errors


@pytest.mark.parametrize("note", ["k = 4 except for LAB-B", "k = 4 above 5 kPa", "k = 4, or k = 3"])
def test_a_k_that_holds_for_some_rows_is_not_taken(read, note):
    found = read(EXPANDED.format("LAB-B", f'"{note}"'), reading={"k": 2})
    assert found.rows("u") == [(6,), (6,)] and "which was not used" in found.warnings


def test_a_footnote_that_no_row_refers_to_holds_for_all(read):
    found = read(EXPANDED.format("LAB-B", "* k = 4"), reading={"k": 2})
    assert found.rows("u") == [(3,), (3,)] and "taken for all rows" in found.warnings


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        (f"{HEAD}\nA,10,1,1\n#B,10,1,1", "A3: The # in '#B' does not switch the row off"),
        (f"{HEAD}\nA,10,1,1\n% B,10,1,1", "The % in '% B'"),
        (f"{HEAD},flag\nA,10,1,1,\nB,10,1,1,ND", "may bear on the result: 'ND'"),
        (f"run,{HEAD}\n1,A,10,1,1\n# 2,A,10,1,1", "The # in '# 2'"),
        (f"{HEAD}\nA,10,1,1\nB†,10,1,1", "'B†' has the mark †"),
        (f"{HEAD},sensor\nA,10,1,1,S\nB,10,1,1,S*", "'S*' counts as another sensor than 'S'"),
        (f"{HEAD},note\nA,10,1,1,below detection limit", "may bear on the result"),
        (f"{HEAD},note\nA,10,1,1,>", "may bear on the result: '>'"),
        (f"{HEAD},result\nA,10,1,1,2", "'result' could be the value too"),
    ],
)
def test_a_mark_is_named(read, content, warning):
    found = read(content)
    assert warning in found.warnings and not found.errors


def test_names_that_all_begin_with_a_hash_are_names(read):
    assert not read(f"{HEAD},sensor\nA,10,1,1,#1\nA,10,1,1,#2").warnings


def test_a_raised_mark_does_not_join_a_name(read):
    assert read(f"{HEAD}\n1²,10,1,1\n12,10,2,1").rows("lab") == [("1²",), ("12",)]


@pytest.mark.parametrize("mark", ["<", "<LOQ", "≤"])
def test_a_row_that_is_marked_as_a_limit_is_refused(read, mark):
    assert "E3: " in read(f"{HEAD},remark\nA,10,1,1,\nB,10,2,1,{mark}").errors


@pytest.mark.parametrize(
    "text",
    [
        "19-23 February 2024",
        "19 – 23 Feb 2024",
        "February 19-23, 2024",
        "2024-02-19 to 2024-02-23",
        "2024-02-19/2024-02-23",
        "2024-02-19/23",
        "19.-23.02.2024",
        "19.02.-23.02.2024",
        "19/02/2024 - 23/02/2024",
        "du 19 au 23 février 2024",
        "vom 19. bis 23. Februar 2024",
        "del 19 al 23 de febrero de 2024",
        "19th to 23rd February 2024",
        "10 Feb - 3 Mar 2024",
        "23 Dec - 21 Apr 2024",
        "2024年2月19日～23日",
    ],
)
def test_a_period_counts_as_its_middle_day(text):
    assert set(parse_period(text).values()) == {dt.date(2024, 2, 21)}


@pytest.mark.parametrize("text", ["23-19 February 2024", "February-March 2024", "2023-2024", "1-2"])
def test_what_is_no_period_of_days(text):
    assert not parse_period(text)


def test_a_period_in_an_unclear_order_is_refused(read):
    assert "could be" in read(f"{HEAD},date\nA,10,1,1,03/04/2024 - 05/06/2024").errors


@pytest.mark.parametrize(
    ("content", "is_warned"),
    [
        (f"{HEAD},actual_pressure\nA,10,1,1,10.1\nA,10,2,1,9.9\nA,20,3,1,20\nA,20,4,1,20.1", False),
        (f"{HEAD}\nA,10,1,1\nA,10,2,1\nA,20,3,1\nA,20,4,1", True),
    ],
)
def test_repeats_without_numbers_are_numbered(read, content, is_warned):
    found = read(content)
    assert found.rows("cycle", "value") == [("1", 1), ("2", 2), ("1", 3), ("2", 4)]
    assert ("averaged as repeats" in found.warnings) == is_warned


@pytest.mark.parametrize(
    "rows",
    [
        "A,10,1,1\nA,20,3,1\nA,10,2,1\nA,20,4,1",  # a corrected table under the first
        "A,10,1,1\nA,10,2,1\nA,20,3,1",  # a mistyped point
        "A,10,1,1\nA,10,20,1\nA,20,3,1\nA,20,40,1",  # two things
        "A,10,1,1\nA,10,1,1\nA,10,1,1",  # one row, copied
    ],
)
def test_rows_that_need_not_be_repeats_are_refused(read, rows):
    assert "duplicate" in read(f"{HEAD}\n{rows}").errors


@pytest.mark.parametrize(
    "header", ["u_repeat (%)", "u_repeat_rel (%)", "relative repeatability / %"]
)
def test_a_relative_repeatability(read, header):
    found = read(f"lab,pressure,value,u_rel (%),{header}\nA,10,1,0.1,0.06")
    assert found.rows("u", "u_repeat") == [pytest.approx((10, 6))]


def test_a_repeatability_in_per_cent_beside_an_absolute_u_is_refused(read):
    assert "looks relative" in read(f"{HEAD},u_repeat (%)\nA,10,1,1,50").errors


@pytest.mark.parametrize("lines", ["\nA0 / mm²,9.8,\nλ,7e-7,", "\nA0,9.8,0.1", "Slope,3,"])
def test_lines_under_the_table_are_notes(read, lines):
    found = read(f"Laboratory,A\npressure,value,u\n10,1,1\n{lines}", form={"cells": {"lab": "B1"}})
    assert found.rows() == [("A", 10, 1, 1)] and "taken as a note" in found.warnings


@pytest.mark.parametrize("row", ["ten,2,1", "\n2O,2,1"])
def test_a_last_result_with_a_bad_point_is_no_note(read, row):
    content = f"Laboratory,A\npressure,value,u\n10,1,1\n{row}"
    assert read(content, form={"cells": {"lab": "B1"}}).errors


def test_a_name_that_ends_like_a_unit_is_no_line_under_the_table(read):
    content = "u,0.1\nlab,pressure,value\nLab (A),10,1\nLab (K),10,2"
    assert read(content, form={"cells": {"u": "B1"}}).rows("value") == [(1,), (2,)]


def test_each_laboratory_fills_only_its_own_columns(read):
    across = [{"columns": {"value": name}, "labels": {"artefact": name}} for name in ("T1", "T2")]
    files = {
        "a.csv": "lab,pressure,T1,u,Room\nA,10,1,1,20",
        "b.csv": "lab,pressure,T1,T2,u,Room\nB,10,,2,1,20",
        "c.csv": "lab,pressure,Det 1,T2,u\nC,10,3,4,1",
    }
    found = read(files, form={"across": across, "columns": {"temperature": "Room"}})
    assert found.rows("artefact", "value") == [("T1", 1), ("T2", 2), ("T2", 4)]
    assert {problem.place.file for problem in found.problems} == {"submissions/c.csv"}
    assert "'Det 1' was not read" in found.warnings and "'Room' is not here" in found.warnings


def test_the_names_of_a_workbook_s_parts_ignore_case(read):
    content = workbook([HEADER, ["A", 10, 1, 1]])
    content = patched(content, "sheet1.xml", "Sheet1.XML", "xl/_rels/workbook.xml.rels")
    assert read(content).rows() == [("A", 10, 1, 1)]
