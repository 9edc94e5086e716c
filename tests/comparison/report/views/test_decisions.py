"""The views' own decisions, without a page."""

import pandas as pd
import pytest

from keycomp.comparison.report.views.base import View
from keycomp.comparison.report.views.capabilities import Capabilities, _least
from keycomp.comparison.report.views.caveats import Caveats, ConsistencyCaveat, Extent
from keycomp.comparison.report.views.claims import ClaimsView
from keycomp.comparison.report.views.design import Design
from keycomp.comparison.report.views.method import Method
from keycomp.comparison.report.views.overview import Overview
from keycomp.comparison.report.views.standard import StandardView
from keycomp.comparison.report.views.table import Table, titled
from keycomp.comparison.report.vocabulary import coverage, named
from keycomp.report.notation import plain
from tests.comparison.report.printed import printed
from tests.studies import visits


def spaced(text):
    return plain(text).replace("\N{NO-BREAK SPACE}", " ")


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """Two loops at six loads. B is far off at 1 kPa, and G2 changes by 9 Pa at 6 kPa."""
    rows = visits(G1="P=0 A=0 B=0 P=0", G2="P=0 C=0 D=0 P=0.3")
    rows = pd.concat([rows.assign(load=load) for load in range(1, 7)], ignore_index=True)
    rows.loc[(rows["lab"] == "B") & (rows["load"] == 1), "value"] = 20
    rows.loc[rows.index[-1], "value"] = 9
    files = {"cmc.csv": "lab,load,U\nA,2,2.004\nB,1,3"}
    project = tmp_path_factory.mktemp("study")
    reference = {"exclude": [{"lab": "B", "reason": "It leaked.", "at": {"load": 1}}]}
    settings = {"points": {"load": "kPa"}, "cmc": "cmc.csv", "reference": reference}
    return printed(project, rows, files, **settings).source


@pytest.mark.parametrize(
    ("points", "words"),
    [
        ([], ""),
        ([3, 1, 3], " at 1 kPa and 3 kPa"),
        ([1, 2, 3, 4, 5], " in the range 1 kPa to 5 kPa"),
        ([1, 2, 3, 4, 5, 6], " at every point"),
    ],
)
def test_points_are_named_while_they_are_few(source, points, words):
    assert spaced(View(source).where(points)) == words


def test_laboratories_at_the_same_points_are_named_together(source):
    rows = pd.DataFrame({"lab": ["C", "A", "B"], "point_no": [1, 1, 2]})
    assert spaced(View(source).who_and_where(rows)) == "A and C at 1 kPa; B at 2 kPa"


def test_the_overview_gives_the_range_and_what_was_left_out(source):
    overview = Overview(source)
    assert spaced(overview.scope) == "at six points (load 1 kPa to 6 kPa)"
    assert spaced(overview.left_out) == "B at 1 kPa"
    assert spaced(overview.u_standard) == "0 Pa to 5.2 Pa"  # 9/√3


def test_claims_are_grouped_by_finding_and_reason_with_the_gravest_first(source):
    claims = ClaimsView(source)
    assert [(g.finding, g.results, spaced(g.who_and_where)) for g in claims.others] == [
        ("not-supported", 1, "B at 1 kPa"),
        ("inconclusive", 2, "C and D at 6 kPa"),
    ]
    assert (claims.supported, claims.total) == (27, 30)


def test_caveats_name_the_artefact_and_the_points_that_they_concern(source):
    caveats = Caveats(source)
    assert caveats.consistency == ConsistencyCaveat(
        tested=True, failed=False, where=" at every point"
    )
    assert caveats.no_u_standard == Extent("artefact G1", "")
    assert caveats.one_difference == [("travel", Extent("artefact G2", ""))]
    (step,) = caveats.movements
    assert (step.artefacts, spaced(step.where), spaced(step.size)) == (
        "artefact G2",
        " at 6 kPa",
        "9.0 Pa",
    )
    assert not step.abrupt
    assert (caveats.unchecked_link, caveats.untested_line, caveats.unevaluated) == (None, None, "")


def test_the_method_and_the_standard_know_which_rules_were_used(source):
    method, standard = Method(source), StandardView(source)
    assert (method.bracketed, method.one_sided, Design(source).joining) == (True, False, "pilot")
    assert not (method.artefacts_shared or method.student or method.has_tau)
    assert (standard.by_artefact, standard.full_range, standard.rectangular) == (True, True, False)
    assert [effect.differences for effect in standard.effects] == ["one"]


def test_the_smallest_capability_is_rounded_up_and_never_past_one_that_is_enough(source):
    exact = source["cmc"].set_index("lab")["U_supported"]
    shown = Capabilities(source).table.rows.set_index("lab")["U_supported"]
    assert shown["A"] == exact["A"] == 2
    assert 20 < exact["B"] < 20.2 < shown["B"] == 21
    assert _least(20.1, claim=20.5, submitted=2) == 20.1


def test_a_blank_column_is_left_out():
    rows = pd.DataFrame({"a": [1.0, None], "b": [None, None], "c": ["", ""]})
    table = Table("t", rows, [], titled("a", "b", "c"))
    assert [cell.name for cell in table.without_blank_columns().cells] == ["a"]
    assert (table.has_gaps("a"), table.has_gaps("b")) == (True, False)


def test_a_laboratory_that_is_a_number_is_called_one():
    assert named(["PTB", "Lab 3"]) == "PTB and Lab 3"
    assert spaced(named(["1", "07"], start=True)) == "Laboratories 1 and 07"


def test_k_is_said_to_be_2_only_if_it_is():
    assert spaced(coverage(pd.Series([2.0, None]))) == "k = 2"
    assert spaced(coverage(pd.Series([2.0, 2.87]))) == "about 95 % coverage (k = 2.00 to 2.87)"
