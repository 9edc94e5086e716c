"""The overall finding on a laboratory's points."""

import numpy as np
import pytest
from pytest import approx

from keycomp.stats.consequences import LabResults, limit_of_largest, overall_finding


def overall(en, finding=None, least=None, most=None, p_own=np.nan):
    en = np.array(en, float)
    plain = np.select([en > 1.2, en > 1], ["not-supported", "doubtful"], "supported")
    columns = [plain if finding is None else finding, en, least or en, most or en, p_own]
    return overall_finding(LabResults(*(np.broadcast_to(column, en.shape) for column in columns)))


def test_the_limit_on_the_largest_en():
    assert list(map(limit_of_largest, [1, 7, 30, 100])) == approx([1, 1.36, 1.59, 1.75], abs=0.005)


@pytest.mark.parametrize(
    ("en", "finding"),
    [
        ([1.1], "doubtful"),
        ([1.35] + [0.3] * 6, "supported"),
        ([1.37] + [0.3] * 6, "not-supported"),
        ([1.01] * 7, "not-supported"),
        ([0.99] * 7, "supported"),
    ],
)
def test_the_largest_en_and_the_root_mean_square_decide(en, finding):
    assert overall(en) == finding


def test_an_excused_point_neither_condemns_nor_supports():
    findings = ["inconclusive", "supported", "supported"]
    assert overall([9, 0.2, 0.2], findings, least=[np.nan, 0.2, 0.2]) == "inconclusive"
    assert overall([0.9, 0.2, 0.2], findings, most=[9, 0.2, 0.2]) == "inconclusive"
    assert overall([0.9, 0.2, 0.2], findings, p_own=[1e-6, 1, 1]) == "inconclusive"
    assert overall([0.9, 0.2, 0.2], findings) == "supported"
    assert overall([0.2] * 3, ["inconclusive", "inconclusive", "supported"]) == "inconclusive"


def test_a_result_that_an_outlier_pushed_far_out_counts_by_its_smallest_en():
    findings = ["not-supported"] + ["inconclusive"] * 29
    assert overall([9] * 30, findings, least=[1.1] + [0.4] * 29) == "inconclusive"


@pytest.mark.parametrize("correlation", [0, 0.5, 1])
def test_a_sound_laboratory_is_seldom_blamed(correlation):
    random = np.random.default_rng(1)
    common, own = random.normal(size=(1000, 1)), random.normal(size=(1000, 30))
    en = np.abs(np.sqrt(correlation) * common + np.sqrt(1 - correlation) * own) / 2
    assert 0.015 < np.mean([overall(row) == "not-supported" for row in en]) < 0.06
