import pytest

from examples.lamp_star import PILOT, STUDY, biases, simulate
from keycomp.core.layout import Study
from keycomp.pipeline.check import check_study
from tests.studies import ROOT, by_lab, evaluated


def test_committed_data_is_what_the_script_gives():
    files = {p.relative_to(STUDY).as_posix(): p.read_text("utf-8") for p in STUDY.rglob("*.csv")}
    assert files == simulate()


def test_the_evaluation_finds_what_was_simulated():
    study = Study(ROOT, STUDY.name)
    assert list(check_study(study)) == []
    tables = evaluated(study)
    # The lamps' journeys and the repeatability leave about 0.04 % in a deviation.
    truth = {lab: bias - biases()[PILOT] for lab, bias in biases().items()}
    assert by_lab(tables["deviations"], "d") == pytest.approx(truth, abs=0.0012)
    findings = by_lab(tables["equivalence"], "finding")
    assert [lab for lab in findings if findings[lab] == "not-supported"] == ["SPICA"]
