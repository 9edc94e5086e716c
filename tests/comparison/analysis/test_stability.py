import math

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from keycomp.comparison.analysis.dates import to_days
from keycomp.stats.drift import fit_line
from tests.studies import evaluate, messages, shared_file

PLAIN = "lab,value,u\nP,0,1\nA,1,1"
ROOT3 = math.sqrt(3)


def budget(tmp_path, files, rows=PLAIN, **settings):
    table = evaluate(tmp_path, rows, files, **settings)["stability"]
    return dict(zip(table["effect"], table["u"], strict=True))


def test_temperature_takes_consecutive_runs_within_a_month_on_the_worst_sensor(tmp_path):
    series = """
        sensor,date,temperature,value
        H,2020-01-01,20,0.0
        H,2020-01-10,23,0.3
        H,2020-03-10,20,9.0
        L,2020-01-01,20,0.0
        L,2020-01-10,23,-0.6
        L,2020-01-15,23,5.0
    """
    found = budget(tmp_path, {"standard/temperature.csv": series})
    assert found["temperature"] == approx(0.6 / (6 * ROOT3))


def test_time_leak_and_others_combine_unless_negligible(tmp_path):
    files = {
        "standard/time.csv": "date,value\n2020-03-01,0.5\n2020-01-01,0\n2020-02-01,0.9",
        "standard/leak.csv": "rate,value\n1,0.1\n2,-0.2\n9,3",
        "standard/tilt.csv": "setting,value\nlevel,0\nlevel,0.2\n5°,4.1",
    }
    effects = {
        "leak": {"admitted": 2},
        "tilt": {"negligible": True, "reason": "It is levelled."},
        "power": {"difference": 0.6},
    }
    found = budget(tmp_path, files, standard={"effects": effects})
    counted = {"time": 0.9 / (2 * ROOT3), "leak": 0.2, "power": 0.6 / (2 * ROOT3)}
    assert found == approx(
        {**counted, "tilt": 4 / (2 * ROOT3), "total": math.hypot(*counted.values())}
    )


def test_travel_counts_only_changes_across_a_trip_and_yields_to_a_statement(tmp_path):
    rows = (
        "lab,date,value,u\nP,2020-01-01,9,9\nP,2020-01-05,0,9\nA,2020-02-01,0,9\nP,2020-03-01,1.2,9"
    )
    assert budget(tmp_path, {}, rows)["travel"] == approx(1.2 / (2 * ROOT3))
    assert budget(tmp_path, {}, rows, standard={"effects": {"travel": {"u": 2}}})["total"] == 2


def test_a_point_without_a_series_assumes_the_worst_and_says_so(tmp_path):
    rows = "lab,load,value,u\n" + "\n".join(f"{lab},{p},0,1" for lab in "PA" for p in (1, 2, 3))
    files = {"standard/time.csv": "load (Pa),u\n1000,0.1\n2000,0.4"}
    tables = evaluate(tmp_path, rows, files, points={"load": "kPa"})
    assert list(tables["stability"].query("effect == 'total'")["u"]) == approx([0.1, 0.4, 0.4])
    assert list(tables["stability_notes"]["point_no"]) == [3]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        (
            "temperature",
            "date,temperature,value\n2020-01-01,20,0\n2020-05-01,23,1",
            "a month apart",
        ),
        ("temperature", "date,value\n2020-01-01,0", "no column 'temperature'"),
        ("time", "date,value\n2020-01-01,0\n,1", "A3: The date is missing"),
        ("time", "value,difference\n1,1", "not clear what this file states"),
        ("humidity", "difference\n1", "No effect uses this file"),
    ],
)
def test_a_faulty_series_is_named(tmp_path, name, text, message):
    found = messages(tmp_path, PLAIN, {f"standard/{name}.csv": text})
    assert f"standard/{name}.csv" in found
    assert message in found


def history(values):
    dates = np.datetime64("2020-01-01") + 30 * np.arange(len(values))
    pilot = pd.DataFrame({"lab": "P", "date": dates.astype(str), "value": values})
    return pd.concat(
        [pilot, pd.DataFrame([{"lab": "A", "date": "2020-01-15", "value": 0}])]
    ).assign(u=1)


def test_a_step_is_found_even_below_the_pilots_uncertainty(tmp_path):
    steps = evaluate(tmp_path, history([0, 0.1, 0, 1.5, 1.4, 1.5]))["steps"]
    assert steps[["first", "step"]].values.tolist() == [["2020-03-01", 1.5]]


@pytest.mark.parametrize("values", [[0, 5, 10, 15], [0, 0.4, -0.3, 0.2, 0], [0, 0, 0], [0, 2]])
def test_steady_drift_and_scatter_are_no_step(tmp_path, values):
    assert evaluate(tmp_path, history(values))["steps"].empty


def test_a_long_noisy_history_has_no_steps(tmp_path):
    assert evaluate(tmp_path, history(np.random.default_rng(1).normal(0, 3, 200)))["steps"].empty


def test_slopes_of_the_bam_stability_series():
    data = shared_file("published/bam-stability/data.csv")
    expected = shared_file("published/bam-stability/expected.csv")
    for point, series in data.groupby("point"):
        line = fit_line(to_days(series["date"]).to_numpy() / 30.4375, series["value"].to_numpy())
        printed = expected[expected["point"] == point].set_index("quantity")["printed"].to_dict()
        ours = {"slope": line.slope, "u_slope": line.u_slope, "mean": line.value, "p": line.p}
        assert ours == approx(printed, rel=1e-9)


def test_the_nist_kilogram_drifts_as_numpy_finds(tmp_path):
    data = shared_file("published/nist-kilogram-drift/data.csv")
    pilot = data.assign(lab="P", run=data.index.astype(str))
    rows = pd.concat([pilot, pd.DataFrame([{"lab": "A", "date": "1982-01-01", "value": -19.47}])])
    drift = evaluate(tmp_path, rows.assign(u=0.03), standard={"drift": "linear"})["drift"]
    assert drift["slope"].item() == approx(np.polyfit(to_days(data["date"]), data["value"], 1)[0])
    assert drift["significant"].item()


def test_an_effect_is_known_in_any_case(tmp_path):
    assert budget(tmp_path, {}, standard={"effects": {"Leak": {"difference": 1}}})["total"] == 1


def test_a_withdrawn_laboratorys_trip_still_counts(tmp_path):
    dates = np.datetime64("2020-01-01") + 20 * np.arange(5)
    rows = pd.DataFrame({"lab": list("PAPWP"), "date": dates, "value": [0, 0, 0.2, 0, 6], "u": 9})
    found = budget(tmp_path, {}, rows, withdrawn=[{"lab": "W", "reason": "A leak."}])
    assert found["travel"] == approx(5.8 / (2 * ROOT3))


def test_a_series_keeps_its_own_step_and_the_order_of_its_runs(tmp_path):
    series = pd.DataFrame({"run": range(1, 13), "temperature": [20, 25] * 6, "value": range(12)})
    found = budget(
        tmp_path,
        {"standard/temperature.csv": series},
        standard={"effects": {"temperature": {"step": 3}}},
    )
    assert found["temperature"] == approx(1 * (0.5 / 5) / ROOT3)


def test_travel_without_any_size_is_refused(tmp_path):
    text = messages(tmp_path, PLAIN, standard={"effects": {"travel": {"reason": "By road."}}})
    assert "standard.effects.travel: This effect has no size" in text
