"""Awkward studies: every figure fits the page, and no label is cut off or lies over another."""

import itertools
import re
from itertools import chain
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from matplotlib.transforms import Affine2D, Bbox

from keycomp.comparison.report import figures
from keycomp.report.fonts import text_width
from keycomp.report.svg import to_svg

ODD = ["$x^$", "<b>R&D</b>", "_hidden", "Всероссийский институт метрологии имени Менделеева"]
ODD += [f"National Institute of {field} Metrology and Testing" for field in ("Legal", "Applied")]


def numbered(count):
    return [f"LAB-{number}" for number in range(1, count + 1)]


def forty_labs(bench):
    results = bench.circulation(numbered(40), pressure=[10])
    results.loc[5, "value"] = 5000
    exclude = [{"lab": "LAB-6", "reason": "A gross error."}]
    return bench.source(results, reference={"exclude": exclude})


def hundred_points(bench):
    results = bench.circulation(
        numbered(3), size=1e-9, pressure=np.geomspace(0.01, 1e4, 100).round(4)
    )
    results = results[(results["lab"] != "LAB-2") | ~results["pressure"].between(1, 30)]
    return bench.source(results)


def odd_names_and_no_axis(bench):
    results = bench.circulation(ODD, size=1e3, level=1e9, sensor=["$a_", "<i>"])
    effects = {"<tilt> $": {"u": 200}}
    return bench.source(results, methods=True, standard={"effects": effects, "drift": "linear"})


def text_axis(bench):
    names = [
        "lead",
        "2,2′,4,4′,5,5′-hexachlorobiphenyl",
        "$x^$",
        "polycyclic aromatic hydrocarbons",
    ]
    results = bench.circulation(ODD[3:], level=500, analyte=[*names, *"ABCDEFGH"])
    unit = {"name": "mass fraction", "unit": "µg/kg"}
    return bench.source(results, points={"analyte": None}, measurand=unit)


def two_axes_and_a_link(bench):
    grid = {"voltage": [0.002, 1, 1000], "frequency": [0, 10, 1e3, 2e4, 1e5, 1e6]}
    results = bench.circulation(numbered(3), **grid)
    earlier = pd.DataFrame({"lab": ["LAB-1", "LAB-2"], "d": [0.5, -0.2], "u": 1})
    return bench.source(
        results,
        {"earlier.csv": earlier.merge(results[list(grid)].drop_duplicates(), how="cross")},
        methods=True,
        points={"voltage": "V", "frequency": "Hz"},
        measurand={"name": "difference", "unit": "µV/V"},
        link={"to": "DEMO-K0", "results": "earlier.csv"},
    )


STUDIES = [forty_labs, hundred_points, odd_names_and_no_axis, text_axis, two_axes_and_a_link]


def faults(svg):
    """What is wrong with the labels, judged from the file alone."""
    root = ElementTree.fromstring(svg)
    page = Bbox.from_bounds(*map(float, root.get("viewBox").split()))
    boxes = []
    for element in root.iterfind("{*}text"):
        x, y, size = (float(element.get(name)) for name in ("x", "y", "font-size"))
        width = size * text_width(element.text or "")
        for span in element:
            width += float(span.get("font-size", size)) * text_width(span.text)
            width += size * text_width(span.tail or "")
        turn = re.match(r"rotate\((\S+)", element.get("transform", "rotate(0"))[1]
        box = Bbox([(x, y - 0.7 * size), (x + width, y + 0.15 * size)])
        corners = Affine2D().rotate_deg_around(x, y, float(turn)).transform(box.corners())
        boxes.append(("".join(element.itertext()), Bbox([corners.min(0), corners.max(0)])))
    found = [f"{page.height:.0f} pt high"] * bool(page.height > 225 / 25.4 * 72)
    found += [f"{t} is cut off" for t, box in boxes if page.count_contains(box.corners()) < 4]
    pairs = itertools.combinations(boxes, 2)
    return found + [f"{a} lies over {b}" for (a, one), (b, other) in pairs if one.overlaps(other)]


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize("study", STUDIES)
def test_labels_are_whole_and_apart(bench, study):
    drawings = list(chain(*figures.draw(study(bench))))
    assert {"summary", "doe", "deviations", "history", "budget"} <= {
        drawing.key for drawing in drawings
    }
    assert [(d.key, fault) for d in drawings for fault in faults(to_svg(d.figure))] == []


def test_the_check_finds_labels_that_collide_or_leave_the_page():
    texts = '<text x="5" y="20" font-size="8">one</text><text x="9" y="22" font-size="8">two</text>'
    svg = f'<svg viewBox="0 0 20 50">{texts}</svg>'
    assert faults(svg) == ["two is cut off", "one lies over two"]
