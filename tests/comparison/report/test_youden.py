import json
import re
import shutil
from dataclasses import replace
from itertools import combinations

import pandas as pd
import pytest

from examples.gas_flow_bilateral import STUDY
from keycomp.comparison.report import context
from keycomp.comparison.report.figures import youden
from keycomp.comparison.report.source import open_source
from keycomp.core.layout import Study
from keycomp.core.problems import Problems
from keycomp.report.assets import Assets
from keycomp.report.document import compose
from keycomp.report.drawing import style
from keycomp.stages import analyse_youden, assess_stability, compute_deviations, ingest_inputs


def evaluated(study):
    ingest_inputs.run(study)
    if open_source(study).config.youden:
        analyse_youden.run(study)
    assess_stability.run(study)
    compute_deviations.run(study)
    return open_source(study)


def gas_flow(project, settings=("", ""), pilot=lambda table: table):
    study = Study(project, "gas")
    shutil.copytree(STUDY, study.raw)
    text = study.settings_file.read_text("utf-8")
    study.settings_file.write_text(text.replace(*settings), "utf-8")
    submission = study.raw / "submissions" / "NORDGAS.csv"
    pilot(pd.read_csv(submission)).to_csv(submission, index=False)
    return evaluated(study)


def read(source):
    """The figures by key, and the text of the three sections."""
    with style():
        figures = {drawing.key: drawing.figure for drawing in youden.draw(source)}
    (source.study.processed / "figures.json").write_text(
        json.dumps({key: [{"file": "any.svg", "caption": ""}] for key in figures})
    )
    source.study.figures.mkdir(parents=True, exist_ok=True)
    (source.study.figures / "any.svg").write_text('<svg width="1pt" height="1pt"></svg>')
    whole = context.content(source)
    sections = [s for s in whole.sections if s.name in ("youden", "flow", "between-labs")]
    html = compose(source, replace(whole, sections=sections), Assets(), Problems())
    text = " ".join(re.sub("<[^>]*>", " ", html.partition("</nav>")[2]).split())
    assert not re.search(r"\b(nan|inf|none)\b", text, re.IGNORECASE)
    return figures, text


def test_the_example_is_worded_and_drawn_from_its_tables(tmp_path):
    source = gas_flow(tmp_path)
    figures, text = read(source)
    facility, first, _ = source["youden"]["U"]
    assert f"{facility:.3f} % for the pilot’s facility, {first:.3f} % for M1" in text
    assert "32 pairs of readings from two runs at NORDGAS" in text
    assert "states less flow than the reference" in text
    assert "not resolved" not in text
    assert set(figures) == {"youden-curves", "youden-residuals", "between-labs", "meter-deviations"}
    circle = figures["between-labs"].axes[0].patches[0]
    assert circle.radius == source["between_labs_spread"]["radius"].item()


def test_a_negative_variance_and_an_unpaired_reading_are_stated(tmp_path):
    def second_meter_doubles_the_first(table):
        table.loc[1::2, "value (%)"] = 2 * table.loc[::2, "value (%)"].to_numpy()
        return table.drop(index=3)

    settings = ("as_standard: true", "intervals: published")
    _, text = read(gas_flow(tmp_path, settings, second_meter_doubles_the_first))
    assert re.search(r"M1 is not positive.*not resolved. Its upper limit is 0\.\d+ %", text)
    assert "One further reading had no partner" in text
    assert "contain the true value in fewer than 95" in text


def test_zero_scatter_without_a_curve(tmp_path):
    settings = ("curve: {axis: reynolds, degree: 2}", "")
    figures, text = read(gas_flow(tmp_path, settings, lambda t: t.assign(**{"value (%)": 0.1})))
    assert "no reproducibility can be resolved" in text
    assert "youden-curves" not in figures


@pytest.mark.parametrize(("points", "panels"), [(1, 1), (3, 3), (25, 4)])
def test_names_between_laboratories_never_overlap(tmp_path, points, panels):
    study = Study(tmp_path, "many")
    (study.raw / "submissions").mkdir(parents=True)
    study.settings_file.write_text(
        "{format: 1, id: K, title: T, pilot: LAB-0, points: {x: m}, measurand: {name: y, unit: V}}"
    )
    pd.DataFrame(
        {"lab": f"LAB-{lab}", "x": x + 1, "sensor": s, "value": lab**2 + s * (lab % 3), "u": 50}
        for lab in range(8)
        for x in range(points)
        for s in (1, 2)
    ).to_csv(study.raw / "submissions" / "all.csv", index=False)
    figures, text = read(evaluated(study))
    assert ("in the sheet ‘between_labs_spread’" in text) == (points == 25)
    (figure,) = figures.values()
    assert len(figure.axes) == panels
    for axes in figure.axes:
        assert "LAB-7" in [name.get_text() for name in axes.texts]
        boxes = [name.get_window_extent() for name in axes.texts]
        assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))
