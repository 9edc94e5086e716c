"""Small versions of some cells of the table of mishaps."""

import pytest

from validation.mishaps import BLAMED, findings, share


@pytest.mark.parametrize(
    ("design", "mishap"),
    [
        ("loop", "step"),
        ("petals", "damage"),
        ("samples", "two outliers"),
        ("loops, tied by three", "co-pilot"),
        ("loop, three link laboratories", "link"),
    ],
)
def test_a_mishap_is_not_blamed_on_the_sound_laboratories(design, mishap):
    table = findings(design, mishap, 20)
    assert share(table, False, BLAMED) <= 10
    assert not (table["faulty"] & (table["finding"] == "supported")).any()


def test_without_a_mishap_most_are_supported_and_a_bias_is_found():
    assert share(findings("loop", "none", 20), False, ("supported",)) >= 90
    assert share(findings("loop", "5 u", 20), True, BLAMED) >= 90
