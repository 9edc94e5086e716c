"""The appendix with each laboratory's details, prose and budget."""

import pandas as pd
import pytest

from keycomp.core.problems import Problems
from tests.comparison.report.desk import circulated_text
from tests.comparison.report.printed import printed

LOADS = [10, 20, 30, 40, 50]
# Each budget is a right triangle, so that it gives the stated u = load / 10.
PARTS = {
    "P": {"Area": 0.6, "Masses": 0.8},
    "Birch": {"Area": 0.28, "Zentrix drift": 0.96},
    "Cedar": {"Area": 0.352, "Cellar damp": 0.936},
}
PARTICIPANTS = {
    "P": {},
    "Birch": {"details": {"Gauge": "Zentrix QX-7"}},
    "Cedar": {"details": {"Town": "Northport"}},
    "Dogwood": {},
}


def study(project, **settings):
    results = [(lab, x, 0.1, x / 10) for lab in PARTICIPANTS for x in LOADS]
    files = {
        f"submissions/budget {n}.csv": pd.DataFrame(
            [
                (lab, name, x, round(share * x / 10, 4))
                for name, share in parts.items()
                for x in LOADS
            ],
            columns=["lab", "component", "load", "u"],
        )
        for n, (lab, parts) in enumerate(PARTS.items())
    }
    files["text/labs/Cedar.md"] = "Its manometer stands by a river."
    results = pd.DataFrame(results, columns=["lab", "load", "value", "u"])
    return printed(
        project, results, files, points={"load": "kPa"}, participants=PARTICIPANTS, **settings
    )


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    return study(tmp_path_factory.mktemp("open"))


def rows(report, key):
    return list(dict.fromkeys(tuple(texts) for texts, *_ in report.cells(key)))


def test_a_budget_is_printed_at_three_points_with_its_totals(report):
    assert rows(report, "budget-P") == [
        ("Area", "0.60", "1.8", "3.0"),
        ("Masses", "0.80", "2.4", "4.0"),
        ("Combined", "1.0", "3.0", "5.0"),
        ("Stated with the result", "1.0", "3.0", "5.0"),
    ]
    assert "budget of P at 10 kPa, 30 kPa and 50 kPa" in report.section("laboratories")
    assert "in the sheet ‘lab_budgets’" in report.section("laboratories")


def test_the_budgets_are_compared_by_component_at_the_middle_point(report):
    assert rows(report, "budgets")[:2] == [
        ("Area", "1.8", "0.84", "1.1"),
        ("Masses", "2.4", "–", "–"),
    ]


def test_the_appendix_has_details_and_prose_and_says_who_sent_no_budget(report):
    said = report.section("laboratories")
    assert rows(report, "details-Birch") == [("Gauge", "Zentrix QX-7")]
    assert "Cedar Its manometer stands by a river." in said
    assert "No uncertainty budget was found in the spreadsheets of Dogwood." in said


def test_a_coded_report_has_the_budgets_but_no_details_or_prose(tmp_path):
    report, problems = study(tmp_path, coded=True, code_key="blue heron"), Problems()
    everything = report.page + circulated_text(report.source)
    assert not [word for word in ("Zentrix", "Northport", "river", "Birch") if word in everything]
    assert ["component 1" in row and "2.9" in row for row in rows(report, "budgets")].count(
        True
    ) == 1
    report.source.warn_of_text(problems)
    assert "only this budget has 'Cellar damp'" in "\n".join(map(str, problems))


def test_a_withdrawn_laboratory_leaves_no_budget_details_or_prose(tmp_path):
    withdrawn = [{"lab": "Cedar", "reason": "A leak."}]
    report = study(tmp_path, stage="final", attach="inputs", withdrawn=withdrawn)
    assert not [word for word in ("Cellar", "Northport", "river") if word in report.page]
    everything = circulated_text(report.source)
    assert not [word for word in ("Cellar", "0.936", "river") if word in everything]
