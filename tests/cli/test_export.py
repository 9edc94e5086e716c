import sys
from io import BytesIO
from zipfile import ZipFile

import pytest

from keycomp.cli import main
from keycomp.pipeline.freshness import why_stale
from tests.pipeline.projects import built, edit, reference_build  # noqa: F401


@pytest.fixture
def study(built, monkeypatch):  # noqa: F811
    monkeypatch.chdir(built.project)
    return built


def test_an_export_replaces_its_own_file_and_keeps_an_edited_one(study, capsys):
    path = study.reports / "report.docx"
    assert main(["export", "demo", "--to", "docx"]) == 0
    assert capsys.readouterr() == ("reports/demo/report.docx\n", "")
    exported = path.read_bytes()
    with ZipFile(study.reports / "report.docx") as docx:
        assert b"Birch" in docx.read("word/document.xml")

    assert main(["export", "demo"]) == 0
    assert [p.read_bytes() for p in study.reports.glob("*.docx")] == [exported]
    assert not why_stale(study)

    with ZipFile(BytesIO(exported)) as old, ZipFile(path, "w") as saved:
        for name in old.namelist():  # The date in the file's properties stays as it is.
            saved.writestr(name, old.read(name).replace(b"Birch", b"Beech"))
    edited = path.read_bytes()
    assert main(["export", "demo"]) == 0
    assert "It is now report-edited-1.docx" in capsys.readouterr().out
    assert (study.reports / "report-edited-1.docx").read_bytes() == edited

    assert main(["import", "demo", "reports/demo/report-edited-1.docx"]) == 0
    said = capsys.readouterr().out
    assert "NOT TAKEN: Table" in said
    assert "0 edits taken" in said
    assert not why_stale(study)


def test_a_stale_build_is_not_exported(study, capsys):
    edit(study.raw / "submissions/Birch.csv", "1.1", "1.4")
    assert main(["export", "demo"]) == 1
    assert "Birch.csv has changed" in capsys.readouterr().err
    assert not (study.reports / "report.docx").exists()


def test_without_the_extra_it_says_what_to_install(study, capsys, monkeypatch):
    for name in [name for name in sys.modules if name.startswith("keycomp.report.word.")]:
        monkeypatch.delitem(sys.modules, name)
    monkeypatch.setitem(sys.modules, "pypandoc", None)
    assert main(["export", "demo"]) == 1
    assert "keycomp[word]" in capsys.readouterr().err
