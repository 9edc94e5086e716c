import datetime as dt
import shutil
import subprocess
from pathlib import Path

import openpyxl
import pytest

from keycomp.cli import main
from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.inputs.load import load_comparison
from keycomp.comparison.inputs.submissions import read_submissions
from keycomp.core.layout import Study
from keycomp.core.problems import Problems
from keycomp.reading.settings import load_settings

STUDY = Study(Path(), "demo")
TEMPLATES = Path("templates/demo")
BASE = """\
format: 1
id: DEMO
title: =SUM(1, 2)
pilot: P
measurand: {name: deviation, unit: "%"}
points: {flow: m³/h}
"""
NOMINAL = "nominal: {flow: [0.1, 250, 1e3]}\n"


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (STUDY.raw / "submissions").mkdir(parents=True)


def make(settings, *options):
    STUDY.settings_file.write_text(settings, "utf-8")
    return main(["template", "demo", *options])


def cells(name):
    header, *rows = openpyxl.load_workbook(TEMPLATES / name)["Results"].iter_rows(min_row=5)
    return [{h.value: cell for h, cell in zip(header, row, strict=True)} for row in rows]


def values(name, *headers):
    return [tuple(row[header].value for header in headers) for row in cells(name)]


def fill_in(name, rows=None, **entries):
    """Fill in the first rows as a participant would, and hand the workbook in."""
    table = cells(name)
    for number, row in enumerate(table[:rows], 1):
        given = {"value (%)": number / 8, "U (%)": 0.3, "k": 2, "date": dt.date(2024, 3, 4)}
        for header, value in (given | entries).items():
            row[header].value = value
    path = STUDY.raw / "submissions" / name
    table[0]["lab"].parent.parent.save(path)
    return path


def read_back():
    problems = Problems()
    table = read_submissions(STUDY, load_settings(STUDY.settings_file, Comparison), problems)
    return table, problems


def test_filled_in_workbooks_read_back_with_their_names():
    labs = ["007", "NA", "=1+1", "<b>R&D</b>", "{=A1}", "../é"]
    assert make(f"{BASE}{NOMINAL}participants: {dict.fromkeys(labs, '')}".replace("''", "{}")) == 0
    for path in TEMPLATES.iterdir():
        fill_in(path.name, rows=3)
    table, problems = read_back()
    assert problems.errors == []
    assert set(table["lab"]) == {*labs, "P"}
    own = table.loc[table["lab"] == "007", ["flow", "value", "u", "date"]]
    assert own.to_numpy().tolist() == [
        [0.1, 0.125, 0.15, "2024-03-04"],
        [250, 0.25, 0.15, "2024-03-04"],
        [1000, 0.375, 0.15, "2024-03-04"],
    ]


def fill_in_budget(path, first_row, amounts):
    """Give the first two components these amounts at every point, and describe the standard."""
    book = openpyxl.load_workbook(path)
    sheet, components = book["Budget"], zip(("Area", "Tilt"), "BA", amounts, strict=True)
    for row, (name, kind, amount) in enumerate(components, first_row):
        sheet.cell(row, 1, sheet.cell(row, 1).value or name)
        sheet.cell(row, 2, kind)
        for column in range(4, sheet.max_column + 1):
            sheet.cell(row, column, amount)
    sheet.cell(first_row + 1, 3, 9)
    book["Details"]["B6"] = "=nozzle"
    book["Details"]["B6"].data_type = "s"
    book.save(path)


@pytest.mark.parametrize(
    ("settings", "first_row"),
    [
        (BASE.replace("{flow: m³/h}", "{}"), 6),
        (BASE + NOMINAL, 7),
        (
            BASE.replace("flow: m³/h", "gas: , temperature: K")
            + "nominal: {gas: [N2, 007], temperature: [300, 310]}\n",
            8,
        ),
    ],
    ids=["no axis", "one axis", "two axes"],
)
def test_the_budget_and_the_details_read_back(settings, first_row):
    make(settings + "form: {budget: [Temperature]}\nparticipants: {A: , P: {details: {Kind: x}}}")
    fill_in("P.xlsx")
    fill_in_budget(fill_in("A.xlsx"), first_row, (0.09, 0.12))
    problems = Problems()
    tables = load_comparison(STUDY, problems)[1]
    assert "budget" not in "".join(map(str, problems))
    budgets = tables["lab_budgets"].fillna(0)[["component", "u", "type", "dof"]]
    expected = [["Temperature", 0.09, "B", 0], ["Tilt", 0.12, "A", 9]]
    assert budgets.to_numpy().tolist() == expected * len(tables["points"])
    assert tables["lab_details"][["lab", "detail", "text"]].to_numpy().tolist()[0] == [
        *("A", "Kind", "=nozzle")
    ]


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed.")
def test_it_reads_back_after_libreoffice_saved_it(tmp_path):
    make(BASE + NOMINAL + "participants: {007: }", "--sensors", "01", "02")
    typed = fill_in("007.xlsx", **{"U (%)": "=3/10"}).rename("007.xlsx")
    fill_in_budget(typed, 7, ("=0.3*0.3", 0.12))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    convert = ["--headless", "--convert-to", "xlsx", "--outdir", STUDY.raw / "submissions", typed]
    subprocess.run(["soffice", profile, *convert], check=True, capture_output=True)
    table, problems = read_back()
    assert list(problems) == []
    assert table["value"].tolist() == [n / 8 for n in range(1, 7)]
    assert table["sensor"].tolist() == ["01"] * 3 + ["02"] * 3
    assert set(zip(table["lab"], table["u"], table["date"], strict=True)) == {
        ("007", 0.15, "2024-03-04")
    }
    fill_in("P.xlsx")
    tables = load_comparison(STUDY, problems)[1]
    assert tables["lab_budgets"]["u"].tolist() == [0.09, 0.12] * 3
    assert tables["lab_details"]["text"].tolist() == ["=nozzle"]
    saved = openpyxl.load_workbook(STUDY.raw / "submissions/007.xlsx", data_only=True)["Budget"]
    assert saved.cell(saved.max_row, 4).value == pytest.approx(0.15)


@pytest.mark.parametrize(
    "settings",
    [
        BASE.replace("{flow: m³/h}", "{}"),
        BASE.replace("flow: m³/h", "gas: , temperature: K")
        + "nominal: {gas: [N2, 007], temperature: [300]}",
        BASE + NOMINAL + "youden: {sensors: [M1, M2], curve: {axis: flow}}",
        BASE.replace('"%"', '"%", from_readings: relative-deviation') + NOMINAL,
        BASE + NOMINAL + "form: {sheet: Certificate}",
    ],
    ids=["no axis", "named points", "two meters", "from readings", "own form"],
)
def test_other_kinds_of_study_read_back(settings):
    make(settings)
    fill_in("P.xlsx")
    table, problems = read_back()
    assert list(problems) == []
    assert len(table) == len(cells("P.xlsx"))


def test_points_sensors_and_laboratories_come_from_the_submissions():
    rows = [f"A,{sensor},{flow},1,1" for flow in (20, 10) for sensor in ("S1", "S2")]
    (STUDY.raw / "submissions/a.csv").write_text("\n".join(["lab,sensor,flow,value,u", *rows]))
    make(BASE)
    assert values("A.xlsx", "sensor", "flow (m³/h)", "value (%)") == [
        (sensor, flow, None) for sensor in ("S1", "S2") for flow in (10, 20)
    ]
    assert {run for (run,) in values("P.xlsx", "run")} == {"1", "2"}


def test_each_stay_is_a_run_on_the_artefact_of_its_loop():
    stays = [("P", "x"), ("A", "x"), ("P", "y"), ("B", "z")]
    schedule = [{"lab": lab, "loop": loop, "start": "2024-01-01"} for lab, loop in stays]
    artefacts = "standard: {artefacts: {T1: {loop: x}, T2: {loop: y}}}"
    make(f"{BASE}nominal: {{flow: [5]}}\nschedule: {schedule}\n{artefacts}")
    assert values("P.xlsx", "run", "artefact") == [("1", "T1"), ("2", "T2")]
    assert values("A.xlsx", "artefact") == [("T1",)]
    assert values("B.xlsx", "artefact") == [(None,)]


def test_cells_are_validated_and_nothing_is_a_formula():
    make(BASE + NOMINAL + "participants: {=A1: }")
    row = cells("A1.xlsx")[0]
    sheet = row["lab"].parent
    assert not any(cell.data_type == "f" for line in sheet for cell in line)

    def rule(header):
        rules = sheet.data_validations.dataValidation
        (found,) = (rule for rule in rules if row[header].coordinate in rule.sqref)
        return found

    assert (rule("value (%)").type, rule("date").type) == ("decimal", "date")
    assert float(rule("U (%)").formula1) > 0


def test_a_second_run_changes_nothing_and_keeps_what_was_filled_in(capsys):
    settings = BASE + NOMINAL + "participants: {A: }"
    assert make(settings) == make(settings) == 0
    blank = (TEMPLATES / "P.xlsx").read_bytes()
    (TEMPLATES / "P.xlsx").unlink()
    filled = fill_in("A.xlsx").replace(TEMPLATES / "A.xlsx").read_bytes()
    assert make(settings) == 1
    assert "templates/demo/A.xlsx: This file differs" in capsys.readouterr().err
    assert (TEMPLATES / "A.xlsx").read_bytes() == filled
    assert (TEMPLATES / "P.xlsx").read_bytes() == blank
    assert openpyxl.load_workbook(TEMPLATES / "P.xlsx").properties.modified.year == 2000


def test_refusals(capsys):
    assert make(BASE + "nominal: {flow: [ten]}") == 1
    assert "nominal.flow" in capsys.readouterr().err
    assert make(BASE + NOMINAL, "--cycles", *map(str, range(5000))) == 1
    assert "30000 rows" in capsys.readouterr().err
    assert not TEMPLATES.exists()


def test_analytes_carry_their_units_and_corrections_their_columns():
    settings = (
        "format: 2\nid: D\ntitle: T\npilot: P\npoints: {analyte: }\nnominal: {analyte: [Pb, Cd]}\n"
        "measurand: {name: mass fraction, unit: {Pb: mg/kg, Cd: µg/kg}}\n"
        "standard: {corrections: {moisture: {to: 0}}}\n"
    )
    assert make(settings) == 0
    rows = values("P.xlsx", "analyte", "unit", "value", "moisture")
    assert rows[:2] == [("Pb", "mg/kg", None, None), ("Cd", "µg/kg", None, None)]


def test_a_study_with_entries_asks_which_each_result_is():
    make(BASE + NOMINAL + "entries: technique\n")
    fill_in("P.xlsx", technique="IDMS")
    config = load_settings(STUDY.settings_file, Comparison)
    assert set(read_submissions(STUDY, config, Problems())["technique"]) == {"IDMS"}
