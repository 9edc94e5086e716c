"""What the report leaves to the workbook, and that it says nothing that did not happen."""

import pandas as pd
import pytest

from tests.comparison.report.printed import printed

POINTS = {"load": "kPa"}
PLAN = [
    {"lab": "P", "start": "2024-01-08"},
    {"lab": "A", "start": "2024-02-12"},
    {"lab": "B", "start": "2024-03-18"},
    {"lab": "P", "start": "2024-10-14", "end": "2024-11-08"},
]


def results(labs, loads):
    names = ["P", *(f"L{n}" for n in range(1, labs))]
    rows = [
        (lab, x, (n * x) % 3 / 10, 1) for n, lab in enumerate(names) for x in range(1, loads + 1)
    ]
    return pd.DataFrame(rows, columns=["lab", "load", "value", "u"])


def test_long_pairwise_tables_are_left_to_the_workbook_until_prose_calls_one_back(tmp_path):
    prose = {"text/conclusions.after.md": "See {table:pairwise-3}."}
    report = printed(tmp_path, results(10, 7), prose, points=POINTS)
    assert [key for key in report.table_keys if "pairwise" in key] == ["pairwise-3"]
    assert "in the sheet ‘pairwise’" in report.section("pairwise")
    assert "Above the diagonal" in report.section("pairwise")


def test_points_with_identical_rows_are_printed_once(tmp_path):
    effects = {"time": {"u": 0.3}, "leak": {"u": 0.4}}
    report = printed(tmp_path, results(3, 5), points=POINTS, standard={"effects": effects})
    rows = {tuple(texts) for texts, *_ in report.cells("stability")}
    assert rows == {("every point", "0.30", "0.40", "0.50")}
    assert len({group for _, group, _, _ in report.cells("doe") if group}) == 5


def test_a_star_of_pairs_has_no_youden_plot(tmp_path):
    rows = [
        (who, f"T{2 * n + second}", x, 1 + (n + second * x + len(who)) % 4 / 10, 1)
        for n, lab in enumerate(["Ash", "Birch", "Oleander"])
        for second in (0, 1)
        for who in ("P", lab)
        for x in range(1, 5)
    ]
    rows = pd.DataFrame(rows, columns=["lab", "artefact", "load", "value", "u"])
    assert "Youden" not in printed(tmp_path, rows, points=POINTS).text


@pytest.mark.parametrize(
    ("dates", "said"),
    [
        (("2024-01-20", "2024-02-20", "2024-03-25"), "took place from 20 January to 25 March 2024"),
        (("", "", ""), "were scheduled from 8 January to 8 November 2024"),
    ],
)
def test_planned_dates_are_not_measurements(tmp_path, dates, said):
    rows = pd.DataFrame({"lab": list("PAB"), "date": dates, "value": 0.3, "u": 0.1})
    report = printed(tmp_path, rows, schedule=PLAN)
    assert f"The measurements {said}." in report.section("introduction")
    assert "Measurements 8 January" not in report.text
    assert "came back" not in report.section("schedule")
    assert "and back" not in report.section("schedule")


def test_a_laboratory_that_never_measured_has_withdrawn_no_result(tmp_path):
    withdrawn = [{"lab": "Late", "reason": "No staff."}, {"lab": "L3", "reason": "A leak."}]
    rows = results(4, 1).drop(columns="load")
    said = printed(tmp_path, rows, stage="final", withdrawn=withdrawn).section("participants")
    assert "Late withdrew from the comparison. Results of L3 were withdrawn." in said
    assert "The withdrawn values of L3 are not given." in said
    assert "Late withdrew No staff." in said.replace(" – ", " ")


def test_values_and_uncertainties_share_one_notation_in_tables_and_prose(tmp_path):
    rows = "lab,value,u\nP,1000.530188,0.00003\nA,1000.530161,0.00005\nB,1000.530102,0.00005"
    prose = {"text/conclusions.after.md": "So {reference.value} ± {reference.U}."}
    report = printed(tmp_path, rows, prose, measurand={"name": "mass", "unit": "g"})
    assert ["A", "1000.530161", "0.000050"] in [texts for texts, *_ in report.cells("submitted")]
    assert "So 1000.530164 g ± 0.000046 g." in report.section("conclusions")
