"""Small versions of the simulations; the bounds are three standard errors of so few."""

import pytest

from validation.default_coverage import default_coverage
from validation.design_coverage import DESIGNS, design_coverage
from validation.study_coverage import DRIFTS, LINKS, drift_coverage, link_coverage


def test_linear_drift():
    found = drift_coverage(DRIFTS["both are 0.5"], 150)
    assert list(found.values()) == pytest.approx([95, 95], abs=3)


@pytest.mark.parametrize("method", LINKS)
def test_links(method):
    assert link_coverage(method, 150) == pytest.approx(95.45, abs=3)


@pytest.mark.parametrize("name", ["co-pilot", "star of lamps, by ratio", "assigned by a file"])
def test_designs(name):
    assert design_coverage(DESIGNS[name], 100).mean() == pytest.approx(95.45, abs=3.5)


def test_one_trip_cannot_show_a_standard_that_scatters():
    participants, pilot = default_coverage("scatter", 2, 1, 100)
    assert participants < 90
    assert pilot < 90
