"""Each factor of the common scale, against matrices that were written down by hand."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pytest import approx

from keycomp.comparison.analysis import factors
from keycomp.comparison.analysis.factors import Channel, Loop
from keycomp.stats.loops import misfit

X, Y = Loop(("X",), (), "P"), Loop(("Y",), (), "P")


def test_baselines_stand_in_the_rows_of_the_visitors_runs():
    found = factors.baseline_matrix(3, {1: ([0, 2], np.array([0.25, 0.75]))})
    assert_allclose(found, [[0, 0, 0], [0.25, 0, 0.75], [0, 0, 0]])


def test_means_count_equally_and_pass_over_unnamed_items():
    found = factors.means(["A", None, "B", "A"])
    assert found.rows == ["A", "B"]
    assert_allclose(found.matrix, [[0.5, 0, 0, 0.5], [0, 0, 1, 0]])


def test_only_sensors_in_use_that_have_a_pilots_value_are_averaged():
    channels = [Channel("A", "X", name, name != "spare") for name in ("1", "2", "3", "spare")]
    channels += [Channel("B", "X", "3", True)]
    found = factors.sensor_means(channels, {("X", name): "P" for name in ("1", "2", "spare")})
    assert found.rows == [("A", X), ("B", Loop(("X",), ("3",), ""))]
    assert_allclose(found.matrix, [[0.5, 0.5, 0, 0, 0], [0, 0, 0, 0, 1]])


def test_a_missing_result_in_a_box_is_made_up_from_the_others():
    found = factors.box_means([("A", X), ("A", Y), ("B", X)], {"X": 1, "Y": 1})
    assert [lab for lab, _ in found.rows] == ["A", "B"]
    # X lies above the box's mean by (A_X − A_Y)/2 for A, and by 0 for the pilot.
    assert_allclose(found.matrix, [[0.5, 0.5, 0], [-0.25, 0.25, 1]], atol=1e-12)


def test_in_a_box_that_nobody_brackets_the_complete_laboratories_give_the_levels():
    x, y = X._replace(against=""), Y._replace(against="")
    found = factors.box_means([("A", x), ("A", y), ("B", x)], {"X": 1, "Y": 1})
    assert_allclose(found.matrix, [[0.5, 0.5, 0], [-0.5, 0.5, 1]], atol=1e-12)


@pytest.mark.parametrize("seed", range(5))
def test_a_box_with_any_gaps_gives_back_each_bias_if_there_is_no_noise(seed):
    random = np.random.default_rng(seed)
    loops = [Loop((name,), (), "") for name in "XYZ"]
    bias = dict(zip("ABCDE", random.normal(size=5), strict=True))
    level = dict(zip(loops, random.normal(0, 100, 3), strict=True))
    results = [(lab, loop) for lab in bias for loop in loops if lab == "A" or random.random() < 0.7]
    found = factors.box_means(results, dict.fromkeys("XYZ", 1))
    values = found.matrix @ [bias[lab] + level[loop] for lab, loop in results]
    assert values == approx([bias[lab] + np.mean(list(level.values())) for lab, _ in found.rows])


def test_artefacts_of_two_boxes_stay_apart():
    found = factors.box_means([("A", X), ("A", Y), ("B", X)], {"X": 1, "Y": 2})
    assert found.rows == [("A", X), ("B", X), ("A", Y)]


def test_two_laboratories_share_the_tie_unless_the_pilots_value_is_exact():
    results = [("L", X), ("L", Y), ("B", Y)]
    shared = factors.loop_ties(results, np.eye(3), "P", {X: 1.0, Y: 1.0}).by_name()
    assert_allclose(shared["B"], [0.25, -0.25, 1], atol=1e-12)
    alone = factors.loop_ties(results, np.eye(3), "P", None).by_name()
    assert_allclose(alone["B"], [0, 0, 1], atol=1e-12)
    assert_allclose(alone["L"], [0.5, 0.5, 0], atol=1e-12)


def test_a_laboratory_that_nothing_ties_gets_no_row():
    results = [("A", X), ("B", Loop(("Z",), (), ""))]
    assert set(factors.loop_ties(results, np.eye(2), "P", None).rows) == {"P", "A"}


def test_the_misfit_of_two_values_is_their_squared_difference_over_its_variance():
    covariance = np.array([[1.0, 0.5], [0.5, 4.0]])
    found = misfit(np.array([0.0, 6.0]) + 1e9, covariance, np.ones((2, 1)))
    assert found == (approx(36 / 4), 1, approx(0.0026998, rel=1e-4), False)
    assert misfit(np.array([0.0, 5.0]), covariance, np.ones((2, 1))).consistent  # p = 0.012
