"""Angles on both sides of the end of the scale are brought together, with a warning."""

import json
from math import pi, sqrt

import pandas as pd
import pytest

import keycomp
from keycomp.cli import main
from keycomp.core.problems import Problems
from keycomp.single_table.results import read_results

# By hand, for -0.01°, 0.01° and 0.02° with u = 0.01°, 0.02° and 0.02°: the weights are 4/6, 1/6
# and 1/6, so the mean is -0.01°/6 and u_ref² = (0.01°)² · 2/3. Then U = 2 √(u² - u_ref²).
D = [-0.05 / 6, 0.07 / 6, 0.13 / 6]
U = [0.02 * sqrt(1 / 3), 0.02 * sqrt(10 / 3), 0.02 * sqrt(10 / 3)]


@pytest.fixture
def read(tmp_path):
    """Return the values of a file with these lines, and its messages."""

    def values(*lines):
        path, problems = tmp_path / "results.csv", Problems()
        path.write_text("\n".join(lines), encoding="utf-8")
        return read_results(path, problems)["value"].tolist(), "\n".join(map(str, problems))

    return values


@pytest.mark.parametrize(
    ("unit", "values", "moved"),
    [
        ("rad", (3.14, -3.13, 3.13), (3.14, 2 * pi - 3.13, 3.13)),
        ("°", (359.9, 0.1, 359.8), (359.9, 360.1, 359.8)),
        ("°", (0.1, 359.9, 359.8), (0.1, -0.1, -0.2)),
        ("°", (359.9, 0.1, 170.0), (359.9, 360.1, 530.0)),
        ("°", (179.9, 180.1, 179.8), None),
        ("°", (34.6, 34.7, 346.0, 34.5), (34.6, 34.7, -14.0, 34.5)),
        ("°", (10.0, 10.1, 250.0), None),
        ("°", (10.0, 130.0, 250.0), None),
        ("°C", (359.9, 0.1, 359.8), None),
    ],
)
def test_only_angles_across_the_cut_are_moved(read, unit, values, moved):
    rows = (f"L{n},{value},0.1" for n, value in enumerate(values))
    found, said = read(f"lab,value ({unit}),u", *rows)
    assert found == pytest.approx(moved or values)
    assert ("moved by whole turns" in said) == bool(moved)


@pytest.mark.parametrize("values", [(359.99, 0.01, 0.02), (179.99, -179.99, -179.98)])
def test_the_command_agrees_with_a_hand_calculation(tmp_path, capsys, values):
    path = tmp_path / "results.csv"
    text = "lab,value (°),u\nA,{},0.01\nB,{},0.02\nC,{},0.02\n".format(*values)
    path.write_text(text, encoding="utf-8")
    assert main(["evaluate", str(path), "--json"]) == 0
    output, said = capsys.readouterr()
    found = pd.DataFrame(json.loads(output)["equivalence"])
    assert found["d"].tolist() == pytest.approx(D)
    assert found["U"].tolist() == pytest.approx(U)
    assert set(found["verdict"]) == {"pass"}
    assert f"now lie between {values[0]} and {values[2] + 360:.2f}." in said


def test_a_data_frame_agrees_with_a_hand_calculation():
    columns = {"lab": ["A", "B", "C"], "value": [359.99, 0.01, 0.02], "u": [0.01, 0.02, 0.02]}
    frame = pd.DataFrame(columns | {"unit": "deg"}, index=[7, 3, 5])
    with pytest.warns(UserWarning, match="index 3.*moved by whole turns"):
        result = keycomp.evaluate(frame)
    assert result.d.tolist() == pytest.approx(D)
    assert result.U.tolist() == pytest.approx(U)
    assert frame["value"].tolist() == columns["value"]


def test_repeats_are_moved_before_they_are_compared_and_averaged(read):
    rows = ("A,1,359.99,0.1,Ann", "A,2,0.03,0.1,Bob", "B,1,0.02,0.1,Eve")
    found, said = read("lab,run,value (°),u,operator", *rows)
    assert found == pytest.approx([360.01, 360.02])
    assert "averaged as repeats" not in said


@pytest.mark.parametrize(
    ("others", "repeats"), [((359.99, 0.01), (179.99, 180.01)), ((179.99, 180.01), (359.99, 0.01))]
)
def test_repeats_that_are_half_a_turn_off_do_not_average_to_agreement(read, others, repeats):
    rows = [f"{lab},1,{value},0.1" for lab, value in zip("ABCD", others * 2, strict=True)]
    rows += [f"E,{run},{value},0.1" for run, value in enumerate(repeats)]
    (*sound, off), _ = read("lab,run,value (°),u", *rows)
    assert [abs(off - value) for value in sound] == pytest.approx([180] * 4, abs=0.02)


def test_each_point_is_moved_in_its_own_unit(read):
    rows = ("a,A,359.9,°", "b,A,359.9,mm", "c,A,3.14,rad", "a,B,0.1,°", "b,B,0.1,mm", "c,B,-179,°")
    found, said = read("point,lab,value,unit,u", *(f"{row},0.1" for row in rows))
    assert found == pytest.approx([359.9, 359.9, 3.14, 360.1, 0.1, 181 * pi / 180])
    assert said.count("moved by whole turns") == 1 and "Likewise 1 more" in said
