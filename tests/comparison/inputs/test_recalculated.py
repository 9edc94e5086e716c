"""A formula without a saved value gets it from the pilot's copy, and nothing else does."""

import shutil
import subprocess

import pytest

from tests.reading.kit import HEADER, pasted, patched, workbook

SETTINGS = {"files": {"a.xlsx": {"recalculated": "copy/a.xlsx"}}}


def book(pressure=10, value="=3/2"):
    return workbook([HEADER, ["B", pressure, value, 0.2]])


def saved(content, value):
    return patched(content, "<f>3/2</f><v />", f"<f>3/2</f><v>{value}</v>")


def test_the_copy_gives_the_value_and_is_no_submission(read):
    [error] = read(book()).problems.errors
    found = read({"copy/a.xlsx": saved(book(), 1.5)}, **pasted(error, ["copy/a.xlsx"]))
    assert found.rows("value", "file") == [(1.5, "submissions/a.xlsx")] and not found.warnings


@pytest.mark.parametrize(
    ("copy", "message"),
    [
        (saved(book(pressure=20), 1.5), "B2: This cell of the copy differs"),
        (book(value=9), "C2: This cell of the copy differs"),
        (book(), "The copy was not recalculated"),
        (saved(book(), 0), "The copy was not recalculated"),
        (workbook(Other=[[1]]), "The copy has no sheet 'Data'"),
    ],
    ids=["another number", "typed over", "unsaved", "only zeros", "another workbook"],
)
def test_a_copy_that_is_not_the_same_workbook_is_refused(read, copy, message):
    assert message in read({"a.xlsx": book(), "copy/a.xlsx": copy}, **SETTINGS).errors


def test_a_header_that_is_a_formula_offers_the_copy_too(read):
    [error] = read(
        workbook([["lab", "pressure", '="value"', "u"], ["B", 10, 1, 1]])
    ).problems.errors
    assert pasted(error, ["c.xlsx"])["files"]["a.xlsx"] == {"recalculated": "c.xlsx"}


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_a_copy_that_libreoffice_saved(read, study, tmp_path):
    read(book())
    folder = study.raw / "submissions"
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir"]
    subprocess.run([*command, folder / "copy", folder / "a.xlsx"], check=True, capture_output=True)
    assert read({}, **SETTINGS).rows("value") == [(1.5,)]
