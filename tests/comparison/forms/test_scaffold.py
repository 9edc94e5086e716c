import json
import re
from pathlib import Path

import pytest

from keycomp.cli import main
from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.forms.designs import DESIGNS
from keycomp.core.layout import Study, studies
from keycomp.pipeline.check import check_study
from keycomp.reading.settings import load_settings


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("name", ["CCM.P-K99", "007", "null", "débit_2"])
def test_a_new_study_has_no_problem_and_is_marked_as_simulated(name):
    assert main(["new", name]) == 0
    (study,) = studies(Path())
    config = load_settings(study.settings_file, Comparison)
    assert (study.name, config.id, config.simulated) == (name, name, True)
    assert all("simulated" in file for file in study.inputs("submissions"))
    assert list(check_study(study)) == []


@pytest.mark.parametrize("design", DESIGNS)
def test_each_design_starts_a_study_without_a_problem(design):
    assert main(["new", "demo", "--design", design]) == 0
    study = Study(Path(), "demo")
    assert load_settings(study.settings_file, Comparison).simulated
    assert list(check_study(study)) == []


def test_the_settings_in_comments_work():
    main(["new", "demo"])
    study = Study(Path(), "demo")
    head, optional = study.settings_file.read_text("utf-8").split("\n## The reference")
    optional = re.sub(r"(?m)^( *)# ", r"\1", optional)
    study.settings_file.write_text(f"{head}\n## The reference{optional}", "utf-8")
    config = load_settings(study.settings_file, Comparison)
    assert config.schedule and config.reference.exclude and config.uncertainty.shared
    assert list(check_study(study)) == []


def test_the_first_line_names_the_schema():
    main(["new", "demo"])
    study = Study(Path(), "demo")
    name = study.settings_file.read_text("utf-8").splitlines()[0].partition("$schema=")[2]
    assert "pilot" in json.loads((study.raw / name).read_bytes())["properties"]


@pytest.mark.parametrize("again", ["demo", "DEMO"])
def test_nothing_is_overwritten(again, capsys):
    main(["new", "demo"])
    settings = Study(Path(), "demo").settings_file
    settings.write_text("mine")
    assert main(["new", again]) == 1
    assert "exists already" in capsys.readouterr().err
    assert settings.read_text() == "mine"
    assert [path.name for path in Path("data/raw").iterdir()] == ["demo"]


@pytest.mark.parametrize("name", ["", "..", "../x", "a/b", ".x", "a b", "a{x}", "CON", "x" * 300])
def test_bad_ids_are_refused(name, capsys):
    assert main(["new", name]) == 1
    assert "cannot be a study's ID" in capsys.readouterr().err
    assert list(Path().iterdir()) == []
