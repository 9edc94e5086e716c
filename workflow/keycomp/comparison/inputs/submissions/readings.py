"""One table of a submission as readings in the units of comparison.yaml."""

from dataclasses import replace
from decimal import Decimal
from typing import Any

import numpy as np

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.inputs.axes import axis_columns
from keycomp.comparison.inputs.submissions.assumptions import (
    warn_of_assumed_units,
    warn_of_blanks,
    warn_of_k_in_title,
    warn_of_ticks,
)
from keycomp.comparison.inputs.submissions.results import (
    COMMON_COLUMNS,
    LAB,
    UNCERTAINTIES,
    apply_unit_column,
    refuse_per_cent_of_value,
    standard_uncertainty,
    uncertainty_cells,
    value_column,
)
from keycomp.comparison.inputs.submissions.scale import like_axes, relative_basis, scale_of
from keycomp.core.problems import setting_error
from keycomp.reading import units
from keycomp.reading.columns import sources
from keycomp.reading.headers import header_key
from keycomp.reading.sheets.column import Column, Layout
from keycomp.reading.sheets.values import Array, Mask, Values, same_unit

LABELS = ("run", "artefact", "sensor", "direction", "cycle")
_OPTIONAL = (
    *COMMON_COLUMNS,
    Column("u_repeat"),
    Column("readings", positive=True, aliases=("number of readings",)),
    Column("date", "date", aliases=("date of measurement", "measurement date")),
    *(Column(name, "text", aliases=("artifact",) * (name == "artefact")) for name in LABELS),
    Column("temperature", unit="°C"),
    Column("derived", "flag"),
)
_DEFAULTS: dict[str, Any] = {
    **dict.fromkeys(("value", "u", "u_repeat"), np.nan),
    "readings": 1,
    "dof": np.nan,
    **dict.fromkeys(("date", *LABELS), ""),
    "temperature": np.nan,
    "included": True,
    "derived": False,
}
_ORIGIN: dict[str, Any] = {
    **{"value_step": np.nan, "u_step": np.nan, "from_relative": False, "superseded": False},
    **{"file": "", "sheet": "", "row": 0, "cell": "", "u_cell": "", "date_cell": ""},
}


def submission_layout(config: Comparison) -> Layout:
    """The columns that a submission to this comparison can have."""
    axes, measurand = axis_columns(config), config.measurand
    taken = {"lab", *_DEFAULTS, *_ORIGIN, *(column.name for column in _OPTIONAL)} - {"temperature"}
    if measurand.from_readings:
        taken |= {"standard", "reading"}
    if clash := taken.intersection(config.axes):
        found = f"'{min(clash)}' is the name of another column of a submission."
        raise setting_error("points", found, "Give the axis another name.")
    columns = [LAB, *axes, *(column for column in _OPTIONAL if column.name not in config.axes)]
    columns += [
        replace(axis, name=f"actual_{axis.name}", required=False, aliases=())
        for axis in axes
        if axis.unit
    ]
    if measurand.from_readings:
        columns += [Column("standard"), Column("reading")]
    is_free = header_key(measurand.name) not in {header_key(column.name) for column in columns}
    value = Column("value", aliases=(measurand.name,) * is_free)
    if measurand.from_readings:
        return Layout(
            (*columns, value), (("value", "standard"), ("value", "reading"), UNCERTAINTIES)
        )
    return Layout((*columns, replace(value, required=True)), (UNCERTAINTIES,))


def result_columns(config: Comparison, given: set[str]) -> dict[str, Any]:
    """The columns of the table of readings, with what stands for "not given" in each."""
    axes = {axis: np.nan if unit else "" for axis, unit in config.points.items()}
    actual = {f"actual_{axis}": np.nan for axis in axes if f"actual_{axis}" in given}
    rest = {name: default for name, default in _DEFAULTS.items() if name not in axes}
    return {"lab": ""} | axes | rest | actual | _ORIGIN


def to_readings(values: Values, rows: Mask, config: Comparison) -> dict[str, Array]:
    """The good ones of these rows."""
    unit = config.measurand.unit
    apply_unit_column(values)
    refuse_per_cent_of_value(values, unit)
    for name in ("lab", *config.axes):
        values.require(name, rows)
    if values.filled("unit").any():
        values.require("unit", rows)
    for name, field in values.fields.items():
        if field.column.kind == "number" and field.column.unit:
            values.convert(name, field.column.unit, difference=False)
    warn_of_blanks(values, rows, ("date", *LABELS))
    warn_of_ticks(values, rows)
    warn_of_k_in_title(values)
    warn_of_assumed_units(values, unit)
    value, value_step = _value(values, rows, config)
    _check_counts(values)
    if "u_repeat" in values:
        values.convert("u_repeat", unit, difference=True)
    part = {name: values.get(name, default) for name, default in _DEFAULTS.items()}
    part |= {name: values[name] for name in values.fields if name.startswith("actual_")}
    part |= {name: values[name] for name in ("lab", *config.axes)}
    part |= {f"{name}_cell": values.addresses(name) for name in ("lab", *config.axes)}
    part |= {"value": value, "value_step": value_step}
    part["u"], part["u_step"] = standard_uncertainty(
        values, rows, unit, lambda: _scale(values, part, config), config.reading.k
    )
    _check_repeatability(values, part["u"])
    part["from_relative"] = ~values.filled("u", "U")
    part["run"] = np.where(part["run"] == "", part["date"], part["run"])
    part["u_cell"] = uncertainty_cells(values)
    if "date" in values:
        part["date_cell"] = values.addresses("date")
    part["cell"] = values.addresses(value_column(values))
    return {name: cells[rows & ~values.bad] for name, cells in (part | sources(values)).items()}


def _value(values: Values, rows: Mask, config: Comparison) -> tuple[Array, Array]:
    """The value and its last digit: as stated, else from standard and reading."""
    value, step = np.full((2, len(values)), np.nan)
    if "value" in values:
        values.convert("value", config.measurand.unit, _is_difference(config))
        value, step = values["value"], values.steps["value"]
    if "standard" not in values or "reading" not in values:
        fix = "Fill it in. For a point that was not measured, leave the uncertainty empty too."
        values.refuse(rows & ~values.filled("value"), "value", "There is no value here.", fix)
        return value, step
    for name in ("standard", "reading"):
        values.require(name, rows & ~values.filled("value"))
    computed, computed_step = _from_readings(values, config)
    values.refuse(
        ~values.bad & (abs(value - computed) > (step + 2 * computed_step) * 0.5001),
        "value",
        lambda n: f"The value is {value[n]:g}, but standard and reading give {computed[n]:g}.",
        "Check its sign against measurand.from_readings, or leave it empty.",
    )
    stated = ~np.isnan(value)
    return np.where(stated, value, computed), np.where(stated, step, computed_step)


def _is_difference(config: Comparison) -> bool | None:
    """Whether a value in °C is a temperature or a change of one, if the settings tell."""
    if config.measurand.from_readings:
        return True
    return False if config.measurand.relative_to == "value" else None


def _from_readings(values: Values, config: Comparison) -> tuple[Array, Array]:
    unit, rule = config.measurand.unit, config.measurand.from_readings
    is_ratio = rule == "relative-deviation"
    pair = ("standard", "reading")
    filled = values.filled("standard") & values.filled("reading")
    bare = {name: filled & (values.units[name] == "") for name in pair}
    is_unclear = any(not same_unit(config.points[axis] or "", unit) for axis in like_axes(config))
    for name, other in (pair, pair[::-1]):
        if np.any(bare[name] & (~bare[other] if is_ratio else is_unclear)):
            found = f"The unit of {name} is not clear."
            values.refuse_column(name, found, "Put it in the header, or under form.units.")
    if not is_ratio:
        for name in pair:
            values.give_units(name, np.full(len(values), unit, object))
    own = values.units["standard"]
    values.convert("reading", own, difference=None if is_ratio else False)
    standard, reading = values["standard"], values["reading"]
    step = np.maximum(values.steps["standard"], values.steps["reading"])
    change = _exact_difference(reading, standard) * (-1 if rule == "correction" else 1) + 0.0
    if is_ratio:
        values.refuse(standard == 0, "standard", "Nothing is relative to zero.", "Correct it.")
        per_standard = units.factor("1", unit) / np.where(standard == 0, np.nan, standard)
        return change * per_standard, step * abs(per_standard)
    values.replace("standard", change, step)
    values.convert("standard", unit, difference=True)
    return values["standard"], values.steps["standard"]


def _exact_difference(a: Array, b: Array) -> Array:
    """a − b in decimal arithmetic: 100.003 − 100 is 0.003, not 0.0030000000000001137."""
    pairs = zip(a.tolist(), b.tolist(), strict=True)
    return np.array([float(Decimal(repr(x)) - Decimal(repr(y))) for x, y in pairs], float)


def _scale(values: Values, part: dict[str, Array], config: Comparison) -> Array:
    measurand = config.measurand
    is_unclear = not measurand.relative_to and relative_basis(config) == "value"
    if is_unclear and units.is_dimensionless(measurand.unit) and not same_unit(measurand.unit, "1"):
        found = f"The measurand is in '{measurand.unit}', so a relative uncertainty is ambiguous."
        fix = "Set it to one if it refers to the quantity measured, to value if to the result."
        values.problems.extend(setting_error("measurand.relative_to", found, fix).problems)
        values.bad[:] = True
    return scale_of(part, len(values), config)


def _check_counts(values: Values) -> None:
    for name in filter(values.__contains__, ("readings", "dof")):
        values.convert(name, "1", difference=True)
    if "readings" in values:
        count = values["readings"]
        odd = (count % 1 > 0) | (count > 1e9)
        values.refuse(odd, "readings", "This is no count.", "Give the number of readings averaged.")
        count[odd | np.isnan(count)] = 1


def _check_repeatability(values: Values, u: Array) -> None:
    if "u_repeat" in values:
        part = values["u_repeat"]
        values.refuse(
            ~values.bad & ((part < 0) | (part > u * (1 + 1e-12))),
            "u_repeat",
            lambda n: f"u_repeat is {part[n]:g}, and u is {u[n]:g}.",
            "Give the part of the standard uncertainty that is random, from 0 to u.",
        )
