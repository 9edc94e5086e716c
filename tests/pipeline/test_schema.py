import json
import re
from pathlib import Path

import pytest
import yaml
from jsonschema import Draft202012Validator

from keycomp.comparison.config.comparison import Comparison
from keycomp.facility.config.facility import Facility
from keycomp.pipeline.schema import generated_files, json_schema, reference_page
from keycomp.reading.settings import keys_of, walk

ROOT = Path(__file__).parents[2]


class EditorLoader(yaml.SafeLoader):
    """Editors follow YAML 1.2, in which 1e-6 is a number."""


EditorLoader.add_implicit_resolver("tag:yaml.org,2002:float", re.compile(r"\d+e-?\d+$"), None)


def complaints(text):
    """What an editor would underline. It sees numbers where keycomp sees text."""
    data = json.loads(json.dumps(yaml.load(text, EditorLoader), default=str))
    return [e.message for e in Draft202012Validator(json.loads(json_schema())).iter_errors(data)]


def test_the_committed_files_agree_with_the_models():
    for name, content in generated_files().items():
        assert (ROOT / name).read_text("utf-8") == content, "Run python -m keycomp.pipeline.schema."


def test_every_setting_is_explained_on_the_page():
    page = reference_page()
    for _, section in (*walk(Comparison), *walk(Facility)):
        for name, field in keys_of(section).items():
            assert field.description, f"{section.__name__}.{name} has no docstring."
            assert f"| `{name}` |" in page


def test_the_page_gives_ranges_and_defaults():
    assert "| `within_lab_correlation` | number ≥ 0 and ≤ 1 | `1.0` |" in reference_page()


@pytest.mark.parametrize(
    "path", sorted(ROOT.glob("data/raw/*/comparison.yaml")), ids=lambda path: path.parent.name
)
def test_the_schema_accepts_the_examples(path):
    Draft202012Validator.check_schema(json.loads(json_schema()))
    assert complaints(path.read_text("utf-8")) == []


def test_the_schema_catches_wrong_keys_and_choices():
    base = "{format: 1, id: 7, title: T, pilot: 007, measurand: {name: x, unit: 1}, %s}"
    assert complaints(base % "participants: {A: }, standard: ") == []
    assert "'drfit' was unexpected" in complaints(base % "standard: {drfit: none}")[0]
    assert "is not one of" in complaints(base % "stage: last")[0]
