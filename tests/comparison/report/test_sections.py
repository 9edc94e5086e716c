"""The comparison's own sections, on studies of awkward shapes, from the files to the HTML."""

import html
import re
from importlib import import_module

import pandas as pd
import pytest

from keycomp.comparison.report.context import content
from keycomp.comparison.report.source import open_source
from keycomp.core.problems import Problems
from keycomp.report.assets import Assets
from keycomp.report.document import compose
from keycomp.stats.methods import METHODS
from tests.studies import write_study

ROWS = pd.DataFrame(
    {
        "lab": ["P", "Ash", "Bay", "Cob"] * 2,
        "load": [10] * 4 + [20] * 4,
        "value": [0, 0.2, -0.1, 0.1, 0, 0.1, -0.2, 9],
        "u": [1, 0.1, 1, 1, 1, 1, 1, 1],
    }
)


def text_of(tmp_path, rows=ROWS, files=None, **settings):
    """The report's words and equations; its figures are left undrawn."""
    settings.setdefault("points", {"load": "kPa"} if "load" in rows else {})
    study = write_study(tmp_path, rows, files, **settings)
    reference = "compute_link" if "link" in settings else "compute_reference"
    stages = ["ingest_inputs", "assess_stability", "compute_deviations", reference]
    for stage in [*stages, "compute_equivalence", "compare_methods", "audit_published"]:
        import_module(f"keycomp.stages.{stage}").run(study)
    (study.processed / "figures.json").write_text("{}")
    source = open_source(study)
    page = compose(source, content(source), Assets(), Problems()).partition("</style>")[2]
    page = re.sub(r'<img[^>]* alt="([^"]*)"[^>]*>|</t[dh]>', r" \1 ", page)
    text = " ".join(html.unescape(re.sub("<[^>]+>", "", page)).split())
    assert not re.search(r"\b(nan|None|inf)\b|∞", text)
    return text


def test_the_conclusions_follow_the_verdicts(tmp_path):
    reference = {"exclude": [{"lab": "Cob", "reason": "It leaked.", "at": {"load": 20}}]}
    text = text_of(tmp_path, reference=reference, standard={"effects": {"time": {"u": 0.3}}})
    assert "Of the eight results, seven pass" in text
    assert "One result fails: Cob at 20 kPa." in text
    assert "weighted mean of the results, without Cob at 20 kPa." in text
    assert "Cob at 20 kPa. It leaked." in text
    assert "Ash Supported at 20 kPa; neither confirmed nor contradicted at 10 kPa." in text
    assert "Cob Supported at 10 kPa; contradicted at 20 kPa." in text


@pytest.mark.parametrize("method", METHODS)
def test_the_method_gives_just_what_was_used(tmp_path, method):
    text = text_of(tmp_path, ROWS[4:].drop(columns="load"), reference={"method": method})
    has_tau = method in ("dersimonian-laird", "mandel-paule", "reml", "power-moderated-mean")
    assert ("no budget explains" in text) == has_tau
    assert ("Monte Carlo" in text) == (method == "median")
    assert ("Outside the largest consistent subset" in text) == ("subset" in method)
    assert "offset" not in text
    assert "assumed to be stable" in text


@pytest.mark.parametrize("method", ["weighted-mean", "chain", "gls"])
def test_gaps_in_a_linked_study_are_named(tmp_path, method):
    files = {
        "e.csv": "lab,load,d,u\nP,10,0,0.1\nAsh,10,9,0.1",
        "published/t.csv": "lab,load,d\nBay,20,1",
    }
    text = text_of(
        tmp_path, ROWS[:-1], files, link={"to": "K0", "method": method, "results": "e.csv"}
    )
    assert "There is no result from Cob at 20 kPa." in text
    assert "At 20 kPa: no link laboratory has both results here" in text
    assert ("do not agree on the offset" in text) == (method != "chain")
    assert "differs from one number" in text


def test_a_broken_standard_and_a_step_are_reported(tmp_path):
    rows = (
        "lab,date,value,u\nP,2020-01-01,0,1\nA,2020-02-01,4,1\nP,2020-03-01,9,1\nB,2020-04-01,9,1"
    )
    text = text_of(tmp_path, rows)
    assert "B: the pilot has no matching run after this one" in text
    assert "changed by a step between the pilot's runs 2020-01-01 and 2020-03-01" in text
    assert "from 1 January to 1 April 2020" in text


def test_two_equal_results_with_one_left_out(tmp_path):
    reference = {"exclude": [{"lab": "A", "reason": "Not independent."}]}
    assert "Both results agree" in text_of(
        tmp_path, "lab,value,u\nP,1,1\nA,1,1", reference=reference
    )
