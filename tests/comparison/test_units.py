import pytest

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.units import is_level, units_at
from tests.studies import BASICS


def study(points=(), **measurand):
    return Comparison(**BASICS | {"measurand": {"name": "x", **measurand}, "points": dict(points)})


@pytest.mark.parametrize(
    ("unit", "difference", "level"),
    [
        ("Pa", "Pa", False),
        ("dB", "dB", True),
        ("dBm", "dB", True),
        ("dBµV/m", "dB", True),
        ("dB(A)", "dB", True),
        ("dB re 1 V/Pa", "dB", True),
        ("dB/km", "dB/km", True),
        ("Np", "Np", True),
    ],
)
def test_the_difference_of_two_levels_is_in_decibels(unit, difference, level):
    assert units_at(study(unit=unit), {}) == (unit, difference)
    assert is_level(unit) == level


def test_a_ratio_is_a_plain_fraction():
    assert units_at(study(unit="lm", compare="ratio"), {}) == ("lm", "1")
