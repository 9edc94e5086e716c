import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from examples.gas_flow_facility import CURVES, STUDY, simulate
from keycomp.facility.analysis.budget import POINT, budget_tables
from keycomp.facility.analysis.readings import Branch
from validation.facility_monte_carlo import TOLERANCE, compare

WHOLE = ("1", "2", "2a", "3", "4", "4a")
NO_DRIFT = {"pressure_drift": 0, "temperature_drift": 0}


def thermometers(span):
    return {"temperature": {"u": 0.018, "span": span}}


def test_committed_data_is_what_the_script_gives():
    committed = {p.relative_to(STUDY).as_posix(): p.read_text() for p in STUDY.rglob("*.csv")}
    assert committed == simulate()


@pytest.mark.parametrize(
    ("span", "stages"), [("stage", WHOLE), ("reading", WHOLE[:3]), ("chain", WHOLE[:3])]
)
def test_monte_carlo_run_agrees_with_the_propagation(small, span, stages):
    both = compare(*small(stages=stages, uncertainty=thermometers(span)).read(), trials=6000)
    assert set(both["stage"]) == set(stages)
    assert both["difference"].abs().max() < TOLERANCE


def test_noise_free_readings_give_back_the_true_curves(small):
    curves = small(stages=WHOLE, noise=0, pressures=[18, 50]).chain().curves
    assert len(curves) == 2 * 10 + 2
    for key, curve in curves.items():
        reynolds = np.geomspace(curve.low, curve.high)
        true = CURVES[key.meter](np.log10(reynolds / 1e6))
        # SGERG-88 stops iterating within 10⁻⁵ bar, which is 5 × 10⁻⁵ % of 18 bar.
        assert curve.at(reynolds).values == pytest.approx(true, abs=5e-5)


def test_four_standards_in_parallel_halve_their_own_part_and_keep_the_shared_one(small):
    facility = small(noise=0, line_pack=NO_DRIFT)
    # Four standards alike in every reading, so that only their number differs.
    alike = facility.readings["2"].query("meter == 'N2'")
    names = np.repeat(["N2", "N3", "N4", "N5"], len(alike))
    facility.readings["2"] = alike.iloc[np.tile(range(len(alike)), 4)].assign(meter=names)
    chain = facility.chain()
    base = chain.calibrations["2a", "C1", None].readings[0].at(100)
    flow, temperature = base.branches[0].flow, base.branches[0].temperature

    def parts(names):
        branches = tuple(Branch(name, flow, temperature, 0.0) for name in names)
        reading = replace(base, branches=branches, flow=100 * len(names))
        terms = chain.evaluate([reading]).results.terms(0)
        shared = [c for s, c in terms.items() if s in common]
        own = [c for s, c in terms.items() if s not in common and not s.detail.startswith("C1")]
        return np.linalg.norm(own), np.linalg.norm(shared)

    sources = [set(chain.standard(name, 35).parameters.terms(0)) for name in ("N2", "N3")]
    common = set.intersection(*sources)
    (own, shared), (own_of_four, shared_of_four) = parts(["N2"]), parts(np.unique(names))
    assert min(own, shared) > 0.02
    assert own_of_four == pytest.approx(own / 2, rel=1e-4)
    assert shared_of_four == pytest.approx(shared, rel=1e-4)


def test_a_thermometer_that_keeps_its_error_cancels_between_calibration_and_use(small):
    def thermometer_of_transfer_standard(span):
        chain = small(stages=("1", "2"), uncertainty=thermometers(span)).chain()
        curve = chain.standard("N2", 35).at(1e6)
        return curve.only(lambda s: (s.kind, s.detail) == ("temperature", "TS")).u[0]

    assert thermometer_of_transfer_standard("chain") < 1e-4
    assert thermometer_of_transfer_standard("stage") > 0.018 * np.sqrt(2)


def test_stages_may_be_written_in_any_order(small):
    forwards = small(noise=0).chain()
    facility = small(noise=0)
    facility.settings["chain"] = dict(reversed(facility.settings["chain"].items()))
    key = "2a", "C1", None
    assert facility.chain().curves[key].parameters.u == pytest.approx(
        forwards.curves[key].parameters.u
    )


def test_use_outside_the_calibrated_range_is_flagged(small):
    facility = small()
    facility.readings["2"] = facility.readings["2"].query("`flow (m3/h)` < 350")
    (warning,) = facility.problems()
    assert str(warning.place) == "readings/stage-2a.csv, row 10"
    assert "N2, N3, N4, N5 up to 18 % outside" in warning.found
    flagged = budget_tables(facility.chain())["uncertainty"].query("extrapolated")
    assert flagged["stage"].tolist() == ["2a"]
    assert flagged["flow"].item() == pytest.approx(1600, rel=0.01)


def test_a_stray_reading_makes_its_curve_inconsistent(small):
    facility = small(stages=("1",))
    facility.readings["1"].loc[4, "flow (m3/h)"] *= 1.003
    (warning,) = facility.problems()
    assert "TS at 35 bar is not consistent" in warning.found
    assert "row 6" in warning.fix


def test_sources_and_origins_each_add_up_to_the_total(example):
    budget = example["budget"]
    total = budget.query("source == 'total'").set_index(POINT)["u"].sort_index()
    assert set(budget["stage"]) == set(WHOLE)
    for parts in (budget.query("source != 'total'"), example["origins"]):
        combined = parts.groupby(POINT)["u"].agg(np.linalg.norm)
        assert combined.to_numpy() == pytest.approx(total.to_numpy())


def test_the_primary_standard_reaches_every_stage_whole(example):
    primary = example["budget"].query("source == 'primary'")["u"]
    assert primary.to_numpy() == pytest.approx(0.01, rel=0.01)


def test_the_budget_at_the_flow_of_a_reading_is_that_readings(example):
    both = example["uncertainty"].merge(example["deviations"], on=POINT)
    assert len(both) == 2 * 3 * 12
    assert both["u_x"].to_numpy() == pytest.approx(both["u_y"].to_numpy())


def test_every_stage_of_the_example_reaches_its_showcase(example):
    shown = example["uncertainty"].query("showcase")
    assert list(zip(shown["stage"], shown["pressure"], shown["flow"], strict=True)) == [
        (stage, 35, 256) for stage in WHOLE
    ]


def test_a_bank_follows_the_formula_for_equal_correlation(example):
    for bank in example["parallel"].itertuples():
        share = bank.correlation + (1 - bank.correlation) / 4
        assert bank.u_bank == pytest.approx(bank.u_single * np.sqrt(share), rel=1e-3)
    assert example["parallel"]["stage"].tolist() == ["2a", "3", "4a"]


def test_checking_a_comparison_loads_no_analysis_of_a_facility():
    script = """
import sys
from keycomp.core.layout import studies
from keycomp.pipeline.check import check_study
from pathlib import Path
study = next(s for s in studies(Path.cwd()) if s.name == "gas-flow-bilateral")
assert not check_study(study).errors
heavy = ("keycomp.facility.analysis", "keycomp.facility.inputs", "GTC", "pygerg")
print([name for name in sys.modules if name.startswith(heavy)])
"""
    run = subprocess.run(
        [sys.executable, "-c", script], cwd=STUDY.parents[2], capture_output=True, text=True
    )
    assert run.stdout.strip() == "[]", run.stderr
