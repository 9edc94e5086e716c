import doctest
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal

from keycomp import evaluate
from keycomp.single_table import api
from keycomp.stats.methods import METHODS, method_named

TABLE = pd.DataFrame({"lab": ["A", "B", "C"], "value": [10, 11, 14], "u": [0.3, 0.4, 0.7]})


def test_documented_examples():
    page = Path(__file__).parents[2] / "docs" / "evaluate.md"
    in_page = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    for outcome in (in_page, doctest.testmod(api)):
        assert outcome.attempted
        assert not outcome.failed


def test_imports_are_light():
    script = (
        "import sys, keycomp; assert 'numpy' not in sys.modules;"
        "[keycomp.evaluate([1, 2, 9], 1, method=m, draws=100).equivalence for m in sys.argv[1:]];"
        "assert not {'scipy.stats', 'statsmodels', 'matplotlib'} & set(sys.modules)"
    )
    light = set(METHODS) - {"decision-tree"}  # Its test of normality is in scipy.stats.
    subprocess.run([sys.executable, "-c", script, *light], check=True)


@pytest.mark.parametrize("method", [m for m in METHODS if method_named(m).fewest == 1])
def test_many_points_give_what_each_gives_alone(method):
    generator = np.random.default_rng(1)
    scales = np.array([[1e-9], [1], [1e9], [1], [1]])
    x, u = generator.normal(0, 2, (5, 6)) * scales, generator.uniform(0.7, 2, (5, 6)) * scales
    included = np.ones((5, 6), dtype=bool)
    x[0, 2] = u[0, 2] = x[3, 1:] = np.nan
    included[1, 0] = included[4, 2:] = False
    x[4, 1] = x[4, 0]
    options = {"method": method, "draws": 200}
    together = evaluate(x, u, included=included, **options)
    # A trace of correlation sends a point through the other path, which takes one at a time.
    trace = {(0, 5): 1e-11}
    for point in range(5):
        alone = evaluate(x[point], u[point], included=included[point], correlation=trace, **options)
        for name in ("reference", "equivalence", "leave_one_out"):
            table = getattr(together, name).query("point == @point").reset_index(drop=True)
            expected = getattr(alone, name).assign(point=point)
            assert_frame_equal(table, expected, rtol=1e-6, atol=1e-7 * min(scales[point, 0], 1))


def test_rows_keep_their_order_and_the_three_ways_to_state_u_agree():
    table = pd.DataFrame(
        {
            "point": [2.5, 1, 2.5, 1],
            "lab": ["B", "A", "A", "B"],
            "value": [-11, 10, -10, 11],
            "u": [np.nan, 0.3, np.nan, 0.4],
            "U": [1.2, np.nan, np.nan, np.nan],
            "k": [3, np.nan, np.nan, np.nan],
            "u_rel": [np.nan, np.nan, 0.03, np.nan],
        }
    )
    result = evaluate(table)
    assert_allclose(result.value, [-10.36, 10.36])
    assert_frame_equal(result.equivalence[["point", "lab"]], table[["point", "lab"]])
    assert_allclose(result.equivalence["d"], [-0.64, -0.36, 0.36, 0.64])


def test_pairwise_is_antisymmetric_and_allows_for_correlation():
    pairs = evaluate(TABLE, correlation={("B", "A"): 0.5}).pairwise
    d, U = (pairs.pivot(index="lab", columns="other", values=n).fillna(0) for n in ("d", "U"))
    assert len(pairs) == 6
    assert_allclose(d, -d.T)
    assert_allclose(U, U.T)
    assert d.loc["A", "B"] == -1
    assert U.loc["A", "B"] == pytest.approx(2 * np.sqrt(0.09 + 0.16 - 0.12))
    assert evaluate([1.0], [1.0]).pairwise.empty


def test_correlations_as_mapping_matrix_or_labelled_table():
    matrix = np.array([[1, 0.5, 0], [0.5, 1, 0], [0, 0, 1]])
    labelled = pd.DataFrame(matrix, list("ABC"), list("ABC")).iloc[::-1, [1, 2, 0]]
    for correlation in ({("A", "B"): 0.5}, matrix, labelled):
        result = evaluate(TABLE.assign(included=[1, 1, 0]), correlation=correlation)
        assert result.value == pytest.approx(10 + (0.09 - 0.06) / 0.13)


# The tree could choose anew for a larger claim, while u_min keeps its choice.
@pytest.mark.parametrize("method", [method for method in METHODS if method != "decision-tree"])
def test_the_smallest_passing_uncertainty_just_passes(method):
    x, u = np.array([10.0, 10.1, 9.9, 10.0, 10.2, 12.3, 9.8, 10.05]), np.full(8, 0.2)
    options = {"method": method, "draws": 500}
    u_min = evaluate(x, u, **options).smallest_passing["u_min"]
    assert np.isnan(u_min[1])
    for factor, passes in ((1, True), (0.99, False)):
        u[5] = factor * u_min[5]
        assert (evaluate(x, u, **options).equivalence["verdict"][5] == "pass") == passes


def test_a_table_is_read_like_a_file():
    table = pd.DataFrame(
        {
            "Laboratory": ["A", "B", "C"],
            "value (g)": [10, 11, 14],
            "u (mg)": [300, 400, 700],
            "include": [True, True, False],
            "weight": [1, 2, 3],
        }
    )
    with pytest.warns(UserWarning, match="The column 'weight' was not read"):
        result = evaluate(table)
    assert [result.value, result.u] == pytest.approx([10.36, 0.24])


def test_a_named_index_is_read_like_a_column():
    table = TABLE.assign(analyte=["Pb", "Pb", "Cd"]).set_index(["analyte", "lab"])
    assert_allclose(evaluate(table).value, [10.36, 14])


@pytest.mark.filterwarnings("error")
def test_a_table_keeps_its_names_its_digits_and_the_places_of_missing_values():
    table = pd.DataFrame({"lab": [7, 3, 5], "value": [np.nan, 0.1 + 0.2, 1 / 3], "u": 1e-9})
    result = evaluate(table.assign(dof=np.inf, included=[True, True, False]))
    assert result.value == 0.1 + 0.2
    assert_allclose(result.d, [np.nan, 0, 1 / 3 - 0.3])
    assert result.equivalence["lab"].tolist() == [3, 5]


@pytest.mark.parametrize("method", ["mean", "reml", "power-moderated-mean"])
def test_findings_at_many_points(method):
    values = [[0, 12, np.nan], [0, 0.5, -0.5], [1, np.nan, np.nan]]
    table = evaluate(values, 1, method=method).equivalence
    assert set(table["verdict"]) == {"pass"}
    assert table["finding"].tolist() == [*["inconclusive"] * 2, *["supported"] * 3, "untested"]
    assert table["because"].tolist() == [*["own-weight"] * 2, *[""] * 4]


def test_students_k_only_on_request():
    arguments = {"values": [0, 3], "u": [1, 1], "dof": [np.nan, 2], "included": [True, False]}
    assert evaluate(**arguments).equivalence["k"].tolist() == [2, 2]
    result = evaluate(**arguments, coverage="student")
    # Half of u²(d) has 2 degrees of freedom, which makes 8. JCGM 100:2008, table G.2, has 2.37.
    assert result.equivalence["k"].tolist() == pytest.approx([2, 2.37], abs=0.005)
    assert result.pairwise["U"].tolist() == pytest.approx([result.U[1]] * 2)


def test_later_changes_to_the_arrays_do_not_reach_the_tables():
    x, u, included = np.array([1.0, 2.0]), np.array([0.6, 0.8]), np.array([True, True])
    result = evaluate(x, u, included=included)
    x[0], u[0], included[0] = 5, 5, False
    assert result.pairwise.loc[0, ["d", "U"]].tolist() == [-1, 2]
    assert result.equivalence["included"].all()


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        (([1, 2],), {}, "Give values with u"),
        ((TABLE,), {"included": [1, 1, 0]}, "everything in its columns"),
        (([], []), {}, "a value for each laboratory"),
        (([1, 2], [1, 1, 1]), {}, r"u has the shape \(3,\)"),
        (([1, 2], [1, 0]), {"labs": "AB"}, "B has the value 2 with the uncertainty 0"),
        (([1, np.inf], 1), {}, "Give a finite value"),
        (([[1, 2], [np.nan, np.nan]], 1), {}, "Point 1: No result is included"),
        (([1, 2], 1), {"labs": ["A", "A"]}, "2 different names"),
        (([1, 2], 1), {"included": ["true", "false"]}, "True or False"),
        (([1, 2], 1), {"bootstrap": True}, "belongs to the method dersimonian-laird"),
        (([1, 2], 1), {"dof": 0, "bootstrap": True, "method": METHODS[4]}, "above 0"),
        (([1, 2], 1), {"limits": (2, 1)}, "no lower"),
        (([[1, 2], [1, 9]], 1), {"method": METHODS[3]}, "Point 1: No two results agree"),
        ((TABLE.drop(columns="u"),), {}, "no column 'u'"),
        ((TABLE.iloc[:0],), {}, "no results"),
        ((TABLE.assign(value=["1", "x", "2"]),), {}, "column 'value', index 1: 'x' is not a"),
        ((TABLE.assign(lab=["A", "B", "A"]),), {}, "index 2: .* result in .*, index 0"),
        ((TABLE.assign(lab=["A", None, "C"]),), {}, "'lab', index 1: .* is empty"),
        ((TABLE.assign(included=[True, "maybe", True]),), {}, "'included', index 1"),
        ((TABLE.assign(unit=["g", "g", "Pa"]),), {}, "index 2"),
        ((TABLE.assign(U=[0.6, 0.8, 7], k=2),), {}, "'U', index 2: This makes u 3.5"),
        ((TABLE.assign(value=[1, np.inf, 2]),), {}, "'value', index 1"),
        ((TABLE.assign(u=[1, np.nan, 2]),), {}, "index 1: This result has no uncertainty"),
        ((TABLE,), {"coverage": "t"}, "'fixed' or 'student'"),
        (([1, 2], 1), {"dof": 0, "coverage": "student"}, "above 0"),
        ((TABLE,), {"correlation": {("A", "Z"): 0.5}}, "names Z"),
        ((TABLE,), {"correlation": {("A", "B"): 1.5}}, "between −1 and 1"),
        ((TABLE,), {"correlation": {("A", "B"): 0.5, ("B", "A"): 0.4}}, "not symmetric"),
        ((TABLE,), {"correlation": {("A", "B"): 0.9, ("A", "C"): 0.9}}, "contradict"),
        ((TABLE,), {"correlation": np.eye(2)}, "must be 3 × 3"),
    ],
)
def test_bad_input_is_named(arguments, options, message):
    with pytest.raises(ValueError, match=message):
        evaluate(*arguments, **options)
