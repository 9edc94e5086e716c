from dataclasses import replace
from math import hypot, pi, sqrt

import numpy as np
import pytest

from keycomp.core.problems import Place
from keycomp.facility.analysis import gas
from keycomp.facility.analysis.curves import CalibrationCurve
from keycomp.facility.analysis.model import deviation
from keycomp.facility.analysis.readings import Branch, MeterReading
from keycomp.facility.config.facility import Facility
from keycomp.stats.covariance import Results, Source
from keycomp.stats.errors import NotEvaluable

CONFIG = Facility.model_validate(
    {
        **{"format": 1, "id": "F", "title": "F", "facility": "F"},
        **{"pressures": [50], "viscosity": 1.2e-5, "primary": {"P": {"u": 0.01}}},
        "meters": {"M": {"diameter": 0.1}, "R": {"diameter": 0.2}},
        "chain": {"1": {"references": ["P"], "meters": ["M"], "readings": "a", "pipe_volume": 2}},
        "line_pack": {"pressure_drift": 0.01, "temperature_drift": 0.05},
    }
)
STATE = gas.State(50.0, 20.0, 41.2, 0.815, 1.4)
READING = MeterReading(
    "1", "1", "M", 50, 100.0, 120.0, STATE, (Branch("P", 100, 20, 0),), Place("a")
)


def budget(reading):
    variances = {}
    for source, component in deviation(reading, {}, CONFIG).components.items():
        variances[source.kind] = variances.get(source.kind, 0) + component**2
    return {kind: sqrt(variance) for kind, variance in variances.items()}


def line(*parameters):
    return CalibrationCurve(Results.of((a, {}) for a in parameters), 1e5, 1e7, 0.0, 1)


def test_compression_factor_of_the_first_example_gas_of_iso_12213_3():
    state = gas.State(60.0, -3.15, 40.66, 0.581 * gas.AIR_DENSITY, 0.6)
    assert gas.compression_factor(state) == pytest.approx(0.84084, abs=1e-5)


def test_slopes_exist_at_the_edge_of_the_range():
    edge, inside = (gas.slopes(STATE._replace(temperature=t)) for t in (65.0, 64.5))
    assert edge["temperature"] == pytest.approx(inside["temperature"], rel=0.02)


def test_budget_by_hand():
    up, down = (gas.density(STATE._replace(temperature=t)) for t in (21.0, 19.0))
    real_gas = (down - up) / 2 / gas.density(STATE) * 293.15
    assert real_gas > 1.4
    volume = 100 * 120 / 3600
    by_hand = {
        **{"primary": 0.01, "scatter": 0.01 * sqrt(2), "pulses": 0.01 * sqrt(2)},
        "temperature": 0.018 * sqrt(2) * real_gas,
        "line pack": 100 * 2 / volume * hypot(0.01 / 50, 0.05 / 293.15) / sqrt(3),
        **{"pressure": 0, "dp": 0, "gas": 0},
    }
    assert budget(READING) == pytest.approx(by_hand, rel=2e-3, abs=1e-9)


def test_the_reference_flow_conserves_mass():
    there = STATE._replace(pressure=51.0, temperature=25.0)
    reading = replace(READING, branches=(Branch("P", 100, 25, 1.0),))
    expected = 100 * (gas.density(STATE) / gas.density(there) - 1)
    assert deviation(reading, {}, CONFIG).value == pytest.approx(expected)


def test_a_differential_pressure_counts_by_its_share_of_the_line_pressure():
    found = budget(replace(READING, branches=(Branch("P", 100, 20, 0.1),)))
    assert found["dp"] == pytest.approx(0.14 * 0.1 / 50, rel=0.15)
    assert found["pressure"] == pytest.approx(0.05 * 0.1 / 50, rel=0.15)


def test_a_reference_is_corrected_at_the_reynolds_number_of_its_corrected_flow():
    curve = line(3.0, 4.0)
    found = deviation(replace(READING, branches=(Branch("R", 100, 20, 0),)), {"R": curve}, CONFIG)
    flow = 100 / (1 + found.value / 100)
    reynolds = 4 * flow / 3600 * gas.density(STATE) / (pi * 0.2 * 1.2e-5)
    assert found.uses["R"].reynolds == pytest.approx(reynolds)
    assert found.value == pytest.approx(3 + 4 * np.log10(reynolds / 1e6), rel=1e-9)
    assert found.reynolds == pytest.approx(2 * reynolds)


def test_a_curve_that_leaves_no_flow_is_refused():
    with pytest.raises(NotEvaluable, match="curve of R gives no correction"):
        deviation(replace(READING, branches=(Branch("R", 100, 20, 0),)), {"R": line(-150)}, CONFIG)


def points(values, random, shared):
    rows = zip(*np.broadcast_arrays(values, random, shared), strict=True)
    return Results.of(
        (value, {Source("scatter", detail=str(i)): own, Source("primary"): common})
        for i, (value, own, common) in enumerate(rows)
    )


def test_fit_of_independent_points_is_numpys():
    random = np.random.default_rng(1)
    reynolds, u = np.geomspace(1e5, 5e6, 12), random.uniform(0.01, 0.05, 12)
    values = random.normal(0, u)
    curve = CalibrationCurve.fit(reynolds, points(values, u, 0.0), 4)
    log = np.log10(reynolds / 1e6)
    parameters, covariance = np.polyfit(log, values, 4, w=1 / u, cov="unscaled")
    assert curve.parameters.values == pytest.approx(parameters[::-1])
    assert curve.parameters.covariance == pytest.approx(covariance[::-1, ::-1])
    assert curve.chi2 == pytest.approx(np.sum(((values - np.polyval(parameters, log)) / u) ** 2))
    assert curve.dof == 7


def test_a_shared_error_neither_averages_out_nor_hides_scatter():
    reynolds, values = np.geomspace(1e5, 5e6, 16), np.resize([0.02, -0.02], 16)
    curve = CalibrationCurve.fit(reynolds, points(values, 0.01, 0.05), 0)
    assert curve.parameters.u[0] == pytest.approx(hypot(0.05, 0.01 / 4))
    assert curve.chi2 == pytest.approx(16 * 4)


def test_a_curve_stays_among_its_points_when_a_shared_error_varies_in_size():
    shared = np.repeat([0.05, 0.07], 10)
    curve = CalibrationCurve.fit(np.geomspace(1e5, 5e6, 20), points(shared, 0.005, shared), 0)
    assert 0.05 < curve(1e6) < 0.07
    assert curve.parameters.u[0] > 0.05
