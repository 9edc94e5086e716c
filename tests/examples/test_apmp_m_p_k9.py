"""The printed tables of APMP.M.P-K9, read here without the audit's help."""

import shutil

import pandas as pd
import pytest

from keycomp.comparison.analysis.audit import audit_published
from keycomp.comparison.analysis.evaluation import evaluate_study
from keycomp.comparison.analysis.sensitivity import compare_methods
from keycomp.comparison.analysis.variants import with_settings
from keycomp.comparison.inputs.load import load_comparison
from keycomp.core.layout import Study
from keycomp.core.problems import Problems
from tests.studies import ROOT, evaluated

STUDY = Study(ROOT, "apmp-m-p-k9")


@pytest.fixture(scope="module")
def tables():
    return evaluated(STUDY)


def printed(number, dtype=float):
    table = pd.read_csv(STUDY.raw / "published" / f"table-{number}.csv", dtype=dtype).iloc[:, 1:]
    return table.set_axis(table.index + 1)


def wide(table, columns, values):
    return table.pivot(index="point_no", columns=columns, values=values)


def test_table_11(tables):
    effects = ["temperature", "time", "travel", "leak", "total"]
    ours = wide(tables["stability"], "effect", "u")[effects]
    assert ((ours - printed(11)[effects]).abs() <= 0.01).all(axis=None)


def test_table_14(tables):
    ours = tables["link"].set_index("point_no")[["offset", "u"]]
    assert ((ours - printed(14)[["offset", "u"]]).abs() <= 0.015).all(axis=None)


def test_table_17(tables):
    assert (
        (wide(tables["equivalence"], "lab", "d") - printed("17-1")).abs() <= 0.02
    ).sum().sum() == 84


@pytest.mark.parametrize(("number", "name"), [("16-1", "deviations"), ("18-1", "equivalence")])
def test_tables_16_and_18_but_for_scl_and_msl(tables, number, name):
    half_digit = printed(number, str).map(lambda text: 0.5 * 10.0 ** -len(text.partition(".")[2]))
    excess = (
        (wide(tables[name], "lab", "u") - printed(number)).abs()
        - half_digit
        - 0.03 * printed(number)
    )
    assert set(excess.columns[~(excess <= 0).all()]) == {"SCL", "MSL"}


def test_scl_follows_from_its_own_uncertainties(tables):
    u = wide(tables["deviations"], "lab", "u")["SCL"]
    assert [u[2], u[7]] == pytest.approx([1.18, 2.91], abs=0.005)


def test_most_passes_at_10_kpa_are_inconclusive(tables):
    assert (tables["equivalence"]["verdict"] == "pass").all()
    assert tables["equivalence"].query("point_no == 1")["conclusive"].mean() < 0.5


def test_no_result_table_is_an_input(tables, tmp_path):
    copy = Study(tmp_path, STUDY.name)
    shutil.copytree(STUDY.raw, copy.raw, ignore=shutil.ignore_patterns("published"))
    settings = copy.settings_file.read_text(encoding="utf-8")
    copy.settings_file.write_text(settings.partition("\naudit:")[0], encoding="utf-8")
    pd.testing.assert_frame_equal(evaluated(copy)["equivalence"], tables["equivalence"])


def test_the_audit_flags_the_uncertainties_of_scl_and_msl_alone(tables):
    audit = audit_published(load_comparison(STUDY, Problems())[0], tables)["audit"]
    differing = audit.query("status == 'differs'")
    assert set(differing["lab"]) == {"SCL", "MSL"}
    assert set(differing["quantity"]) == {"deviations.u", "equivalence.u", "equivalence.U"}
    assert (differing["table"] == "Table 16-1").sum() == 11
    assert {"Table 15-1", "Table 15-2"} <= set(audit.query("not independent")["table"])
    assert {f"Table {n}" for n in (11, 14, 15, 16, 17, 18)} <= set(audit["table"].str[:8])


def test_another_convention_is_shown_as_a_study_under_it_would_come_out(tables):
    config, inputs = load_comparison(STUDY, Problems())
    shown = compare_methods(config, tables)["sensitivity_labs"].set_index("variant")
    full = {"uncertainty.propagation": "full", "uncertainty.pilot_as_participant": False}
    defaults = full | {"uncertainty.within_lab_correlation": 1.0}
    for variant, settings in {"full": full, "defaults": defaults}.items():
        whole = evaluate_study(with_settings(config, settings), inputs)["equivalence"]
        assert shown.loc[variant, "U"].tolist() == pytest.approx(whole["U"].tolist(), rel=1e-9)
