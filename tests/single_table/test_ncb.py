import json

import pytest

from keycomp.cli import main

SAVED = """NICOB version=1.4
lablabels=A, B,-C
mean=10.000, 11, 14
se=0.3, 0.4,0.7
df=12, Inf, 8
units=mg
coverage=0.95
DoE=FALSE
poolweights=
niters=250000
bootrep=NA
"""


@pytest.fixture
def run(tmp_path, capsys):
    def evaluated(text, name="saved.ncb"):
        (tmp_path / name).write_text(text, encoding="utf-8", newline="\r\n")
        return main(["evaluate", str(tmp_path / name), "--json", "--details"]), *capsys.readouterr()

    return evaluated


@pytest.mark.parametrize("name", ["saved.ncb", "saved.txt"])
def test_a_minus_leaves_a_result_out(run, name):
    status, output, messages = run(SAVED, name)
    found = json.loads(output)
    assert (status, messages) == (0, "")
    assert found["reference"][0]["value"] == pytest.approx(10.36)
    assert found["reference"][0]["unit"] == "mg"
    included = {row["lab"]: row["included"] for row in found["equivalence"]}
    assert included == {"A": True, "B": True, "C": False}


def test_names_and_degrees_of_freedom_may_be_missing(run):
    found = json.loads(run("lablabels=\nmean=1,2\nse=1,1\ndf=")[1])
    assert [row["lab"] for row in found["equivalence"]] == ["1", "2"]


def test_settings_that_would_change_a_figure_are_named(run):
    text = SAVED.replace("0.95", "0.99").replace("poolweights=", "poolweights=1,2,1")
    status, _, messages = run(text)
    assert status == 0
    assert "not used: coverage=0.99; poolweights=1,2,1." in messages


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0.4,0.7", "0,4, 0,7", "se: There are 5 entries here, and 3 under mean"),
        ("11", "eleven", "mean, entry 2: 'eleven' is not a number"),
        ("0.7", "-0.7", "se, entry 3"),
        ("se=", "sd=", "There is no line se="),
        ("DoE=FALSE", "mean=1,2,3", "line 8: 'mean' stands twice"),
        ("DoE=FALSE", "15, 16", "line 8"),
    ],
)
def test_faults_are_named_by_key_and_entry(run, old, new, message):
    status, output, messages = run(SAVED.replace(old, new))
    assert (status, output) == (1, "")
    assert message in messages
