"""The record says what each cell is, also while a file has errors."""

from keycomp.comparison.inputs.submissions import read_folder
from keycomp.core.problems import Problems
from tests.reading.kit import comparison, workbook

ROWS = [
    ["Laboratory", "B"],
    ["pressure", "value", "U (k=2)", "Humidity", "Operator"],
    ["kPa", "hPa", "Pa"],
    [10, (0.014, "0.0000"), "0,40", 45, "Ann"],
    [20, "high", 0.5, 46, "Ann"],
    [20, 0.02, 0.5],
    [20, 0.03, 0.5],
    ["Mean", 0.02],
    [],
    ["Measured in air"],
]


def submitted(study, **files):
    for name, content in ({"b.xlsx": workbook(ROWS, Trial=[[1, 2]])} | files).items():
        (study.raw / "submissions" / name).write_bytes(content)
    config = comparison(form={"cells": {"lab": "B1"}, "ignore": ["Humidity", "Trial"]})
    return read_folder(study, config, Problems(), keep_records=True)


def test_each_cell_has_its_use(study):
    [record] = submitted(study).records
    data, trial = record.sheets
    states = [[data.use(row, n).state for n in cells] for row, cells in data.grid.rows.items()]
    assert states == [
        ["note", "read"],
        ["header", "header", "header", "ignored", "unread"],
        ["header", "header", "header"],
        ["read", "read", "read", "ignored", "unread"],
        ["read", "error", "read", "ignored", "unread"],
        ["read", "read", "read"],
        ["read", "error", "read"],
        ["unread", "unread"],
        ["note"],
    ]
    assert data.use(4, 2)[:3] == ("read", "value", "0.0140 hPa")
    assert data.use(1, 2)[:3] == ("read", "lab", "B")
    assert "duplicate of the result in B6" in data.use(7, 2).problems[0].found
    assert "ignore: ['Data!5:5']" in data.use(5, 2).problems[0].fix
    assert "sums up others" in data.problems_at(8)[0].found
    assert trial.use(1, 1).state == "ignored"


def test_the_rows_are_the_cells_that_the_record_calls_values(study):
    found = submitted(study)
    data = found.records[0].sheets[0]
    values = [f"B{row}" for row in data.grid.rows if data.use(row, 2)[:2] == ("read", "value")]
    assert found.rows["cell"].tolist() == values == ["B4", "B6"]


def test_a_file_that_cannot_be_opened_has_a_record_with_its_error(study):
    damaged, sound = submitted(study, **{"a.xlsx": b"PK\x03\x04"}).records
    assert not damaged.sheets and "damaged" in damaged.problems.errors[0].found
    assert sound.sheets


def test_numbers_keep_the_digits_and_units_of_the_laboratory(study):
    found = submitted(study)
    written = found.rows[["file", "sheet", "cell"]].merge(found.as_written())
    assert written.loc[0, ["pressure", "value", "U"]].tolist() == [
        "10 kPa",
        "0.0140 hPa",
        "0.40 Pa",
    ]
