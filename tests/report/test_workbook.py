import csv
import re
from io import BytesIO
from zipfile import ZipFile

import openpyxl
import pytest

from keycomp.comparison.report.source import open_source
from keycomp.report import workbook as module
from keycomp.report.workbook import number_format, workbook
from tests.comparison.report.desk import evaluated_study

# Weights 100 and 25 give the reference value 1.2, with u = 1/√125, at 10 kPa. Birch lacks 20 kPa.
TWO = "lab,pressure,value,u\nP,10,1,0.1\nP,20,2,0.1\nBirch,10,2,0.2\nCedar,20,2.2,0.1\n"


def read(study):
    return openpyxl.load_workbook(BytesIO(workbook(open_source(study))))


def small(project, submissions=TWO, files=None, **settings):
    files = {"submissions/Dogwood.csv": None} | (files or {})
    return evaluated_study(project, files, submissions, **settings)


def records(sheet):
    head, *rows = sheet.values
    return [dict(zip(head, row, strict=True)) for row in rows]


def cell(sheet, header, row):
    return sheet.cell(row + 1, [c.value for c in sheet[1]].index(header) + 1)


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return evaluated_study(tmp_path_factory.mktemp("workbook"), stage="draft-b")


@pytest.fixture(scope="module")
def book(study):
    return read(study)


def test_every_sheet_holds_the_cells_of_its_table(study, book):
    def parsed(text):
        try:
            return pytest.approx(float(text), rel=1e-15, abs=0)
        except ValueError:
            return {"": None, "true": True, "false": False}.get(text, text)

    assert {"equivalence", "pairwise", "reference", "deviations"} < set(book.sheetnames)
    for sheet in book.worksheets[2:]:
        with (study.processed / f"{sheet.title.rstrip('_')}.csv").open(encoding="utf-8") as file:
            table = [
                {k: parsed(v) for k, v in row.items() if k != "code"}
                for row in csv.DictReader(file)
            ]
        assert [{k.split(" (")[0]: v for k, v in row.items()} for row in records(sheet)] == table


def test_it_opens_on_the_key_and_has_the_results_first(book):
    assert book.active.title == "key"
    assert book.sheetnames[:4] == ["key", "KCDB", "equivalence", "pairwise"]
    assert book.sheetnames.index("stability") < book.sheetnames.index("runs")
    assert all(sheet.freeze_panes == "B2" for sheet in book.worksheets[1:])
    assert book["key"]["A3"].value == "Draft B"


def test_the_key_explains_every_column_with_the_unit_of_its_header(book):
    key = {(sheet, name): (unit, meaning) for sheet, name, unit, meaning in book["key"].values}
    for sheet in book.worksheets[2:]:
        for header in next(sheet.values):
            name, _, unit = header.removesuffix(")").partition(" (")
            assert key[sheet.title, name][0] == (unit or None)
            assert key[sheet.title, name][1]
    assert [key["equivalence", name][0] for name in ("pressure", "U", "En")] == ["kPa", "Pa", None]
    assert "expanded" in key["equivalence", "U"][1]


def test_the_database_sheet_has_x_u_d_and_the_reference_value(tmp_path):
    rows = {row.pop("Laboratory"): row for row in records(read(small(tmp_path))["KCDB"])}
    at_10 = {lab: [row[f"{q} at 10 kPa (Pa)"] for q in "xuDU"] for lab, row in rows.items()}
    assert at_10 == {
        "P": pytest.approx([1, 0.1, -0.2, 2 * (0.01 - 0.008) ** 0.5]),
        "Birch": pytest.approx([2, 0.2, 0.8, 2 * (0.04 - 0.008) ** 0.5]),
        "Cedar": [None] * 4,
        "Reference value": pytest.approx([1.2, 0.008**0.5, None, None]),
    }
    assert rows["Reference value"]["x at 20 kPa (Pa)"] == pytest.approx(2.1)


def test_the_database_sheet_repeats_the_processed_tables(study, book):
    rows = {row["Laboratory"]: row for row in records(book["KCDB"])}
    sheet = {"equivalence": {"D": "d", "U": "U"}, "results": {"x": "value", "u": "u"}}
    for table, symbols in (sheet | {"reference": sheet["results"]}).items():
        with (study.processed / f"{table}.csv").open(encoding="utf-8") as file:
            for row in csv.DictReader(file):
                shown, at = rows[row.get("lab", "Reference value")], float(row["pressure"])
                assert [shown[f"{s} at {at:g} kPa (Pa)"] for s in symbols] == pytest.approx(
                    [float(row[column]) for column in symbols.values()], rel=1e-14
                )


def test_each_analyte_has_its_own_unit(tmp_path):
    rows = "lab,analyte,value,u\nP,lead,1,0.1\nB,lead,1.2,0.1\nP,tin,40,2\nB,tin,44,2\n"
    measurand = {"name": "mass fraction", "unit": {"lead": "mg/kg", "tin": "µg/kg"}}
    book = read(small(tmp_path, rows, points={"analyte": None}, measurand=measurand))
    last = records(book["KCDB"])[-1]
    assert [last["x at lead (mg/kg)"], last["x at tin (µg/kg)"]] == pytest.approx([1.1, 42])
    found = {(row["analyte"], row["unit of d"]) for row in records(book["equivalence"])}
    assert found == {("lead", "mg/kg"), ("tin", "µg/kg")}
    assert not [header for header in next(book["equivalence"].values) if "kg" in header]


def test_a_laboratory_s_own_artefact_has_its_own_reference_value(tmp_path):
    rows = "lab,artefact,value,u\nP,Z1,100.1,0.3\nB,Z2,90.4,0.5\n"
    files = {"assigned.csv": "artefact,value,u\nZ1,100,0.4\nZ2,90,1.2\n"}
    reference = {"method": "assigned", "file": "assigned.csv"}
    head, *rows = read(small(tmp_path, rows, files, points={}, reference=reference))["KCDB"].values
    assert head[1:] == tuple(f"{name} (Pa)" for name in ("D", "U", "x", "u", "x_ref", "u_ref"))
    assert {lab: numbers for lab, *numbers in rows} == {
        "P": pytest.approx([0.1, 1.0, 100.1, 0.3, 100, 0.4]),
        "B": pytest.approx([0.4, 2.6, 90.4, 0.5, 90, 1.2]),
    }


def test_a_coverage_factor_other_than_2_is_given(tmp_path):
    rows = "lab,value,u,dof\nP,1,0.001,\nB,1.2,0.1,4\n"
    birch = records(read(small(tmp_path, rows, points={}))["KCDB"])[1]
    assert birch["k"] == pytest.approx(2.87, abs=0.005)  # JCGM 100:2008, Table G.2


def test_a_link_gives_the_earlier_reference_value_on_this_scale(tmp_path):
    link = {"to": "K0", "results": "earlier.csv", "method": "chain"}
    study = small(tmp_path, files={"earlier.csv": "lab,d,u\nP,0.25,0.05\n"}, link=link)
    assert records(read(study)["KCDB"])[-1]["x at 10 kPa (Pa)"] == pytest.approx(1 - 0.25)


def test_formats_show_the_report_s_rounding(tmp_path):
    # Birch has d = 0.3592 and U = 0.3578, so En = 1.004, which must not show as 1.00,
    # nor as 0.36 against 0.36.
    book = read(small(tmp_path, TWO.replace("10,2,", "10,1.449,")))
    sheet = book["equivalence"]
    shown = [cell(sheet, h, 2).number_format for h in ("d (Pa)", "u (Pa)", "En", "pressure (kPa)")]
    assert shown == ["0.000", "0.00", "0.000", "General"]
    assert cell(book["KCDB"], "U at 10 kPa (Pa)", 2).number_format == "0.000"
    assert [cell(sheet, h, 1).number_format for h in ("d (Pa)", "U (Pa)")] == ["0.000", "0.000"]
    assert cell(sheet, "En", 3).number_format == "0.00"


@pytest.mark.parametrize(
    ("x", "place", "expected"),
    [(12.34, 0, "0"), (1234, 1, "0"), (1.234e-9, -11, "0.00E+00"), (-5.6e7, 6, "0.0E+00")],
)
def test_very_large_and_small_numbers_keep_their_digits(x, place, expected):
    assert number_format(x, place) == expected


def test_ratios_are_fractions_and_their_values_are_rounded_in_the_unit(tmp_path):
    measurand = {"name": "flux", "unit": "lm", "compare": "ratio"}
    book = read(
        small(tmp_path, "lab,value,u\nP,1000,2\nB,1002,2\n", points={}, measurand=measurand)
    )
    assert next(book["KCDB"].values) == (
        "Laboratory",
        "D (relative)",
        "U (relative)",
        "x (lm)",
        "u (relative)",
    )
    assert cell(book["KCDB"], "x (lm)", 1).number_format == "0.0"
    assert cell(book["results"], "value (lm)", 1).number_format == "0.0"


def test_text_stays_text(tmp_path):
    names = ("=1+1", "007", "NA", "<b>R&D</b>", "<r>x</r>", "https://example.org", "{=A1}")
    rows = "lab,value,u\nP,1,1\n" + "".join(f"{name},1,1\n" for name in names)
    cells = read(small(tmp_path, rows, points={}))["KCDB"]["A"][2:-1]
    assert {(cell.value, cell.data_type) for cell in cells} == {(name, "s") for name in names}


def test_a_table_too_long_for_a_sheet_goes_on_in_the_next(study, monkeypatch):
    monkeypatch.setattr(module, "_MOST_ROWS", 5)
    book = read(study)
    assert [book[name].max_row - 1 for name in ("equivalence", "equivalence 2")] == [5, 3]


def test_a_large_workbook_is_streamed_to_the_same_cells(study, book, monkeypatch):
    def cells(workbook):
        return [(c.value, c.number_format) for sheet in workbook for row in sheet for c in row]

    monkeypatch.setattr(module, "_MOST_IN_MEMORY", 0)
    assert cells(read(study)) == cells(book)


def test_neither_folder_nor_time_leaves_a_trace(study, tmp_path):
    content = workbook(open_source(study))
    assert workbook(open_source(evaluated_study(tmp_path, stage="draft-b"))) == content
    with ZipFile(BytesIO(content)) as archive:
        assert {entry.date_time[0] for entry in archive.infolist()} == {1980}
        assert set(re.findall(rb">(\d{4})-", archive.read("docProps/core.xml"))) == {b"1980"}


def test_the_size_of_each_sheet_and_the_count_of_texts_are_stated_rightly(study):
    """Excel offers to repair a file whose summaries disagree with its cells."""
    content = BytesIO(workbook(open_source(study)))
    with ZipFile(content) as archive:
        sheets = [archive.read(n) for n in archive.namelist() if n.startswith("xl/worksheets/sh")]
        count = re.search(rb' count="(\d+)"', archive.read("xl/sharedStrings.xml"))[1]
    assert int(count) == sum(sheet.count(b' t="s"') for sheet in sheets)
    stated = openpyxl.load_workbook(content, read_only=True).worksheets
    for said, sheet in zip(stated, openpyxl.load_workbook(content).worksheets, strict=True):
        assert said.calculate_dimension() == sheet.dimensions
