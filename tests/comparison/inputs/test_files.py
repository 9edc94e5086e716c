"""`files` settles whatever is refused in a submission, and each message says how."""

import pytest
from pydantic import ValidationError

from keycomp.comparison.config.form import FileSettings
from keycomp.comparison.inputs.submissions import read_folder
from keycomp.core.problems import Problems
from tests.reading.kit import EDITING, HEADER, comparison, pasted, workbook, zipped

HEAD = "lab,pressure,value,u"
UNITS = "lab,pressure (kPa),value (Pa),u (Pa)"
ROW = ["B", 10, 1.5, 0.2]
ONE = [("B", 10, 1.5, 0.2)]
TWO = [*ONE, ("B", 20, 2.5, 0.2)]


def hidden(book):
    book["Data"].sheet_state = "hidden"


# Each has a file, the words that replace FILL-IN in turn, and the readings that must follow.
# A number before the words takes another choice of the message than its first.
SETTLED = {
    "no laboratory": ("pressure,value,u\n10,1.5,0.2", ["B"], ONE),
    "no k": ("lab,pressure,value,U\nB,10,1.5,0.6", ["3"], ONE),
    "k in some rows": ("lab,pressure,value,U,k\nB,10,1.5,0.4,2\nB,20,2.5,0.6,", ["3"], TWO),
    "vague header": ("lab,pressure,value,Uncertainty\nB,10,1.5,0.2", ["1"], ONE),
    "k as a probability": ("lab,pressure,value,U,k\nB,10,1.5,0.4,95", ["2"], ONE),
    "expanded small u": ("lab,pressure,value,u (k=2)\nB,10,1.5,0.4", [], ONE),
    "relative u": ("lab,pressure,value,u (%)\nB,10,1.5,0.002", [], ONE),
    "relative u without a unit": ("lab,pressure,value,u_rel\nB,10,1.5,20", ["1e-6"], ONE),
    "scaled u": ("lab,pressure,value,u (× 10^4)\nB,10,1.5,2000", ["1e-4 Pa"], ONE),
    "misspelt unit": ("lab,pressure,value (Pascl),u\nB,10,1.5,0.2", ["Pa"], ONE),
    "capitals": ("LAB,PRESSURE,VALUE (MPA),U (K=1) / PA\nB,10,1500,0.2", ["mPa"], ONE),
    "two units": ("lab,pressure,value (kPa),u\n,kPa,Pa,Pa\nB,10,1.5,0.2", ["Pa"], ONE),
    "unit in the cells": ("lab,pressure,value (kPa),u (Pa)\nB,10,1.5 Pa,0.2", [], ONE),
    "decimal sign": ("lab;pressure;value;u\nB;10;1,500;200 mPa", [], ONE),
    "order of a date": (f"{HEAD},date\nB,10,1.5,0.2,03/04/2011", [], ONE),
    "no date": (f"{HEAD},date\nB,10,1.5,0.2,spring", ["2024-04-01"], ONE),
    "name only once": (f"{HEAD}\nB,10,1.5,0.2\n,20,2.5,0.2", [], TWO),
    "footnote mark": (f"{HEAD}\nB,10,1.5*,0.2", [], ONE),
    "switched off": ("pressure,lab,value,u\n10,B,1.5,0.2\n#20,B,2,0.2", [], ONE),
    "limit": (f"{HEAD}\nB,10,1.5,0.2\nB,20,<2,0.2", [], ONE),
    "limit as a remark": (f"{HEAD},flag\nB,10,1.5,0.2,\nB,20,2,0.2,<", [], ONE),
    "error value": (f"{HEAD}\nB,10,1.5,0.2\nB,20,#REF!,0.2\nB,30,#REF!,0.2", [], ONE),
    "point in words": (f"{HEAD}\nB,ten,1.5,0.2\nB,20,2.5,0.2", ["10"], TWO),
    "two values": ("X,lab,pressure,mean,u\n7,B,10,1.5,0.2", [1, "mean"], ONE),
    "row numbers": ("X,lab,pressure,a,u\n1,B,10,1.5,0.2\n2,B,20,,\n3,B,30,,", ["a"], ONE),
    "a column twice": (f"{HEAD},value\nB,10,1.5,0.2,9", [1], ONE),
    "two uncertainties": (f"{HEAD},U,k\nB,10,1.5,0.2,4,2", [], ONE),
    "a cell too many": (f"{HEAD}\nB,10,1.5,0.2,checked", [], ONE),
    "up and down": ("lab,pressure,up (Pa),down (Pa),u\nB,10,1.5,1.5,0.2", [], ONE * 2),
    "two columns of results": (f"{HEAD},value\nB,10,1.5,0.2,1.5 Pa", ["I", "II"], ONE * 2),
    "side by side": (f"{HEAD},,{HEAD}\nB,10,1.5,0.2,,B,20,2.5,0.2", ["I", "II"], TWO),
    "sections": (f"{HEAD}\nGauge I\nB,10,1.5,0.2\nGauge II\nB,10,1.5,0.2", ["I", "II"], ONE * 2),
    "a sheet each": (workbook(I=[HEADER, ROW], II=[HEADER, ROW]), ["I", "II"], ONE * 2),
    "raw and final": (f"{HEAD}\nB,10,1.7,0.2\nFinal results\nB,10,1.5,0.2", [1], ONE),
    "a row twice": (f"{HEAD}\nB,10,1.5,0.2\nB,10,9,0.2", [1], ONE),
    "the other uncertainty": (f"{HEAD},U,k\nB,10,1.5,9,0.4,2", [1], ONE),
    "ditto for u": (workbook([HEADER, ROW, ["B", 20, 2.5, '"']]), [], TWO),
    "superscript": (f"{HEAD}\nB,10,1.5²,0.2", [], ONE),
    "footnote in brackets": (f"{HEAD}\nB,10,1.5(1),0.2", [1], ONE),
    "mark after ±": ("lab,pressure,value ± u\nB,10,1.5 ± 0.2\nB,20,2.5 ± 0.2*", [], TWO),
    "second row of units": (f"{UNITS}\nB,10,1.5,0.2\n,MPa,mPa,Pa\nB,0.02,2500,0.2", [], TWO),
    "unit in a note": (f"{UNITS}\nB,10,1.5,0.2\nfrom here on in mPa\nB,20,2500,200", [], TWO),
    "unit in a footnote": (
        f"{UNITS},note\nB,10,1500,200,a)\nB,20,2.5,0.2,\na) given in mPa",
        [],
        TWO,
    ),
    "k = 1 further down": (
        "Low range (k = 2)\nlab,pressure,value,U\nB,10,1.5,0.4\nHigh range (k = 1)\nB,20,2.5,0.2",
        [],
        TWO,
    ),
    "k = 1 in a footnote": (
        "lab,pressure,value,U,note\nB,10,1.5,0.4,\nB,20,2.5,0.2,a)\nk = 2\na) k = 1",
        [],
        TWO,
    ),
    "second table": (f"{HEAD}\nB,10,1.5,0.2\n\nwho,where,what,how\nC,10,9,9", [], ONE),
    "repeats": (f"{HEAD}\nB,10,1.5,0.2\nB,10,1.5,0.2", [], ONE * 2),
    "hidden sheet": (workbook([HEADER, ROW], hidden, Empty=[]), [], ONE),
    "no header": ("10,1.5,0.2\n20,2.5,0.2", ["A:A", "B:B", "C:C", "B"], TWO),
    "unknown type": ({"a.csv": f"{HEAD}\nB,10,1.5,0.2", "b.dat": "?"}, [1], ONE),
    "damaged": ({"a.csv": f"{HEAD}\nB,10,1.5,0.2", "b [1].xlsx": b"PK\x03\x04"}, [], ONE),
    "in a zip": ({"a.zip": zipped({"1.csv": "pressure,value,u\n10,1.5,0.2"})}, ["B"], ONE),
    "unknown type in a zip": (
        {"a.zip": zipped({"1.csv": f"{HEAD}\nB,10,1.5,0.2", "2.dat": "?"})},
        [1],
        ONE,
    ),
    "table of another type": ({"a.dat": "lab pressure value u\nB 10 1,5 0,2"}, ["space"], ONE),
    "that type in a zip": ({"a.zip": zipped({"1.dat": f"{HEAD}\nB,10,1.5,0.2"})}, ["comma"], ONE),
    "zip in a zip": (
        {"a.zip": zipped({"1.csv": f"{HEAD}\nB,10,1.5,0.2", "old.zip": zipped({"2.csv": HEAD})})},
        [],
        ONE,
    ),
    "ditto marks": (f'{HEAD},note\nB,10,1.5,0.2,"\nB,20,2.5,0.2,"', [], TWO),
    "a row with semicolons": (f"{HEAD}\nB,10,1.5,0.2\nB;20;2.5;0.2", [], TWO),
    "the same with decimal commas": (f"{HEAD}\nB,10,1.5,0.2\nB;20;2,5;0,2", [], TWO),
    "a row in quotes": (f'{HEAD}\nB,10,1.5,0.2\n"B,20,2.5,0.2"', [], TWO),
    "all in column A": (workbook([["lab;pressure;value;u"], ["B;10;1,5;0,2"]]), [], ONE),
    "brackets for minus": (f"{HEAD}\nB,10,(1.5),0.2", [], [("B", 10, -1.5, 0.2)]),
    "brackets as a mark": (f"{HEAD}\nB,10,(1.5),0.2", [1], ONE),
    "minus at the end": (f"{HEAD}\nB,10,1.5-,0.2", [], [("B", 10, -1.5, 0.2)]),
    "about": (f"{HEAD}\nB,10,1.5,ca. 0.2", [], ONE),
    "numbered footnote": (f"{HEAD}\nB,10,1.5 [1],0.2\nB,20,2.5,0.2", [], TWO),
    "mark after a unit": ("lab,pressure,value (Pa),u\nB,10,1.5 Pa*,0.2", [], ONE),
    "word after a number": (f"{HEAD}\nB,10,1.5 Pa provisional,0.2", [], ONE),
    "stored number": (workbook([HEADER, ["B", 10, (1.5, "0.0000,"), 0.2]]), [], ONE),
    "shown number": (workbook([HEADER, ["B", 10, (1500, "0.0,"), 0.2]]), [1], ONE),
    "minus by format": (
        workbook([HEADER, ["B", 10, (1.5, '"-"0.0'), 0.2]]),
        [1],
        [("B", 10, -1.5, 0.2)],
    ),
    "date format": (
        workbook([HEADER, ["B", (100, "d/m/yy"), (1.5, "d/m/yy"), 0.2]]),
        [],
        [("B", 100, 1.5, 0.2)],
    ),
    "one cell in kPa": ("lab,pressure,value (Pa),u\nB,10,1.5,0.2\nB,20,0.0025 kPa,0.2", [], TWO),
    "one cell wrongly in kPa": (
        "lab,pressure,value (Pa),u\nB,10,1.5,0.2\nB,20,2.5 kPa,0.2",
        [1],
        TWO,
    ),
    "one relative u": ("lab,pressure,value,u (Pa)\nB,10,1.5,0.2\nB,20,2.5,10 ppm", [], TWO),
    "one relative u beside bare ones": (f"{HEAD}\nB,10,1.5,0.2\nB,20,2.5,0.001 %", ["Pa"], TWO),
    "relative after ±": ("lab,pressure,value ± u\nB,10,1.5 ± 0.002 %", [], ONE),
    "u only once": (f"{HEAD}\nB,10,1.5,0.2\nB,20,2.5,", [1], TWO),
    "k in a cell and a column": ("lab,pressure,value,U,k\nB,10,1.5,0.6 (k=3),2", [], ONE),
    "another unit further down": (
        "lab,pressure,value (Pa),u (Pa)\nB,10,1.5,0.2\nValues in mPa\nB,20,2500,200",
        [],
        TWO,
    ),
    "the same without units above": (
        f"{HEAD}\nB,10,1.5,0.2\nNew gauge (mPa)\nB,20,2500,200",
        [],
        TWO,
    ),
    "second table of results": (
        f"{HEAD}\nB,10,1.5,0.2\n\nlab,pressure,Abw. korr.,u\nB,20,2.5,0.2",
        [1, "Abw. korr."],
        TWO,
    ),
    "transposed": ("Results\nlab,B,B\npressure,10,20\nvalue,1.5,2.5\nu,0.2,0.2", [], TWO),
    "transposed under a caption": (
        "Laboratory,B\npressure,10,20\nvalue,1.5,2.5\nu,0.2,0.2",
        [],
        TWO,
    ),
    "second run": (dict.fromkeys(["a.csv", "b.csv"], f"{HEAD}\nB,10,1.5,0.2"), ["2"], ONE * 2),
}


@pytest.mark.parametrize("name", SETTLED)
def test_the_lines_that_an_error_offers_settle_it(read, name):
    files, words, expected = SETTLED[name]
    errors = read(files).problems.errors
    assert not any(EDITING.search(error.fix) for error in errors)
    rows = read(files, **pasted(errors[0], words)).rows()
    assert rows == [pytest.approx(row) for row in expected]


def test_a_point_that_was_rounded_in_another_unit(read):
    content, nominal = "lab,pressure (Torr),value,u\nB,75.01,1.5,0.2", {"pressure": ["10", "20"]}
    [error] = read(content, nominal=nominal).problems.errors
    assert read(content, nominal=nominal, **pasted(error)).rows() == ONE


def test_the_lines_keep_what_the_entry_has_already(read):
    content, files = "pressure,value,U\n10,1.5,0.4", {"a.csv": {"set": {"lab": "B"}, "reason": "R"}}
    [error] = read(content, files=files).problems.errors
    assert pasted(error, "2")["files"]["a.csv"] == {"set": {"lab": "B", "k": "2"}, "reason": "R"}


def test_a_column_of_all_files_is_ignored_under_form(read):
    files = {f"{lab}.csv": f"{HEAD},Humidity (%)\n{lab},10,1.5,0.2,45" for lab in "BC"}
    [warning] = read(files).problems
    assert pasted(warning) == {"form": {"ignore": ["Humidity (%)"]}}
    assert not list(read(files, form={"ignore": ["humidity"]}).problems)


def test_a_file_with_a_layout_of_its_own_beside_the_form(read):
    form = {"columns": {"pressure": "Set point", "value": "Deviation"}, "cells": {"lab": "B1"}}
    files = {
        "a.csv": "Laboratory,A\nSet point,Deviation,u\n10,1,0.1",
        "b.csv": "pressure,Abw.,u\n10,1.5,0.2",
        "c.csv": "Laboratory,C\nSet point,Deviation,Deviation (corr.),u\n10,9,3,0.3",
    }
    own = {
        "b.csv": {"columns": {"value": "Abw."}, "set": {"lab": "B"}},
        "C.*": {"columns": {"value": "Deviation (corr.)"}, "units": {"value": "Pa"}},
    }
    own["C.*"]["ignore"] = ["Deviation"]
    assert read(files, form=form, files=own).rows("lab", "value") == [
        ("A", 1),
        ("B", 1.5),
        ("C", 3),
    ]


def test_captions_serve_where_nothing_else_names_the_laboratory(read):
    table = "pressure;value;u\n10;1,5;0,2"
    found = read(f"Labor:;B;Datum: 4.3.2024\nArtefact;;Remark:\n{table}")
    assert found.rows("lab", "date", "artefact") == [("B", "2024-03-04", "")]
    assert "no column 'lab'" in read(f"Institute;B\nLaboratory;Mass\n{table}").errors
    assert "'lab'" not in read("Laboratory,B\npressure,a,b,u\n10,1,2,1").errors
    assert read(f"Date,2024-03-04\n{HEAD}\nB,10,1,1").rows("date") == [("",)]


def test_a_guess_is_for_all_files_only_if_several_have_its_layout(read):
    own = "Laboratory,{}\nSet point (kPa),Deviation (Pa),u\n10,1.5,0.2\n20,2.5,0.2"
    files = {"a.csv": f"{HEAD}\nA,10,1,1", "b.csv": own.format("B")}
    [error] = read(files).problems.errors
    assert read(files, **pasted(error)).rows()[1:] == TWO and "files" in pasted(error)
    errors = read(files | {"c.csv": own.format("C")}).problems.errors
    assert [list(pasted(error)) for error in errors] == [["form"], ["form"]]


def test_neighbouring_rows_are_offered_as_one_range(read):
    rows = "".join(f"\nB,{n},{1 if n == 5 else '<1'},1" for n in range(2, 8))
    assert pasted(read(HEAD + rows).problems.errors[0])["files"]["a.csv"]["ignore"] == [
        "2:4",
        "6:7",
    ]


def test_a_name_goes_over_a_pattern_and_both_over_reading(read):
    files = {f"{lab}.csv": f"lab,pressure,value,U\n{lab},10,1,12" for lab in ("A", "B1", "B2")}
    own = {"B2.csv": {"k": 4}, "B*": {"k": 3}}
    assert read(files, reading={"k": 2}, files=own).rows("u") == [(6,), (4,), (3,)]


@pytest.mark.parametrize(
    ("settings", "warning"),
    [
        ({"units": {"value": "kPa"}}, "The file gives the unit 'Pa', so 'kPa'"),
        ({"set": {"k": 3}}, "The file gives k as '2', so '3'"),
        ({"ignore": ["Humidty"]}, "'Humidty' under ignore changes nothing"),
        ({"set": {"run": 1}}, "The report cannot say why"),
    ],
)
def test_a_setting_never_replaces_what_the_file_says_clearly(read, settings, warning):
    found = read("lab,pressure,value (Pa),U,k\nB,10,1.5,0.4,2", files={"a.csv": settings})
    assert found.rows() == ONE and warning in found.warnings


def test_an_entry_for_no_file_is_named(read):
    assert "Did you mean 'a.csv'?" in read(f"{HEAD}\nB,10,1,1", files={"a.cvs": {"k": 2}}).warnings


@pytest.mark.parametrize(
    "settings",
    [
        {"set": {"value": 1}},
        {"set": {"U_rel": 1}},
        {"across": [{"columns": {"value": "x"}, "labels": {"u": 1}}]},
        {"marks": ["-"]},
        {"marks": ["<"]},
        {"marks": ["5"]},
        {"fill_down": ["value"]},
    ],
)
def test_no_setting_gives_a_result(settings):
    with pytest.raises(ValidationError, match="revisions"):
        FileSettings.model_validate(settings)


@pytest.mark.parametrize("key", ["C2", "D2", "correction"])
def test_no_result_is_set_by_its_cell_or_by_another_name(read, key):
    assert "revisions" in read(f"{HEAD}\nB,10,1,1", files={"a.csv": {"set": {key: 2}}}).errors


def test_a_header_that_looks_like_an_address_is_a_header(read):
    found = read(f"{HEAD},C2\nB,10,1.5,0.2,7", form={"ignore": ["C2"]})
    assert found.rows() == ONE and not found.warnings


def test_a_set_number_is_not_read_by_the_decimal_comma_of_the_file(read):
    files = {"a.csv": {"set": {"k": "2.000"}}}
    assert read("lab;pressure;value;U\nB;10;1,5;0,4", files=files).rows() == ONE


def test_a_condition_in_two_units_is_converted_to_that_of_its_setting(read):
    files = {"a.csv": f"{HEAD},power (W)\nA,10,1,1,2", "b.csv": f"{HEAD},power (mW)\nB,10,1,1,3000"}
    standard = {"corrections": {"power": {"to": 1, "coefficient": 1}}}
    assert "pattern '*'" in read(files, standard=standard).errors
    found = read(files, standard=standard, files={"*": {"units": {"power": "W"}}})
    assert found.rows("power") == [(2,), (3,)]


def test_what_was_done_is_listed_for_each_laboratory(study):
    rows = [["pressure", "value", "U", "Humidity"], [10, 1.5, 0.4, 45], [20, 9, 9, 45]]
    (study.raw / "submissions/b.xlsx").write_bytes(workbook(rows, Trial=[[1, 2]]))
    (study.raw / "submissions/a.csv").write_text(f"{HEAD}\nA,10,1,1")
    own = {"set": {"lab": "B", "k": 2}, "ignore": ["Trial", "Data!3:3"], "reason": "Its letter."}
    config = comparison(files={"b.xlsx": own}, form={"ignore": ["Humidity"]})
    found = read_folder(study, config, Problems(), keep_records=True)
    assert found.as_written().iloc[-1][["U", "k", "lab"]].tolist() == ["0.4", "", ""]
    table = found.file_settings
    assert set(table["lab"] + " " + table["file"]) == {"B submissions/b.xlsx"}
    assert table.drop(columns=["lab", "file", "part"]).to_numpy().tolist() == [
        ["ignore", "Humidity", "", 2, "", True],
        ["ignore", "Trial", "", 2, "Its letter.", False],
        ["ignore", "Data!3:3", "", 4, "Its letter.", False],
        ["set", "lab", "B", 1, "Its letter.", False],
        ["set", "k", "2", 1, "Its letter.", False],
    ]


def test_a_name_that_is_not_unicode_is_refused(read):
    found = read({"a.csv": f"{HEAD}\nA,10,1,1", "M\udce9xico.csv": f"{HEAD}\nB,10,1,1"})
    assert "submissions/M?xico.csv: The name of this file is not Unicode" in found.errors


def test_a_setting_for_the_whole_file_does_not_include_an_excluded_result(read):
    files = {"a.csv": {"set": {"included": "yes"}}}
    assert "contradicts" in read(f"{HEAD},excluded\nB,10,1,1,yes", files=files).errors
