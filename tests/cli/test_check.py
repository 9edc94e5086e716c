"""`keycomp check` before any laboratory has delivered."""

import pytest

from keycomp.cli import main
from tests.pipeline.projects import SETTINGS, write


@pytest.fixture
def raw(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    folder = tmp_path / "data/raw/early"
    write(folder / "comparison.yaml", f"{SETTINGS}participants: {{Alder: {{}}, Birch: {{}}}}\n")
    (folder / "submissions").mkdir()
    return folder


def test_it_says_that_the_settings_are_in_order_and_what_works(raw, capsys):
    assert main(["check", "--study", "early"]) == 1
    output, errors = capsys.readouterr()
    assert "There is no submission" in errors
    assert "The settings are in order" in output
    for command in ("status", "template"):
        assert f"`keycomp {command} early`" in output
        assert main([command, "early"]) == 0


@pytest.mark.parametrize(
    ("file", "text"),
    [
        ("comparison.yaml", f"{SETTINGS}pilto: Alder\n"),
        ("comparison.yaml", f"{SETTINGS}alternatives: {{other: {{pilto: Birch}}}}\n"),
        ("submissions/Alder.csv", "lab,pressure,value,u\n"),
    ],
    ids=["setting", "alternative", "submission"],
)
def test_it_does_not_say_so_beside_another_error(raw, capsys, file, text):
    write(raw / file, text)
    assert main(["check"]) == 1
    assert "in order" not in capsys.readouterr().out
