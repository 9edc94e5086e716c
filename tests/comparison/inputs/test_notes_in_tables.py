"""Marks, captions and notes that hold for only some results of a sheet."""

import pytest

from tests.reading.kit import pasted

HEAD = "lab,pressure (kPa),value,u"
TWO = [("B", 10, 1.5, 0.2), ("B", 20, 2.5, 0.2)]


@pytest.mark.parametrize("text", ["(1.5)*", "1.5-*", "ca. (1.5)", "(1.5) ± 0.2"])
def test_the_offered_lines_never_lose_a_sign(read, text):
    content = f"{HEAD}\nB,10,{text},0.2"
    if "±" in text:
        content = f"lab,pressure,value ± u\nB,10,{text}\nB,20,2.5 ± 0.2"
    settings = {}
    for _ in range(2):
        for error in read(content, **settings).problems.errors[:1]:
            settings = pasted(error)
    assert read(content, **settings).rows()[0] == ("B", 10, -1.5, 0.2)


def test_brackets_as_marks_do_not_undo_brackets_as_a_sign(read):
    own = {"marks": ["(", ")"], "negatives": "brackets"}
    assert read(f"{HEAD}\nB,10,(1.5),0.2", files={"a.csv": own}).rows("value") == [(-1.5,)]


@pytest.mark.parametrize("header", ["", "pressure,value,u\n"])
def test_a_later_caption_holds_from_its_row_down(read, header):
    first = "Laboratory: B\nArtefact: I\nDate:,2024-03-12\npressure,value,u\n10,1.5,0.2\n"
    found = read(f"{first}\nArtefact: II\nDate: 2024-04-20\n{header}10,2.5,0.2\n\nDate: 2025-01-01")
    assert found.rows("artefact", "date", "date_cell") == [
        ("I", "2024-03-12", "B3"),
        ("II", "2024-04-20", "A8"),
    ]


def test_a_footnote_with_another_k_than_the_column_is_named(read):
    content = "lab,pressure,value,U,k,note\nB,10,1.5,0.4,2,\nB,20,2.5,0.2,2,a)\na) k = 1"
    [warning] = [own for own in read(content).problems.warnings if "was not used" in own.found]
    assert read(content, **pasted(warning)).rows() == TWO


def test_a_note_that_names_the_unit_of_the_points_changes_nothing(read):
    head = "lab,pressure (kPa),value (Pa),u (Pa)"
    assert read(f"{head}\nB,10,1.5,0.2\nSet points in kPa\nB,20,2.5,0.2").rows() == TWO


def test_the_u_of_a_budget_to_the_right_is_not_that_of_the_results(read):
    head = "lab,pressure,value,U,k,,Component,u (Pa)"
    found = read(f"{head}\nB,10,1.5,0.4,2,,Area,0.12\nB,20,2.5,0.4,2,,Mass,0.16")
    assert found.rows() == TWO


WITH_U = "lab,pressure (kPa),value (Pa),U (Pa)"


@pytest.mark.parametrize(
    "note",
    [
        "Reference gauge: U = 0.2 Pa (k = 3)",
        "Thermometer: U = 0.02 K (k = 1)",
        "U is u (k = 1) multiplied by k = 2",
    ],
)
def test_the_k_of_something_else_changes_nothing(read, note):
    found = read(f"{WITH_U}\nB,10,1.5,0.4\nB,20,2.5,0.4\n{note}\nk = 2")
    assert found.rows() == TWO and "was not used" not in found.warnings


@pytest.mark.parametrize("notes", ["k = 2\nk = 3", "k = 2\nAt 20 kPa k = 3", "k = 2; * k = 1"])
def test_a_k_that_no_row_got_is_named_until_the_pilot_names_its_rows(read, notes):
    k = int(notes[-1])
    content = f"{WITH_U}\nB,10,1.5,0.4\nB,20,2.5,{0.2 * k:g}\n{notes}"
    [warning] = [own for own in read(content).problems.warnings if "was not used" in own.found]
    found = read(content, **pasted(warning, ["3:3"]))
    assert found.rows() == [pytest.approx(row) for row in TWO]
    assert "was not used" not in found.warnings


@pytest.mark.parametrize("second", [HEAD, "lab,pressure (kPa),value,u,run"])
def test_each_table_has_the_unit_of_its_own_footnote(read, second):
    content = f"{HEAD}\nB,10,1.5,0.2\nValues in Pa\n\n{second}\nB,20,2500,200\nValues in mPa"
    assert read(content).rows() == TWO


def test_a_unit_for_a_marked_uncertainty_is_not_offered_for_its_value(read):
    content = f"{WITH_U},k\nB,10,1.5,0.4,2\nB,20,2.5,400*,2\n* in mPa"
    [error] = read(content, files={"a.csv": {"marks": ["*"]}}).problems.errors
    assert read(content, **pasted(error)).rows() == TWO


@pytest.mark.parametrize(
    "rows",
    [
        "B,10,1.5,0.4,2\nB,20,2500,400,2\nThe last row is in mPa",
        "B,10,1.5,0.4,2\nB,20,2500,400,2\nThe reference and the last row are in mPa",
    ],
)
def test_a_note_with_another_unit_for_unknown_rows_is_named(read, rows):
    content = f"{WITH_U},k\n{rows}"
    [warning] = [own for own in read(content).problems.warnings if "'mPa', but" in own.found]
    assert read(content, **pasted(warning, ["3:3"])).rows() == TWO


def test_the_unit_of_the_ambient_pressure_refuses_no_result(read):
    content = f"{WITH_U},k\nB,10,1.5,0.4,2\nAmbient pressure was measured in mbar\nB,20,2.5,0.4,2"
    assert read(content).rows() == TWO


def test_sections_of_two_laboratories_and_a_caption_without_a_colon(read):
    content = "pressure,value,u\nLaboratory: B\nArtefact: I\n10,1,1\nArtefact II\n10,2,1\n"
    found = read(f"{content}Laboratory: C\n10,3,1")
    assert found.rows("lab", "artefact") == [("B", "I"), ("B", "II"), ("C", "II")]


def test_an_absolute_and_a_relative_column_each_for_some_rows(read):
    content = f"{WITH_U},k,U (%)\nB,10,1.5,0.4,2,\nB,20,2.5,,2,0.002"
    found = read(content, **pasted(read(content).problems.errors[0]))
    assert found.rows() == [pytest.approx(row) for row in TWO]


def test_a_footnote_to_one_sensor_of_a_wide_form_leaves_the_other_alone(read):
    content = "lab,pressure,I (Pa),II (Pa),u (Pa)\nB,10,1.5,1500*,0.2\nB,20,2.5,2.5,0.2\n* in mPa"
    across = [{"columns": {"value": name}, "labels": {"sensor": name}} for name in ("I", "II")]
    settings = {"form": {"across": across}, "files": {"a.csv": {"marks": ["*"]}}}
    [error] = read(content, **settings).problems.errors
    found = read(content, **settings | pasted(error))
    assert found.rows("value") == [(1.5,), (2.5,), (1.5,), (2.5,)]


def test_a_footnote_that_only_mentions_the_reference_gives_its_k(read):
    note = "The expanded uncertainty (k = 2) includes that of the reference"
    assert read(f"{WITH_U}\nB,10,1.5,0.4\nB,20,2.5,0.4\n{note}").rows() == TWO


@pytest.mark.parametrize("nothing", ["-", "N/A"])
def test_a_row_of_dashes_is_no_row_of_units(read, nothing):
    gap = ",".join([nothing] * 3)
    assert read(f"{HEAD}\nB,10,1.5,0.2\n,{gap}\nB,20,2.5,0.2").rows() == TWO
