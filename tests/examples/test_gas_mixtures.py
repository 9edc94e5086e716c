import numpy as np

from examples.gas_mixtures import DOF, STUDY, U_ASSIGNED, UNCLAIMED, simulate, truth
from keycomp.core.layout import Study
from keycomp.pipeline.check import check_study
from tests.studies import ROOT, evaluated


def test_committed_data_is_what_the_script_gives():
    files = {p.relative_to(STUDY).as_posix(): p.read_text("utf-8") for p in STUDY.rglob("*.csv")}
    assert files == simulate()


def test_the_evaluation_finds_what_was_simulated():
    study = Study(ROOT, STUDY.name)
    assert list(check_study(study)) == []
    tables = evaluated(study)
    points = tables["points"][["point_no", "analyte"]]
    found = tables["equivalence"].merge(points).merge(truth(), on=["lab", "analyte"])
    assert len(found) == 12
    np.testing.assert_allclose(found["d"] / found["true"], found["error"], atol=3 * U_ASSIGNED)
    assert set(found.loc[found["k"] > 2, "lab"]) == set(DOF)
    refuted = tables["cmc"].merge(points).query("not consistent")
    assert set(zip(refuted["lab"], refuted["analyte"], strict=True)) == set(UNCLAIMED)
