"""The `form` that would read a file of unknown layout, as text for comparison.yaml."""

import re
from typing import Any

import yaml
from pydantic import ValidationError

from keycomp.comparison.config.form import Form
from keycomp.comparison.inputs.guessing.roles import Roles, label_of, roles_in
from keycomp.comparison.inputs.submissions.record.form import FormReader
from keycomp.core.problems import Problems
from keycomp.reading.headers import parse_header
from keycomp.reading.record.column import InputColumn, Layout
from keycomp.reading.record.header import HeaderFinder
from keycomp.reading.record.outline import Heading, Outline, number_in, outline_of
from keycomp.reading.sheets.grid import Sheet
from keycomp.reading.units import same_dimension
from keycomp.reading.vocabulary import COMMENT

_MOST_SHEETS = 10
_KINDS = {
    "run": r"run|day|series|before|after|jour|tag|día",
    "direction": r"^(up|down)|[ia][ns]c[re]|de[cs]|rising|falling",
    "cycle": r"^\d+$|cycle|rep|zyklus|ciclo",
}


def guess_form(file: str, sheets: list[Sheet], layout: Layout, unit: str = "") -> Form | None:
    """Return a form under which the file has a table, or None. `unit` is the measurand's."""
    finder = HeaderFinder(layout)
    for sheet in [sheet for sheet in sheets if not sheet.hidden][:_MOST_SHEETS]:
        outline = outline_of(sheet)
        if not outline or not (roles := roles_in(outline, finder)):
            continue
        try:
            form = Form.model_validate(_mapping(outline, roles, finder, unit))
        except ValidationError:  # such as two columns that no header tells apart
            continue
        with Problems().collecting() as problems:
            if FormReader(form, layout).tables(file, sheets, problems):
                return form
    return None


def as_yaml(form: Form) -> str:
    settings = {"form": form.model_dump(exclude_defaults=True)}
    style: dict[str, Any] = {"default_flow_style": None, "sort_keys": False, "width": 1000}
    return yaml.safe_dump(settings, allow_unicode=True, **style).rstrip()


def _mapping(outline: Outline, roles: Roles, finder: HeaderFinder, unit: str) -> dict[str, Any]:
    def header(heading: Heading) -> str:
        is_alone = sum(other.name == heading.name for other in outline.headings) == 1
        return heading.name if is_alone else f"{heading.upper} > {heading.name}"

    shared, rest = dict(roles.shared), list(roles.rest)
    taken = {"value", *shared, *roles.cells}
    wanted = [c for c in finder.layout.columns if c.required and c.name not in taken]
    values = [part["value"] for part in roles.sets]
    labels = [label_of(value, values) for value in values] if len(values) > 1 else []
    by = _labelled(labels, wanted, rest)
    for column in (column for column in wanted if column.name != by):
        if heading := _likeliest(column, rest):
            shared[column.name] = heading
            rest.remove(heading)
    across = [
        {"columns": {name: header(h) for name, h in part.items()}, "labels": {by: label}}
        for part, label in zip(roles.sets, labels, strict=False)
    ]
    shared |= {} if across else roles.sets[0]
    columns = {name: header(h) for name, h in shared.items() if finder.name_of(h.text) != name}
    # The bracket of u(LAB-A) holds no unit.
    own = values[0].unit or unit
    units = {
        name: own
        for name, heading in roles.sets[0].items()
        if across and own
        if any(h.unit and not same_dimension(h.unit, own) for h in parse_header(heading.text))
    }
    return {"columns": columns, "cells": roles.cells, "units": units, "across": across}


def _labelled(labels: list[str], wanted: list[InputColumn], rest: list[Heading]) -> str:
    """Return the name of the column whose values stand side by side in a wide table."""
    if not labels:
        return ""
    is_number, unit = number_in(labels[0])
    lacking = [column for column in wanted if not _likeliest(column, rest)]
    for column in [*wanted, *lacking] if unit else lacking:
        if column.kind == "text" and column in lacking:
            return column.name
        if (
            column.kind == "number"
            and is_number
            and same_dimension(unit or str(column.unit), str(column.unit))
        ):
            return column.name
    return repeat_kind(labels) or "sensor"


def repeat_kind(labels: list[str]) -> str:
    """Return `run`, `direction` or `cycle` if the labels are those of repeats."""
    fits = (k for k, words in _KINDS.items() if all(re.search(words, s, re.I) for s in labels))
    return next(fits, "")


def _likeliest(column: InputColumn, rest: list[Heading]) -> Heading | None:
    if column.kind != "number":
        words = (heading for heading in rest if not heading.numeric)
        return next((heading for heading in words if not COMMENT.fullmatch(heading.name)), None)
    numeric = [heading for heading in rest if heading.numeric]
    alike = [h for h in numeric if h.unit and same_dimension(h.unit, str(column.unit))]
    return next(iter(alike or [heading for heading in numeric if not heading.unit]), None)
