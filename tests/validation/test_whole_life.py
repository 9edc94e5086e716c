"""A simulated comparison from its protocol to a follow-up, held against its known truth."""

import pandas as pd
import pytest
from pypdf import PdfReader

from tests.comparison.report.printed import words
from validation import regional_comparison as labs
from validation.whole_life import FOLLOW_UP, REGIONAL, play


@pytest.mark.slow
def test_a_pilot_gets_from_the_protocol_to_a_follow_up(tmp_path):
    pilot = play(tmp_path)
    said = dict(pilot.said)

    def table(study, name):
        return pd.read_csv(tmp_path / "data" / "processed" / study / f"{name}.csv")

    assert all(path.read_bytes() == content for path, content in pilot.received.items())
    assert "Late: ELM" in said[f"status {REGIONAL} --on 2025-06-30"]
    assert "HAZEL's value 44.58 looks too large by a factor of 10" in said["check"]
    assert said[f"confirm {REGIONAL}"].count(".pdf is for") == 8
    assert "Identical bytes" in said[f"verify archive/{REGIONAL}/final.zip"]

    # Each laboratory has the same error in both comparisons, so the link gives the truth.
    equivalence = table(REGIONAL, "equivalence")
    truth = list(map(labs.true_d, equivalence["lab"], equivalence["pressure"]))
    assert equivalence["d"].tolist() == pytest.approx(truth, abs=0.02)
    findings = table(REGIONAL, "summary").set_index("lab")["finding"].to_dict()
    sound = set(labs.ROUTE) - {"LARCH", "MAPLE"}
    assert findings == dict.fromkeys(sound, "supported") | {"LARCH": "not-supported"}
    budgets = table(REGIONAL, "lab_budgets")
    assert set(budgets["lab"]) == set(findings)
    parts = budgets["u"] / list(map(labs.u_of, budgets["lab"], budgets["pressure"]))
    assert parts.tolist() == pytest.approx(budgets["component"].map(labs.COMPONENTS), abs=0.003)
    assert set(table(REGIONAL, "alternatives")["alternative"]) == {"without FIR"}

    report = tmp_path / "reports" / REGIONAL
    printed = " ".join(page.extract_text() for page in PdfReader(report / "report.pdf").pages)
    assert "sealed wooden case" in " ".join(printed.split())
    assert "{equivalence.d lab=BIRCH" in (pilot.raw() / "text/standard.after.md").read_text()
    withdrawn = f"{labs.results('MAPLE')[0].value:.3f}"
    assert withdrawn not in words((report / "report.html").read_text("utf-8"))

    again = table(FOLLOW_UP, "equivalence").query("lab == 'LARCH'")
    mended = [labs.true_d("LARCH", pressure, mended=True) for pressure in again["pressure"]]
    assert again["d"].tolist() == pytest.approx(mended, abs=0.02)
    assert set(again["finding"]) == {"supported"}
