import shutil

import numpy as np
import pytest

from examples.gas_flow_bilateral import BIAS, PARTICIPANT, STUDY, U_FACILITY, U_METER, simulate
from keycomp.comparison.analysis.evaluation import evaluate_study
from keycomp.comparison.processed import ProcessedComparison
from keycomp.core.layout import Study
from keycomp.stages import ingest_inputs


def test_committed_data_is_what_the_script_gives():
    committed = {p.relative_to(STUDY).as_posix(): p.read_text() for p in STUDY.rglob("*.csv")}
    assert committed == simulate()


def test_the_evaluation_finds_what_was_simulated(tmp_path, capsys):
    study = Study(tmp_path, STUDY.name)
    shutil.copytree(STUDY, study.raw)
    ingest_inputs.run(study)
    assert not capsys.readouterr().err
    processed = ProcessedComparison(study)
    inputs = {path.stem: processed[path.stem] for path in study.processed.glob("*.csv")}
    tables = evaluate_study(processed.config, inputs)

    youden = tables["youden"]
    truth = np.array([U_FACILITY, *U_METER.values()])
    assert ((youden["low"] < truth) & (truth < youden["high"])).all()
    total = tables["stability"].query("effect == 'total'")["u"]
    np.testing.assert_allclose(total, youden["U"][1:].max() / 2)

    # The mean of 16 deviations has a standard deviation of 0.013 %.
    d = tables["deviations"].set_index("lab").loc[PARTICIPANT, "d"]
    assert d.mean() == pytest.approx(BIAS[PARTICIPANT], abs=0.03)
