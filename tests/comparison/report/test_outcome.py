"""The outcome as the abstract words it."""

import numpy as np
import pandas as pd
import pytest

from keycomp.comparison.report.views.ranges import ranges
from tests.comparison.report.printed import printed
from tests.studies import visits

WAVELENGTH = {"points": {"wavelength": "nm"}}


def spectrum(labs):
    """Results that agree exactly at 20 wavelengths."""
    rows = [(lab, 400 + 20 * n, 0.0, 1.0) for lab in labs for n in range(20)]
    return pd.DataFrame(rows, columns=["lab", "wavelength", "value", "u"])


def test_the_abstract_opens_with_the_laboratories_and_names_a_range(tmp_path):
    rows = spectrum("PABC")
    rows.loc[(rows["lab"] == "C") & (rows["wavelength"] >= 680), "value"] = 30
    opening = printed(tmp_path, rows, **WAVELENGTH).section("abstract").split("measured")[0]
    assert (
        "C is not supported: its results disagree with the reference value in the range 680"
        in opening
    )
    assert "The results of C in the range 680 nm to 780 nm pulled the reference value" in opening
    assert "For P, A and B the comparison is inconclusive, because the other results" in opening


def test_one_fail_among_many_points_is_put_down_to_chance(tmp_path):
    rows = spectrum("PA")
    rows.loc[39, "value"] = 1.3 * 2 * np.sqrt(2)
    reference = {"method": "assigned", "lab": "P"}
    abstract = printed(tmp_path, rows, reference=reference, **WAVELENGTH).section("abstract")
    assert "The comparison supports the uncertainty stated by A. " in abstract
    assert "The result of A at 780 nm does not pass, but chance can explain that" in abstract
    assert "about one of the 20 tested results" in abstract
    assert "does not test P, whose results alone make the reference value." in abstract


def test_a_standard_that_has_not_come_back_is_not_said_to_have(tmp_path):
    abstract = printed(tmp_path, visits(G="P=0 A=0 B=0 P=0.1 C=0 D=20")).section("abstract")
    assert "and back" not in abstract
    assert "No closing run of the pilot follows the results of C and D" in abstract
    assert "For D the comparison is inconclusive, because the transfer standard has not" in abstract


def test_a_mean_over_artefacts_is_not_given_as_a_value(tmp_path):
    rows = visits(L1="A=100 P=100 A=100", L2="B=200 P=200 B=200")
    assert "not the value of any one artefact" in printed(tmp_path, rows).section("reference")


@pytest.mark.parametrize(
    ("numbers", "words"),
    [
        ([0, 1, 2, 3, 4, 9], " in the range 0 m to 4 m and at 9 m"),
        ([0, 2, 4, 6, 7, 8, 9], " in the range 6 m to 9 m and at three other points"),
        ([0, 1, 2, 6, 7, 8], " in the ranges 0 m to 2 m and 6 m to 8 m"),
        ([0, 2, 4, 6, 8], ""),
    ],
)
def test_points_are_named_by_ranges_unless_they_are_scattered(numbers, words):
    points = pd.DataFrame({"point_no": range(10), "length": range(10)})
    assert " ".join(ranges(points, {"length": "m"}, numbers).split()) == words.strip()


@pytest.mark.parametrize(("other", "agrees"), [("0.5,5", True), ("12,1", False)])
def test_a_result_is_said_to_agree_only_if_its_test_was_merely_too_coarse(tmp_path, other, agrees):
    report = printed(tmp_path, f"lab,value,u\nP,0,1\nA,{other}", reference={"method": "mean"})
    assert ("with the reference value all the same" in report.section("abstract")) == agrees
    assert "hold no uncertainty budgets" in report.section("participants")


def test_a_range_says_first_where_it_lies_on_the_other_axis():
    points = pd.DataFrame({"of": ["gain"] * 3 + ["phase"] * 3, "f": [1, 2, 4] * 2})
    said = ranges(points.assign(point_no=range(6)), {"of": None, "f": "Hz"}, [0, 1, 2, 5])
    assert " ".join(said.split()) == "for gain in the range 1 Hz to 4 Hz and for phase at 4 Hz"
