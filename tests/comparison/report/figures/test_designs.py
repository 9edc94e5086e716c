"""Figures of ratios, angles, stars and analytes in their own units, against hand calculation."""

import numpy as np
import pandas as pd
import pytest

from keycomp.comparison.report.figures import budget, history, summary, timeline
from tests.studies import visits

STAR = {"L1": "P=100 A=101 P=100.3", "L2": "P=2000 B=1990 P=2000.6"}
RATIO = {"format": 2, "measurand": {"name": "flux", "unit": "lm", "compare": "ratio"}}


def test_a_pass_that_could_not_have_failed_is_not_marked_as_supported(bench):
    results = pd.DataFrame({"lab": ["P", "A"], "value": [0, 12], "u": 1})
    (drawing,) = summary.draw(bench.source(results, reference={"method": "mean"}))
    assert len(bench.markers(drawing.figure.axes[0], "o", markerfacecolor="white")) == 2
    assert "inconclusive" in bench.words(drawing)[1]
    assert "supported" not in bench.words(drawing)[1]


def test_each_lamp_has_its_own_bar_in_percent(bench):
    (drawing,) = budget.draw(bench.source(visits(**STAR), **RATIO))
    widths = [bar.get_width() for bar in drawing.figure.axes[0].patches]
    assert widths[:2] == pytest.approx(100 * np.log([1.003, 1.0003]) / np.sqrt(3))
    assert {"L1", "L2", "u / %"} <= set(bench.words(drawing)[1])


def test_the_history_of_an_angle_does_not_jump_by_a_turn(bench):
    measurand = {"name": "phase", "unit": "°", "compare": "angle"}
    source = bench.source(visits(T="P=179.9 A=180 P=-179.8"), format=2, measurand=measurand)
    (drawing,) = history.draw(source)
    assert bench.markers(drawing.figure.axes[0], "o")[:, 1] == pytest.approx([0, 0.3])


def test_the_rays_of_a_star_start_and_end_at_the_pilot(bench):
    routes = STAR | {"L3": "P=500 C=501 P=500"}
    (drawing,) = timeline.draw(bench.source(visits(**routes), **RATIO))
    axes = drawing.figure.axes[0]
    assert [label.get_text() for label in axes.get_yticklabels()] == ["P", "A", "B", "C"]
    journeys = axes.lines[-1].get_ydata().reshape(-1, 3)[:, :2].tolist()
    assert sorted(journeys) == [[0, 1], [0, 2], [0, 3], [1, 0], [2, 0], [3, 0]]


def test_analytes_in_different_units_never_share_an_ordinate_in_one_of_them(bench):
    results = bench.circulation(["P", "A", "B"], level=50, analyte=["lead", "tin"])
    measurand = {"name": "mass fraction", "unit": {"lead": "mg/kg", "tin": "µg/kg"}}
    source = bench.source(results, format=2, points={"analyte": None}, measurand=measurand)
    titles = [drawing.figure.axes[0].get_xlabel() for drawing in budget.draw(source)]
    assert ["mg/kg" in title for title in titles] == [True, False]
    assert "µg/kg" in titles[1]
    (drawing,) = summary.draw(source)
    assert [axes.get_title("left") for axes in drawing.figure.axes] == ["lead", "tin"]
