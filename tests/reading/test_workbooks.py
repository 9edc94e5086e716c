import datetime as dt
import io
import random
from pathlib import Path

import pytest
import xlsxwriter
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from tests.reading.kit import HEADER, ods, ods_cell, ods_row, patched, workbook

SAVED = Path(__file__).parent / "libreoffice"
KINDS = ["xlsx", "xls", "ods"]
PLAIN = [HEADER, ["A", 10, 1.5, 0.1], ["A", 20, 2.5, 0.2]]


def saved(name):
    return {name: (SAVED / name).read_bytes()}


@pytest.mark.parametrize("kind", KINDS)
def test_a_workbook_saved_by_libreoffice(read, kind):
    result = read(saved(f"ordinary.{kind}"))
    assert result.rows("lab", "pressure", "value", "value_step", "date", "included", "cell") == [
        ("NA", 10, 1.5, 0.001, "2011-03-04", True, "C4"),
        ("NA", 100, -2.5, 0.1, "2011-03-04", False, "C5"),
        ("007", 10, 450, 10, "2011-03-04", True, "C7"),
        ("Müller", 10, 1200, 1, "2011-03-04", True, "C9"),
    ]
    assert result.table["u"].tolist() == pytest.approx([0.2, 1, 0.3, 0.4])
    places = {(w.place.sheet, w.place.cell) for w in result.problems.warnings}
    assert places == {("Old", ""), *(("Résultats", cell) for cell in ("C8", "row 9", "A11"))}


@pytest.mark.parametrize("kind", KINDS)
def test_faults_saved_by_libreoffice(read, kind):
    result = read(saved(f"faulty.{kind}"))
    assert {error.place.cell: error.found for error in result.problems.errors} == {
        "C2": "The cell holds the error #DIV/0!.",
        "C3": "'1.25¹' is not a number.",
        "C4": "'2011-05-01' is a date.",
        "C5": "The cell holds the error #N/A.",
        "D5": "The cell holds the error #N/A.",
    }
    assert result.table["pressure"].tolist() == [50]


@pytest.mark.parametrize("kind", KINDS)
def test_a_damaged_workbook_is_refused_without_a_crash(read, kind):
    content = (SAVED / f"ordinary.{kind}").read_bytes()
    assert "damaged" in read({"a.xls": content[: len(content) // 3]}).errors
    draw = random.Random(1)
    for _ in range(10):
        damaged = bytearray(content)
        damaged[draw.randrange(len(content))] ^= 0xFF
        result = read({"a.xls": bytes(damaged)})
        assert len(result.table) == 4 or result.errors or result.warnings


def test_the_content_decides_the_format(read):
    files = {"a.CSV": workbook(PLAIN), "b.xls": "lab\tpressure\tvalue\tu\nB\t10\t1\t1"}
    assert read(files).rows("lab") == [("A",), ("A",), ("B",)]


def test_stored_numbers_keep_every_bit(read):
    draw = random.Random(2)
    values = [float(f"{draw.uniform(-1, 1) * 10 ** draw.randint(-20, 20):.16g}") for _ in range(99)]
    rows = [["A", n, (value, "0.0"), 1] for n, value in enumerate(values)]
    assert read(workbook([HEADER, *rows])).table["value"].tolist() == values


def test_a_formula_without_a_saved_value_is_an_error(read):
    result = read(workbook([HEADER, ["A", 10, "=1+1", "=1+1"]]))
    assert "C2: This formula has no saved value" in result.errors


def test_a_zero_that_only_stands_in_for_a_formula_is_an_error(read):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, HEADER)
        sheet.write_row(1, 0, ["A", 10, "=1+1", 1])
    assert "C2: This formula has no saved value" in read(stream.getvalue()).errors
    calculated = patched(stream.getvalue(), 'fullCalcOnLoad="1"', "", "xl/workbook.xml")
    assert read(calculated).rows("value") == [(0,)]


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("value", (0.0012, "0.00%")),
        ("value (%)", (0.0012, "0.00%")),
        ("value (%)", 0.12),
        ("value", (0.12, '0.00" %"')),
        ("value", (0.12, "0.00\\%")),
        ("value", (1200, '0 "ppm"')),
        ("value", "0,12 %"),
    ],
)
def test_a_per_cent_cell_counts_as_shown(read, header, cell):
    content = workbook([["lab", "pressure", header, "u (%)"], ["A", 10, cell, 0.1]])
    assert read(content, measurand={"name": "error", "unit": "%"}).rows("value") == [(0.12,)]


def test_the_calendar_of_1904(read):
    rows = [[*HEADER, "date"], ["A", 10, 1, 1, dt.datetime(2011, 3, 4, 23, 59)]]
    content = workbook(rows, lambda book: setattr(book, "epoch", CALENDAR_MAC_1904))
    assert read(content).rows("date") == [("2011-03-04",)]


def test_every_sheet_with_a_table_is_read_and_the_others_are_named(read):
    result = read(
        workbook(
            Instructions=[["Fill in value and u."], ["Return it by 1 May."]],
            First=PLAIN,
            Second=[HEADER, ["B", 10, 1, 1]],
            Third=[["lab", "pressure", "valeu", "u"], ["C", 10, 1, 1]],
        )
    )
    assert result.rows("lab", "sheet") == [("A", "First"), ("A", "First"), ("B", "Second")]
    [warning] = result.problems.warnings
    assert warning.place.sheet == "Third" and "no column 'value'" in warning.found


def test_a_hidden_column_is_read_and_named(read):
    content = workbook(PLAIN, lambda b: setattr(b["Data"].column_dimensions["D"], "hidden", True))
    result = read(content)
    assert result.rows("u") == [(0.1,), (0.2,)]
    assert "D1: This column is hidden" in result.warnings


def test_a_merged_cell_counts_and_not_what_lies_under_it(read):
    merge = '</sheetData><mergeCells><mergeCell ref="D2:D3"/></mergeCells>'
    assert read(patched(workbook(PLAIN), "</sheetData>", merge)).rows("u") == [(0.1,), (0.1,)]


@pytest.mark.parametrize("declared", ["A1:XFD1048576", "A1:B2"])
def test_the_declared_size_of_a_sheet_does_not_count(read, declared):
    assert len(read(patched(workbook(PLAIN), "A1:D3", declared)).rows()) == 2


def test_repeated_cells_are_expanded_and_empty_ones_are_free(read):
    result = ods_row(ods_cell("A") + ods_cell("10") + ods_cell("2", repeat=2) + ods_cell("", 16000))
    content = ods(ods_row(ods_cell("", 16384), 5) + result + ods_row(ods_cell("", 16384), 10**9))
    assert read({"a.ods": content}).rows("value", "u", "row") == [(2, 2, 7)]
