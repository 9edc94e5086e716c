"""The comparison's own sections, on studies of awkward shapes, from the files to the HTML."""

import pandas as pd
import pytest

from keycomp.stats.methods import METHODS
from tests.comparison.report.printed import printed

ROWS = pd.DataFrame(
    {
        "lab": ["P", "Ash", "Bay", "Cob"] * 2,
        "load": [10] * 4 + [20] * 4,
        "value": [0, 0.2, -0.1, 0.1, 0, 0.1, -0.2, 9],
        "u": [1, 0.1, 1, 1, 1, 1, 1, 1],
    }
)


def text_of(tmp_path, rows=ROWS, files=None, **settings):
    settings.setdefault("points", {"load": "kPa"} if "load" in rows else {})
    return printed(tmp_path, rows, files, **settings).text


def test_the_conclusions_follow_the_verdicts(tmp_path):
    reference = {"exclude": [{"lab": "Cob", "reason": "It leaked.", "at": {"load": 20}}]}
    text = text_of(tmp_path, reference=reference, standard={"effects": {"time": {"u": 0.3}}})
    assert "so its claim is not supported: Cob at 20 kPa." in text
    assert "weighted mean of the results, without Cob at 20 kPa." in text
    assert "Cob at 20 kPa. It leaked." in text
    assert "Cob Supported at 10 kPa; not supported at 20 kPa." in text


@pytest.mark.parametrize("method", METHODS)
def test_the_method_gives_just_what_was_used(tmp_path, method):
    text = text_of(tmp_path, ROWS[4:].drop(columns="load"), reference={"method": method})
    has_tau = method in ("dersimonian-laird", "mandel-paule", "reml", "power-moderated-mean")
    assert ("no budget explains" in text) == has_tau
    assert ("Monte Carlo" in text) == (method == "median")
    assert ("Outside the largest consistent subset" in text) == ("subset" in method)
    assert "offset" not in text
    assert "No uncertainty is included for instability" in text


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
    assert "One result is untested" in text_of(
        tmp_path, "lab,value,u\nP,1,1\nA,1,1", reference=reference
    )
