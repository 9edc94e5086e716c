import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import keycomp
from keycomp.core.problems import Problems
from keycomp.core.settings import Reading
from keycomp.single_table.file import evaluate_file
from keycomp.single_table.results import read_results
from keycomp.stats.methods import DRAWS, METHODS
from tests.studies import evaluated, write_study

FIGURES = ["lab", "d", "u", "U", "k", "En", "verdict", "finding", "because", "weight"]


def readings():
    """Unequal runs, directions and cycles. The pilot has one run, so that it shows no drift."""
    random = np.random.default_rng(3)
    runs = {"P": "1", "A": "12", "B": "112", "C": "1", "D": "1222"}
    rows = [
        (lab, run, direction, f"{n}{cycle}")
        for lab, own in runs.items()
        for n, run in enumerate(own)
        for cycle, direction in enumerate(["up", "up", "down"])
    ]
    table = pd.DataFrame(rows, columns=["lab", "run", "direction", "cycle"])
    table["value"] = random.normal(0, 0.5, len(table)) + 4 * (table["lab"] == "C")
    table["u"] = table["lab"].map(dict(zip(runs, [0.5, 0.8, 1, 0.6, 1.5], strict=True)))
    table["u_repeat"] = table["u"] * random.uniform(0, 0.9, len(table)) * (table["lab"] != "P")
    table["readings"] = random.integers(1, 4, len(table))
    return table.round(3).assign(
        dof=table["lab"].map({"A": 4, "C": 9}), included=table["lab"] != "D"
    )


@pytest.mark.parametrize("method", METHODS)
def test_the_command_the_interface_and_the_build_agree(tmp_path, method):
    table = readings()
    study = write_study(tmp_path, table, format=2, reference={"method": method})
    built = evaluated(study)["equivalence"].sort_values("lab", ignore_index=True)
    options = {"method": method, "coverage": "student", "limits": (1, 1.2), "bootstrap": False}
    path = study.raw / "submissions/all.csv"
    from_file = evaluate_file(path, Reading(), [], {}, draws=DRAWS, **options).result
    assert_frame_equal(keycomp.evaluate(table, **options).equivalence, from_file.equivalence)
    found = from_file.equivalence.assign(u_min=from_file.smallest_passing["u_min"])
    found = found.sort_values("lab", ignore_index=True)
    # The median draws for the laboratories in another order.
    close = {"rtol": 0.03 if method == "median" else 1e-5, "check_dtype": False}
    assert_frame_equal(found[[*FIGURES, "u_min"]], built[[*FIGURES, "u_min"]], **close)


def read(tmp_path, text):
    (tmp_path / "r.csv").write_text(text, encoding="utf-8")
    problems = Problems()
    return read_results(tmp_path / "r.csv", problems), "\n".join(map(str, problems))


def test_only_the_repeatability_shrinks(tmp_path):
    table, _ = read(tmp_path, "lab,cycle,value,u,u_repeat\nA,1,1,5,4\nA,2,3,5,4")
    assert table.loc[0, ["value", "u", "u_lab"]].tolist() == pytest.approx([2, 17**0.5, 5])


def test_an_analyte_is_a_point(tmp_path):
    table, messages = read(tmp_path, "lab,Analyte,value,u\nA,Pb,3,1\nA,Cd,1,1")
    assert (table["point"].tolist(), messages) == (["Pb", "Cd"], "")


def test_the_headers_of_the_decision_tree(tmp_path):
    table, messages = read(tmp_path, "Laboratory,MeasuredValues,StdUnc,DegreesOfFreedom\nA,3,1,7")
    assert (table.loc[0, ["lab", "value", "u", "dof"]].tolist(), messages) == (["A", 3, 1, 7], "")


def test_a_minus_in_a_table_is_named(tmp_path):
    assert "The minus in '-B' does not leave it out" in read(tmp_path, "lab,value,u\n-B,1,1")[1]
