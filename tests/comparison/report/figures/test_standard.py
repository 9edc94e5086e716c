"""The figures of the transfer standard: circulation, history, effects and budget."""

from itertools import chain
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from keycomp.comparison.report import figures
from keycomp.comparison.report.figures import budget, effects, history, timeline

KILOGRAM = Path(__file__).parents[5] / "shared/published/nist-kilogram-drift/data.csv"
# 1 January 2020, in days since 1970.
START = 18262


def dates(days):
    return (np.datetime64("2020-01-01") + np.array(days)).astype(str)


def runs(labs, days, values):
    return pd.DataFrame({"lab": list(labs), "date": dates(days), "value": values, "u": 1})


def test_a_stay_without_an_end_runs_to_the_next_in_its_loop(bench):
    schedule = [
        {"loop": "A", "lab": "P", "start": "2020-01-01"},
        {"loop": "B", "lab": "B", "start": "2020-01-06", "end": "2020-01-09"},
        {"loop": "A", "lab": "A", "start": "2020-01-21"},
    ]
    (drawing,) = timeline.draw(bench.source(runs("PAB", [0, 20, 5], 0), schedule=schedule))
    axes = drawing.figure.axes[0]
    assert [(bar.get_x() - START, bar.get_width()) for bar in axes.patches] == [(0, 20), (5, 3)]
    assert bench.markers(axes, ">").tolist() == [[START + 20, 1]]
    assert {"Loop A", "Loop B", "start of the last stay"} <= set(bench.words(drawing)[1])


def test_the_drift_line_passes_through_runs_that_drift_evenly(bench):
    days = np.array([0, 30, 100, 41, 42])
    source = bench.source(runs("PPPAB", days, 7 + days / 50), standard={"drift": "linear"})
    (drawing,) = history.draw(source)
    axes = drawing.figure.axes[0]
    assert bench.markers(axes, "o") - [START, 0] == pytest.approx(
        np.array([[0, 0], [30, 0.6], [100, 2]])
    )
    x, y = axes.lines[-1].get_data()
    assert y == pytest.approx((x - START) / 50)
    named = {
        note.get_text(): np.interp(note.xy[0], (0, 1), axes.get_xlim()) for note in axes.texts[1:]
    }
    assert named == pytest.approx({"A": START + 41, "B": START + 42}, abs=1e-6)


def test_a_step_is_shown_even_at_a_point_that_would_not_be(bench):
    table = runs("PPAPP", [0, 10, 15, 20, 30], 0).merge(
        pd.Series(range(1, 8), name="pressure"), how="cross"
    )
    table.loc[(table["pressure"] == 2) & (table["date"] > "2020-01-20"), "value"] = 50
    (drawing,) = history.draw(bench.source(table))
    assert "at 2 kPa, 4 kPa and 7 kPa (three of the seven points)" in bench.words(drawing)[0]
    assert drawing.figure.axes[0].lines[-1].get_xydata().tolist() == [
        [START + 10, 0],
        [START + 20, 50],
    ]


@pytest.mark.skipif(not KILOGRAM.exists(), reason="The published data in ../shared is absent.")
def test_the_history_of_a_check_standard_has_its_least_squares_line(bench):
    weighings = pd.read_csv(KILOGRAM).groupby("date", as_index=False).mean()
    guest = pd.DataFrame({"lab": ["A"], "date": "1982-05-01", "value": -19.45})
    table = pd.concat([weighings.assign(lab="P"), guest]).assign(u=0.1)
    (drawing,) = history.draw(bench.source(table, standard={"drift": "linear"}))
    axes = drawing.figure.axes[0]
    points = bench.markers(axes, "o")
    x, y = axes.lines[2].get_data()
    assert len(points) == len(weighings)
    assert y == pytest.approx(np.polyval(np.polyfit(*points.T, 1), x))


@pytest.fixture
def with_effects(bench):
    series = {
        "temperature": {"date": dates([0, 1]), "temperature": [20, 23], "value": [5, 7]},
        "time": {"date": dates([0, 9, 20]), "value": [1, 4, 3]},
        "leak": {"rate": [1, 4], "value": [0.5, 2]},
        "tilt": {"setting": ["level", "tilted"], "value": [3, 4]},
        "power": {"pressure": [1, 2], "u": [0.3, 0.4]},
    }
    files = {f"standard/{name}.csv": pd.DataFrame(table) for name, table in series.items()}
    stated = {"leak": {"admitted": 2}, "medium": {"u": 1}, "power": {}}
    stated["tilt"] = {"negligible": True, "reason": "It is levelled."}
    results = bench.circulation(["Pilot", "Guest"], pressure=[1, 2]).iloc[:4]
    return lambda **more: bench.source(results, files, standard={"effects": stated}, **more)


def test_each_effect_has_the_form_that_suits_it(bench, with_effects):
    drawn = {
        d.key: bench.markers(d.figure.axes[0], "o").tolist() for d in effects.draw(with_effects())
    }
    # The fourth, medium, is a single stated number.
    assert drawn == {
        "effect-1": [[20, 0], [23, 2]],
        "effect-2": [[START, 0], [START + 9, 3], [START + 20, 2]],
        "effect-3": [[1, 0.5], [4, 2]],
        "effect-5": [[0.25, 0.3], [0.75, 0.4]],
        "effect-6": [[0, 0], [1, 1]],
    }


def test_the_budget_leaves_out_what_is_negligible(bench, with_effects):
    (drawing,) = budget.draw(with_effects())
    axes = drawing.figure.axes[0]
    others = (2 / 6) ** 2 / 3 + (3 / 2) ** 2 / 3 + 0.5**2 + 1
    assert bench.markers(axes, "_")[:, 1] == pytest.approx(np.sqrt(others + np.array([0.09, 0.16])))
    assert bench.markers(axes, "+")[:, 1] == pytest.approx([1.25, 1.25])
    caption, texts = bench.words(drawing)
    assert "Left out as negligible: tilt." in caption
    assert "tilt" not in texts


def test_a_coded_study_shows_no_name_and_no_date(bench, with_effects):
    drawings = {d.key: bench.words(d) for d in chain(*figures.draw(with_effects(coded=True)))}
    assert not {"timeline", "history"} & set(drawings)
    assert drawings["effect-2"][0].startswith("Differences between consecutive runs")
    assert not [word for word in ("Pilot", "Guest", "2020") if word in str(drawings)]
    assert len({word for word in drawings["summary"][1] if word.startswith("Lab ")}) == 2


def test_a_study_without_dates_or_effects_has_none_of_these_figures(bench):
    source = bench.source(runs("PAB", [0, 0, 0], 0).drop(columns="date"))
    assert [d for module in (timeline, history, effects, budget) for d in module.draw(source)] == []


def test_the_stated_effects_share_one_figure_and_keep_their_own_keys(bench):
    stated = {
        f"standard/{name}.csv": pd.DataFrame({"pressure": [10, 20], "difference": sizes})
        for name, sizes in (("time", [1, 2]), ("travel", [5, 3]))
    }
    source = bench.source(bench.circulation(["P", "A"], pressure=[10, 20]).head(4), stated)
    together, *single = effects.draw(source)
    panels = {
        a.get_title("left"): bench.markers(a, "o")[:, 1].tolist() for a in together.figure.axes
    }
    assert panels == {"Time": [1, 2], "Travel": [5, 3]}
    assert [drawing.part_of for drawing in single] == [together.key] * 2
