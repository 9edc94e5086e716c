"""Each laboratory's sheet holds its own data as read, and nothing of another."""

import html
import re

import pytest
from pypdf import PdfReader

from keycomp.cli import main
from keycomp.comparison.report.confirmation import Submissions
from keycomp.core.problems import InputError, Problems
from keycomp.report.assets import Assets
from tests.comparison.report.desk import circulated_text
from tests.comparison.report.printed import Printed, words
from tests.studies import write_study

JOINT = """
lab,pressure (bar),value (kPa),U (kPa),k,run,date
Birch,0.1,0.0123456,0.00050,2,after Cedar,2024-03-01
Birch,0.2,-0.0223456,0.0006,3,after Cedar,2024-03-01
Cedar,0.1,0.0777777,0.0009,2,first,2024-02-01
"""


def study_of(project, **settings):
    files = {"submissions/Birch and Cedar.csv": JOINT}
    settings = {"points": {"pressure": "kPa"}, "title": "Cedar against Birch"} | settings
    return write_study(project, "lab,pressure,value,u\nP,10,55.5555,1\n", files, **settings)


def page(study, lab):
    return Submissions(study, Problems()).page(lab, Assets())


def rows(sheet):
    found = (re.findall(r"<t[dh][^>]*>(.*?)</t[dh]>", row) for row in sheet.split("<tr")[1:])
    return [[html.unescape(re.sub("<.*?>", "", c)).replace("\xa0", " ") for c in r] for r in found]


def test_the_readings_are_in_the_study_s_units_with_their_cells(tmp_path):
    sheet = page(study_of(tmp_path), "Birch")
    assert rows(sheet) == [
        [
            *("Cells", "Pressure / kPa", "Pressure written", "Value written", "U written"),
            *("k written", "Value / Pa", "u / Pa"),
        ],
        ["C2, D2", "10", "0.1 bar", "0.0123456 kPa", "0.00050 kPa", "2", "12.3456", "0.25"],
        ["C3, D3", "20", "0.2 bar", "-0.0223456 kPa", "0.0006 kPa", "3", "−22.3456", "0.2"],
    ]
    assert "From Birch and […].csv. For all rows: run after […] and date 1\xa0March 2024." in sheet
    assert not [secret for secret in ("Cedar", "77.77", "55.55") if secret in sheet]


def test_what_the_pilot_set_or_ignored_is_on_the_sheet_and_in_the_report(tmp_path):
    files = {"submissions/b.csv": "value,U,Feuchte\n1.5,0.2,40\n"}
    entry = {"set": {"lab": "Birch", "k": 2}, "ignore": ["Feuchte"], "reason": "From its letter."}

    def report_of(**settings):
        study = write_study(tmp_path, "lab,value,u\nP,1,1\nCedar,1,1", files, **settings)
        with study.settings_file.open("a", encoding="utf-8") as file:
            file.write(f"files: {{b.csv: {entry}}}")
        return Printed(study)

    report = report_of()
    for text in (words(page(report.source.study, "Birch")), report.section("submitted")):
        assert "The coverage factor was taken to be 2. From its letter." in text
        assert "‘Feuchte’ was left out." in text
    assert "k written" not in words(page(report.source.study, "Birch"))
    assert "its letter" not in page(report.source.study, "Cedar")
    coded = report_of(coded=True)
    assert "The pilot supplied the coverage factor. From its letter." in coded.text
    assert "Feuchte" not in coded.page + circulated_text(coded.source)


def test_the_sheet_has_a_cell_as_it_was_typed_and_the_k_of_a_title(tmp_path):
    study = write_study(tmp_path, "Results with k = 3\nlab,value,U\nP,1,3\nBirch,(1.5)*,0.6")
    entry = {"negatives": "brackets", "marks": ["*"], "columns": {"U": "U"}, "reason": "Its habit."}
    with study.settings_file.open("a", encoding="utf-8") as file:
        file.write(f"files: {{all.csv: {entry}}}")
    sheet = words(page(study, "Birch"))
    assert "k taken" in sheet and "(1.5)* 0.6 3 −1.5 0.2" in sheet
    report = Printed(study).section("submitted")
    assert "A number in brackets was taken to be negative. Its habit." in report
    assert "The U was read from the column ‘U’. Its habit." in report


def test_one_submission_is_enough(tmp_path):
    study = write_study(tmp_path, "lab,value,u\n<b>Birch</b>,1.5,0.1\n")
    assert "Data of &lt;b&gt;Birch" in page(study, "<b>Birch</b>")


def test_a_misread_file_gives_no_sheet(tmp_path):
    study = write_study(tmp_path, "lab,value,u\nBirch,1.5,0.1\nCedar,two,0.1\n")
    with pytest.raises(InputError, match="B3"):
        page(study, "Birch")


def test_withdrawn_readings_are_left_out_and_an_old_sheet_of_them_goes(tmp_path, monkeypatch):
    withdrawn = [
        {"lab": "Cedar", "reason": "Late."},
        {"lab": "Birch", "reason": "Leak.", "at": {"pressure": 20}},
    ]
    folder = study_of(tmp_path, withdrawn=withdrawn).reports / "confirm"
    folder.mkdir(parents=True)
    for name in ("Cedar.pdf", "Cedar signed.pdf"):
        (folder / name).touch()
    monkeypatch.chdir(tmp_path)
    assert main(["confirm", "test"]) == 0
    assert {path.stem for path in folder.iterdir()} == {"Birch", "P", "Cedar signed"}
    pdf = PdfReader(folder / "Birch.pdf")
    text = pdf.pages[0].extract_text() + str(pdf.metadata)
    assert [part in text for part in ("12.3456", "22.3456", "Confidential")] == [True, False, True]


def test_no_sheet_of_a_mislabelled_file_is_left_behind(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("keycomp.report.output.pdf_of", lambda page, *_: page.encode())
    folder = write_study(tmp_path, "lab,value,u\nBirch,1.5,0.1\n").reports / "confirm"
    assert main(["confirm", "test"]) == 0
    (folder / "Elm.pdf").write_text("from an earlier version")
    write_study(tmp_path, "lab,value,u\nCedar/1,1.5,0.1\n")
    assert main(["confirm", "test"]) == 0
    assert {path.name for path in folder.iterdir()} == {"Cedar-1.pdf", "Elm.pdf"}
    said = capsys.readouterr()
    assert "confirm/Cedar-1.pdf is for Cedar/1, from submissions/all.csv" in said.out
    assert "Elm.pdf: This file is left over" in said.err
    write_study(tmp_path, "lab,value,u\nCedar/1,two,0.1\n")
    assert main(["confirm", "test"]) == 1
    assert not (folder / "Cedar-1.pdf").exists()
