"""A heap of files as one table of readings, with every column that could be an axis."""

import re
from collections import Counter
from dataclasses import dataclass, replace

import pandas as pd

from keycomp.comparison.config.form import Form
from keycomp.comparison.inputs.guessing.form import guess_form, repeat_kind
from keycomp.comparison.inputs.guessing.roles import Roles, label_of, roles_in
from keycomp.comparison.inputs.submissions.layout import (
    DEFAULTS,
    LAB,
    LABELS,
    OPTIONAL,
    is_reserved,
)
from keycomp.comparison.inputs.submissions.record.choosing import is_note
from keycomp.comparison.inputs.submissions.record.form import FormReader
from keycomp.comparison.inputs.submissions.rows.results import measured
from keycomp.core.problems import Problems
from keycomp.core.settings import Reading
from keycomp.reading.headers import header_key
from keycomp.reading.record.column import InputColumn, Layout
from keycomp.reading.record.header import HeaderFinder
from keycomp.reading.record.outline import number_in, outline_of
from keycomp.reading.record.table import find_tables
from keycomp.reading.rows.uncertainties import UNCERTAINTIES, settle_units
from keycomp.reading.rows.values import Mask, Values
from keycomp.reading.sheets.grid import Sheet
from keycomp.reading.units import same_dimension
from keycomp.reading.vocabulary import COMMENT, REPEAT, VAGUE, english

BY_SHEET = "point"

_MOST_CANDIDATES = 12
_QUANTITIES = {"Pa": "pressure", "Hz": "frequency", "K": "temperature", "kg": "mass", "N": "force"}
_QUANTITIES |= {"m": "length", "V": "voltage", "A": "current", "m3/h": "flow", "kg/h": "flow"}


@dataclass(frozen=True)
class Heap:
    """`readings` has `lab`, `date`, the labels, `unit`, `file`, and each candidate."""

    readings: pd.DataFrame
    candidates: list[str]
    measurand: str
    form: Form | None


def read_heap(files: list[list[Sheet]], problems: Problems) -> Heap:
    finder = HeaderFinder(_layout("", []))
    outlines = (outline_of(sheet) for own in files for sheet in own[:5] if not sheet.hidden)
    found = [roles for o in outlines if o and (roles := roles_in(o, finder))]
    # Budgets and covers have shapes too, but name no laboratory or uncertainty.
    found = [r for r in found if "lab" in {*r.shared, *r.cells}] or found
    names = Counter(english(r.sets[0]["value"].name) for r in found if len(r.sets) == 1)
    measurand = next((n for n, _ in names.most_common() if not finder.name_of(n)), "")
    candidates = _candidates(found)
    layout, form, parts = _layout(measurand, candidates), None, []
    for sheets in files:
        file, own = sheets[0].file, Problems()
        if is_note(sheets[0], layout, problems):
            continue
        tables = find_tables(file, sheets, layout, own)
        if not tables and (form := form or _form(sheets, layout, found)):
            own = Problems()
            with own.collecting():
                tables = FormReader(form, layout).tables(file, sheets, own)
        problems.extend(own.errors)
        # What is wrong with a cell is for `keycomp check` to say, once the settings are known.
        read = measured(tables, Reading(decimal="point", dates="day-first"), Problems())
        parts += [_rows(values, rows, candidates) for values, rows in read]
    readings = pd.concat(parts, ignore_index=True) if parts else pd.DataFrame()
    if not measurand and form and (header := form.columns.get("value")):
        measurand = "" if header_key(header) in map(header_key, VAGUE["value"]) else header
    return Heap(readings, [*(c.name for c in candidates), "temperature", BY_SHEET], measurand, form)


def _layout(measurand: str, candidates: list[InputColumn]) -> Layout:
    value = InputColumn("value", required=True, aliases=(measurand,) if measurand else ())
    own = {column.name for column in candidates}
    optional = (column for column in OPTIONAL if column.name not in own)
    return Layout((LAB, value, *optional, *candidates), (UNCERTAINTIES,))


def _candidates(found: list[Roles]) -> list[InputColumn]:
    """Return the columns that are no part of a result, and what a wide table sets side by side."""
    columns: dict[str, InputColumn] = {}
    for roles in found:
        for heading in roles.rest:
            name = english(re.sub(r"(?i)^nominal (?!value)", "", heading.name))
            name = "_".join(re.findall(r"\w+", name.lower()))
            if name and not (is_reserved(name) or COMMENT.fullmatch(name) or name[0].isdigit()):
                unit = heading.unit if heading.numeric else ""
                column = InputColumn(name, "number" if unit else "text", unit or None)
                columns.setdefault(name, replace(column, aliases=(f"nominal {name}",)))
        if axis := _across(roles):
            columns[axis.name] = axis
    return list(columns.values())[:_MOST_CANDIDATES]


def _across(roles: Roles) -> InputColumn | None:
    values = [own["value"] for own in roles.sets]
    labels = [label_of(value, values) for value in values]
    if len(values) < 2 or repeat_kind(labels) or "lab" not in {*roles.shared, *roles.cells}:
        return None
    is_number, unit = number_in(labels[0])
    if not (is_number and unit):
        return InputColumn(BY_SHEET, "text")
    name = next((name for own, name in _QUANTITIES.items() if same_dimension(unit, own)), "nominal")
    return InputColumn(name, unit=unit)


def _form(sheets: list[Sheet], layout: Layout, found: list[Roles]) -> Form | None:
    across = set(filter(None, map(_across, found)))
    # A column that could be an axis could also be the one that names the laboratory.
    plain = _layout("", [])
    rest = [c for c in layout.columns if c.kind == "text" and c not in (*across, *plain.columns)]
    kept = (column for column in layout.columns if column not in rest)
    columns = (replace(c, required=True) if c in across else c for c in kept)
    return guess_form(sheets[0].file, sheets, replace(layout, columns=tuple(columns)))


def _rows(values: Values, rows: Mask, candidates: list[InputColumn]) -> pd.DataFrame:
    settle_units(values, rows, "")
    for name in filter(values.__contains__, ("u", "U")):
        values.give_units("value", values.units[name])
    table = pd.DataFrame({name: values.get(name, "") for name in ("lab", "date", *LABELS)})
    tab = "" if REPEAT.search(values.sheet.tab) or values.sheet.lines else values.sheet.tab
    table = table.assign(unit=values.units["value"], file=values.sheet.source, **{BY_SHEET: tab})
    table["temperature"] = DEFAULTS["temperature"]
    for name in filter(values.__contains__, ["temperature", *(c.name for c in candidates)]):
        unit = values.fields[name].column.unit
        if isinstance(unit, str):
            values.convert(name, unit, difference=False)
        table[name], table[f"unit of {name}"] = values[name], unit or ""
    return table[rows & (table["lab"] != "")]
