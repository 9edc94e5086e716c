from pathlib import Path

import pandas as pd
import pytest

from keycomp import evaluate
from keycomp.stats.covariance import Results, Source
from validation import official
from validation.published import FOLDER, compare_all, table_row

PAGE = (Path(__file__).parents[2] / "docs" / "validation.md").read_text(encoding="utf-8")
pytestmark = pytest.mark.skipif(
    not FOLDER.is_dir(), reason="the published comparisons in ../shared/published are absent"
)


def assert_counted(numbers):
    for comparison, agrees in pd.DataFrame(numbers).groupby("comparison")["agrees"]:
        assert f"| {comparison} | {len(agrees)} | {agrees.sum()} |" in PAGE


def test_each_printed_number_is_reproduced_or_named_with_its_reason():
    numbers = compare_all()
    assert_counted(numbers)
    # The U of the lead median have one row for all ten, and a test of their own below.
    differing = (n for n in numbers if not n.agrees and (n.method, n.quantity) != ("median", "U95"))
    assert [n for n in differing if table_row(n) not in PAGE] == []


def test_each_official_number_is_reproduced_or_lies_within_the_rounding_of_the_inputs():
    numbers = official.compare_all()
    assert_counted(numbers)
    # These inputs are whole numbers. Each moves d by up to 0.5 and U by up to 1.
    for number in (number for number in numbers if not number.agrees):
        most = 1.5 if number.quantity == "U" else 1.0
        assert abs(number.computed - float(number.printed)) <= most


def test_the_printed_uncertainty_of_the_rf_mean_is_propagated_and_not_from_scatter():
    data = pd.read_csv(FOLDER / "ccem-rf-k25w" / "data.csv").query("included")
    results = Results.of((row.value, {Source("own", row.lab): row.u}) for row in data.itertuples())
    ours = evaluate(data, method="mean").reference.iloc[0]
    assert ours["value"] == pytest.approx(results.mean().values[0])
    assert results.mean().u[0] == pytest.approx(0.0028, abs=0.00005)
    assert ours["u"] == pytest.approx(0.0022, abs=0.00005)


def test_the_printed_intervals_of_the_lead_median_differ_from_ours_in_u_ref_alone():
    """The report's u_ref of 0.45 is derived from its printed U. Ours is 0.58."""
    folder, numbers = FOLDER / "ccqm-k88-lead", list(official.lead(FOLDER, "median-made"))
    data = pd.read_csv(folder / "data.csv")
    u_ref = evaluate(data, method="median-made").reference["u"][0]
    assert u_ref == pytest.approx(0.58, abs=0.005)
    with_theirs = [(n.computed**2 - 4 * u_ref**2 + 4 * 0.45**2) ** 0.5 for n in numbers]
    assert with_theirs == pytest.approx([float(n.printed) for n in numbers], abs=0.005)


def test_the_printed_interval_of_the_lead_bootstrap_is_as_wide_as_that_of_all_ten():
    data = pd.read_csv(FOLDER / "ccqm-k88-lead" / "data.csv").drop(columns="included")
    ours = evaluate(data, method="dersimonian-laird", bootstrap=True).reference
    assert (ours["high"] - ours["low"])[0] == pytest.approx(199.4 - 195.6, rel=0.05)
