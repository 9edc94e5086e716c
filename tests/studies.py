"""Small studies written to disk, and their evaluation in memory."""

import textwrap
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd
import pytest
import yaml

from keycomp.comparison.analysis.evaluation import evaluate_study
from keycomp.comparison.inputs.load import load_comparison
from keycomp.core.layout import Study
from keycomp.core.problems import Problems
from keycomp.pipeline.check import check_study

ROOT = Path(__file__).parent.parent
BASICS = {
    "format": 1,
    "id": "TEST-K1",
    "title": "A test",
    "pilot": "P",
    "measurand": {"name": "correction", "unit": "Pa"},
}


def write_study(project, submissions, files=None, **settings):
    """Tables are CSV text or frames; `settings` add to the smallest comparison.yaml."""
    study = Study(project, "test")
    contents = {
        "comparison.yaml": yaml.safe_dump(BASICS | settings, sort_keys=False, allow_unicode=True),
        "submissions/all.csv": submissions,
        **(files or {}),
    }
    for name, content in contents.items():
        if isinstance(content, pd.DataFrame):
            content = content.to_csv(index=False)
        (study.raw / name).parent.mkdir(parents=True, exist_ok=True)
        (study.raw / name).write_text(textwrap.dedent(content).lstrip(), encoding="utf-8")
    return study


def loaded(study):
    """The settings and the inputs."""
    # Nobody reads the warnings here, and looking for mistakes takes a quarter of the time.
    with patch("keycomp.comparison.inputs.load.warn_of_mistakes"):
        return load_comparison(study, Problems())


def evaluated(study):
    return evaluate_study(*loaded(study))


def evaluate(project, submissions, files=None, **settings):
    return evaluated(write_study(project, submissions, files, **settings))


def messages(project, submissions, files=None, **settings):
    """What `keycomp check` would print."""
    return "\n".join(map(str, check_study(write_study(project, submissions, files, **settings))))


def visits(**routes):
    """Results with u = 1, from each artefact's visits such as "P=0 A=1.5 P=0", 30 days apart."""
    rows = [
        (lab, artefact, str(np.datetime64("2020-01-01") + 30 * stay), float(value), 1.0)
        for artefact, route in routes.items()
        for stay, (lab, value) in enumerate(visit.split("=") for visit in route.split())
    ]
    return pd.DataFrame(rows, columns=["lab", "artefact", "date", "value", "u"])


def by_lab(table, column):
    return dict(zip(table["lab"], table[column], strict=True))


def shared_file(name):
    """A table from the published material beside the checkout, which may not be copied into it."""
    path = ROOT.parent / "shared" / name
    if not path.exists():
        pytest.skip(f"../shared/{name} is not there")
    return pd.read_csv(path)
