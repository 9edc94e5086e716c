import numpy as np
import pandas as pd
import pytest
from scipy import stats

from keycomp.facility.analysis.evidence.harmonisation import harmonisation
from keycomp.facility.analysis.evidence.recalibration import recalibration
from keycomp.facility.analysis.evidence.repeatability import repeatability
from keycomp.facility.analysis.evidence.summary import tally
from keycomp.facility.config.facility import Harmonisation

POINT = {"stage": "1", "pressure": 35.0, "flow": 100.0}
# u is 0.03 % at 100 m³/h, halfway in the logarithm.
UNCERTAINTY = pd.DataFrame({**POINT, "meter": "M", "flow": [10, 1000], "u": [0.02, 0.04]})


def repeats(series, meter="M"):
    return pd.concat(
        [
            pd.DataFrame({**POINT, "meter": meter, "setup": name, "deviation": values})
            for name, values in series.items()
        ],
        ignore_index=True,
    )


def test_two_setups_give_the_classical_f_test():
    random = np.random.default_rng(1)
    a, b = random.normal(0, 0.05, 12), random.normal(0, 0.01, 8)
    table = repeatability(repeats({"a": a, "b": b}), UNCERTAINTY, 0.05)
    ratio = a.var(ddof=1) / b.var(ddof=1)
    assert table["F"].tolist() == pytest.approx([ratio, 1 / ratio])
    assert table["p"][0] == pytest.approx(stats.f.sf(ratio, 11, 7))
    assert table["u"].tolist() == pytest.approx([0.03, 0.03])
    assert table["outlying"].tolist() == [True, False]
    assert table["within"].tolist() == [False, True]


def test_equal_setups_raise_false_alarms_at_the_stated_level():
    groups, setups, n = 2000, 5, 6
    table = pd.DataFrame(
        {
            **POINT,
            "meter": np.repeat(range(groups), setups * n),
            "setup": np.tile(np.repeat(range(setups), n), groups),
            "deviation": np.random.default_rng(1).normal(0, 0.01, groups * setups * n),
        }
    )
    alarms = repeatability(table, UNCERTAINTY, 0.05).groupby("meter")["outlying"].any()
    assert alarms.mean() == pytest.approx(0.05, abs=3 * np.sqrt(0.05 * 0.95 / groups))


def test_a_lone_setup_is_not_tested():
    (row,) = repeatability(repeats({"a": [0.1, 0.12]}), UNCERTAINTY, 0.05).itertuples()
    assert np.isnan(row.p)
    assert not row.outlying


def test_the_example_finds_the_setup_with_one_reference(example):
    assert example["repeatability"].query("outlying")["setup"].tolist() == ["4", "4"]


def test_recalibration_by_hand():
    """Two flat curves with a shared u of 0.04 % and an own u of 0.03 %."""
    meters = pd.DataFrame({"meter": ["A", "B"], "pressure": 35.0})
    covariance = 0.04**2 + 0.03**2 * np.eye(2)
    chain = {
        "curves": meters.assign(degree=0, reynolds_low=9e4, reynolds_high=[2e6, 2e5]),
        "parameters": meters.assign(value=[0.3, 0.1]),
        "covariance": pd.DataFrame(covariance).assign(parameter_no=[1, 2]),
    }
    earlier = meters.assign(campaign="then", deviation=[0.1, 0.0])
    earlier = pd.concat([earlier.assign(reynolds=5e4), earlier.assign(reynolds=1.1e6)])
    tables = recalibration(earlier, "now", chain)
    both = tables["recalibration"].query("reynolds == 1e5")
    assert both["change"].tolist() == pytest.approx([0.2, 0.1])
    assert both["U"].tolist() == pytest.approx([2 * np.sqrt(2) * 0.05] * 2)
    assert both["within"].tolist() == [False, True]
    assert both["residual"].tolist() == pytest.approx([0.05, -0.05])
    assert both["U_residual"].tolist() == pytest.approx([2 * 0.03] * 2)
    shift = tables["common_shift"]
    assert shift["shift"].to_numpy() == pytest.approx(0.15)
    assert shift["U"].to_numpy() == pytest.approx(2 * np.sqrt(2 * 0.04**2 + 0.03**2))
    assert shift["reynolds"].max() < 2e5
    alone = tables["recalibration"].query("reynolds > 2e5")
    assert alone["reynolds"].max() == pytest.approx(1e6)
    assert alone["residual"].isna().all()


def test_a_campaign_equal_to_the_present_curves_shows_no_change(example):
    chain = {name: example[name] for name in ("curves", "parameters", "covariance")}
    same = example["bands"].dropna(subset="pressure").assign(campaign="then")
    changes = recalibration(same, "now", chain)["recalibration"]
    assert changes["meter"].nunique() == 10
    assert changes["change"].to_numpy() == pytest.approx(0, abs=1e-9)


def test_harmonisation_finds_the_line_and_scatter_it_was_given():
    random, n = np.random.default_rng(1), 4000
    reynolds = np.geomspace(1e5, 1e7, n)
    pairs = pd.DataFrame({**POINT, "campaign": "x", "reynolds": reynolds})
    for side, line in (("own", 0), ("other", -0.3 + 0.04 * np.log10(reynolds))):
        facility = line + random.normal(0, 0.031, n)
        for meter in "12":
            pairs[f"{side}_{meter}"] = facility + random.normal(0, 0.025, n)
    settings = Harmonisation(file="f", facility="B", u=0.04)
    tables = harmonisation(pairs, UNCERTAINTY, settings, seed=1)
    line, (split,) = tables["harmonisation_line"], tables["reproducibility"].itertuples()
    assert line["a0"][0] == pytest.approx(-0.3, abs=0.03)
    assert line["a1"][0] == pytest.approx(0.04, abs=0.005)
    assert (split.s_facility, split.s_meter) == pytest.approx((0.031, 0.025), rel=0.05)
    first = tables["harmonisation"].iloc[0]
    mean = np.average([first["here"], first["there"]], weights=[0.03**-2, 0.04**-2])
    assert first["harmonised"] == pytest.approx(mean)
    assert first["U_harmonised"] == pytest.approx(2 * 0.024)
    assert first["U_difference"] == pytest.approx(2 * 0.05)
    assert first["correction"] == pytest.approx(0.36 * first["H"])


@pytest.mark.parametrize(("outside", "agrees"), [(0, True), (4, True), (5, False)])
def test_values_may_lie_beyond_their_limit_as_often_as_chance_has_it(outside, agrees):
    # Of 40 values, 4 or more lie beyond U in 11 % of cases, and 5 or more in 3 %.
    seen = pd.Series([-0.3] * outside + [0.1] * (40 - outside))
    counted = tally(seen, pd.Series([0.2] * 40))
    assert (counted.outside, counted.agrees) == (outside, agrees)


@pytest.mark.parametrize(("ratio", "gross"), [(1.7, 0), (1.8, 1), (19, 1)])
def test_one_gross_outlier_ends_the_agreement(ratio, gross):
    # In 1 % of sets of 20 values, one lies beyond 3.48 standard deviations, or 1.74 U.
    counted = tally(pd.Series([-ratio] + [0.1] * 19), pd.Series([1.0] * 20))
    assert (counted.outside, counted.gross, counted.agrees) == (1, gross, not gross)


@pytest.mark.parametrize("names", [("2019", "2022"), ("first", "second")])
def test_campaigns_keep_their_order_when_a_standard_missed_the_first(names):
    meters = pd.DataFrame({"meter": ["A", "B"], "pressure": 35.0})
    chain = {
        "curves": meters.assign(degree=0, reynolds_low=9e4, reynolds_high=2e5),
        "parameters": meters.assign(value=0.0),
        "covariance": pd.DataFrame(np.eye(2)).assign(parameter_no=[1, 2]),
    }
    rows = pd.DataFrame({"meter": ["A", "B", "B"], "campaign": [names[1], *names]})
    rows = rows.assign(pressure=35.0, deviation=[0.0, 1.0, 3.0])
    rows = rows.merge(pd.Series([5e4, 1e6], name="reynolds"), how="cross")
    changes = recalibration(rows, "now", chain)["recalibration"]
    of_b = changes.query("meter == 'B' and reynolds == 1e5")
    assert sorted(of_b["change"]) == pytest.approx([-3, 2])
