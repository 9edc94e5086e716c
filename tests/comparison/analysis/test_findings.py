import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

from keycomp.stats.methods import METHODS, method_named
from tests.studies import by_lab, evaluate, messages, visits

LINK = {"to": "K0", "results": "e.csv", "method": "gls"}
STUDENT = {"coverage": "student"}


def results(values, u, **columns):
    labs = list("PABCDEFGHI")[: len(values)]
    return pd.DataFrame({"lab": labs, "value": values, "u": u, **columns})


def findings(tables):
    table = tables["equivalence"]
    return by_lab(
        table.assign(both=(table["finding"] + " " + table["because"]).str.strip()), "both"
    )


@pytest.mark.parametrize("method", ["mean", "dersimonian-laird", "reml", "power-moderated-mean"])
def test_two_results_far_apart_pass_but_support_nothing(tmp_path, method):
    tables = evaluate(tmp_path, results([0, 12], 1), reference={"method": method})
    assert set(tables["equivalence"]["verdict"]) == {"pass"}
    assert set(findings(tables).values()) == {"inconclusive own-weight"}


@pytest.mark.parametrize("method", METHODS)
def test_a_gross_bias_is_never_supported_and_agreement_is(tmp_path, method):
    values, reference = [0.5, -0.6, 0.1, -0.2, 0.3], {"method": method}
    if method_named(method).compared_up_to < np.inf:
        values = values[:4]
    agreeing = evaluate(tmp_path, results(values, 1), reference=reference)
    assert set(findings(agreeing).values()) == {"supported"}
    biased = evaluate(tmp_path, results([20, *values[1:]], 1), reference=reference)
    assert findings(biased)["P"] in ("not-supported", "doubtful", "inconclusive own-weight")


@pytest.mark.parametrize(
    ("u", "finding"), [(0.251, "supported"), (0.249, "inconclusive reference")]
)
def test_a_claim_far_below_that_of_the_others_together_is_not_tested(tmp_path, u, finding):
    tables = evaluate(tmp_path, results([0, 0.1, -0.1, 0.2, 0], [u, 1, 1, 1, 1]))
    assert by_lab(tables["equivalence"], "u_rest")["P"] == approx(0.5)
    assert findings(tables) == {"P": finding} | dict.fromkeys("ABCD", "supported")


def test_the_standard_is_named_where_it_is_the_largest_part(tmp_path):
    rows, standard = results([0, 1, -1], [1, 1, 3]), {"effects": {"time": {"u": 3}}}
    tables = evaluate(tmp_path, rows, standard=standard)
    coarse = "inconclusive standard"
    assert findings(tables) == {"P": coarse, "A": coarse, "B": "supported"}
    assert by_lab(tables["equivalence"], "u_rest")["A"] ** 2 == approx(9 + 1 / (1 + 1 / 18))
    relaxed = evaluate(tmp_path, rows, standard=standard, verdicts={"conclusive_ratio": 4})
    assert set(findings(relaxed).values()) == {"supported"}


def test_repeats_do_not_hide_a_coarse_standard(tmp_path):
    rows = pd.concat(results([0, 0], [0.01, 1], cycle=n, u_repeat=[0, 1]) for n in range(25))
    tables = evaluate(tmp_path, rows, standard={"effects": {"time": {"u": 2.1}}})
    assert findings(tables)["A"] == "inconclusive standard"


def test_a_wider_limit_holds_for_the_difference_from_the_others_too(tmp_path):
    verdicts = {"pass_limit": 1.5, "warning_limit": 1.5}
    tables = evaluate(tmp_path, results([0, 4], 1), verdicts=verdicts)
    assert set(findings(tables).values()) == {"supported"}


def test_the_only_included_result_is_untested_and_tests_the_others(tmp_path):
    rows = results([0, 1, 3.1, 9], 1, included=["yes", "no", "no", "no"])
    tables = evaluate(tmp_path, rows)
    expected = {"P": "untested", "A": "supported", "B": "doubtful", "C": "not-supported"}
    assert findings(tables) == by_lab(tables["summary"], "finding") == expected


def test_the_summary_counts_findings_and_gives_the_worst(tmp_path):
    rows = pd.concat([results([0, 1], 1, load=1), results([0, 1], [3, 1], load=2)])
    summary = evaluate(tmp_path, rows, points={"load": "kPa"})["summary"].set_index("lab")
    assert summary[["supported", "inconclusive", "finding"]].to_dict("split")["data"] == [
        [2, 0, "supported"],
        [1, 1, "inconclusive"],
    ]


def test_a_coarse_link_supports_only_coarse_claims(tmp_path):
    rows, files = results([0, 6, 1], [0.2, 0.2, 4]), {"e.csv": "lab,d,u\nP,0.5,5"}
    tables = evaluate(tmp_path, rows, files, link=LINK)
    assert findings(tables) == {"P": "untested", "A": "inconclusive link", "B": "supported"}


def test_link_laboratories_that_disagree_support_nobody(tmp_path):
    rows, files = results([0, 0, 0.1, 5], 0.3), {"e.csv": "lab,d,u\nP,1,0.3\nA,-1,0.3"}
    tables = evaluate(tmp_path, rows, files, link=LINK)
    disagrees = dict.fromkeys("PAB", "inconclusive link-disagrees")
    assert findings(tables) == disagrees | {"C": "not-supported"}
    without = tables["unilateral"].set_index("lab").loc["P", ["d_without", "U_without"]]
    assert list(without) == approx([-1, 2 * np.sqrt(3 * 0.09)])
    assert "disagree on the offset" in messages(tmp_path, rows, files, link=LINK)


def test_an_offset_that_no_link_laboratory_gives_is_named(tmp_path):
    rows, files = results([0, -0.9], [0.1, 0.5]), {"e.csv": "lab,d,u\nP,0.9,0.5\nA,0,0.1"}
    link = LINK | {"method": "weighted-mean"}
    assert evaluate(tmp_path, rows, files, link=link)["link"]["outside"].item()
    assert "Set it to gls" in messages(tmp_path, rows, files, link=link)
    mended = evaluate(tmp_path, rows, files, link=LINK)["link"]
    assert (mended["offset"].item(), mended["outside"].item()) == (approx(0.9), False)


def test_students_k_by_welch_and_satterthwaite(tmp_path):
    rows = results([0, 1, 3], [1, 2, 1], dof=[np.nan, 10, 3])
    tables = evaluate(tmp_path, rows, uncertainty=STUDENT)

    def k(shares):
        dof = sum(shares) ** 2 / (shares[1] ** 2 / 10 + shares[2] ** 2 / 3)
        return stats.t.ppf(stats.norm.cdf(2), dof)

    expected = k([(4 / 9) ** 2, (2 / 9) ** 2, (5 / 9) ** 2])
    row = tables["equivalence"].set_index("lab").loc["B"]
    assert [row["k"], row["U"]] == approx([expected, expected * np.sqrt(5 / 9)])
    assert row["d_loo"] / row["U_loo"] == approx(row["En"])
    pair = tables["pairwise"].set_index(["lab", "other"]).loc["A", "B"]
    assert pair["U"] == approx(k([0, 4, 1]) * np.sqrt(5))
    assert set(evaluate(tmp_path, rows)["equivalence"]["k"]) == {2}


def test_students_k_reaches_a_link_and_a_median(tmp_path):
    rows = results([0, 0.01, -0.01, 3], [0.01, 0.01, 0.01, 1], dof=[np.nan] * 3 + [2])
    for settings in ({"link": LINK}, {"reference": {"method": "median"}}):
        files = {"e.csv": "lab,d,u\nP,0,0.01"}
        table = evaluate(tmp_path, rows, files, uncertainty=STUDENT, **settings)["equivalence"]
        assert by_lab(table, "U")["C"] == approx(4.53, rel=0.03)  # JCGM 100:2008, table G.2
        assert by_lab(table, "verdict")["C"] == "pass"


@pytest.mark.parametrize(
    "settings", [{}, {"reference": {"method": "assigned", "lab": "P"}}, {"link": LINK}]
)
def test_the_smallest_claim_just_passes_as_a_ratio_with_students_k(tmp_path, settings):
    settings = settings | {"format": 2, "measurand": {"name": "x", "unit": "g", "compare": "ratio"}}

    def last(u):
        rows = results([100, 101, 99, 130], [1, 1, 1, u], dof=[9, 9, 9, 3])
        files = {"e.csv": "lab,d (%),u (%)\nP,0,1"}
        return (
            evaluate(tmp_path, rows, files, **settings)["equivalence"].query("lab == 'C'").iloc[0]
        )

    assert last(130 * last(1)["u_min"])["En"] == approx(1)


@pytest.mark.parametrize("method", ["median-made", "algorithm-a", "median", "mean"])
def test_a_vague_result_lends_its_degrees_of_freedom_to_no_other(tmp_path, method):
    def k(dof):
        rows = results([0, 0.2, -0.2, 0.1, 3.2, -0.1], [1, 1, 1, 1, 1, 30], dof=[None] * 4 + dof)
        tables = evaluate(tmp_path, rows, uncertainty=STUDENT, reference={"method": method})
        return by_lab(tables["equivalence"], "k")["D"]

    plain = k([None, None])
    assert k([None, 2]) == approx(plain, rel=0.1 if method == "median" else 1e-9)
    assert k([2, None]) > 1.4 * plain


def test_student_factor_under_the_median_with_made_by_hand(tmp_path):
    rows = results([0, 0.2, -0.2, 0.1, 3.2, -0.1], [1, 1, 1, 1, 1, 30], dof=[None] * 4 + [2, None])
    tables = evaluate(tmp_path, rows, uncertainty=STUDENT, reference={"method": "median-made"})
    variance = 1 + (1.25 * 1.483 * 0.15) ** 2 / 6
    wanted = stats.t.ppf(stats.norm.cdf(2), 2 * variance**2)
    assert by_lab(tables["equivalence"], "k")["D"] == approx(wanted)


@pytest.mark.parametrize(
    "reference",
    [{"method": "dersimonian-laird", "bootstrap": True}, {"method": "hierarchical-gauss"}],
)
def test_few_degrees_of_freedom_count_under_sampling_and_when_left_out(tmp_path, reference):
    rows = results([0, 0.2, -0.2, 0.1, -0.1, 3], [0.5] * 5 + [1], dof=[None] * 5 + [2])
    tables = evaluate(tmp_path, rows, uncertainty=STUDENT, reference=reference)
    assert findings(tables)["E"] == "supported"


def test_a_scatter_is_not_put_down_to_the_standard_of_another_loop(tmp_path):
    rows = visits(X="P=0 A=0 B=3 C=-3 D=1.5 P=0", Y="P=0 E=-1.5 P=40")
    found = findings(evaluate(tmp_path, rows, format=2, reference={"method": "median-made"}))
    assert (found["A"], found["E"]) == ("inconclusive reference", "inconclusive standard")
