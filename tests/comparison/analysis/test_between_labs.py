from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from keycomp.comparison.analysis.between_labs import between_labs
from keycomp.comparison.config.comparison import Comparison
from tests.studies import evaluate, visits

NIST = Path(__file__).parents[4] / "shared" / "published" / "nist-flow-youden" / "data.csv"
CENTRED = ["centred_first", "centred_second"]


def study(**more):
    measurand = {"name": "x", "unit": "1"}
    return Comparison(format=1, id="K", title="T", pilot="P", measurand=measurand, **more)


def table(results, column="compared", artefact="", sensors=("HIGH", "LOW"), point_no=1):
    """From each laboratory's results, one for each sensor."""
    rows = [
        (point_no, lab, artefact, sensor, value, True)
        for lab, values in results.items()
        for sensor, value in zip(sensors, values, strict=False)
    ]
    table = pd.DataFrame(rows, columns=["point_no", "lab", "artefact", "sensor", column, "used"])
    return table.assign(other="P", brackets=table["lab"] == "P", control=False)


NO_DEVIATIONS = table({}, "d")


def test_deviations_are_preferred_and_the_pilot_stands_at_zero():
    runs = table({"P": (9, 9), "A": (7, 5), "B": (3, 8)})
    tables = between_labs(study(), runs, table({"A": (1, 2), "B": (4, 3)}, "d"))
    markers = tables["between_labs"].set_index("lab")[CENTRED]
    assert markers.T.to_dict("list") == {"P": [-1, -2], "A": [0, 0], "B": [3, 1]}
    assert tables["between_labs_spread"]["basis"].item() == "deviations"


def test_without_the_pilot_each_artefact_has_its_own_medians():
    runs = pd.concat(
        [
            table({"P": (0,), "A": (1, 1), "B": (2, 3), "C": (4, 4)}, artefact="X"),
            table({"P": (0,), "D": (50, 70), "E": (51, 72), "F": (49, 69)}, artefact="Y"),
            table({"P": (0,), "G": (5, 5), "H": (6, 6)}, artefact="too few"),
        ]
    )
    deviations = runs.query("lab != 'P' and sensor == 'HIGH'").rename(columns={"compared": "d"})
    tables = between_labs(study(), runs, deviations)
    markers = tables["between_labs"].set_index("lab")[CENTRED]
    assert list(markers.index) == list("ABCDEF")
    assert markers.loc[["C", "E"]].to_numpy().tolist() == [[2, 1], [1, 2]]
    spread = tables["between_labs_spread"].iloc[0]
    assert (spread["basis"], spread["dof"]) == ("results", 4)


def test_two_laboratories_are_plotted_over_the_points():
    deviations = pd.concat(table({"A": (n, 2 * n)}, "d", point_no=n) for n in (1, 2, 3))
    tables = between_labs(study(), table({}), deviations)
    assert tables["between_labs"][CENTRED].to_numpy().tolist() == [[-1, -2], [0, 0], [1, 2]]
    assert tables["between_labs_spread"]["over"].item() == "points"


def test_the_meters_of_the_youden_analysis_are_chosen_among_several():
    runs = table({"P": (1, 2, 3), "A": (2, 3, 5), "B": (0, 1, 1)}, sensors="abc")
    tables = between_labs(study(youden={"sensors": ["c", "a"]}), runs, NO_DEVIATIONS)
    assert tables["between_labs_spread"].loc[0, ["name_first", "name_second"]].tolist() == [
        "c",
        "a",
    ]


@pytest.mark.parametrize(
    ("runs", "deviations"),
    [
        (table({"P": (1,), "A": (2,), "B": (3,)}), table({"A": (1,), "B": (2,)}, "d")),
        (table({"P": (1, 1), "A": (2, 3)}), table({"A": (1, 2)}, "d")),
    ],
    ids=["one sensor", "two laboratories at one point"],
)
def test_no_plot(runs, deviations):
    assert between_labs(study(), runs, deviations) == {}


@pytest.mark.skipif(not NIST.exists(), reason="../shared/published is absent")
def test_two_flow_meters_at_18_laboratories():
    data = pd.read_csv(NIST, dtype={"lab": str})
    runs = data.assign(point_no=1, sensor="", used=True, brackets=False, control=False)
    tables = between_labs(study(), runs.assign(compared=data["value"]), NO_DEVIATIONS)
    spread = tables["between_labs_spread"].iloc[0]
    x, y = data.pivot(index="lab", columns="artefact", values="value").to_numpy().T
    assert (spread["pair_of"], spread["n"]) == ("artefact", 18)
    assert spread["s_within"] == pytest.approx(np.std(x - y, ddof=1) / np.sqrt(2))
    assert spread["s_between"] ** 2 == pytest.approx(np.cov(x, y)[0, 1])


def drifting(*pilots_sensors):
    """Both sensors drift by 1 a visit, and the laboratories have no bias."""
    rows = visits(T="P=0 A=1 P=2 B=3 P=4 C=5 P=6")
    both = pd.concat([rows.assign(sensor="H"), rows.assign(sensor="L", value=rows["value"] + 9)])
    return both[(both["lab"] != "P") | both["sensor"].isin(pilots_sensors)]


def plotted(project, rows, **settings):
    tables = evaluate(project, rows, **settings)
    return between_labs(study(), tables["runs"], tables["sensor_deviations"])["between_labs_spread"]


def test_a_point_without_the_pilot_brings_no_drift_into_the_plot(tmp_path):
    rows = pd.concat([drifting("H", "L").assign(load=1), drifting().assign(load=2)])
    spread = plotted(tmp_path, rows, points={"load": "kPa"})
    assert spread[["point_no", "basis", "s_between"]].values.tolist() == [[1, "deviations", 0]]


def test_with_one_sensor_at_the_pilot_both_are_taken_against_it(tmp_path):
    spread = plotted(tmp_path, drifting("H"), standard={"sensor": "H"})
    assert spread[["basis", "s_between"]].values.tolist() == [["one baseline", 0]]


def test_a_copilot_stands_in_for_a_pilot_that_does_not_measure(tmp_path):
    spread = plotted(tmp_path, drifting("H", "L"), pilot="HUB")
    assert spread[["n", "s_between"]].values.tolist() == [[4, 0]]
