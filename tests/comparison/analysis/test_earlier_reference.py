"""The earlier reference value as a source that the link laboratories share."""

import numpy as np
import pytest
from pytest import approx

from keycomp.comparison.explain.budget import budget
from tests.studies import by_lab, evaluate, evaluated, loaded, messages, write_study

METHODS = ["gls", "weighted-mean", "chain"]
TODAY = "lab,value,u\nP,1.0,0.5\nL,1.4,0.8\nA,2.0,0.6\nB,0.1,1.0"
# P was in the earlier weighted mean, and L was not.
EARLIER = "lab,d,u,u_ref,u_lab\nP,0.3,0.4,0.3,0.5\nL,0.9,0.95,0.3,0.9"
ONE = "lab,d,u,u_ref,u_lab\nP,0.3,0.4,0.3,0.5"


def link(**settings):
    return {"to": "K0", "results": "e.csv", "method": "gls"} | settings


def linked(tmp_path, earlier, today=TODAY, **settings):
    return evaluate(tmp_path, today, {"e.csv": earlier}, link=link(**settings))


@pytest.mark.parametrize("method", METHODS)
def test_an_unchanged_link_laboratory_leaves_only_the_earlier_reference_value(tmp_path, method):
    table = linked(tmp_path, ONE, method=method, correlation=1)["equivalence"]
    assert by_lab(table, "U")["A"] == approx(2 * np.hypot(0.6, 0.3))
    assert by_lab(table, "U")["P"] == approx(2 * 0.4)


@pytest.mark.parametrize("method", ["gls", "weighted-mean"])
def test_two_link_laboratories_against_a_covariance_matrix_written_by_hand(tmp_path, method):
    rho, u_now, u_lab, u_e = 0.8, np.array([0.5, 0.8]), np.array([0.5, 0.9]), np.array([0.4, 0.95])
    with_reference = (u_lab**2 + 0.09 - u_e**2) / 2
    then = np.diag(u_lab**2) + 0.09 - with_reference - with_reference[:, None]
    across = (np.eye(2) - with_reference / u_lab**2) * rho * u_lab * u_now
    now = np.diag(u_now**2)

    def weights(covariance):
        return np.linalg.inv(covariance).sum(axis=0) / np.linalg.inv(covariance).sum()

    v, w = weights(then), weights(now)
    if method == "gls":
        v = w = weights(then + now - across - across.T)
    table = linked(tmp_path, EARLIER, method=method, correlation=rho)["equivalence"]
    assert by_lab(table, "d")["A"] == approx(2.0 + v @ [0.3, 0.9] - w @ [1.0, 1.4])
    variance = 0.36 + v @ then @ v + w @ now @ w - 2 * v @ across @ w
    assert by_lab(table, "u")["A"] ** 2 == approx(variance)


@pytest.mark.parametrize("earlier", [EARLIER, "lab,d,u\nP,0.3,0.4\nL,0.9,0.95"])
def test_the_scale_acts_on_every_earlier_uncertainty(tmp_path, earlier):
    header, *rows = (line.split(",") for line in earlier.splitlines())
    shrunk = [header, *([lab, f"-{d}e-1", *(f"{u}e-1" for u in us)] for lab, d, *us in rows)]
    plain = linked(tmp_path / "a", earlier, correlation=0.8)["equivalence"]
    text = "\n".join(map(",".join, shrunk))
    scaled = linked(tmp_path / "b", text, correlation=0.8, scale=-10)["equivalence"]
    assert scaled[["d", "U"]].to_numpy() == approx(plain[["d", "U"]].to_numpy())


def test_without_u_lab_the_laboratory_is_assumed_to_have_been_in_the_mean(tmp_path):
    tables = linked(tmp_path, "lab,d,u,u_ref\nP,0.3,0.4,0.3", correlation=1)
    assert tables["link_labs"][["u_lab", "reference_weight"]].values[0] == approx([0.5, 0.36])
    assert by_lab(tables["equivalence"], "U")["A"] == approx(2 * np.hypot(0.6, 0.3))
    assert tables["reference_notes"]["note"].str.contains("assumed .* weighted mean").any()


@pytest.mark.parametrize(
    ("earlier", "correlation", "warns"),
    [("lab,d,u\nP,0,1", 0.5, True), ("lab,d,u\nP,0,1", {"A": 0.5}, False), (ONE, 0.5, False)],
)
def test_a_correlation_without_u_ref_is_warned_of(tmp_path, earlier, correlation, warns):
    said = messages(tmp_path, TODAY, {"e.csv": earlier}, link=link(correlation=correlation))
    assert ("U may be too small. Add a column u_ref" in said) == warns


def test_uncertainties_that_contradict_each_other_are_refused_unless_rounding_explains_it(tmp_path):
    def said(figures):
        earlier = f"lab,d,u,u_lab,u_ref\nP,0,{figures}"
        return messages(tmp_path, TODAY, {"e.csv": earlier}, link=link())

    assert "error: e.csv, C2, D2, E2: These uncertainties contradict" in said("0.10,0.50,0.30")
    assert "error" not in said("0.1,0.5,0.340")
    assert "error" not in said("0.160,0.500,0.3")
    two = "lab,d,u,u_ref\nP,0,1.0,0.30\nL,0,1.0,0.60"
    assert "D2, D3: These cells give different" in messages(
        tmp_path, TODAY, {"e.csv": two}, link=link()
    )


def test_offsets_that_differ_though_they_cannot_are_a_disagreement(tmp_path):
    earlier = "lab,d,u,u_ref,u_lab\nP,0.3,0.4,0.3,0.5\nL,{},0.4,0.3,0.5"
    today = TODAY.replace("0.8", "0.5")
    for d, agree in ((0.7, True), (0.9, False)):
        tables = linked(tmp_path, earlier.format(d), today, correlation=1)
        assert tables["link"]["consistent"].item() == agree


def test_the_budget_names_the_earlier_reference_value(tmp_path):
    study = write_study(tmp_path, TODAY, {"e.csv": ONE}, link=link(correlation=1))
    shares = budget(loaded(study)[0], evaluated(study), "A", 1)
    of_pilot = 0.36**2 * 0.25
    assert shares == approx(
        {
            "A: systematic": 0.36,
            "earlier reference value": 0.09 - of_pilot,
            "P: systematic": of_pilot,
        }
    )


def test_the_smallest_claim_allows_for_the_earlier_reference_value(tmp_path):
    table = linked(tmp_path, ONE, TODAY.replace("2.0", "4.7"), correlation=1)["equivalence"]
    assert by_lab(table, "u_min")["A"] == approx(np.sqrt(2.0**2 - 0.09))


def test_the_pilot_may_choose_the_link_laboratories(tmp_path):
    table = linked(tmp_path, EARLIER, labs=["l"])["equivalence"]
    assert by_lab(table, "d")["A"] == approx(2.0 - 1.4 + 0.9)
    said = messages(tmp_path, TODAY, {"e.csv": EARLIER}, link=link(labs=["A", "L"]))
    assert "A is named in link.labs, but has no result here" in said
