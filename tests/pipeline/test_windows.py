"""A pilot's own PC, as far as it can be had by taking things away."""

import os
from pathlib import Path

import pytest

from keycomp.cli import main
from keycomp.core.files import write_file
from keycomp.core.problems import InputError
from keycomp.pipeline.freshness import notice, why_stale
from tests.pipeline.projects import KEYCOMP, edit, new_study, outputs, run, succeed, write

WINDOWS = {
    "PYTHONPATH": Path(__file__).with_name("windows"),
    "PYTHONIOENCODING": "cp1252",
    "PYTHONUTF8": 0,
    "LC_ALL": "C.UTF-8",
}


def test_build_release_diff_and_verify_need_nothing_of_posix(tmp_path, reference_build):
    study = new_study(tmp_path / "Mes études", "Ω d'été & co")

    def keycomp(*arguments):
        result = succeed([*KEYCOMP, *arguments], study.project, **WINDOWS)
        assert "Traceback" not in result.stderr
        return result.stdout

    keycomp("build")
    assert outputs(study) == outputs(reference_build)
    keycomp("release", study.name, "final")
    assert "Nothing has changed" in keycomp("diff", study.name, "final")
    assert "Identical bytes" in keycomp("verify", study.release("final"))


@pytest.fixture
def hold_open(monkeypatch):
    """As Excel or a PDF reader holds a file on Windows: it can be read, but not replaced."""
    held, replace = set(), os.replace

    def refuse(source, target):
        if Path(target).name in held:
            raise PermissionError(13, "The file is in use by another process", str(target))
        replace(source, target)

    monkeypatch.setattr(os, "replace", refuse)
    return held.add


@pytest.mark.parametrize("name", ["results.xlsx", "report.pdf", "equivalence.csv"])
def test_a_file_held_open_is_named_before_anything_is_lost(built, hold_open, capsys, name):
    before = outputs(built)
    hold_open(name)
    assert main(["build", str(built.project)]) == 0
    edit(built.raw / "submissions/Birch.csv", "1.1", "1.4")
    assert main(["build", str(built.project)]) == 1
    assert f"/demo/{name} open. Close it there" in capsys.readouterr().out
    assert before.items() < outputs(built).items()
    assert notice(built).exists()


def test_a_file_opened_meanwhile_gives_a_sentence_and_leaves_no_part(tmp_path, hold_open):
    hold_open("report.docx")
    with pytest.raises(InputError, match=r"report\.docx: .* may have it open"):
        write_file(tmp_path / "report.docx", b"")
    assert not list(tmp_path.iterdir())


def test_without_pango_all_but_the_pdf_is_written(built, tmp_path):
    write(tmp_path / "site/weasyprint.py", "raise OSError('cannot load library libpango-1.0-0')")
    write(built.raw / "text/abstract.md", "The gauge travelled by bicycle.")
    result = run([*KEYCOMP, "build"], built.project, PYTHONPATH=tmp_path / "site")
    assert result.returncode == 1
    assert "needs the library Pango" in result.stderr
    assert "Traceback" not in result.stderr
    assert "by bicycle" in (built.reports / "report.html").read_text(encoding="utf-8")
    assert why_stale(built)
    assert "The old reports/demo/report.pdf is out of date" in result.stdout
