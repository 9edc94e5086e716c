"""Each explanation that the data may leave open, on a study that it decides."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import keycomp
from tests.comparison.analysis.test_findings import LINK, findings, results
from tests.comparison.report.printed import printed
from tests.studies import by_lab, evaluate, messages, visits

DISPUTED = "inconclusive reference-disputed"


def explanations(tables):
    return {lab: name for lab, name in by_lab(tables["equivalence"], "explanation").items() if name}


def anomalous(tables):
    return tables["summary"].query("anomalous")["lab"].tolist()


def test_a_slipped_decimal_point_is_put_down_to_its_laboratory_alone(tmp_path):
    rows = results([1.0, 1.1, 0.9, 1.0, 10], 0.3)
    tables = evaluate(tmp_path, rows)
    assert findings(tables) == dict.fromkeys("PABC", DISPUTED) | {"D": "not-supported"}
    assert anomalous(tables) == tables["equivalence"].query("pulls")["lab"].tolist() == ["D"]
    said = messages(tmp_path, rows)
    assert "D pulled the reference value away from the other laboratories, so 4 other" in said
    assert "reference.exclude" in said


def test_an_outlier_that_widens_the_reference_value_is_named_too(tmp_path):
    rows, reference = results([1.0, 1.1, 0.9, 10], 0.3), {"method": "dersimonian-laird"}
    tables = evaluate(tmp_path, rows, reference=reference)
    assert findings(tables)["A"] == "inconclusive reference"
    assert tables["equivalence"].query("pulls")["lab"].tolist() == ["C"]


def test_a_bias_that_an_outlier_pulled_the_mean_onto_is_not_supported(tmp_path):
    assert findings(evaluate(tmp_path, results([0, 0, 0, 0, 4, 20], 1)))["D"] == DISPUTED


def test_the_middle_one_of_three_results_that_all_disagree_is_not_supported(tmp_path):
    assert findings(evaluate(tmp_path, results([0, 10, 20], 1)))["A"] == DISPUTED


def test_of_two_equal_camps_neither_is_supported(tmp_path):
    reference = {"method": "largest-consistent-subset"}
    tables = evaluate(tmp_path, results([0, 0.1, 10, 10.2], 1), reference=reference)
    assert set(findings(tables).values()) == {DISPUTED}
    assert not tables["equivalence"]["pulls"].any()


@pytest.mark.parametrize("method", ["weighted-mean", "mean", "median-made", "mandel-paule"])
def test_the_api_gives_the_findings_of_a_study(tmp_path, method):
    random = np.random.default_rng(4)
    x, u = random.normal(0, 2, (12, 5)), random.uniform(0.3, 2, (12, 5))
    rows = pd.concat(results(x[n], u[n], load=n) for n in range(12))
    study = evaluate(tmp_path, rows, points={"load": "kPa"}, reference={"method": method})
    table = study["equivalence"].sort_values(["point_no", "lab"])
    single = keycomp.evaluate(x, u, labs=list("PABCD"), method=method).equivalence
    single = single.sort_values(["point", "lab"])
    assert "reference-disputed" in set(table["because"])
    for column in ("finding", "because"):
        assert table[column].tolist() == single[column].tolist()


def test_a_pass_that_needs_tau_is_inconclusive(tmp_path):
    x, reference = [0, 5, -5, 0.3, 2, -2], {"method": "dersimonian-laird", "with_tau": True}
    found = findings(evaluate(tmp_path, results(x, 1), reference=reference))
    assert found["A"] == "inconclusive dark-uncertainty"
    assert keycomp.evaluate(x, 1, **reference).equivalence["because"][1] == "dark-uncertainty"


def test_a_wrong_link_laboratory_blames_no_other(tmp_path):
    rows, files = results([0, 8, 0.1, 30], 0.3), {"e.csv": "lab,d,u\nP,0,0.3\nA,0,0.3"}
    tables = evaluate(tmp_path, rows, files, link=LINK)
    assert by_lab(tables["equivalence"], "verdict")["B"] == "fail"
    expected = dict.fromkeys("PAB", "inconclusive link-disagrees") | {"C": "not-supported"}
    assert findings(tables) == expected
    assert anomalous(tables) == ["A", "C"]


@pytest.mark.parametrize("reference", [{}, {"method": "assigned", "lab": "A"}])
def test_a_wrong_tie_blames_neither_loop(tmp_path, reference):
    rows = visits(G1="P=0 A=0 L=0 E=0 P=0", G2="P=0 B=0 L=24 C=0 P=0")
    tables = evaluate(tmp_path, rows, format=2, reference=reference)
    assert {findings(tables)[lab].split()[0] for lab in "PBC"} == {"inconclusive"}
    assert explanations(tables)["P"] == "tie"
    assert findings(tables)["L"] != "supported"


def test_a_step_on_the_way_out_does_not_condemn_the_pilot(tmp_path):
    route = " ".join(f"L{n}=20" for n in range(12))
    tables = evaluate(tmp_path, visits(G=f"P=0 {route} P=20"), format=2)
    assert by_lab(tables["equivalence"], "verdict")["P"] == "fail"
    assert explanations(tables)["P"] == "step"


@pytest.mark.parametrize(("size", "is_excused"), [(1, True), (2, False)])
def test_a_scatter_of_the_standard_excuses_only_up_to_three_times_u(tmp_path, size, is_excused):
    a, b, c, d, e = size * np.array([5, 2.5, -2.5, 2.5, -2.5])
    rows = visits(G=f"P=0 A={a} B={b} C={c} D={d} E={e} P=0.01")
    tables = evaluate(tmp_path, rows, format=2, reference={"method": "assigned", "lab": "P"})
    assert (explanations(tables).get("A") == "scatter") == is_excused
    if is_excused:
        # The others have χ² = 25 on four degrees of freedom, so τ² = 21/4, for A and for P.
        en = by_lab(tables["unilateral"], "En_least")["A"]
        assert en == approx(5 / (2 * np.sqrt(2 + 2 * 21 / 4)), rel=0.002)


def test_many_trips_that_show_a_stable_standard_excuse_no_scatter(tmp_path):
    rows = visits(G="P=0 A=5 P=0 B=2.5 P=0 C=-2.5 P=0 D=2.5 E=-2.5 P=0.01")
    tables = evaluate(tmp_path, rows, format=2, reference={"method": "assigned", "lab": "P"})
    assert findings(tables)["A"] == "not-supported"


@pytest.mark.parametrize(
    ("trip", "blamed"),
    [
        ("C=0 D=20", ""),
        ("C=20 D=20", ""),
        ("C=20 D=20 E=20 F=20 G=20", ""),
        ("C=20 D=0", "C"),
        ("C=0 D=20 P=0", "D"),
    ],
)
def test_an_open_trip_excuses_unless_a_later_visitor_passes(tmp_path, trip, blamed):
    tables = evaluate(tmp_path, visits(G=f"P=0 A=0 B=0 P=0 {trip}"), format=2)
    found = tables["equivalence"].query("finding in ['doubtful', 'not-supported']")
    assert "".join(found["lab"]) == blamed
    assert not (tables["equivalence"].query("d > 10")["finding"] == "supported").any()


def test_a_link_that_rests_on_an_open_trip_blames_nobody_before_the_damage(tmp_path):
    rows, files = visits(G="P=0 A=0 P=0 B=0 C=20 D=20"), {"e.csv": "lab,d,u\nC,0,1"}
    found = findings(evaluate(tmp_path, rows, files, link=LINK, format=2))
    assert {found[lab] for lab in "PAB"} == {"inconclusive open-trip"}


def test_runs_that_disagree_are_not_supported_by_their_mean(tmp_path):
    rows = visits(G="P=0 A=8 B=0 P=0 A=-8 C=0 P=0").assign(run=range(7))
    assert findings(evaluate(tmp_path, rows, format=2))["A"] == "inconclusive own-results"
    assert "A: The laboratory's runs or artefacts disagree" in messages(tmp_path, rows, format=2)


def test_a_pass_that_only_students_factor_allows_is_too_coarse(tmp_path):
    rows, reference = results([0, 12], [1.9, 1], dof=[1, None]), {"method": "assigned", "lab": "P"}
    tables = evaluate(tmp_path, rows, format=2, reference=reference)
    assert findings(tables)["A"] == "inconclusive reference"


def test_a_shared_source_that_has_cancelled_is_not_subtracted_again(tmp_path):
    settings = {
        "reference": {"method": "assigned", "lab": "P"},
        "uncertainty": {"shared": {"s": {"labs": ["P", "A"], "u": 0.9}}},
        "standard": {"effects": {"time": {"u": 2.1}}},
    }
    tables = evaluate(tmp_path, results([0, 1], 1), **settings)
    assert by_lab(tables["equivalence"], "u_rest")["A"] == approx(np.sqrt(0.19 + 4.41))
    assert findings(tables)["A"] == "inconclusive standard"


def test_a_shared_source_that_has_not_cancelled_is_part_of_the_claim(tmp_path):
    shared = {"shared": {"s": {"labs": ["A", "B"], "u": 0.9}}}
    reference = {"method": "assigned", "lab": "P"}
    tables = evaluate(tmp_path, results([0, 1, 1], 1), reference=reference, uncertainty=shared)
    assert by_lab(tables["equivalence"], "u_rest")["A"] == approx(1)


def test_en_of_a_ratio_has_one_size_in_either_order(tmp_path):
    measurand = {"name": "activity", "unit": "Bq", "compare": "ratio"}
    tables = evaluate(tmp_path, results([100, 131], [10, 13.1]), measurand=measurand)
    for name in ("equivalence", "pairwise"):
        assert tables[name]["En"].abs().tolist() == approx([np.log(1.31) / (0.2 * np.sqrt(2))] * 2)


@pytest.mark.parametrize(
    ("traceability", "settings", "is_warned"),
    [
        ("through PTB (piston gauge)", {}, True),
        ("Physikalisch-Technische Bundesanstalt", {}, True),
        ("a primary standard", {}, False),
        ("PTB", {"uncertainty": {"shared": {"s": {"labs": ["PTB", "B"], "u": 0.5}}}}, False),
        ("PTB", {"reference": {"exclude": [{"lab": "B", "reason": "It is dependent."}]}}, False),
    ],
)
def test_dependent_laboratories_are_warned_of(tmp_path, traceability, settings, is_warned):
    rows = results([0, 0.1, 0.2, 0], 1).replace({"C": "PTB"})
    participants = {"P": {}, "A": {}, "B": {"traceability": traceability}}
    participants["PTB"] = {"name": "Physikalisch-Technische Bundesanstalt", "traceability": "PTB"}
    said = messages(tmp_path, rows, participants=participants, **settings)
    assert ("traceable to" in said) == ("B is traceable to PTB" in said) == is_warned


@pytest.mark.parametrize(("links", "asked"), [("C", []), ("PAC", ["C"])])
def test_a_slipped_decimal_point_in_a_link_asks_no_sound_laboratory_to_check(
    tmp_path, links, asked
):
    rows = results([1.0, 1.1, 0.9, 10, 1.0], 0.3)
    earlier = {"e.csv": "lab,d,u\n" + "".join(f"{lab},0,0.3\n" for lab in links)}
    link = {"to": "K0", "results": "e.csv"}
    tables = evaluate(tmp_path, rows, earlier, link=link)
    assert anomalous(tables) == asked
    assert {findings(tables)[lab].split()[0] for lab in "PABD"} == {"inconclusive"}
    assert tables["equivalence"].query("pulls")["lab"].tolist() == ["C"]
    assert "The link rests on C, whose results" in messages(tmp_path, rows, earlier, link=link)


def test_damage_before_most_visitors_asks_none_of_the_earlier_ones_to_check(tmp_path):
    rows = visits(T="P=0 A=0.3 P=0.1 B=20 C=20.5 D=20.3")
    tables = evaluate(tmp_path, rows, reference={"method": "median"})
    assert not {"P", "A"} & set(anomalous(tables))


@pytest.mark.parametrize("home", ["P", "A"])
def test_a_loop_is_not_blamed_for_the_one_laboratory_that_ties_it(tmp_path, home):
    route = f"{home}=12 D=0.4 E=-0.5 F=0 G=-20 {home}=12"
    tables = evaluate(tmp_path, visits(X="P=0 A=0.2 B=0.5 C=-0.3 P=0", Y=route), format=2)
    assert {findings(tables)[lab] for lab in "DEF"} == {"inconclusive tie"}
    assert findings(tables)["G"] == "not-supported"
    assert anomalous(tables) == tables["equivalence"].query("pulls")["lab"].tolist() == ["G"]


def test_a_disputed_tie_asks_only_the_laboratory_that_disputes_it_to_check(tmp_path):
    rows = visits(X="P=0 Q=0.2 R=0 A=0.5 B=-0.3 P=0", Y="P=0 Q=12 R=0.2 C=0.4 D=-0.5 P=0")
    rows["u"] = rows["lab"].map({"P": 0.5, "Q": 0.7, "R": 0.6}).fillna(1.0)
    assert anomalous(evaluate(tmp_path, rows, format=2)) == ["Q"]


def test_two_outliers_of_one_loop_do_not_excuse_each_other(tmp_path):
    rows = visits(X="P=0 A=20 C=0 B=20.4 P=0", Y="C=0 D=0.4 E=-0.5 F=0 C=0")
    found = findings(evaluate(tmp_path, rows, format=2))
    assert {lab for lab in found if found[lab] == "not-supported"} == {"A", "B"}


def test_a_single_inconclusive_capability_is_not_said_to_be_unsupported(tmp_path):
    rows, claims = results([1.0, 1.1, 0.9, 10], 0.3), {"c.csv": "lab,U\nA,0.7"}
    text = printed(tmp_path, rows, claims, cmc="c.csv").section("abstract")
    assert "neither supports nor refutes the one claimed capability" in text
