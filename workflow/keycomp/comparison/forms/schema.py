"""The JSON Schema with which an editor completes and checks comparison.yaml."""

import json
from typing import Any

from keycomp.comparison.config.comparison import Comparison


def json_schema() -> str:
    schema = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
    schema |= _for_editors(Comparison.model_json_schema())
    return json.dumps(schema, indent=2, ensure_ascii=False) + "\n"


def _for_editors(node: Any) -> Any:
    """Allow a number for a text and null for a group, as an editor reads 007 and `standard:`."""
    if isinstance(node, list):
        return [_for_editors(item) for item in node]
    if not isinstance(node, dict):
        return node
    node = {key: _for_editors(value) for key, value in node.items()}
    if node.get("type") == "string" and not node.keys() & {"enum", "format"}:
        node["type"] = ["string", "number"]
    elif node.get("type") in ("object", "array") and "required" not in node:
        node["type"] = [node["type"], "null"]
    return node
