import numpy as np
import pandas as pd
import pytest

from keycomp.core.problems import InputError
from keycomp.stages import ingest_facility

STAGE_1 = "readings/stage-1.csv"


def only_error(facility):
    (error,) = facility.problems().errors
    return str(error)


def test_a_sound_study_has_no_problems(small):
    assert not list(small().problems())


def test_a_cycle(small):
    facility = small()
    facility.settings["chain"]["1"]["references"] = ["N2"]
    assert "cycle: stage 1 → stage 2 → stage 1" in only_error(facility)


def test_a_meter_as_its_own_reference(small):
    facility = small(stages=("1",))
    facility.settings["chain"]["1"]["references"] = ["TS"]
    assert "cycle: stage 1 → stage 1" in only_error(facility)


@pytest.mark.parametrize(
    ("stage", "role", "names", "expected"),
    [
        (
            "2",
            "references",
            ["ts"],
            "chain.2.references: The meter ts is unknown. Did you mean 'TS'?",
        ),
        ("2", "references", ["TS", "TS"], "TS is listed twice"),
        ("2", "references", ["C1"], "No stage calibrates C1 as a standard"),
        ("2a", "meters", ["PP"], "PP is a primary standard"),
        ("2a", "meters", ["TS"], "Stage 1 calibrates TS too"),
    ],
)
def test_faults_of_the_chain(small, stage, role, names, expected):
    facility = small()
    facility.settings["chain"][stage][role] = names
    assert expected in only_error(facility)


@pytest.mark.parametrize(
    ("column", "value", "expected"),
    [
        ("meter", "TX", "A4: 'TX' is not a meter of stage 1. Use one of: TS"),
        ("calorific_value (MJ/m3)", 11.4, "F4: 11.4 MJ/m³ is outside the range of SGERG-88, 20"),
        ("normal_density (kg/m3)", 0.63, "G4: 0.63 kg/m³ is outside the range of SGERG-88"),
        ("co2 (%)", 31, "H4: 31 % is outside the range of SGERG-88"),
        ("co2 (%)", 20, "row 4: SGERG-88 does not cover a gas of"),
        ("PP temperature (degC)", 293.2, "J4: 293.2 °C is outside the range of SGERG-88"),
        ("PP dp (mbar)", np.nan, "K4: This reference has a flow, but this cell is empty"),
        ("PP flow (m3/h)", 0, "I4: No reference has a flow"),
        ("PP flow (m3/h)", -45, "I4: A flow cannot be negative"),
        ("flow (m3/h)", 450, "B4: The meter shows 450 m³/h, but the flow through PP is 45"),
        ("pressure (bar)", 3.5, "C4: 3.5 bar is not within 15 % of a nominal pressure (35)"),
    ],
)
def test_a_bad_cell_is_named(small, column, value, expected):
    facility = small(stages=("1",))
    facility.readings["1"].loc[2, column] = value
    assert only_error(facility).startswith(f"error: {STAGE_1}, {expected}")


def test_a_reference_left_out_of_a_row(small):
    facility = small()
    facility.readings["2a"].loc[8, "N5 flow (m3/h)"] = np.nan
    assert "the flow through N2 + N3 + N4 is" in only_error(facility)


@pytest.mark.parametrize(("rows", "degree"), [([0, 1, 2, 3, 4], 3), ([0, 1, 2, 3] * 3, 3)])
def test_too_few_points_for_the_polynomial(small, rows, degree):
    facility = small(stages=("1",))
    facility.readings["1"] = facility.readings["1"].iloc[rows]
    error = only_error(facility)
    assert "TS at 35 bar has too few points for a polynomial of degree 4" in error
    assert f"set chain.1.degree to {degree}" in error
    facility.settings["chain"]["1"]["degree"] = degree
    assert not facility.problems().errors


def test_a_row_pasted_twice(small):
    facility = small(stages=("1",))
    facility.readings["1"] = facility.readings["1"].iloc[[*range(10), 3]]
    (warning,) = facility.problems()
    assert f"{STAGE_1}, row 12: This row repeats an earlier one" in str(warning)


def test_a_standard_used_at_a_pressure_without_its_curve(small):
    facility = small(stages=("1", "2"), pressures=[18, 35])
    facility.readings["1"] = facility.readings["1"].query("`pressure (bar)` > 30")
    assert "TS is used at 18 bar, where it has no calibration" in only_error(facility)


def test_settings_that_no_reading_reaches(small):
    facility = small(stages=("1",), showcase={"flow": 5000, "pressure": 35})
    facility.settings["pressures"] = [35, 70]
    assert [error.place.cell for error in facility.problems().errors] == [
        "pressures",
        "showcase.flow",
    ]


def test_all_problems_come_in_one_pass_and_nothing_is_written(small):
    facility = small()
    facility.settings["chain"]["2a"]["references"] = ["N22"]
    facility.readings["1"].loc[0, "co2 (%)"] = 40
    facility.readings["2"] = facility.readings["2"].drop(columns="time (s)")
    facility.settings["repeatability"] = {"file": "absent.csv"}
    with pytest.raises(InputError) as raised:
        ingest_facility.run(facility.write())
    files = {problem.place.file for problem in raised.value.problems}
    assert files == {"facility.yaml", STAGE_1, "readings/stage-2.csv", "absent.csv"}
    assert not facility.study.processed.exists()


def test_a_workbook_in_other_units_gives_the_same_curve(small):
    facility = small(stages=("1",))
    expected = facility.chain().standard("TS", 35).parameters.values
    table = facility.readings["1"]
    table["pressure / MPa"] = table.pop("pressure (bar)") / 10
    table["PP temperature [K]"] = table.pop("PP temperature (degC)") + 273.15
    table["calorific value (kWh/m³)"] = table.pop("calorific_value (MJ/m3)") / 3.6
    table["CO₂ (%)"] = table.pop("co2 (%)")
    table["meter"] = "ts"
    table.to_excel(facility.study.raw / "stage-1.xlsx", index=False)
    facility.settings["chain"]["1"]["readings"] = "stage-1.xlsx"
    assert facility.chain().standard("TS", 35).parameters.values == pytest.approx(expected)


POINT = {"stage": "1", "pressure": 35, "flow": 100}
REPEATS = pd.DataFrame({"setup": "A", "meter": "X", **POINT, "deviation": [0.1, 0.11]})
CALIBRATIONS = pd.DataFrame(
    {"campaign": "2019", "meter": "TS", "pressure": 35, "deviation": 0.1}
    | {"reynolds": np.geomspace(2e5, 3e6, 5)}
)
PAIRS = pd.DataFrame(
    {"campaign": "2019", **POINT, "reynolds": [2e5, 5e5, 1e6]}
    | dict.fromkeys(["own_1", "other_1", "own_2", "other_2"], 0.1)
)


@pytest.mark.parametrize(
    ("kind", "table", "expected"),
    [
        ("repeatability", REPEATS[:1], "has a single test"),
        ("repeatability", REPEATS.assign(flow=[100, 200]), "mixes stages or flows"),
        ("repeatability", REPEATS.assign(flow=900), "Stage 1 has no budget at 900 m³/h"),
        ("repeatability", REPEATS.assign(stage=["1", "9"]), "'9' is not a stage"),
        ("repeatability", REPEATS[:0], "repeatability.csv"),
        ("recalibration", CALIBRATIONS[:4], "too few points of TS at 35 bar"),
        ("recalibration", CALIBRATIONS[:1].assign(meter="PP"), "'PP' is not a standard"),
        ("recalibration", CALIBRATIONS.assign(campaign="present"), "that this study evaluates"),
        ("harmonisation", PAIRS.assign(reynolds=[0.2, 0.5, 1]), "0.2 is too small"),
        ("harmonisation", PAIRS[:2], "too few rows to split its scatter"),
        ("harmonisation", PAIRS.assign(reynolds=1e6), "two different Reynolds numbers"),
    ],
)
def test_faults_of_the_evidence(small, kind, table, expected):
    facility = small(stages=("1",))
    other = {"facility": "B", "u": 0.07} if kind == "harmonisation" else {}
    facility.add_evidence(kind, table, **other)
    assert expected in only_error(facility)
