from io import BytesIO
from pathlib import Path

import openpyxl
import pytest

from examples.two_loop_drift import CONFIG, simulate
from keycomp.comparison.inputs.mistakes import warn_of_mistakes
from keycomp.comparison.inputs.submissions import read_submissions
from keycomp.core.layout import Study
from keycomp.core.problems import Problems

STUDY = Study(Path(__file__).parents[2], "two-loop-drift")


def content(name, data):
    """A workbook's bytes depend on the versions of zlib and XlsxWriter, and its cells do not."""
    if not name.endswith(".xlsx"):
        return data
    return list(openpyxl.load_workbook(BytesIO(data))["Results"].values)


@pytest.fixture(scope="module")
def measurements():
    problems = Problems()
    table = read_submissions(STUDY, CONFIG, problems)
    assert list(problems) == []
    return table


def mistakes(table):
    problems = Problems()
    warn_of_mistakes(table, CONFIG, problems)
    return list(problems)


def test_the_committed_data_is_what_the_script_gives():
    files = simulate()
    assert set(STUDY.inputs()) == {*files, "README.md", "comparison.yaml"}
    for name, data in files.items():
        assert content(name, (STUDY.raw / name).read_bytes()) == content(name, data), name


def test_only_the_revised_submission_had_a_mistake(measurements):
    assert mistakes(measurements) == []
    revised = measurements["file"] == "submissions/ELM.xlsx"
    (mistake,) = mistakes(measurements[~revised].assign(superseded=False))
    assert mistake.place.file == "originals/ELM.xlsx"
    assert "opposite sign" in mistake.found
