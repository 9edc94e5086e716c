"""Deviations, the link and the comparison of methods, against hand calculation."""

import numpy as np
import pandas as pd
import pytest

from keycomp.comparison.report.figures import deviations, link, sensitivity


def table(rows, *columns):
    """The rows at each of two points."""
    points = pd.DataFrame({"pressure": [1, 2]})
    return pd.DataFrame(rows, columns=["lab", *columns]).merge(points, how="cross")


def test_a_bilateral_comparison_shows_each_sensor_and_their_mean(bench):
    rows = [("P", "S1", 1, 3), ("P", "S2", 2, 3), ("A", "S1", 3, 4), ("A", "S2", 8, 4)]
    overall, bilateral = deviations.draw(bench.source(table(rows, "sensor", "value", "u")))
    assert bench.bars(overall.figure.axes[0])[:, 1:] == pytest.approx(np.array([[-6, 14]] * 2))
    found = [bench.markers(bilateral.figure.axes[0], marker)[0, 1] for marker in "os*"]
    assert found == pytest.approx([2, 6, 4])
    caption, texts = bench.words(bilateral)
    assert "A − P" in caption
    assert {"S1", "S2", "both together"} <= set(texts)


def test_a_curve_breaks_at_a_skipped_point(bench):
    results = bench.circulation(["P", "A", "B"], pressure=[1, 2, 3])
    skipped = (results["lab"] == "A") & (results["pressure"] == 2)
    (drawing,) = deviations.draw(bench.source(results[~skipped]))
    (curve,) = (line for line in drawing.figure.axes[0].lines if line.get_marker() == "o")
    assert np.isnan(curve.get_ydata()).tolist() == [False, True, False]


def test_the_link_shows_each_offset_and_their_mean(bench):
    results = table([("P", 0, 1), ("A", 2, 1), ("B", 5, 1)], "value", "u")
    earlier = table([("P", 1, 0.5), ("A", -1, 0.5)], "d", "u")
    settings = {"to": "DEMO-K0", "results": "earlier.csv"}
    (drawing,) = link.draw(bench.source(results, {"earlier.csv": earlier}, link=settings))
    axes = drawing.figure.axes[0]
    assert [bench.markers(axes, marker)[0, 1] for marker in "os*"] == pytest.approx([1, -3, -1])
    assert bench.bars(axes)[0, 1:] == pytest.approx([0, 2])
    assert "DEMO-K0" in drawing.caption


@pytest.mark.parametrize(("level", "expected"), [(0, [3, 3, 1]), (1e9, [0, 0, -2])])
def test_the_methods_are_rows_and_long_values_become_changes(bench, level, expected):
    results = pd.DataFrame({"lab": ["P", "A", "B"], "value": level + np.array([0, 1, 8]), "u": 5})
    (drawing,) = sensitivity.draw(bench.source(results, methods=True))
    axes = drawing.figure.axes[0]
    values = {row: value for value, row in bench.markers(axes, "o")}
    names = [text.get_text() for text in axes.get_yticklabels()]
    assert names[:3] == ["weighted mean", "arithmetic mean", "median"]
    assert [values[row] for row in range(3)] == pytest.approx(expected, abs=1e-5)
    assert ("minus the adopted value" in drawing.caption) == bool(level)
