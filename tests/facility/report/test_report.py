import html
import re

import numpy as np
import openpyxl
import pandas as pd

from keycomp.core.problems import Problems
from keycomp.facility.report.context import content
from keycomp.facility.report.source import open_source
from keycomp.report.assets import Assets
from keycomp.report.document import compose
from keycomp.stages import draw_figures, write_workbook


def report_text(study):
    draw_figures.run(study)
    source = open_source(study)
    page = compose(source, content(source), Assets(), Problems())
    text = html.unescape(re.sub("<[^>]*>", "", page.partition("<body")[2]))
    return " ".join(text.split())


def test_without_evidence_the_report_says_so(small):
    processed = small(stages=("1", "2")).build()
    assert processed["evidence"].empty
    text = report_text(processed.study)
    _, stage = processed["stages"].itertuples()
    assert f"it is {stage.U_min:#.2g} % to {stage.U_max:#.2g} %" in text
    assert "has not been checked against experience" in text
    assert not re.search("Repeatability|Harmonis|not consistent|outside its range|nan", text)

    write_workbook.run(processed.study)
    budget = openpyxl.load_workbook(processed.study.reports / "results.xlsx")["budget"]
    assert {"flow (m³/h)", "u (%)", "source"} <= {cell.value for cell in budget[1]}


def test_the_conclusions_follow_the_data(small):
    facility = small()
    facility.readings["2"] = facility.readings["2"].query("`flow (m3/h)` < 350")
    facility.readings["2a"].loc[4, "flow (m3/h)"] *= 1.004
    point = {"stage": "2a", "pressure": 35, "flow": 250}
    repeats = {"setup": ["<b>"] * 3 + ["calm"] * 3, "deviation": [0, 0.3, 0.6, 0, 0.001, 0.002]}
    facility.add_evidence("repeatability", {**point, "meter": "X", **repeats})
    earlier = {"campaign": "2019", "meter": "N2", "pressure": 35, "deviation": 2.0}
    facility.add_evidence("recalibration", {**earlier, "reynolds": np.geomspace(2e5, 2e6, 6)})
    deviations = {"own_1": [0.1, 0.12, 0.1], "other_1": 0.1, "own_2": 0.1, "other_2": 0.11}
    pairs = {**point, "campaign": "2019", "reynolds": [2e5, 5e5, 1e6], **deviations}
    facility.add_evidence("harmonisation", pairs, facility="FAR", u=0.07)
    facility.settings["changes_since"] = "draft-a"
    processed = facility.build()
    moved = {"kind": "reference", "label": "2a", "key": "U_max", "old": "0.15", "new": "0.16"}
    processed.write(
        {
            "changes": pd.DataFrame(
                [moved | {"unit": "%", "U": 0.1, "lab": "", "place": "", "what": ""}]
            )
        }
    )

    text = report_text(processed.study)
    assert "One calibration curve of 6 is not consistent with its readings" in text
    assert "One reading uses a standard outside its calibrated range" in text
    assert "The results of the harmonisation agree with the uncertainty budget." in text
    assert "The repeated tests and the recalibrations show larger deviations" in text
    assert re.search(
        r"The recalibrations include \w+ gross outliers\. The largest is \d+\.\d times", text
    )
    assert "one value in 20 is expected" not in text
    assert "Set-up <b> scatters significantly more" in text
    assert "In the comparison with FAR, all six differences lie within" in text
    assert "changes in the uncertainty of the stages" in text
