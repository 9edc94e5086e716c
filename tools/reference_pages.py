"""Writes docs/configuration.md and docs/tables.md from the code: `make docs`."""

import datetime as dt
import inspect
import json
from pathlib import Path
from typing import Annotated, Any, Literal, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.tables import TABLES as COMPARISON_TABLES
from keycomp.core.files import write_file
from keycomp.core.layout import COMPARISON_FILE, FACILITY_FILE
from keycomp.core.settings import meanings
from keycomp.facility.config.facility import Facility
from keycomp.facility.tables import TABLES as FACILITY_TABLES
from keycomp.reading import yamlfile
from keycomp.reading.settings import alternatives, is_section, keys_of, walk
from tools.table_docs import tables_page

_TYPES = {str: "text", float: "number", int: "whole number", bool: "true or false", dt.date: "date"}
_BOUNDS = {"gt": ">", "ge": "≥", "lt": "<", "le": "≤"}

_INTRODUCTION = f"""\
# Configuration

<!-- Made from the models by `make docs`. Edit those, not this page. -->

A study's settings are in `data/raw/<id>/`: [{COMPARISON_FILE}](#comparisonyaml) for a comparison,
[{FACILITY_FILE}](#facilityyaml) for a flow facility. `keycomp new ID` writes a commented
{COMPARISON_FILE}, and `keycomp check` lists every problem in one with its line.

## Writing the file

| subject | rule |
| --- | --- |
| keys | An unknown or repeated key is an error. A key with no value takes its default. |
| names | They stay as typed, `NO` and `007` too. Quote text that holds `: ` or ` #`, or starts \
with one of `[{{&*!>`, and text with a comma inside brackets. |
| numbers | `0.5`, `0,5` and `1e-6`, without a unit. `1,234` is refused as ambiguous. Inside \
`[ ]` a comma separates entries, so use decimal points there. |
| dates | `2024-03-31`, or another spelling that leaves no doubt, such as `31 March 2024`. |
| units | Symbols such as `mbar`, `m³/h`, `m3/h`, `°C`, `degC`, `µV/V`, `%`, `ppm`, `1e-6` and \
`10⁻⁶`; `1` for none. Any other, such as `dB` or `counts`, serves as long as all files use it. |
| encoding | UTF-8 or UTF-16, with any line ends. A tab indents like two spaces. |
| limits | {yamlfile.MAX_BYTES // 1000} kB, {yamlfile.MAX_DEPTH} levels, and \
{yamlfile.MAX_VALUES} values with all aliases written out. |

An editor with a YAML language server completes and checks the keys of {COMPARISON_FILE}.
`keycomp new` puts the JSON Schema into the study as `.comparison.schema.json`, and names it in
the file's first line.

In the headings below, `[]` stands for each entry of a list and `<name>` for a name you choose.
"""


def reference_page() -> str:
    parts = [_INTRODUCTION]
    for file, model in ((COMPARISON_FILE, Comparison), (FACILITY_FILE, Facility)):
        parts += _sections(file, model)
    return "\n".join(parts)


def generated_files() -> dict[str, str]:
    """The content of these files, by their paths in the checkout."""
    return {
        "docs/configuration.md": reference_page(),
        "docs/tables.md": tables_page(comparison=COMPARISON_TABLES, facility=FACILITY_TABLES),
    }


def _sections(file: str, root: type[BaseModel]) -> list[str]:
    """A table for each group of settings. One that serves in several places is listed once."""
    paths: dict[type[BaseModel], list[str]] = {}
    for path, model in walk(root):
        paths.setdefault(model, []).append(f"`{path}`")
    return [
        f"## {file}\n\n{_table(model)}"
        if model is root
        else f"### {', '.join(names)}\n\n{inspect.getdoc(model)}\n\n{_table(model)}"
        for model, names in paths.items()
    ]


def _table(model: type[BaseModel]) -> str:
    rows = [("key", "value", "default", "meaning"), ("---",) * 4]
    meaning = meanings(model)
    for name, field in keys_of(model).items():
        kind = _describe(field.annotation, field.metadata)
        rows.append((f"`{name}`", kind, _default(field), meaning.get(name, "")))
    cells = ([" ".join(cell.split()).replace("|", r"\|") for cell in row] for row in rows)
    return "".join(f"| {' | '.join(row)} |\n" for row in cells)


def _describe(annotation: Any, constraints: list[Any]) -> str:
    origin, inner = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return _describe(
            inner[0], [c for field in inner[1:] for c in getattr(field, "metadata", ())]
        )
    if origin is Literal:
        return ", ".join(f"`{choice}`" for choice in inner)
    if len(alternatives(annotation)) > 1:
        return ", or ".join(_describe(kind, []) for kind in inner if kind is not type(None))
    if origin is list:
        return f"list of {_describe(inner[0], [])}"
    if origin is dict:
        return f"{'number' if inner[0] is float else 'name'}: {_describe(inner[1], [])}"
    if is_section(annotation):
        return "keys below"
    bounds = [
        f"{sign} {getattr(constraint, name):g}"
        for constraint in constraints
        for name, sign in _BOUNDS.items()
        if hasattr(constraint, name)
    ]
    return f"{_TYPES[annotation]} {' and '.join(bounds)}".strip()


def _default(field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    value = field.get_default(call_default_factory=True)
    if isinstance(value, BaseModel):
        value = value.model_dump(mode="json", exclude_defaults=True)
    if value in (None, "", [], {}):
        return ""
    return "`" + json.dumps(value, ensure_ascii=False).replace('"', "") + "`"


if __name__ == "__main__":
    for name, content in generated_files().items():
        write_file(Path(name), content)
