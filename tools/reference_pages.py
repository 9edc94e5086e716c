"""Writes docs/configuration.md and docs/tables.md from the code: `make docs`."""

import datetime as dt
import inspect
import json
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any, Literal, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo
from pydantic.json_schema import SkipJsonSchema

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

Row = tuple[str, str, str, str]

_TYPES = {str: "text", float: "number", int: "whole number", bool: "true or false", dt.date: "date"}
_BOUNDS = {"gt": ">", "ge": "≥", "lt": "<", "le": "≤"}

_INTRODUCTION = f"""\
# Configuration

<!-- Made from the models by `make docs`. Edit those, not this page. -->

A study's settings are in `data/raw/ID/`: [{COMPARISON_FILE}](#comparisonyaml) for a comparison,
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

Below, `link.to` is the key `to`, indented under `link`. `[]` stands for each entry of a list, and
`<name>` for a name that you choose.
"""


def reference_page() -> str:
    shared = [
        name
        for name, meaning in meanings(Facility).items()
        if meanings(Comparison).get(name) == meaning
    ]
    opening = f"These keys are as in a comparison: {', '.join(f'`{name}`' for name in shared)}."
    parts = [
        _INTRODUCTION,
        f"## {COMPARISON_FILE}\n",
        *_sections(Comparison, without=[]),
        f"## {FACILITY_FILE}\n\n{textwrap.fill(opening, width=100)}\n",
        *_sections(Facility, without=shared),
    ]
    return "\n".join(parts)


def generated_files() -> dict[str, str]:
    """Return the content of these files, by their paths in the checkout."""
    return {
        "docs/configuration.md": reference_page(),
        "docs/tables.md": tables_page(comparison=COMPARISON_TABLES, facility=FACILITY_TABLES),
    }


def _sections(root: type[BaseModel], without: list[str]) -> list[str]:
    """Return a table of the file's own keys, and one for each key that has further keys."""
    meaning = meanings(root)
    plain, groups = [], []
    # A section that serves in several places is listed where it is least deeply nested.
    homes: dict[type[BaseModel], str] = {}
    for path, model in sorted(walk(root), key=lambda pair: pair[0].count(".")):
        homes.setdefault(model, path)
    for name, field in _keys(root).items():
        if name in without:
            continue
        first = next(walk(field.annotation, name), None)
        if first is None:
            plain.append(_row(name, field, meaning[name]))
            continue
        path, model = first
        about = [meaning[name], _conditions(model)]
        if field.is_required():
            about.append("It is required.")
        rows = list(_rows(model, path, homes))
        paragraph = textwrap.fill(" ".join(" ".join(about).split()), width=100)
        groups.append(f"### `{name}`\n\n{paragraph}\n\n{_table(rows)}")
    return [_table(plain), *groups]


def _keys(model: type[BaseModel]) -> dict[str, FieldInfo]:
    """Return the keys that a user may write. The JSON Schema leaves out the same hidden ones."""
    return {
        name: field
        for name, field in keys_of(model).items()
        if not any(isinstance(mark, SkipJsonSchema) for mark in field.metadata)  # type: ignore[misc]
    }


def _rows(model: type[BaseModel], path: str, homes: dict[type[BaseModel], str]) -> Iterator[Row]:
    """Yield a row for each key at or below a section. Keys that serve twice are listed once."""
    meaning = meanings(model)
    contained = [other for other in homes if meanings(other).items() < meaning.items()]
    for other in contained:
        yield (f"`{path}.*`", "", "", f"All keys of `{homes[other]}`.")
    for name, field in _keys(model).items():
        if any(name in keys_of(other) for other in contained):
            continue
        key = f"{path}.{name}"
        below = next(walk(field.annotation, key), None)
        if below is None:
            yield _row(key, field, meaning[name])
            continue
        inner_path, inner = below
        if homes[inner] == inner_path:
            yield _row(key, field, meaning[name] + _conditions(inner))
            yield from _rows(inner, inner_path, homes)
        else:
            yield _row(key, field, f"{meaning[name]} The keys are those of `{homes[inner]}`.")


def _conditions(model: type[BaseModel]) -> str:
    """Return what a section's docstring says after its first sentence, which only names it."""
    _, _, rest = " ".join((inspect.getdoc(model) or "").split()).partition(". ")
    return f" {rest}" if rest else ""


def _row(key: str, field: FieldInfo, meaning: str) -> Row:
    return (f"`{key}`", _describe(field.annotation, field.metadata), _default(field), meaning)


def _table(body: list[Row]) -> str:
    rows = [("key", "value", "default", "meaning"), ("---",) * 4, *body]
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
    if origin is dict and inner[1] is Any:
        return "keys"
    if origin is dict:
        return f"{'number' if inner[0] is float else 'name'}: {_describe(inner[1], [])}"
    if is_section(annotation):
        return "keys"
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
