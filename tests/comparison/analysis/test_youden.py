from itertools import product

import numpy as np
import pandas as pd
import pytest

from keycomp.comparison.analysis.youden import analyse, standard_uncertainty
from keycomp.comparison.config.comparison import Comparison
from keycomp.core.problems import InputError, Problems

POINTS = pd.DataFrame(product([1.0, 4.0], [10.0, 30.0, 100.0, 300.0]), columns=["pressure", "flow"])
POINTS["point_no"] = POINTS.index + 1
OVER_FLOW = {"axis": "flow", "degree": 2}
OVER_REYNOLDS = {"axis": "reynolds", "degree": 2}


def study(curve=OVER_REYNOLDS, **youden):
    return Comparison(
        format=1,
        id="K",
        title="T",
        pilot="A",
        measurand={"name": "f", "unit": "%"},
        points={"pressure": "MPa", "flow": "m³/s"},
        flow={"pressure": "pressure", "diameter": 1, "viscosity": 1, "density": {1: 1, 4: 4}},
        youden={"sensors": ["M1", "M2"], "curve": curve} | youden,
    )


def true_curve(sensor, flow, pressure):
    log = np.log10(flow * pressure)
    return np.where(sensor == "M1", 0.3 * log - 0.1 * log**2, 1 - 0.2 * log)


def readings(runs=2, noise=1.0, labs="A", flow_setting=0.0):
    """The facility scatters by 0.03 × noise, M1 by 0.02 × noise and M2 by 0.04 × noise."""
    random = np.random.default_rng(1)
    visits = pd.DataFrame(product(labs, map(str, range(runs))), columns=["lab", "run"])
    table = visits.merge(POINTS, how="cross")
    table["error"] = random.normal(0, 0.03, len(table))
    flow = table["flow"] * (1 + random.uniform(-flow_setting, flow_setting, len(table)))
    table = table.assign(actual_flow=flow).merge(pd.Series(["M1", "M2"], name="sensor"), "cross")
    error = table.pop("error") + random.normal(0, np.where(table["sensor"] == "M1", 0.02, 0.04))
    table = table.assign(
        value=true_curve(table["sensor"], table["actual_flow"], table["pressure"]) + noise * error,
        reading_no=table.index + 1,
        row=table.index + 2,
        cell=[f"E{row + 2}" for row in table.index],
        file="submissions/a.csv",
        **dict.fromkeys(["artefact", "date", "direction", "cycle", "sheet"], ""),
    )
    return table if flow_setting else table.drop(columns="actual_flow")


def run(table, config=None):
    problems = Problems()
    return analyse(config or study(), POINTS, table, problems), "\n".join(map(str, problems))


@pytest.mark.parametrize(("curve", "dof"), [(OVER_REYNOLDS, 13), (OVER_FLOW, 10), (None, 8)])
def test_each_fitted_parameter_costs_a_degree_of_freedom(curve, dof):
    tables, warnings = run(readings(), study(curve))
    rows = tables["youden"][["component", "n", "dof"]].to_numpy().tolist()
    assert rows == [["facility", 16, dof], ["M1", 16, dof], ["M2", 16, dof]]
    assert not warnings


def test_split_agrees_with_polyfit_and_the_sample_covariance():
    table = readings(runs=4)
    residuals = []
    for _, rows in table.groupby("sensor"):
        x = np.log10(rows["flow"] * rows["pressure"])
        residuals.append(rows["value"] - np.polyval(np.polyfit(x, rows["value"], 2), x))
    (first, common), (_, second) = np.cov(residuals, ddof=3)
    expected = 2 * np.sqrt([common, first - common, second - common])
    np.testing.assert_allclose(run(table)[0]["youden"]["U"], expected)


@pytest.mark.parametrize("curve", [OVER_REYNOLDS, OVER_FLOW, None])
def test_known_truth_is_found_overall_and_in_each_group(curve):
    tables, _ = run(readings(runs=500), study(curve))
    np.testing.assert_allclose(tables["youden"]["U"], [0.06, 0.04, 0.08], rtol=0.08)
    groups = tables["youden_groups"]
    assert len(groups) == 3 * (2 if curve else 8)
    assert groups["dof"].sum() == pytest.approx(tables["youden"]["dof"].sum())
    np.testing.assert_allclose(groups.query("component == 'M2'")["U"], 0.08, rtol=0.12)


def test_neither_row_order_nor_other_laboratories_matter():
    table = readings(labs="AB")
    alone = run(table[table["lab"] == "A"])[0]["youden"]
    pd.testing.assert_frame_equal(run(table.sample(frac=1, random_state=1))[0]["youden"], alone)


def test_each_artefact_has_its_own_curves():
    table = readings(runs=4)
    table["artefact"] = np.where(table["run"] < "2", "P", "Q")
    moved = table.assign(value=table["value"] + 5 * (table["artefact"] == "Q"))
    youden = run(moved)[0]["youden"]
    pd.testing.assert_frame_equal(youden, run(table)[0]["youden"])
    assert set(youden["dof"]) == {26}


@pytest.mark.parametrize("curve", [OVER_REYNOLDS, OVER_FLOW])
def test_shifts_move_every_laboratory_to_the_nominal_point(curve):
    table = readings(noise=0, labs="AB", flow_setting=0.1).set_index("reading_no", drop=False)
    shift = run(table, study(curve))[0]["shifts"].set_index("reading_no")["shift"]
    nominal = true_curve(table["sensor"], table["flow"], table["pressure"])
    assert shift.abs().max() > 0.005
    np.testing.assert_allclose(table["value"] + shift, nominal, atol=1e-12)


def test_an_actual_pressure_moves_a_result_only_over_the_reynolds_number():
    table = readings(noise=0, labs="AB")
    table.loc[63, "actual_pressure"] = 4.4
    shifts = run(table)[0]["shifts"]
    assert shifts.to_numpy().tolist() == [[64, pytest.approx(0.2 * np.log10(1.1))]]
    tables, warnings = run(table, study(OVER_FLOW))
    assert tables["shifts"].empty
    assert "actual_pressure moves no result" in warnings


def test_a_reading_without_a_curve_stays_where_it_is():
    table = readings(labs="AB", flow_setting=0.1)
    table.loc[40, "sensor"] = "M3"
    tables, warnings = run(table)
    assert 41 not in set(tables["shifts"]["reading_no"])
    assert "E42: The pilot has no curve" in warnings


def test_unlikely_actual_flows_are_named():
    table = readings(flow_setting=0.1)
    table.loc[0, "actual_flow"] = 100
    assert "row 2: actual_flow is 100, far from the nominal 10." in run(table)[1]
    table.loc[0, "actual_flow"] = 0
    with pytest.raises(InputError, match=r"row 2.*Give the right one"):
        run(table)


def test_an_unpaired_reading_is_left_out_and_its_cell_named():
    table = readings()
    tables, warnings = run(table.drop(index=5))
    assert "submissions/a.csv, E6: This reading of M1 has no partner of M2" in warnings
    expected = run(table.drop(index=[4, 5]))[0]["youden"].assign(unpaired=1)
    pd.testing.assert_frame_equal(tables["youden"], expected)


def test_repeats_pair_in_their_order_unless_one_is_missing():
    table = readings()
    merged = table.assign(run="")
    np.testing.assert_allclose(run(merged)[0]["youden"]["U"], run(table)[0]["youden"]["U"])
    assert set(run(merged.drop(index=0))[0]["youden"]["unpaired"]) == {3}


def test_zero_scatter_gives_zeros_and_a_warning():
    tables, warnings = run(readings(noise=0))
    assert not tables["youden"][["U", "low", "high", "resolved"]].to_numpy().any()
    assert "no scatter" in warnings


@pytest.mark.parametrize(
    ("table", "config", "message"),
    [
        (readings(runs=1), study(None), "8 paired readings leave 0.*another run.*or fit a curve"),
        (readings(runs=1), study(OVER_FLOW | {"degree": 3}), "leave 0.*lower the curve's degree"),
        (
            readings(flow_setting=0.1),
            study(OVER_FLOW | {"degree": 4}),
            "5 different points, not 4.*sensor M1, pressure 1.*degree to 3",
        ),
        (readings(), study({"axis": "rate"}), "Use pressure or flow or reynolds"),
        (readings(), study(sensors=["M1", "M3"]), "sensor M3. Name two of M1, M2"),
        (readings().assign(sensor=""), study(), "in the column sensor"),
        (readings().assign(cycle=lambda t: t["sensor"]), study(), "None of the pilot's readings"),
    ],
)
def test_refusals_say_what_to_change(table, config, message):
    with pytest.raises(InputError, match=message):
        run(table, config)


def test_an_axis_with_zero_has_no_logarithm():
    with pytest.raises(InputError, match="log10 of flow, which is 0"):
        analyse(study(OVER_FLOW), POINTS.replace(10.0, 0.0), readings())


def test_the_standard_takes_the_worse_meter_and_never_the_facility():
    youden = pd.DataFrame({"component": ["facility", "M1", "M2"], "U": [0.071, 0.048, 0.064]})
    u = standard_uncertainty(study(), POINTS, youden)
    assert u.to_dict() == dict.fromkeys(range(1, 9), 0.032)


def test_an_actual_flow_given_for_one_meter_only_is_a_warning():
    table = readings(flow_setting=0.02)
    table.loc[1, "actual_flow"] = np.nan
    assert "E3: There is no actual_flow here" in run(table)[1]


def test_one_reproducibility_for_two_artefacts_is_a_warning():
    table = pd.concat([readings().assign(artefact=name) for name in "XY"], ignore_index=True)
    assert "One pooled reproducibility" in run(table, study(as_standard=True))[1]
