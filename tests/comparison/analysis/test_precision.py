import numpy as np
import pandas as pd
from pytest import approx

from keycomp.comparison.analysis.evaluation import evaluate_study
from keycomp.comparison.analysis.precision import precision_tables
from tests.studies import by_lab, loaded, visits, write_study

# s_i² is 2, 2 and 8, and the means 11, 12 and 16 have a variance of 7.
CELLS = {"P": [10, 12], "A": [11, 13], "B": [14, 18]}
BY_HAND = approx([2, np.sqrt(7 - 4 / 2), 3])


def readings(cells, **columns):
    rows = [(lab, n, value) for lab, values in cells.items() for n, value in enumerate(values, 1)]
    return pd.DataFrame(rows, columns=["lab", "cycle", "value"]).assign(u=1.0, **columns)


def tables(folder, rows, **settings):
    config, inputs = loaded(write_study(folder, rows, **settings))
    return precision_tables(config, evaluate_study(config, inputs))


def spreads(found):
    return found["precision"].loc[0, ["s_r", "s_L", "s_R"]].tolist()


def test_cycles_are_repeats(tmp_path):
    found = tables(tmp_path, readings(CELLS))
    assert spreads(found) == BY_HAND
    assert by_lab(found["mandel"], "h")["B"] == approx(3 / np.sqrt(7))
    assert by_lab(found["mandel"], "k")["B"] == approx(np.sqrt(2))


def test_two_laboratories_with_repeats_are_too_few(tmp_path):
    assert not tables(tmp_path, readings(CELLS | {"B": [16], "C": [13]}))


def test_a_result_that_is_left_out_has_no_part(tmp_path):
    rows = pd.concat([readings(CELLS, included="yes"), readings({"C": [90, 10]}, included="no")])
    found = tables(tmp_path, rows)
    assert spreads(found) == BY_HAND
    assert set(found["mandel"]["lab"]) == set(CELLS)


def test_hysteresis_is_no_scatter(tmp_path):
    up, down = readings(CELLS, direction="up"), readings(CELLS, direction="down")
    found = tables(tmp_path, pd.concat([up, down.assign(value=down["value"] + 50)]))
    assert spreads(found)[0] == approx(2)


def test_drift_and_unequal_artefacts_are_no_spread_between_laboratories(tmp_path):
    means = visits(one="P=0 A=10 B=20 P=30", two="P=500 C=500 P=500")
    rows = pd.concat(means.assign(cycle=n, value=means["value"] + n) for n in (1, 2))
    found = tables(tmp_path, rows, standard={"drift": "linear"})
    assert spreads(found) == approx([np.sqrt(0.5), 0, np.sqrt(0.5)])
    assert found["mandel"]["h"].isna().all()


def test_ratios_give_fractions(tmp_path):
    rows = readings({lab: np.exp(np.array(cell) / 100) * 70 for lab, cell in CELLS.items()})
    found = tables(tmp_path, rows, measurand={"name": "flux", "unit": "lm", "compare": "ratio"})
    assert [100 * s for s in spreads(found)] == BY_HAND


def test_the_lines_that_a_laboratory_lies_beyond_are_named(tmp_path):
    cells = {lab: [n / 10, n / 10 + 1] for n, lab in enumerate("PABCDE")}
    mandel = tables(tmp_path, readings(cells | {"F": [30, 31], "G": [-9, 11]}))["mandel"]
    assert by_lab(mandel.query("h_beyond != ''"), "h_beyond") == {"F": "1 %"}
    assert by_lab(mandel.query("k_beyond != ''"), "k_beyond") == {"G": "1 %"}
