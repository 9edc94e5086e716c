"""One table of a submission as readings in the units of comparison.yaml."""

from decimal import Decimal

import numpy as np

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.inputs.submissions.layout import (
    DEFAULTS,
    LABELS,
    SOURCE,
    conditions,
    entry_column,
)
from keycomp.comparison.inputs.submissions.rows.assumptions import (
    warn_of_assumed_units,
    warn_of_blanks,
    warn_of_shrinking,
)
from keycomp.comparison.inputs.submissions.rows.results import result_parts
from keycomp.comparison.inputs.submissions.scale import factors, like_axes, relative_basis, scale_of
from keycomp.comparison.units import column_compares, column_units, compares
from keycomp.core.problems import setting_error
from keycomp.reading import units
from keycomp.reading.columns import keep_one_unit
from keycomp.reading.remedies import FILL_IN, settle
from keycomp.reading.rows.uncertainties import relative_rows, settle_units, uncertainty_cells
from keycomp.reading.rows.values import Array, Mask, Values, same_unit


def to_readings(
    values: Values, rows: Mask, config: Comparison, own_units: dict[str, str], k: float | None
) -> dict[str, Array]:
    """Return the columns of a table's readings. Errors in these `rows` mark them as bad.

    `own_units` has the units of the conditions as read so far, and `k` serves a U that has none.
    """
    for name in ("lab", *config.axes):
        values.require(name, rows)
    unit = _units(values, rows, config)
    ways = column_compares(config, {axis: values[axis] for axis in config.axes})
    settle_units(values, rows, unit, ways == "ratio")
    absolute = np.zeros(len(values), bool)
    for name in filter(values.__contains__, ("u", "U")):
        absolute |= values.filled(name) & ~relative_rows(values, name, unit)
    for name, field in values.fields.items():
        if field.column.kind == "number" and isinstance(to := field.column.unit, str) and to:
            values.convert(name, to, difference=False)
    warn_of_assumed_units(values, unit)
    warn_of_blanks(values, rows, ("date", *LABELS))
    value, value_step = _value(values, rows, config, unit)
    part = {
        name: values.get(name, default) for name, default in DEFAULTS.items() if name != "readings"
    }
    for name in filter(values.__contains__, conditions(config)):
        keep_one_unit(values, name, own_units)
        part[name] = values[name]
    part |= {name: values[name] for name in values.fields if name.startswith("actual_")}
    part |= {name: values[name] for name in ("lab", *config.axes)}
    part |= {name: values.get(name, "") for name in entry_column(config)}
    part |= {f"{name}_cell": values.addresses(name) for name in ("lab", *config.axes)}
    part |= {"value": value, "value_step": value_step}
    part |= result_parts(values, rows, unit, lambda: _scale(values, part, config, unit), k)
    warn_of_shrinking(values, rows & (part["readings"] > 1) & (part["u_repeat"] > 0))
    part["from_relative"] = ~absolute
    part["run"] = np.where(part["run"] == "", part["date"], part["run"])
    part["u_cell"] = uncertainty_cells(values)
    if "date" in values:
        part["date_cell"] = values.addresses("date")
    part[SOURCE] = np.full(len(values), values.sheet.source, object)
    return part


def _units(values: Values, rows: Mask, config: Comparison) -> Array:
    """Return the study's unit for each row."""
    named = {axis: values[axis] for axis in config.axes}
    unit = np.full(len(values), column_units(config, named), object)
    if isinstance(stated := config.measurand.unit, dict):
        axis = next(axis for axis, own in config.points.items() if not own)
        known = ", ".join(stated)
        values.refuse(
            rows & values.filled(axis) & (unit == "") & all(stated.values()),
            axis,
            lambda n: f"measurand.unit has no unit for the {axis} '{values[axis][n]}'.",
            f"Add one, or use one of {known}.",
            advice=f"Add one. If it is another name for one of {known}:",
        )
    return unit


def _value(values: Values, rows: Mask, config: Comparison, unit: Array) -> tuple[Array, Array]:
    """Return the value and its last digit, as stated or else from standard and reading."""
    value, step = np.full((2, len(values)), np.nan)
    if "value" in values:
        values.convert("value", unit, _is_difference(config))
        value, step = values["value"], values.steps["value"]
    if "standard" not in values or "reading" not in values:
        fix = "Fill it in. For a point that was not measured, leave the uncertainty empty too."
        values.refuse(rows & ~values.filled("value"), "value", "There is no value here.", fix)
        return value, step
    for name in ("standard", "reading"):
        values.require(name, rows & ~values.filled("value"))
    computed, computed_step = _from_readings(values, config, unit)
    values.refuse(
        ~values.bad & (abs(value - computed) > (step + 2 * computed_step) * 0.5001),
        "value",
        lambda n: f"The value is {value[n]:g}, but standard and reading give {computed[n]:g}.",
        "Check its sign against measurand.from_readings, or leave it empty.",
        values.table.ignoring(
            "Check measurand.from_readings. If the column is not the measurand:", "value"
        ),
    )
    stated = ~np.isnan(value)
    return np.where(stated, value, computed), np.where(stated, step, computed_step)


def _is_difference(config: Comparison) -> bool | None:
    """Tell whether a value in °C is a temperature or a change of one, if the settings tell."""
    if config.measurand.from_readings:
        return True
    return False if config.measurand.relative_to == "value" else None


def _from_readings(values: Values, config: Comparison, unit: Array) -> tuple[Array, Array]:
    rule = config.measurand.from_readings
    is_ratio = rule == "relative-deviation"
    pair = ("standard", "reading")
    filled = values.filled("standard") & values.filled("reading")
    bare = {name: filled & (values.units[name] == "") for name in pair}
    axes = [config.points[axis] or "" for axis in like_axes(config)]
    is_unclear = any(not same_unit(of_axis, own) for of_axis in axes for own in set(unit))
    for name, other in (pair, pair[::-1]):
        if np.any(bare[name] & (~bare[other] if is_ratio else is_unclear)):
            found = f"The unit of {name} is not clear."
            values.refuse_column(
                name,
                found,
                "Give it under form.units.",
                settle(
                    "Give it, for all files under form.units. For this one:", units={name: FILL_IN}
                ),
            )
    if not is_ratio:
        for name in pair:
            values.give_units(name, unit)
    own = values.units["standard"]
    values.convert("reading", own, difference=None if is_ratio else False)
    standard, reading = values["standard"], values["reading"]
    step = np.maximum(values.steps["standard"], values.steps["reading"])
    change = _exact_difference(reading, standard) * (-1 if rule == "correction" else 1) + 0.0
    if is_ratio:
        values.refuse(standard == 0, "standard", "Nothing is relative to zero.", "Correct it.")
        per_standard = factors("1", unit) / np.where(standard == 0, np.nan, standard)
        return change * per_standard, step * abs(per_standard)
    values.replace("standard", change, step)
    values.convert("standard", unit, difference=True)
    return values["standard"], values.steps["standard"]


def _exact_difference(a: Array, b: Array) -> Array:
    """Return a − b in decimal arithmetic: 100.003 − 100 is 0.003, not 0.0030000000000001137."""
    pairs = zip(a.tolist(), b.tolist(), strict=True)
    return np.array([float(Decimal(repr(x)) - Decimal(repr(y))) for x, y in pairs], float)


def _scale(values: Values, part: dict[str, Array], config: Comparison, unit: Array) -> Array:
    measurand = config.measurand
    is_unclear = not measurand.relative_to and relative_basis(config) == "value"
    is_unclear &= "ratio" not in compares(config)
    for own in dict.fromkeys(unit) if is_unclear else ():
        if not units.is_dimensionless(own) or same_unit(own, "1") or _is_content(values, own):
            continue
        found = f"The measurand is in '{own}', so a relative uncertainty is ambiguous."
        fix = "Set it to one if it refers to the quantity measured, to value if to the result."
        values.problems.extend(setting_error("measurand.relative_to", found, fix).problems)
        values.bad[:] = True
    return scale_of(part, len(values), config)


def _is_content(values: Values, unit: str) -> bool:
    """Tell a content in mg/kg from a deviation, whose relative uncertainty is below 0.01 %."""
    relative = [values.get(name, np.inf) for name in ("u_rel", "U_rel")]
    return units.fraction_kind(unit) in ("amount", "mass") and np.nanmin(relative) >= 1e-4
