"""docs/designs.md promises whole files of at most ten lines."""

import re

import pytest

from keycomp.comparison.config.comparison import Comparison
from keycomp.core.layout import Study
from keycomp.reading.settings import load_settings
from tests.studies import ROOT

PAGE = (ROOT / "docs" / "designs.md").read_text(encoding="utf-8")
BLOCKS = dict(re.findall(r"^## (.*?)\n.*?```yaml\n(.*?)```", PAGE, flags=re.DOTALL | re.MULTILINE))


def test_no_block_escapes_the_check():
    assert len(BLOCKS) == PAGE.count("```yaml") > 0


@pytest.mark.parametrize("design", BLOCKS)
def test_each_block_is_a_valid_file_of_ten_lines(tmp_path, design):
    study = Study(tmp_path, "s")
    study.raw.mkdir(parents=True)
    (study.raw / "comparison.yaml").write_text(BLOCKS[design], encoding="utf-8")
    assert load_settings(study.input("comparison.yaml"), Comparison).format == 2
    assert len(BLOCKS[design].splitlines()) <= 10
