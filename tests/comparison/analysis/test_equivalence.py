import math

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from keycomp.comparison.analysis.sensitivity import compare_methods
from keycomp.stats.methods import METHODS
from tests.studies import by_lab, evaluate, evaluated, loaded, messages, write_study

ROWS = pd.DataFrame({"lab": list("PABC"), "value": [10, 11, 9.3, 17], "u": [1, 2, 1, 1.5]})


def test_the_smallest_study_gives_the_textbook_weighted_mean(tmp_path):
    tables = evaluate(tmp_path, ROWS)
    weights = ROWS["u"] ** -2
    mean = np.average(ROWS["value"], weights=weights)
    assert tables["reference"][["value", "u"]].values.tolist() == [
        approx([mean, weights.sum() ** -0.5])
    ]
    table = tables["equivalence"].set_index("lab").loc[ROWS["lab"]]
    assert list(table["d"]) == approx(list(ROWS["value"] - mean))
    assert list(table["U"]) == approx(list(2 * np.sqrt(ROWS["u"] ** 2 - 1 / weights.sum())))
    assert list(table["verdict"]) == ["pass", "pass", "warning", "fail"]


def test_a_result_left_out_is_independent_of_the_reference(tmp_path):
    reference = {"exclude": [{"lab": "C", "reason": "A leak."}]}
    table = evaluate(tmp_path, ROWS, reference=reference)["equivalence"]
    assert by_lab(table, "u")["C"] ** 2 == approx(2.25 + 1 / 2.25)
    assert by_lab(table, "weight")["C"] == 0


def test_leaving_everything_out_is_refused(tmp_path):
    reference = {"exclude": [{"lab": lab, "reason": "No."} for lab in "PABC"]}
    assert "error: comparison.yaml, reference" in messages(tmp_path, ROWS, reference=reference)


@pytest.mark.parametrize("method", ["weighted-mean", "mean", "dersimonian-laird"])
def test_the_smallest_uncertainty_passes_and_a_smaller_one_does_not(tmp_path, method):
    settings = {"reference": {"method": method}, "standard": {"effects": {"time": {"u": 0.3}}}}
    rows = ROWS.assign(value=[10, 11, 9.5, 17], u=[1, 2, 1, 0.5])
    u_min = by_lab(evaluate(tmp_path, rows, **settings)["equivalence"], "u_min")["C"]
    for u, passes in ((u_min, True), (0.999 * u_min, False)):
        table = evaluate(tmp_path, rows.assign(u=[1, 2, 1, u]), **settings)["equivalence"]
        assert (by_lab(table, "verdict")["C"] == "pass") == passes


def test_a_pass_is_inconclusive_beside_a_much_worse_standard(tmp_path):
    table = evaluate(tmp_path, ROWS, standard={"effects": {"time": {"u": 3.5}}})["equivalence"]
    assert by_lab(table, "conclusive") == {"P": False, "A": True, "B": False, "C": False}


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("link", [None, "weighted-mean", "gls"])
def test_no_result_depends_on_unit_origin_or_order(tmp_path, seed, link):
    random = np.random.default_rng(seed)
    visits = zip("PABPCP", np.datetime64("2020-01-01") + 40 * np.arange(6), strict=True)
    rows = pd.DataFrame([(*v, s) for v in visits for s in "HL"], columns=["lab", "date", "sensor"])
    rows = rows.assign(value=random.normal(size=12), u=random.uniform(0.5, 2, 12))

    def degrees(scale, origin, order):
        earlier = pd.DataFrame({"lab": ["A", "B"], "d": [scale, -scale], "u": scale})
        settings = {"link": {"to": "K0", "method": link, "results": "e.csv"}} if link else {}
        moved = rows.assign(value=scale * (rows["value"] + origin), u=scale * rows["u"]).iloc[order]
        tables = evaluate(tmp_path, moved, {"e.csv": earlier}, **settings)
        pairs = tables["pairwise"].pivot(index="lab", columns="other", values="d").fillna(0)
        assert pairs.to_numpy() == approx(-pairs.to_numpy().T)
        return tables["equivalence"][["d", "U"]].to_numpy() / scale

    plain = degrees(1, 0, np.arange(12))
    assert degrees(1e-9, 0, random.permutation(12)) == approx(plain)
    assert degrees(1e9, 1e9, np.arange(12)) == approx(plain, abs=1e-5)


def test_pairwise_results_ignore_the_pilot(tmp_path):
    pair = evaluate(tmp_path, ROWS)["pairwise"].query("lab == 'A' and other == 'B'")
    assert pair[["d", "U"]].values.tolist() == [approx([1.7, 2 * math.sqrt(5)])]


def test_each_variant_is_what_choosing_it_would_give(tmp_path):
    study = write_study(tmp_path, ROWS)
    config, _ = loaded(study)
    variants = compare_methods(config, evaluated(study))["sensitivity_labs"]
    assert list(variants["variant"].unique()) == [m for m in METHODS if m != "decision-tree"]
    chosen = evaluate(tmp_path, ROWS, reference={"method": "mandel-paule"})["equivalence"]
    variant = variants.query("variant == 'mandel-paule'")
    assert by_lab(variant, "U") == approx(by_lab(chosen, "U"))
    assert list(variant.query("changed")["lab"]) == ["B"]
