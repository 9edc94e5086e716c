"""`keycomp check` says what a build would."""

import pytest

from keycomp.cli import main
from keycomp.pipeline.inventory import stages
from keycomp.stages._job import run_job
from tests.pipeline.projects import SETTINGS, edit, new_study, write

WITHDRAWN = "withdrawn: [{lab: Cedar, reason: Read 1.2345 after a fall, show: false}]\n"
RETURNED = (
    "lab,date,pressure,value,u\n"
    "Alder,2020-01-01,10,1.0,0.3\nAlder,2020-09-01,10,3.0,0.3\n"
    "Birch,2020-03-01,10,3.7,0.3\nCedar,2020-05-01,10,2.0,0.3\n"
)


def warnings(said):
    return sorted(
        line.partition("warning: ")[2] for line in said.splitlines() if "warning: " in line
    )


@pytest.fixture
def study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return new_study(tmp_path)


def test_it_has_the_warnings_of_every_stage(study, capsys):
    for path in study.raw.glob("submissions/*"):
        path.unlink()
    write(study.raw / "submissions/all.csv", RETURNED.replace("u\n", "u,mood\n", 1))
    assert main(["check"]) == 0
    checked = warnings(capsys.readouterr().err)
    assert not study.processed.exists()
    assert all(run_job(stage, study.name) for stage in stages(study))
    assert checked == warnings(capsys.readouterr().err)
    assert any("standard.travel_rule" in warning for warning in checked)


@pytest.mark.parametrize(
    ("settings", "warning"),
    [
        (SETTINGS + WITHDRAWN, "1.2345 looks like a withdrawn value"),
        (SETTINGS.replace("Gas pressure", "Alder's gauge") + "coded: true\n", "conceals part of"),
        (SETTINGS.replace("Gas pressure", "圧力"), "No font has a glyph for"),
    ],
    ids=["withdrawn", "coded", "glyph"],
)
def test_it_has_the_warnings_of_a_report_without_prose(study, capsys, settings, warning):
    write(study.settings_file, settings)
    edit(study.raw / "submissions/Cedar.csv", "1.2,", "1.2345,")
    assert main(["check"]) == 0
    assert warning in capsys.readouterr().err


def test_a_release_that_was_never_made_is_an_error(study, capsys):
    write(study.settings_file, SETTINGS + "changes_since: draft-a\n")
    assert main(["check"]) == 1
    assert "changes_since: The study has no release 'draft-a'" in capsys.readouterr().err
