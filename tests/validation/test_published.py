from pathlib import Path

import pandas as pd
import pytest

from keycomp import evaluate
from validation.published import FOLDER, compare_all, table_row

pytestmark = pytest.mark.skipif(
    not FOLDER.is_dir(), reason="the published comparisons in ../shared/published are absent"
)


def test_each_printed_number_is_reproduced_or_named_with_its_reason():
    page = (Path(__file__).parents[2] / "docs" / "validation.md").read_text(encoding="utf-8")
    numbers = compare_all()
    assert len(numbers) >= 140
    assert [n for n in numbers if not n.agrees and table_row(n) not in page] == []


def test_the_printed_uncertainty_of_the_rf_mean_is_propagated_and_not_from_scatter():
    u = pd.read_csv(FOLDER / "ccem-rf-k25w" / "data.csv").query("included")["u"]
    assert (u**2).sum() ** 0.5 / len(u) == pytest.approx(0.0028, abs=0.00005)


def test_the_printed_intervals_of_the_lead_median_add_one_constant_to_each_claim():
    folder = FOLDER / "ccqm-k88-lead"
    data, expected = pd.read_csv(folder / "data.csv"), pd.read_csv(folder / "expected.csv")
    printed = expected.query("quantity == 'U95' and sampled == 'no'")["printed"]
    assert ((data["U"] ** 2 + 0.9**2) ** 0.5).tolist() == pytest.approx(printed.tolist(), abs=0.005)


def test_the_printed_interval_of_the_lead_bootstrap_is_as_wide_as_that_of_all_ten():
    data = pd.read_csv(FOLDER / "ccqm-k88-lead" / "data.csv").drop(columns="included")
    ours = evaluate(data, method="dersimonian-laird", bootstrap=True).reference
    assert (ours["high"] - ours["low"])[0] == pytest.approx(199.4 - 195.6, rel=0.05)
