from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal
from scipy.stats import norm

from keycomp import evaluate
from keycomp.stats.decision_tree import p_symmetric
from tests.studies import shared_file

BELL = norm.ppf(np.linspace(0.05, 0.95, 10))
TAILS = np.array([-2, -0.04, -0.03, -0.02, -0.01, 0.01, 0.02, 0.03, 0.04, 2])
SKEWED = np.append(np.arange(14) / 10, np.arange(8) + 20)


@pytest.mark.parametrize(
    ("x", "path", "chosen", "note"),
    [
        (BELL, "consistent, normal", "dersimonian-laird", None),
        (0 * BELL, "consistent, normal", "dersimonian-laird", None),
        (TAILS, "consistent, not normal", "median", "unweighted"),
        (5 * BELL, "not consistent, symmetric, normal", "hierarchical-gauss", None),
        (5 * TAILS, "not consistent, symmetric, not normal", "hierarchical-laplace", None),
        (SKEWED, "not consistent, not symmetric", "hierarchical-laplace", "not NIST’s model"),
    ],
)
def test_each_leaf_gives_what_its_method_gives(x, path, chosen, note):
    found, direct = (evaluate(x, 1.0, method=m, draws=500) for m in ("decision-tree", chosen))
    assert found.reference.loc[0, ["path", "chosen"]].tolist() == [path, chosen]
    assert_frame_equal(found.equivalence, direct.equivalence)
    assert [note in said for said in found.notes] == [True] * bool(note)


def test_the_tests_of_pcb_28_as_the_manual_of_the_nist_decision_tree_prints_them():
    found = evaluate(shared_file("published/ccqm-k25-pcb28/data.csv"), method="decision-tree")
    assert_allclose(
        found.reference.loc[0, ["p_symmetric", "p_normal"]].tolist(), [0.94, 0.53], 0, 5e-3
    )


def test_symmetry_by_flipping_every_sign():
    def skew(x):
        return abs(np.mean(x) - np.median(x)) / np.mean(np.abs(x - np.median(x)))

    x = np.array([0.0, 0.3, 0.4, 1.1, 2.0, 7.0, 9.5])
    flipped = [skew(signs * (x - x.mean())) for signs in product((1, -1), repeat=7)]
    assert p_symmetric(x, np.ones(7), seed=1) == np.mean(np.array(flipped) >= skew(x) - 1e-12)


def test_consistency_is_judged_at_ten_percent():
    # χ² = 5 on two degrees of freedom has p = exp(−2.5), which passes at 5 %.
    found = evaluate(np.sqrt(2.5) * np.array([-1, 0, 1]), 1.0, method="decision-tree").reference
    assert found["p_consistent"][0] == pytest.approx(np.exp(-2.5))
    assert found["chosen"][0] == "hierarchical-gauss"
