import re
import shutil
from pathlib import Path

import pytest

from keycomp.cli import main
from keycomp.comparison.config.comparison import Comparison
from keycomp.core.layout import Study
from keycomp.pipeline.check import check_study
from keycomp.reading.settings import load_settings
from tests.studies import ROOT, by_lab, evaluated

STUDY = Study(Path(), "demo")
HEADER = "lab,date,pressure (kPa),value (Pa),u (Pa)\n"
PILOT = HEADER + "".join(
    f"007,{date},{p},1.0,0.3\n" for date in ("2025-01-10", "2025-05-10") for p in (10, 20)
)
GUEST = HEADER + "A: #1,2025-03-01,10,1.5,0.4\nA: #1,2025-03-01,20,1.2,0.4\n"


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(files):
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text, encoding="utf-8")


def test_a_folder_of_submissions_becomes_a_draft_a(capsys):
    write(
        {"in/z/results.csv": PILOT, "in/a/results.csv": GUEST, "in/mail.eml": "", "in/.x.csv": ""}
    )
    assert main(["new", "demo", "--from", "in"]) == 0
    assert "These are no tables and were not copied: mail.eml." in capsys.readouterr().out
    assert STUDY.inputs("submissions") == ["submissions/a/results.csv", "submissions/z/results.csv"]
    config = load_settings(STUDY.settings_file, Comparison)
    assert (config.stage, config.pilot, config.points) == ("draft-a", "007", {"pressure": "kPa"})
    assert (config.measurand.unit, list(config.participants)) == ("Pa", ["007", "A: #1"])
    assert not config.simulated
    assert "# guessed: it measured both first and last" in STUDY.settings_file.read_text("utf-8")
    deviations = evaluated(STUDY)["deviations"].query("point_no == 1")
    assert by_lab(deviations, "d") == pytest.approx({"007": 0, "A: #1": 0.5})


@pytest.mark.parametrize(
    ("example", "pilot"), [("lamp-star", "ALTAIR"), ("two-loop-drift", "ALDER")]
)
def test_the_submissions_of_an_example_need_no_other_setting(example, pilot):
    shutil.copytree(ROOT / "data" / "raw" / example / "submissions", "in")
    assert main(["new", "demo", "--from", "in/*"]) == 0
    assert load_settings(STUDY.settings_file, Comparison).pilot == pilot
    assert check_study(STUDY).errors == []


def test_the_projects_own_files_are_no_submissions():
    main(["new", "other"])
    write({"pilot.csv": PILOT, "guest.csv": GUEST})
    assert main(["new", "demo", "--from", "."]) == 0
    assert STUDY.inputs("submissions") == ["submissions/guest.csv", "submissions/pilot.csv"]


def test_a_guessed_form_counts_only_once_the_pilot_has_taken_it(capsys):
    write({"wide.csv": "lab,10 kPa,u,20 kPa,u\nP,1.0,0.3,2.0,0.3\nA,1.5,0.4,2.2,0.4\n"})
    assert main(["new", "demo", "--from", "wide.csv"]) == 0
    assert "layout of their own" in capsys.readouterr().out
    assert check_study(STUDY).errors
    STUDY.settings_file.write_text(
        re.sub(r"(?m)^# (?=form:| )", "", STUDY.settings_file.read_text("utf-8")), "utf-8"
    )
    assert evaluated(STUDY)["deviations"].query("lab == 'A'")["d"].abs().tolist() == pytest.approx(
        [0.5, 0.2]
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["nothing.csv"], "There is no such file or folder."),
        (["a/r.csv", "b/R.csv"], "a/r.csv has the same name."),
        (["note.pdf"], "There is no table among these files."),
        (["empty.csv"], "No file has results that can be read."),
    ],
)
def test_a_refusal_leaves_no_study(arguments, message, capsys):
    write({"a/r.csv": PILOT, "b/R.csv": GUEST, "note.pdf": "", "empty.csv": "a,b\n"})
    assert main(["new", "demo", "--from", *arguments]) != 0
    assert message in capsys.readouterr().err
    assert not STUDY.raw.exists()


def test_a_build_is_promised_only_after_the_guesses_were_checked(capsys):
    write({"in/a.csv": PILOT, "in/b.csv": GUEST.replace("1.2,0.4", "1.2,none")})
    assert main(["new", "demo", "--from", "in"]) == 0
    out, err = capsys.readouterr()
    assert "error: submissions/b.csv, E3" in err
    assert "cannot be built yet" in out
    assert "makes a Draft A" not in out


def test_a_link_that_is_not_followed_is_named(capsys):
    write({"in/a.csv": PILOT, "late/b.csv": GUEST})
    Path("in/latecomers").symlink_to("../late")
    Path("in/lost.csv").symlink_to("../nowhere.csv")
    assert main(["new", "demo", "--from", "in"]) == 0
    assert re.search(r"not copied: latecomers \(a link.*lost\.csv", capsys.readouterr().out)
