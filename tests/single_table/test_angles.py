"""A single table compares plain numbers, so it must warn of angles at both ends of the scale."""

import pytest

from keycomp.core.problems import Problems
from keycomp.single_table.results import read_results


@pytest.mark.parametrize(
    ("unit", "values", "warnings"),
    [
        ("rad", (3.14, -3.13, 3.13), 1),
        ("°", (359.9, 0.1, 359.8), 1),
        ("°", (179.9, 180.1, 179.8), 0),
        ("°C", (359.9, 0.1, 359.8), 0),
    ],
)
def test_only_angles_across_the_cut_get_the_warning(tmp_path, unit, values, warnings):
    rows = [f"{lab},{value},0.1" for lab, value in zip("ABC", values, strict=True)]
    path, problems = tmp_path / "results.csv", Problems()
    path.write_text("\n".join([f"lab,value ({unit}),u", *rows]), encoding="utf-8")
    assert read_results(path, problems)["value"].tolist() == pytest.approx(values)
    assert sum("end of the scale" in str(problem) for problem in problems.each()) == warnings
