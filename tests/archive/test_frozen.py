"""An archive and studies of each format, as their keycomp made them, must stay usable for ever."""

import shutil
from importlib import import_module

import pandas as pd
import pytest

from keycomp.cli import main
from keycomp.core.layout import Study
from keycomp.pipeline.inventory import stages
from tests.pipeline.projects import KEYCOMP, ROOT, succeed

FORMAT_1 = ROOT / "tests/frozen/format-1.zip"
EXAMPLES_1 = ("apmp-m-p-k9", "gas-flow-bilateral", "gas-flow-facility", "two-loop-drift")


def results_of(study):
    for stage in stages(study):
        import_module(f"keycomp.stages.{stage}").run(study)
    if (budget := study.processed / "budget.csv").exists():
        return pd.read_csv(budget).query("source == 'total'")[["meter", "u"]]
    return pd.read_csv(study.processed / "equivalence.csv")[["lab", "d", "U", "verdict"]]


@pytest.mark.parametrize("name", EXAMPLES_1)
def test_a_study_of_format_1_gives_the_results_that_it_gave(tmp_path, name):
    shutil.unpack_archive(ROOT / "tests/frozen/studies-1.zip", tmp_path)
    now = results_of(Study(tmp_path, name)).reset_index(drop=True)
    pd.testing.assert_frame_equal(now, pd.read_csv(tmp_path / f"{name}.csv"), rtol=1e-6, atol=1e-9)


def test_format_1_verifies(tmp_path):
    said = succeed([*KEYCOMP, "verify", FORMAT_1], tmp_path).stdout
    assert "Identical bytes" in said or "Equal numbers" in said


def test_format_1_differs_in_nothing_from_todays_build_of_its_study(built, monkeypatch, capsys):
    built.release("old").parent.mkdir(parents=True)
    shutil.copy(FORMAT_1, built.release("old"))
    monkeypatch.chdir(built.project)
    assert main(["diff", "demo", "old"]) == 0
    assert capsys.readouterr().out == "Nothing has changed since old.\n"
