"""What the report says, on studies of awkward shapes."""

import re

import pandas as pd
import pytest

from keycomp.comparison.report.context import content
from keycomp.stats.methods import METHODS, method_named
from tests.comparison.report.printed import printed
from tests.studies import visits

LOAD = {"points": {"load": "kPa"}}
ROWS = pd.DataFrame(
    {
        "lab": ["P", "Ash", "Bay", "Cob"] * 2,
        "load": [10] * 4 + [20] * 4,
        "value": [0, 0.2, -0.1, 0.1, 0, 0.1, -0.2, 9],
        "u": [1, 0.1, 1, 1, 1, 1, 1, 1],
    }
)
AT_ONE_POINT = ROWS[4:].drop(columns="load")


def summaries(report):
    return report.section("abstract"), report.section("conclusions")


def test_the_abstract_and_the_conclusions_go_by_the_findings(tmp_path):
    reference = {"exclude": [{"lab": "Cob", "reason": "It leaked.", "at": {"load": 20}}]}
    report = printed(tmp_path, ROWS, reference=reference, **LOAD)
    # All but Cob at 20 kPa pass; but against others with u = 1, Ash's claim of 0.1 is not tested.
    for text in summaries(report):
        assert "weighted mean of the results, without Cob at 20 kPa." in text
        assert "supports the uncertainties stated by P and Bay, whose results agree" in text
        assert "Cob is not supported: its result disagrees with the reference value at 20" in text
        assert "For Ash the comparison is inconclusive, because the reference value is too" in text
        assert "inconsistent" not in text
    assert "Cob at 20 kPa. It leaked." in report.section("reference")
    conclusions = report.section("conclusions")
    assert "Ash Inconclusive Supported at 20 kPa; inconclusive at 10 kPa (reference" in conclusions
    assert "Cob Not supported Supported at 10 kPa; not supported at 20 kPa." in conclusions
    assert "disagree: P and Cob at 20 kPa; Ash and Cob at 20 kPa; Bay and Cob at" in conclusions


def test_a_claim_that_fails_everywhere_is_not_supported_at_any_point(tmp_path):
    rows = "lab,load,value,u\nP,10,0,1\nP,20,0,1\nA,10,12,1\nA,20,12,1"
    conclusions = printed(tmp_path, rows, **LOAD).section("conclusions")
    assert "Overall P Not supported A Not supported" in conclusions
    assert "are inconsistent at every point" in conclusions


def test_two_results_that_widen_their_own_mean_are_not_supported(tmp_path):
    report = printed(tmp_path, "lab,value,u\nP,0,1\nA,12,1", reference={"method": "mean"})
    for text in summaries(report):
        assert "supports the stated uncertainty of no laboratory" in text
        assert "the verdict changes when the result is compared with the other results" in text
        assert "The results in the KCRV are inconsistent" in text
    assert "the two laboratories disagree" in report.section("conclusions")
    assert " <0.001 " in report.section("reference")


def test_a_healthy_comparison_has_no_caveat(tmp_path):
    report = printed(tmp_path, visits(G="P=0 A=0.3 B=-0.2 P=0.1 C=0.4 P=0.2"))
    assert report.section("abstract").endswith("is the weighted mean of the results.")
    assert "by all four laboratories, whose results agree" in report.section("abstract")
    assert "Taken in pairs, all laboratories agree" in report.section("conclusions")
    assert "in two petals" in report.section("schedule")
    assert "This rests on two such differences." in report.section("standard")
    assert r"u = \frac{a}{\sqrt{3}}" in report.section("standard")
    assert r"2\sqrt{3}" not in report.text


def test_laboratories_without_a_common_point_are_not_said_to_agree(tmp_path):
    report = printed(tmp_path, ROWS.drop([1, 3, 6, 7]), **LOAD)
    assert "all laboratories that have a point in common agree" in report.section("conclusions")
    assert "There is no result from Ash at 10 kPa; Bay at 20 kPa." in report.section("results")


def test_numbers_beside_a_verdict_do_not_seem_to_contradict_it(tmp_path):
    # d = 2.837 and U = 2√2 = 2.828, so En = 1.003.
    report = printed(
        tmp_path, "lab,value,u\nP,0,1\nA,2.837,1", reference={"method": "assigned", "lab": "P"}
    )
    assert "A 2.84† 2.83 1.003 warning in doubt" in report.section("equivalence")
    assert "does not test P, whose result alone makes the reference" in report.section("abstract")
    assert "The key comparison reference value (KCRV) is the result of P." in report.text
    assert "χ2" not in report.text


def test_drift_that_was_seen_and_not_corrected_reaches_the_abstract(tmp_path):
    report = printed(tmp_path, visits(G="P=0 P=3 P=6.1 A=9 B=12"))
    for text in (*summaries(report), report.section("standard")):
        assert "The transfer standard drifted, by 6.1 Pa over the pilot’s runs." in text
        assert "This is not corrected for in full" in text
    assert "P 1 January to 1 March 2020 A 31 March 2020 B" in report.section("schedule")
    assert not re.search("stable|differ by no more", report.text)
    assert "A and B: The pilot has no matching run after this one" in report.section("results")


def test_a_line_through_two_runs_is_not_called_insignificant(tmp_path):
    report = printed(tmp_path, visits(G="P=0 A=1 B=2 P=1.7"), standard={"drift": "linear"})
    for text in summaries(report):
        assert "The drift line rests on fewer than three stays" in text
        assert "No uncertainty is included for instability (uTS = 0)" in text
    assert "The runs are too few to test its slope." in report.section("standard")
    assert "significant" not in report.text


def test_a_step_is_named_with_its_runs_and_its_artefact(tmp_path):
    rows = visits(G1="P=0 A=0 B=0 P=0.1 P=0", G2="P=0 C=0 P=0.1 D=9 P=9.1")
    report = printed(tmp_path, rows)
    step = "Artefact G2 changed in a step, by 9.0 Pa, between the runs of 1 March 2020 and of 30 A"
    assert [step in text for text in summaries(report)] == [True, True]
    assert "The artefacts travelled in two loops." in report.section("abstract")
    assert "Each artefact has its own uTS" in report.section("standard")
    assert "The loops are joined through the pilot." in report.section("method")


def test_a_single_trip_is_called_weak_evidence(tmp_path):
    report = printed(
        tmp_path, visits(G="P=0 A=0 B=0 P=0.6"), standard={"travel_rule": "half-range"}
    )
    for text in summaries(report):
        assert "The effect of travel is judged from a single difference" in text
    assert r"u = \frac{a}{2\sqrt{3}}" in report.section("standard")
    assert "uTS = 0.17 Pa" in report.section("standard")


@pytest.mark.parametrize("method", ["weighted-mean", "chain", "gls"])
def test_a_weak_link_reaches_the_abstract(tmp_path, method):
    files = {"e.csv": "lab,load,d,u\nP,10,0,0.1\nAsh,10,9,0.1"}
    link = {"to": "K0", "method": method, "results": "e.csv"}
    report = printed(tmp_path, ROWS, files, link=link, **LOAD)
    for text in summaries(report):
        assert ("disagree on the offset at 10 kPa" in text) == (method != "chain")
        assert ("The link rests on a single laboratory" in text) == (method == "chain")
        assert "There is no link at 20 kPa, and so no degree of equivalence." in text
    sources = {"weighted-mean": "P-K9", "chain": "FF-K5a", "gls": "Sutton"}
    assert [name for name, cited in sources.items() if cited in report.text] == [method]


def test_a_published_number_that_differs_is_listed(tmp_path):
    report = printed(
        tmp_path,
        AT_ONE_POINT,
        {"published/t.csv": "lab,d\nP,-2.2\nBay,1.0"},
        audit={"t.csv": {"tolerance": 0}},
    )
    assert re.search(r"1 does not agree \(Table \d+\)\. It concerns Bay", report.section("audit"))
    assert "t d of Bay 1.0 −2.43 Pa" in report.section("audit")


@pytest.mark.parametrize("method", [name for name in METHODS if name != "decision-tree"])
def test_a_method_has_its_own_words_equations_and_sources_only(tmp_path, method):
    record = method_named(method)
    report = printed(tmp_path, AT_ONE_POINT, reference={"method": method})
    assert f"(KCRV) is {record.phrase} of the results" in report.section("abstract")
    for passage in (passage for passage in record.account(seed=0) if passage.equation):
        assert " ".join(passage.text.split()) in report.section("method")
    assert report.page.count('<li id="reference-') == len({"gum", "cipm", *record.citations})
    assert ("doe-tau" in report.table_keys) == report.tables["reference"]["tau"].notna().all()
    assert ("Outside the largest consistent subset" in report.text) == ("subset" in method)


@pytest.mark.parametrize(
    ("kind", "term"),
    [
        ("key", "key comparison reference value (KCRV)"),
        ("supplementary", "supplementary comparison reference value (SCRV)"),
        ("pilot-study", "The reference value is"),
    ],
)
def test_the_terms_follow_the_type_of_comparison(tmp_path, kind, term):
    report = printed(tmp_path, AT_ONE_POINT, type=kind, re_evaluation=True, stage="final")
    assert term in report.section("abstract")
    assert ("KCRV" in report.text) == (kind == "key")
    assert "CIPM MRA" in report.section("introduction")
    assert content(report.source).cover["Status"] == "Re-evaluation"
    assert "It is not the final report of TEST-K1." in report.text


def test_numbered_laboratories_do_not_read_as_counts(tmp_path):
    reference = {"exclude": [{"lab": "4", "reason": "It leaked."}]}
    report = printed(
        tmp_path, AT_ONE_POINT.assign(lab=list("1234")), pilot="1", reference=reference
    )
    abstract = report.section("abstract")
    assert "with laboratory 1 as the pilot" in abstract
    assert "without laboratory 4." in abstract
    assert "stated by laboratory 4 is not supported" in abstract
    assert "disagree: laboratories 1 and 4; laboratories 2 and 4;" in report.section("conclusions")


def test_a_consistent_capability_is_supported_only_if_it_was_tested(tmp_path):
    claims = {"cmc.csv": "lab,U\nP,2.5\nAsh,1.5\nCob,4"}
    reference = {"exclude": [{"lab": "Cob", "reason": "It leaked."}]}
    report = printed(tmp_path, AT_ONE_POINT, claims, cmc="cmc.csv", reference=reference)
    for text in (*summaries(report), report.section("cmc")):
        assert "Of the three claimed capabilities (CMCs), the comparison supports one." in text
    assert "The CMC of Cob is inconsistent with the comparison." in report.section("cmc")
    assert "Ash is inconclusive, because the comparison tested only the" in report.section("cmc")


def test_the_decision_tree_shows_its_tests_its_path_and_the_method_it_chose(tmp_path):
    report = printed(tmp_path, ROWS, reference={"method": "decision-tree"}, **LOAD)
    chosen = [method_named(name) for name in report.tables["reference"]["chosen"]]
    assert chosen[0] != chosen[1]
    reference = report.section("reference")
    assert "At 10 kPa the results are found to be consistent and not normal" in reference
    assert "At 20 kPa the results are found to be not consistent" in reference
    for method in chosen:
        assert f"leads to {method.phrase}." in reference
        assert f"{method.words[1:]} [" in report.section("method")
        assert method.phrase in report.section("abstract")
    assert "Shapiro" in report.section("references")


def test_repeats_get_their_precision_and_a_straggler_is_named(tmp_path):
    spreads = {"P": 0.1, "Ash": 0.1, "Bay": 0.1, "Cob": 2.0}
    rows = [(lab, cycle, s * cycle, 1) for lab, s in spreads.items() for cycle in (-1, 0, 1)]
    report = printed(tmp_path, pd.DataFrame(rows, columns=["lab", "cycle", "value", "u"]))
    precision = report.section("precision")
    assert "4 3 1.0 0.0 1.0" in precision  # s_r² = (3 · 0.01 + 4)/4, and all means are 0
    assert "compares the laboratories’ scatter. It is beyond its 1 % line for Cob." in precision
    assert "Mandel’s h" not in precision
    assert "ISO 5725-2" in report.section("references")


@pytest.mark.parametrize("prose", ["", "See {table:variants}."])
def test_the_values_of_all_methods_are_printed_if_the_pilot_refers_to_them(tmp_path, prose):
    report = printed(tmp_path, ROWS, {"text/conclusions.after.md": prose}, **LOAD)
    assert ("variants" in report.table_keys) == bool(prose)
    assert "Ash 10 kPa inconclusive supported" in report.section("sensitivity")


@pytest.mark.parametrize(("last", "is_tied"), [(30, True), (60, False)])
def test_the_summaries_say_where_another_subset_would_pass_too(tmp_path, last, is_tied):
    rows = ROWS.assign(value=[0, 0, 0, 0, 0, 0, 30, last], u=1)
    report = printed(tmp_path, rows, reference={"method": "largest-consistent-subset"}, **LOAD)
    for text in summaries(report):
        assert ("Another subset" in text) == is_tied
        assert ("of the same size is consistent too at 20 kPa, and" in text) == is_tied
