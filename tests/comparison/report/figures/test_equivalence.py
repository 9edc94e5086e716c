"""The summary, the graphs of equivalence and the map of findings, against hand calculation."""

import numpy as np
import pandas as pd
import pytest

from keycomp.comparison.report.figures import en_map, equivalence, summary
from keycomp.comparison.report.relative import relative_unit

# P alone makes the reference value, so d is a plain difference and U = 2·√(3² + 4²) = 10.
D = {"P": 0, "A": 5, "B": -11, "C": 30}
LEFT_OUT = {"exclude": [{"lab": lab, "reason": "For the test."} for lab in "ABC"]}


def results(pressures=(100, 200), size=1.0, d=D):
    rows = [
        (lab, p, size * d[lab], size * (3 if lab == "P" else 4)) for lab in d for p in pressures
    ]
    return pd.DataFrame(rows, columns=["lab", "pressure", "value", "u"])


def test_a_panel_shows_each_result_with_its_bar_and_finding(bench):
    absolute, relative = equivalence.draw(bench.source(results(), reference=LEFT_OUT))
    first = absolute.figure.axes[0]
    assert bench.bars(first) == pytest.approx(
        np.array([[0, 0, 0], [1, -5, 15], [2, -21, -1], [3, 20, 40]])
    )
    assert bench.markers(first, "p")[:, 0].tolist() == [0]  # Nothing tests P.
    assert bench.markers(first, "o")[:, 0].tolist() == [1]
    assert bench.markers(first, "D") == pytest.approx(np.array([[2, -11]]))
    assert bench.markers(first, "s") == pytest.approx(np.array([[3, 30]]))
    assert bench.markers(first, "x")[:, 0].tolist() == [1, 2, 3]
    assert [text.get_text() for text in absolute.figure.axes[1].get_xticklabels()] == list(D)
    caption, texts = bench.words(absolute)
    assert "k = 2" in caption
    assert {"d / Pa", "100 kPa", "untested", "in doubt", "not in the reference value"} <= set(texts)

    assert relative.key == "doe-relative"
    assert "drel / 10⁻⁶" in bench.words(relative)[1]
    assert bench.markers(relative.figure.axes[1], "s") == pytest.approx(np.array([[3, 150]]))


@pytest.mark.parametrize(
    ("size", "expected"), [(100, (100, "%")), (1, (1e6, "1e-6")), (1e-4, (1e9, "1e-9"))]
)
def test_the_relative_unit_suits_the_uncertainties(bench, size, expected):
    assert relative_unit(bench.source(results(size=size))) == expected


def test_a_measurand_that_is_relative_has_no_relative_graph(bench):
    measurand = {"name": "deviation", "unit": "%", "relative_to": "one"}
    drawings = equivalence.draw(bench.source(results(), measurand=measurand))
    assert [drawing.key for drawing in drawings] == ["doe"]


def test_tiny_values_move_their_power_of_ten_into_the_title(bench):
    (drawing,) = summary.draw(bench.source(results([100], size=1e-9), reference=LEFT_OUT))
    assert "d / (10⁻⁹ Pa)" in bench.words(drawing)[1]
    assert bench.markers(drawing.figure.axes[0], "s") == pytest.approx(np.array([[3, 30]]))


def test_a_gross_error_is_marked_and_does_not_flatten_the_rest(bench):
    (drawing,) = summary.draw(bench.source(results([100], d=D | {"C": 1e6}), reference=LEFT_OUT))
    axes = drawing.figure.axes[0]
    assert axes.get_ylim()[1] < 30
    assert bench.markers(axes, "^")[:, 0].tolist() == [3]
    assert "off the scale" in bench.words(drawing)[1]


def test_the_summary_is_relative_where_uncertainties_grow_with_the_point(bench):
    table = pd.concat([results([100]), results([10_000], size=100)])
    (drawing,) = summary.draw(bench.source(table, reference=LEFT_OUT))
    assert bench.markers(drawing.figure.axes[0], "s")[:, 1] == pytest.approx([300, 300])
    assert "from 100 kPa on the left to 10000 kPa on the right" in bench.words(drawing)[0]


def test_many_points_get_a_panel_for_each_laboratory_on_a_log_axis(bench):
    source = bench.source(results(2 ** np.arange(10)), reference=LEFT_OUT)
    panels = next(equivalence.draw(source)).figure.axes
    assert [axes.get_title("left") for axes in panels] == list(D)
    x, d = bench.markers(panels[3], "s").T
    assert d == pytest.approx([30] * 10)
    assert np.diff(x) == pytest.approx([0.1] * 9)


def test_the_map_shows_numbers_inconclusive_passes_and_gaps(bench):
    table = results().iloc[:-1]
    # Now U = 2·√(3² + 4² + 12²) = 26, and 12 is more than twice any laboratory's u.
    source = bench.source(table, reference=LEFT_OUT, standard={"effects": {"travel": {"u": 12}}})
    (drawing,) = en_map.draw(source)
    axes = drawing.figure.axes[0]
    cells = {text.get_position(): text.get_text() for text in axes.texts}
    assert [cells[0.25, row] for row in range(4)] == ["(0.00)", "(0.19)", "(−0.42)", "1.15"]
    assert bench.markers(axes, "x").tolist() == [[0.75, 3]]
    assert {"inconclusive", "in doubt", "no result"} <= set(bench.words(drawing)[1])


def test_points_that_form_no_grid_are_named_one_by_one(bench):
    table = results([1, 2, 3]).eval("flow = 10 * pressure")
    (drawing,) = en_map.draw(bench.source(table, points={"pressure": "kPa", "flow": "L/s"}))
    assert {"1 kPa, 10 L/s", "3 kPa, 30 L/s"} <= set(bench.words(drawing)[1])


def test_panels_of_like_size_share_their_power_of_ten(bench):
    table = pd.concat([results([1], size=1e-5), results([2], size=4e-5)])
    panels = next(equivalence.draw(bench.source(table, reference=LEFT_OUT))).figure.axes
    assert panels[0].get_ylabel() == panels[1].get_ylabel()
    assert [bench.markers(axes, "s")[0, 1] for axes in panels] == pytest.approx([300, 1200])
