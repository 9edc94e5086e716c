import json
import re
from pathlib import Path

import pytest
import yaml
from jsonschema import Draft202012Validator

from keycomp.comparison.forms.schema import json_schema

ROOT = Path(__file__).parents[3]


class EditorLoader(yaml.SafeLoader):
    """Editors follow YAML 1.2, in which 1e-6 is a number."""


EditorLoader.add_implicit_resolver("tag:yaml.org,2002:float", re.compile(r"\d+e-?\d+$"), None)


def complaints(text):
    """What an editor would underline. It sees numbers where keycomp sees text."""
    data = json.loads(json.dumps(yaml.load(text, EditorLoader), default=str))
    return [e.message for e in Draft202012Validator(json.loads(json_schema())).iter_errors(data)]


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
