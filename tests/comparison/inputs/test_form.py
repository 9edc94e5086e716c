import datetime as dt

import pytest
from pydantic import ValidationError

from keycomp.comparison.config.form import Form
from tests.reading.kit import workbook

ROWS = [
    ["Laboratory", "B"],
    ["Date", dt.date(2011, 3, 4)],
    [],
    ["Set point (hPa)", "Deviation", "Uncertainty (k=2) / Pa"],
    [100, 0.015, 0.4],
    [200, 0.025, 0.6],
]
FORM = {
    "sheet": "Data",
    "columns": {"pressure": "Set point", "value": "Deviation", "U": "Uncertainty"},
    "cells": {"lab": "B1", "date": "B2"},
    "units": {"value": "hPa"},
}
WIDE = [
    ["Laboratory: B"],
    ["Nominal", "Sensor A (hPa)", None, "Sensor B", None, "u"],
    ["kPa", "Cycle 1", "Cycle 2", "Cycle 1", "Cycle 2", "Pa"],
    [10, 0.01, 0.02, 3, 4, 0.1],
    [20, 0.05, 0.06, 7, None, 0.2],
]
ACROSS = [
    {"columns": {"value": f"Sensor {s} > Cycle {c}"}, "labels": {"sensor": s, "cycle": c}}
    for s in "AB"
    for c in (1, 2)
]
WIDE_FORM = {"columns": {"pressure": "Nominal"}, "cells": {"lab": "A1"}, "across": ACROSS}


def test_a_form_with_its_own_headers_and_fixed_cells(read):
    result = read(workbook(ROWS, Budget=[["gas", 1, 2]]), form=FORM)
    assert result.rows("lab", "date", "pressure", "value", "u", "cell", "date_cell") == [
        ("B", "2011-03-04", 10, 1.5, 0.2, "B5", "B2"),
        ("B", "2011-03-04", 20, 2.5, 0.3, "B6", "B2"),
    ]
    assert not result.warnings


def test_the_form_saved_as_csv_and_a_plain_table_beside_it(read):
    form = "Laboratory;B\nDate;4.3.2011\n\nSet point;Deviation (Pa);Uncertainty (k=3)\n10;1,5;0,6"
    plain = workbook([["lab", "pressure", "value", "u"], ["A", 10, 1, 1]])
    rows = read({"a.xlsx": plain, "b.csv": form}, form=FORM).rows()
    assert rows == [("A", 10, 1, 1), ("B", 10, 1.5, pytest.approx(0.2))]


def test_a_plain_table_is_not_mistaken_for_a_form_with_its_headers(read):
    content = "lab,pressure,value,u\nA,10,1,1"
    assert read(content, form={"cells": {"sensor": "B2"}}).rows("sensor") == [("",)]


def test_a_cell_on_another_sheet(read):
    form = FORM | {"cells": {"lab": "'Cover page'!A1"}}
    assert read(workbook(ROWS, **{"Cover page": [["C"]]}), form=form).rows("lab")[0] == ("C",)
    assert "There is no sheet 'Cover page'" in read(workbook(ROWS), form=form).errors


@pytest.mark.parametrize("merged", [[], ["B2:C2", "D2:E2"]])
def test_a_wide_form_under_two_rows_of_headers(read, merged):
    content = workbook(WIDE, lambda book: [book["Data"].merge_cells(area) for area in merged])
    result = read(content, form=WIDE_FORM)
    assert sorted(result.rows("value", "pressure", "sensor", "cycle", "u", "cell")) == [
        (1, 10, "A", "1", 0.1, "B4"),
        (2, 10, "A", "2", 0.1, "C4"),
        (3, 10, "B", "1", 0.1, "D4"),
        (4, 10, "B", "2", 0.1, "E4"),
        (5, 20, "A", "1", 0.2, "B5"),
        (6, 20, "A", "2", 0.2, "C5"),
        (7, 20, "B", "1", 0.2, "D5"),
    ]
    assert "E5: There is no result here" in result.warnings


def test_readings_across_with_one_standard(read):
    across = [
        {"columns": {"reading": f"{d} (1st)"}, "labels": {"direction": d}} for d in ("up", "down")
    ]
    form = {"columns": {"standard": "Balance (kPa)"}, "across": across}
    settings = {"measurand": {"name": "m", "unit": "Pa", "from_readings": "error"}}
    content = "lab,pressure,Balance (kPa),up (1st),down (1st),u\nB,10,10.001,10.003,10.004,1"
    assert "form.units" in read(content, form=form, **settings).errors
    result = read(content, form=form | {"units": {"reading": "kPa"}}, **settings)
    assert result.rows("direction", "value") == [("up", 2), ("down", 3)]


def test_a_cycle_that_the_form_does_not_map_is_named(read):
    result = read(workbook(WIDE), form=WIDE_FORM | {"across": ACROSS[:3]})
    assert "E3: The column 'Cycle 2' was not read" in result.warnings


def test_a_copy_of_the_sheet_is_named(read):
    assert "sheet 'Copy'" in read(workbook(ROWS, Copy=ROWS), form=FORM).warnings


@pytest.mark.parametrize(
    ("change", "error"),
    [
        ({"sheet": "Results"}, "There is no sheet 'Results' among 'Data'"),
        ({"cells": {"lab": "C1"}}, "C1: The cell for lab is empty"),
        ({"columns": FORM["columns"] | {"value": "Error"}}, "row 4: There is no column 'Error'"),
        ({"cells": {"labo": "B1"}}, "form.cells: A submission has no column 'labo'"),
    ],
)
def test_a_file_that_does_not_fit_the_form(read, change, error):
    found, *_ = read(workbook(ROWS), form=FORM | change).problems.errors
    assert error in str(found)


def test_each_set_of_readings_needs_an_uncertainty(read):
    across = [{"columns": {"value": "x", "u": "ux"}}, {"columns": {"value": "y"}}]
    result = read("lab,pressure,x,ux,y\nA,10,1,1,1", form={"across": across})
    assert "One entry of form.across has no column u" in result.errors


@pytest.mark.parametrize(
    "settings",
    [
        {"cells": {"lab": "2B"}},
        {"cells": {"lab": "B2"}, "columns": {"lab": "Name"}},
        {"units": {"value": "Pa"}},
        {"across": [{"labels": {"cycle": 1}}]},
        {"across": [{"columns": {"value": "x"}}] * 2},
    ],
)
def test_settings_that_cannot_work_are_refused(settings):
    with pytest.raises(ValidationError):
        Form.model_validate(settings)
