"""The pilot's own variants of the evaluation, and the choices that the report compares."""

import re

import pytest

from keycomp.core.problems import Problems
from tests.comparison.report.printed import printed
from tests.studies import by_lab, messages, visits

FOUR = "lab,value,u\nP,1.0,1\nA,1.2,1\nB,0.8,1\nC,5.0,1"
WITHOUT_C = {"reference": {"exclude": [{"lab": "C", "reason": "A reviewer asked."}]}}


def test_an_alternative_stands_beside_the_official_evaluation(tmp_path):
    alternatives = {"without C": WITHOUT_C, "strict": {"verdicts": {"pass_limit": "0.3"}}}
    report = printed(tmp_path, FOUR, alternatives=alternatives)
    own = report.tables["alternatives"].query("alternative == 'without C'")
    assert by_lab(report.tables["equivalence"], "d")["A"] == pytest.approx(1.2 - 2.0)
    assert by_lab(own, "d") == pytest.approx({"P": 0, "A": 0.2, "B": -0.2, "C": 4})
    assert by_lab(own, "U")["C"] == pytest.approx(2 * (1 + 1 / 3) ** 0.5)
    text = report.section("sensitivity")
    assert "Without C. C has no part in the reference value or link (A reviewer asked)." in text
    assert "Largest normalised error of a pass: 0.3" in text
    assert "DerSimonian" not in text
    row_of_c = {cell[1:] for cell in report.cells("alternatives") if cell[0][0] == "C"}
    assert {("This report", "U(d) / Pa", "1.7"), ("Without C", "U(d) / Pa", "2.3")} <= row_of_c


@pytest.mark.parametrize("regional", [{}, {"reference": {"method": "mean"}}])
def test_an_alternative_to_a_link_leaves_out_a_link_laboratory(tmp_path, regional):
    earlier = {"e.csv": "lab,d,u\nP,0,1\nC,0,1"}
    link = {"to": "K0", "results": "e.csv"}
    settings = {"link": link, "alternatives": {"without C": WITHOUT_C}} | regional
    report = printed(tmp_path, FOUR, earlier, **settings)
    assert by_lab(report.tables["equivalence"], "d")["A"] == pytest.approx(1.2 - 3.0)
    assert by_lab(report.tables["alternatives"], "d")["A"] == pytest.approx(1.2 - 1.0)


def test_an_alternative_that_loses_a_point_keeps_the_numbers_of_the_others(tmp_path):
    rows = "lab,p,value,u\nC,1,0,1\nP,2,1,1\nA,2,2,1\nC,2,9,1"
    gone = {"withdrawn": [{"lab": "C", "reason": "Asked for."}]}
    report = printed(tmp_path, rows, points={"p": "Pa"}, alternatives={"no C": gone})
    own = report.tables["alternatives"]
    assert own[["point_no", "lab", "d"]].to_numpy().tolist() == [[2, "P", -0.5], [2, "A", 0.5]]


def test_an_alternative_does_not_give_a_code_away(tmp_path):
    rows = FOUR.replace("C,", "Zorvia,")
    without = {"reference": {"exclude": [{"lab": "Zorvia", "reason": "Zorvia asked."}]}}
    report = printed(tmp_path, rows, coded=True, alternatives={"without Zorvia": without})
    assert "has no part in the reference value" in report.text
    assert "Zorvia" not in report.page + report.source.csv("alternatives").decode()


@pytest.mark.parametrize(
    ("alternative", "message"),
    [
        ({}, "alternatives.x: This alternative changes nothing"),
        ({"reference": {"methd": "mean"}}, "alternatives.x.reference.methd: 'methd' is not a"),
        ({"reference": {"method": "best"}}, "The value should be 'weighted-mean', 'mean'"),
        ({"reference": {"bootstrap": True}}, "Set method to dersimonian-laird"),
        (
            {"reference": {"exclude": [{"lab": "Q", "reason": "r"}]}},
            "The alternative 'x' cannot be evaluated. The submissions have no results",
        ),
    ],
)
def test_a_wrong_alternative_is_refused_by_its_name(tmp_path, alternative, message):
    assert message in messages(tmp_path, FOUR, alternatives={"x": alternative})


def test_by_default_the_report_compares_the_usual_methods_and_the_other_rules(tmp_path):
    report = printed(tmp_path, visits(T="P=0 A=1 B=2 C=9 P=4"))
    summary = report.tables["sensitivity_summary"].set_index("variant")
    assert list(summary.index[summary["printed"]]) == [
        *("weighted-mean", "mean", "dersimonian-laird", "drift none", "drift linear"),
        *("travel half-range", "travel shared"),
    ]
    assert "mandel-paule" in summary.index
    assert "Mandel" not in report.section("sensitivity")
    # C is 7 above the pilot's mean. With half of the change of 4, u is 1.5 and no longer 2.5.
    each = report.tables["sensitivity_labs"].query("lab == 'C'").set_index("variant")
    assert each.loc["travel half-range", "U"] < each.loc["weighted-mean", "U"]
    changed = report.tables["sensitivity_labs"].query("finding != finding_chosen and printed")
    assert summary["findings_changed"].sum() == len(changed) > 0


def test_a_convention_lapses_under_a_method_that_cannot_have_it(tmp_path):
    reference = {"method": "dersimonian-laird", "with_tau": True}
    alternatives = {"plain": {"reference": {"method": "weighted-mean"}}}
    report = printed(tmp_path, FOUR, reference=reference, alternatives=alternatives)
    assert "do not include the dark uncertainty" in report.section("pairwise")
    tables = report.tables
    assert tables["alternatives"]["U"].tolist() == pytest.approx([2 * 0.75**0.5] * 4)
    assert "weighted-mean" in set(tables["sensitivity"]["variant"])


def test_a_laboratory_of_one_letter_is_coded_in_an_alternative_and_a_link_draws_a_warning(tmp_path):
    link, alternatives = {"to": "K0", "results": "e.csv"}, {"fewer": WITHOUT_C}
    earlier = {"e.csv": "lab,d,u\nP,0,1\nC,0,1"}
    report = printed(tmp_path, FOUR, earlier, coded=True, link=link, alternatives=alternatives)
    assert re.search(r"Fewer. Lab \w+ has no part", report.section("sensitivity"))
    report.source.warn_of_text(problems := Problems())
    assert any("earlier, published results" in str(problem) for problem in problems)


def test_another_reference_value_is_no_alternative_to_a_link(tmp_path):
    earlier, link = {"e.csv": "lab,d,u\nP,0,1"}, {"to": "K0", "results": "e.csv"}
    median = {"median": {"reference": {"method": "median"}}}
    said = messages(tmp_path, FOUR, earlier, link=link, alternatives=median)
    assert "alternatives.median.reference.method: The degrees of equivalence rest on" in said
