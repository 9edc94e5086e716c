"""An archive and studies of each format, as their keycomp made them, must stay usable for ever."""

import shutil
from importlib import import_module

import pandas as pd
import pytest

from keycomp.archive.changes.collect import all_changes
from keycomp.archive.opened import open_release
from keycomp.core.layout import Study
from keycomp.core.settings import FORMAT
from keycomp.pipeline.inventory import stages
from tests.pipeline.projects import KEYCOMP, ROOT, succeed

FROZEN = ROOT / "tests/frozen"
STUDIES = {
    1: ("apmp-m-p-k9", "gas-flow-bilateral", "gas-flow-facility", "two-loop-drift"),
    2: ("gas-flow-facility", "gas-mixtures", "lamp-star", "two-loop-drift"),
}
FORMATS = range(1, FORMAT + 1)


def results_of(study, but=("compare_methods",)):
    for stage in (stage for stage in stages(study) if stage not in but):
        import_module(f"keycomp.stages.{stage}").run(study)
    if (budget := study.processed / "budget.csv").exists():
        return pd.read_csv(budget).query("source == 'total'")[["meter", "u"]]
    return pd.read_csv(study.processed / "equivalence.csv")[["lab", "d", "U", "verdict", "finding"]]


@pytest.mark.parametrize(("number", "name"), [(n, name) for n in FORMATS for name in STUDIES[n]])
def test_a_study_gives_the_results_that_it_gave(tmp_path, number, name):
    shutil.unpack_archive(FROZEN / f"studies-{number}.zip", tmp_path)
    study, then = Study(tmp_path, name), pd.read_csv(tmp_path / f"{name}.csv")
    assert f"format: {number}" in study.settings_file.read_text(encoding="utf-8")
    # The slowest stage is also the one that warns of an earlier format's conventions.
    now = results_of(study, but=()) if number < FORMAT else results_of(study)
    now = now.reset_index(drop=True)[list(then)]
    if "finding" in then:
        # Later rules may leave a finding open or decide an open one, but they never reverse one.
        findings = zip(then.pop("finding"), now.pop("finding"), strict=True)
        assert all(old == new or "inconclusive" in (old, new) for old, new in findings)
    pd.testing.assert_frame_equal(now, then, rtol=1e-6, atol=1e-9)


@pytest.mark.parametrize("number", FORMATS)
def test_an_archive_verifies(tmp_path, number):
    said = succeed([*KEYCOMP, "verify", FROZEN / f"format-{number}.zip"], tmp_path).stdout
    assert "Identical bytes" in said or "Equal numbers" in said


@pytest.mark.parametrize("number", FORMATS)
def test_an_archive_differs_in_nothing_from_todays_build_of_its_study(tmp_path, number):
    release = open_release(FROZEN / f"format-{number}.zip")
    results_of(study := release.extract(tmp_path, "data/raw"))
    assert not all_changes(study, release)
