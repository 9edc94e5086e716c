import numpy as np
import pandas as pd
import pytest

from keycomp.comparison.inputs.submissions import relative_scale
from tests.reading.kit import comparison

HEAD = "lab,pressure,value,u"
ONE = f"{HEAD}\nA,10,1,1\n"


def test_a_reading_has_every_column(read):
    [reading] = read(f"{HEAD}\nA,10,1.50,0.2").table.replace(np.nan, None).to_dict("records")
    assert reading == {
        **{"lab": "A", "pressure": 10, "value": 1.5, "u": 0.2, "u_repeat": None, "readings": 1},
        **dict.fromkeys(["date", "run", "artefact", "sensor", "direction", "cycle"], ""),
        **{"dof": None, "temperature": None, "included": True, "derived": False},
        **{
            "value_step": 0.01,
            "u_step": 0.1,
            "from_relative": False,
            "superseded": False,
            "file": "submissions/a.csv",
        },
        **{"sheet": "", "row": 2, "cell": "C2", "u_cell": "D2", "date_cell": ""},
    }


def test_optional_columns(read):
    result = read(
        f"{HEAD},u_repeat (hPa),readings,dof,temperature (K),actual pressure (bar),included\n"
        "A,10,1,1,0.005,3,12.5,293.15,0.1002,no\nA,20,1,1,,,∞,,,"
    )
    names = ["u_repeat", "readings", "dof", "temperature", "actual_pressure", "included"]
    assert result.rows(*names)[0] == (0.5, 3, 12.5, 20, 10.02, False)
    assert result.table.loc[1, names].fillna(-1).tolist() == [-1, 1, -1, -1, -1, True]


@pytest.mark.parametrize(
    ("header", "cells", "k"),
    [
        ("U,k", "0.6,3", 2),
        ("U,k", "0.4,", 2),
        ("U (k=2)", "0.4", None),
        ('"U (hPa, k = 2)"', "0.004", 3),
        ("U (95 %),K", "0.4,2", None),
        ("Expanded uncertainty", "0.4", 2),
        ("u,k", "0.2,1", None),
        ("u,U,k", "0.2,0.39,2", None),
        ("u,u_rel", ",2e-5", None),
        ("u_rel (%)", "0.002", None),
        ("u_rel / ppm", "20", None),
        ("u_rel (1e-6)", "20", None),
        ("u_rel / 10⁻⁶", "20", None),
        ("u_rel", "0.002%", None),
        ("U_rel (k=2) / ppm", "40", None),
    ],
)
def test_each_way_to_state_an_uncertainty(read, header, cells, k):
    result = read(f"lab,pressure,value,{header}\nA,10,1,{cells}", reading={"k": k})
    assert result.rows("u") == [(pytest.approx(0.2),)]


@pytest.mark.parametrize(
    ("header", "cells", "error"),
    [
        ("U", "0.4", "D1: U is an expanded uncertainty, but has no k"),
        ("U (95 %)", "0.4", "has no k"),
        ("U,k", "0.4,", "E2: U has no k here"),
        ("U,k", "0.4,95", "E2: k is 95"),
        ("U (k=2),k", "0.4,3", "E2: This k differs from the 2"),
        ("u,k", "0.4,2", "D1: A small u is a standard uncertainty"),
        ("u (k=2)", "0.4", "D1: A small u is a standard uncertainty"),
        ("u (95 %)", "0.4", "D1: A small u is a standard uncertainty"),
        ("u,U,k", "0.40,0.40,2", "E2: This makes u 0.2, another column of the row 0.4"),
        ("u_rel", "7.4", "D2: This is a relative uncertainty of 740 %"),
        ("u,u_repeat", "0.1,0.2", "E2: u_repeat is 0.2, and u is 0.1"),
        ("u,readings", "0.1,2.5", "E2: This is no count"),
    ],
)
def test_an_unclear_uncertainty_is_refused(read, header, cells, error):
    result = read(f"lab,pressure,value,{header}\nA,10,1,{cells}")
    assert error in result.errors and result.table.empty


def test_a_relative_uncertainty_needs_something_to_refer_to(read):
    content = "lab,pressure,value,u_rel (%)\nA,0,0.05,0.1"
    assert "D2: A relative uncertainty of zero" in read(content).errors
    measurand = {"name": "error", "unit": "%"}
    assert "measurand.relative_to" in read(content, measurand=measurand).errors
    assert read(content, measurand=measurand | {"relative_to": "one"}).rows("u") == [(0.1,)]


@pytest.mark.parametrize(
    ("unit", "relative_to", "points", "expected"),
    [
        ("Pa", None, {"x": "kPa"}, 20_000),
        ("Pa", "value", {"x": "kPa"}, 3),
        ("kg", None, {"x": "kPa"}, 3),
        ("ppm", "one", {"x": "kPa"}, 1e6),
        ("mK", None, {"x": "°C"}, 293_150),
    ],
)
def test_relative_scale(unit, relative_to, points, expected):
    measurand = {"name": "m", "unit": unit, "relative_to": relative_to}
    table = pd.DataFrame({"x": [20.0], "value": [-3.0]}, index=[7])
    scale = relative_scale(table, comparison(measurand=measurand, points=points))
    assert scale.to_dict() == {7: expected}


def test_a_column_of_units(read):
    content = "lab,pressure,value,unit,u\nA,10,1,hPa,0.1\nA,20,1,Pa,0.1\n"
    assert read(content).rows("value", "u") == [(100, 10), (1, 0.1)]
    assert "D4: The cell for unit is empty" in read(content + "A,30,1,,0.1").errors
    assert "D2: The unit is 'hPa' here" in read(content.replace("value", "value (Pa)")).errors


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        ("lab,pressure,value (kPa),u\nA,10,1,1", "D1: u names no unit and was read in 'Pa'"),
        ("LAB,PRESSURE,VALUE,U\nA,10,1,1", "D1: All headers are in capitals"),
        (f"{HEAD},sensor\nA,10,1,1,S\nA,20,1,1,", "E3: There is no sensor here"),
        (f"{HEAD},included\nA,10,1,1,yes\nB,10,1,1,", "E3: This cell is empty, so"),
        (f"{HEAD}\nLAB-B,10,1,1\nLab B,20,1,1", "A3: 'Lab B' counts as another laboratory"),
        (f"{HEAD},note\nA,10,1,1,\nA,20,1,5,1,", "row 3: The row has more delimiters"),
    ],
)
def test_a_likely_misunderstanding_is_a_warning(read, content, warning):
    result = read(content, reading={"k": 2})
    assert warning in result.warnings and not result.errors


@pytest.mark.parametrize(
    ("rule", "unit", "expected"),
    [("correction", "Pa", -3), ("error", "Pa", 3), ("relative-deviation", "ppm", 30)],
)
def test_a_value_from_standard_and_reading(read, rule, unit, expected):
    content = "lab,pressure,standard (kPa),reading (hPa),u\nA,100,100.000,1000.03,1\nA,50,50,,"
    result = read(content, measurand={"name": "m", "unit": unit, "from_readings": rule})
    assert result.rows("value", "cell") == [(pytest.approx(expected, rel=1e-14), "D2")]
    assert "D3: There is no result here" in result.warnings


@pytest.mark.parametrize(
    ("header", "cells", "error"),
    [
        ("standard,reading", "100,100.003", "C1: The unit of standard is not clear"),
        ("standard (kPa),reading (kPa)", ",100.003", "C2: The cell for standard is empty"),
        ("standard (kPa),reading (kPa),value", "100.000,100.003,3", "standard and reading give -3"),
    ],
)
def test_unclear_readings_are_refused(read, header, cells, error):
    measurand = {"name": "m", "unit": "Pa", "from_readings": "correction"}
    assert error in read(f"lab,pressure,{header},u\nA,100,{cells},1", measurand=measurand).errors


def test_an_axis_called_temperature(read):
    settings = {"points": {"temperature": "K"}, "measurand": {"name": "m", "unit": "mK"}}
    content = "lab,temperature (°C),value (K),u (°C)\nA,20,0.002,0.001"
    assert read(content, **settings).rows("temperature", "value", "u") == [(293.15, 2, 1)]
    assert "in another for a change" in read(content.replace("(K)", "(°C)"), **settings).errors


def test_no_axis_and_named_points(read):
    assert read("lab,value,u\nA,1,2\nB,,", points={}).rows("lab", "value") == [("A", 1)]
    content = "lab,item,value,u\nA,Co,1,1\nA,CO,1,1\nA,Fe,1,1\nB,fe,1,1\nA,1.50,1,1\nB,1.5,1,1"
    items = read(content, points={"item": None}).table["item"]
    assert items.tolist() == ["Co", "CO", "Fe", "Fe", "1.50", "1.50"]


def test_an_axis_cannot_take_the_name_of_a_column(read):
    assert "points: 'readings' is the name of" in read(ONE, points={"readings": None}).errors


def test_converted_points_equal_the_others_exactly(read):
    files = {
        "a.csv": "lab,flow,value,u\nA,3.96,1,1",
        "b.csv": "lab,flow (L/s),value,u\nB,1.1,1,1",
        "c.csv": "lab,flow (L/min),value,u\nC,66,1,1",
        "d.csv": "lab,flow,value,u\nD,3.9600000000000004,1,1\nD,3.960001,1,1",
    }
    assert read(files, points={"flow": "m³/h"}).table["flow"].tolist() == [*[3.96] * 4, 3.960001]


def test_points_outside_the_protocol_are_refused(read):
    result = read(f"{ONE}A,0.5,1,1\nA,10.02,1,1", nominal={"pressure": ["0,5", "100 mbar"]})
    [error] = result.problems.errors
    assert error.place.cell == "B4" and "10.02 kPa is not a point" in error.found
    assert "nominal.pressure: 'ten'" in read(ONE, nominal={"pressure": ["ten"]}).errors


def test_names_take_one_spelling(read):
    content = f"{HEAD},sensor\n a ,10,1,1,high\nN M I,10,1,1,HIGH\nold,20,1,1,High\n"
    participants = {"NMI": {"aliases": ["Old"]}}
    rows = read(content, participants=participants, standard={"sensor": "High"}).rows(
        "lab", "sensor"
    )
    assert rows == [("A", "High"), ("NMI", "High"), ("NMI", "High")]
    errors = read(content + "NMJ,10,1,1,high", participants=participants).errors
    assert "A5: The laboratory 'NMJ' is not among the participants. It is close to 'NMI'" in errors


def test_duplicates_within_and_between_files(read):
    assert "C3: This is a duplicate of the result in C2" in read(f"{ONE}a,10.0,2,1").errors
    assert len(read(f"{HEAD},date\nA,10,1,1,2011-01-01\nA,10,1,1,2011-02-01").rows()) == 2
    files = {"a.csv": ONE, "b.csv": ONE}
    assert "b.csv, C2: This is a duplicate of the result in submissions/a.csv" in read(files).errors


@pytest.mark.parametrize("original", ["submissions/old.csv", "./old.csv"])
def test_a_replaced_submission_is_no_duplicate(read, study, original):
    (study.raw / original).write_text(ONE)
    revision = {"lab": "A", "date": "2011-01-01", "reason": "mistake", "original": original}
    assert read(ONE, revisions=[revision]).rows("superseded") == [(False,), (True,)]


def test_each_file_of_the_folder_is_read_or_named(read):
    clutter = dict.fromkeys(["~$a.xlsx", ".~lock.a.ods#", "Thumbs.db", "README.md"], "x")
    blank = f"{HEAD}\nC,10,,\nC,20,,"
    files = {"a{x} é.csv": ONE, "B/b.tsv": ONE.replace("A", "B"), "c.csv": blank}
    result = read(files | clutter | {"d.pdf": "x", "e.xlsb": "x"})
    assert result.table["file"].tolist() == ["submissions/B/b.tsv", "submissions/a{x} é.csv"]
    assert sorted((p.place.file[12:], p.severity) for p in result.problems) == [
        ("c.csv", "warning"),
        ("d.pdf", "warning"),
        ("e.xlsb", "error"),
    ]


def test_an_empty_folder_is_an_error(read):
    result = read({})
    assert "There is no submission" in result.errors and "value" in result.table


def test_no_path_leads_out_of_the_study(read, study, tmp_path):
    outside = tmp_path / "outside"
    outside.mkdir()
    (outside / "x.csv").write_text(ONE.replace("A", "X"))
    folder = study.raw / "submissions"
    (folder / "file.csv").symlink_to(outside / "x.csv")
    (folder / "folder").symlink_to(outside)
    (folder / "loop.csv").symlink_to("loop.csv")
    paths = ["../../../outside/x.csv", str(outside / "x.csv")]
    revisions = [{"lab": "A", "date": "2011-01-01", "reason": "r", "original": p} for p in paths]
    result = read(ONE, revisions=revisions)
    assert result.table["lab"].tolist() == ["A"]
    assert result.errors.count("leads outside") == 3
    assert "folder: This is a link" in result.errors and "loop.csv" in result.errors
