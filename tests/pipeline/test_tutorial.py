"""Follows docs/tutorial.md as a reader would."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.studies import ROOT


@pytest.mark.slow
def test_the_tutorial_leads_to_a_verified_release(tmp_path):
    page = (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8")
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    printed = ""
    for prose, kind, block in re.findall(r"(?s)(.*?)```(\w+)\n(.*?)```", page):
        if kind == "sh":
            done = subprocess.run(
                ["sh", "-ec", block],
                cwd=tmp_path,
                env=os.environ | {"PATH": path},
                text=True,
                capture_output=True,
            )
            assert done.returncode == 0, done.stderr
            printed = done.stdout
        elif kind == "text":
            assert block.strip() in printed
        else:
            name = re.findall(r"`([\w/-]+\.(?:csv|yaml))`", prose)[-1]
            (tmp_path / name).parent.mkdir(exist_ok=True)
            with (tmp_path / name).open("a" if "Add to" in prose else "w") as file:
                file.write(block)
    assert "identical" in printed.lower()
