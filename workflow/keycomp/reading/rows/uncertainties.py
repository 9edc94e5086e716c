"""The unit and the standard uncertainty of each row, in whichever way a table states them."""

import re
from collections.abc import Callable
from functools import partial

import numpy as np

from keycomp.core.problems import Remedy
from keycomp.reading import units
from keycomp.reading.record.column import UNCERTAINTIES, InputColumn
from keycomp.reading.remedies import ASK, FILL_IN, settle
from keycomp.reading.rows.coverage import coverage_factors
from keycomp.reading.rows.titles import apply_titles, in_value_unit
from keycomp.reading.rows.values import Array, Mask, Values, same_unit

UNIT = InputColumn("unit", "text", aliases=("units",))
UNCERTAINTY_COLUMNS = (
    InputColumn("u", positive=True, aliases=("standard uncertainty",)),
    InputColumn("U", positive=True, aliases=("expanded uncertainty",)),
    InputColumn("u_rel", positive=True, aliases=("relative standard uncertainty",)),
    InputColumn("U_rel", positive=True, aliases=("relative expanded uncertainty",)),
    InputColumn("k", positive=True, aliases=("coverage factor",)),
)
_FRACTION = re.compile(r"%|‰|pp[mb]|per ?cent|(1e|[×x]? ?10\^?)[-−⁻][\d⁰¹²³⁴⁵⁶⁷⁸⁹]+", re.IGNORECASE)


def settle_units(
    values: Values, rows: Mask, unit: str | Array, by_ratio: Mask | bool = False
) -> None:
    """Give the numbers the units that a column or title states. `unit` is that of the rest.

    In the rows that are compared `by_ratio`, an uncertainty in % is expected to be relative.
    """
    _apply_unit_column(values)
    if values.filled("unit").any():
        values.require("unit", rows & (np.asarray(unit, object) != ""))
    apply_titles(values, unit)
    _refuse_per_cent_of_value(values, unit, by_ratio)


def _apply_unit_column(values: Values) -> None:
    """Give the column `unit` to the value, and to the uncertainties that name no other unit."""
    if "unit" not in values:
        return
    stated = values["unit"]
    for name in in_value_unit(values):
        own = values.units[name]
        if name in ("value", "d"):
            pairs = list(zip(own, stated, strict=True))
            clash = {(a, b) for a, b in set(pairs) if a and b and not same_unit(a, b)}
            values.refuse(
                np.array([pair in clash for pair in pairs], bool),
                "unit",
                lambda n: f"The unit is '{stated[n]}' here, but the value's own unit is another.",
                "Keep one of them.",
                values.table.ignoring(f"{ASK} If the value's own unit is right:", "unit"),
            )
        values.give_units(name, stated)


def _refuse_per_cent_of_value(values: Values, unit: str | Array, by_ratio: Mask | bool) -> None:
    """Refuse `u (%)` beside a value in mg/kg. It would convert, but is surely relative."""
    for name in filter(values.__contains__, ("u", "U", "u_repeat")):
        if name == "u_repeat" and not values.filled("u", "U").any():
            continue  # It is relative, like the uncertainty of which it is a part.
        if values.fields[name].column.relative:
            continue
        relative = _looks_relative(values, name, unit)
        unclear = relative & ~values.bad & ~(by_ratio & _has_dimension(values, unit))
        for written in sorted(set(values.units[name][unclear])):
            found = f"An uncertainty in {written} looks relative, beside values that are not."
            fix = f"Head a relative uncertainty {name}_rel, or give it in the value's unit."
            advice = "If it is absolute, give its unit under units. If it is relative:"
            remedy = settle(advice, columns={f"{name}_rel": values.header_of(name)})
            if (values.filled(name) & ~relative & (values.units[name] != written)).any():
                # Under another header, the other rows would be relative too.
                remedy = _partly_relative(values, name)
            values.refuse_column(name, found, fix, remedy)


def _partly_relative(values: Values, name: str) -> Remedy:
    advice = "Its column holds absolute uncertainties too. If this one is relative, say so."
    if (values.filled(name) & (values.units[name] == "")).any():
        advice += " Give the unit of the numbers that have none."
        return settle(advice, relative=[name], units={name: FILL_IN})
    return settle(advice, relative=[name])


def _has_dimension(values: Values, unit: str | Array) -> Mask:
    """Return the rows whose value is no fraction, so that a figure in % cannot be in its unit."""
    targets = np.broadcast_to(np.asarray(unit, object), len(values))
    known = {to: bool(to) and not units.is_dimensionless(to) for to in set(targets)}
    return np.array([known[to] for to in targets], bool)


def relative_rows(values: Values, name: str, unit: str | Array) -> Mask:
    """Return the rows in which a column of uncertainties is relative, by its name or its unit."""
    if name.endswith("_rel"):
        return values.filled(name)
    has_dimension = _has_dimension(values, unit) | values.fields[name].column.relative
    return values.filled(name) & has_dimension & _looks_relative(values, name, unit)


def _looks_relative(values: Values, name: str, unit: str | Array) -> Mask:
    """Return the rows in which a column is a fraction, and the value is none or a smaller one."""
    own = values.units.get("value", values.units.get("d", np.full(len(values), "", object)))
    targets = np.broadcast_to(np.asarray(unit, object), len(values))
    rows = list(zip(values.units[name], np.where(own == "", targets, own), targets, strict=True))

    def is_relative(written: str, beside: str, target: str) -> bool:
        column = values.fields[name].column
        if column.relative:
            return bool(_FRACTION.fullmatch(written))
        if not _FRACTION.fullmatch(written) or column.set_unit:
            return False
        if not _FRACTION.search(beside):
            return beside != "1" or "value" in values  # A difference of ratios is a fraction.
        is_larger = units.same_dimension(written, beside) and units.factor(written, beside) > 1
        return is_larger and not same_unit(written, target)

    relative = {row for row in set(rows) if is_relative(*row)}
    return np.array([row in relative for row in rows], bool)


def repeatability(values: Values, unit: str | Array, u: Array, scale: Callable[[], Array]) -> Array:
    """Return the random part of each u in `unit`, whether it is stated so or as a fraction."""
    part = np.full(len(values), np.nan)
    for name in filter(values.__contains__, ("u_repeat_rel", "u_repeat")):
        relative = values.filled(name)
        if name == "u_repeat":
            relative &= _looks_relative(values, name, unit)
        values.convert(name, np.where(relative, "1", np.asarray(unit, object)), difference=True)
        own = values[name] * (np.where(relative, scale(), 1) if relative.any() else 1)
        values.refuse(
            ~values.bad & ((own < 0) | (own > u * (1 + 1e-12))),
            name,
            partial(_beyond_u, own, u),
            "Give the part of the standard uncertainty that is random, from 0 to u.",
            values.table.ignoring(f"{ASK} If the column is no part of u:", name),
        )
        part = np.where(np.isnan(own), part, own)
    return part


def _beyond_u(part: Array, u: Array, position: int) -> str:
    return f"u_repeat is {part[position]:g}, and u is {u[position]:g}."


def standard_uncertainty(
    values: Values,
    rows: Mask,
    unit: str | Array,
    scale: Callable[[], Array],
    k: float | None,
) -> tuple[Array, Array]:
    """Return u in `unit`, and its last digit. If a row gives u in two ways, they must agree."""
    u, step = np.full((2, len(values)), np.nan)
    given = [name for name in UNCERTAINTIES if name in values]
    for name in given:
        if not values.filled(name).any() or _is_spare(values, name, k):
            continue
        relative = relative_rows(values, name, unit)
        values.convert(name, np.where(relative, "1", np.asarray(unit, object)), difference=True)
        size = _relative_to(values, name, relative, scale()) if relative.any() else 1
        factor = size / coverage_factors(values, name, k)
        other, other_step = values[name] * factor, values.steps[name] * factor
        _check_agreement(values, name, u, other, (step + other_step) / 2)
        step, u = np.where(np.isnan(u), other_step, step), np.where(np.isnan(u), other, u)
    missing = rows & ~values.filled(*given)
    name = next(filter(values.can_fill_down, given), "")
    above = settle("If the cell above holds for it, say so.", fill_down=[name]) if name else None
    found = "This result has no uncertainty."
    values.refuse(missing & ~values.bad, given[0], found, "Fill it in.", otherwise=above)
    return u, step


def uncertainty_cells(values: Values) -> Array:
    """Return the cell from which `standard_uncertainty` takes each u."""
    cells = np.full(len(values), "", object)
    for name in filter(values.__contains__, reversed(UNCERTAINTIES)):
        cells = np.where(values.filled(name), values.addresses(name), cells)
    return cells


def _is_spare(values: Values, name: str, default: float | None) -> bool:
    """Tell whether a column is a U without k that is not needed, since each row has its u."""
    has_k = default or values.fields[name].header.k or values.filled("k").any()
    alone = values.filled(name) & ~values.filled("u", "u_rel")
    return name.startswith("U") and not has_k and not alone.any()


def _relative_to(values: Values, name: str, relative: Mask, scale: Array) -> Array:
    """Return what each row's uncertainty is a fraction of, or 1 where it is not `relative`."""
    values.refuse(
        relative & ~values.bad & (values[name] >= 1),
        name,
        lambda n: f"This is a relative uncertainty of {values[name][n] * 100:g} %.",
        f"Put its unit in the header, as in {name} (1e-6) or {name} (%).",
        settle("Give the unit of the column, such as 1e-6 or %.", units={name: FILL_IN}),
    )
    found = "A relative uncertainty of zero is no uncertainty."
    values.refuse(relative & ~values.bad & (scale == 0), name, found, "Give u in this row.")
    return np.where(relative, scale, 1.0)


def _check_agreement(values: Values, name: str, u: Array, other: Array, rounding: Array) -> None:
    # Uncertainties are often rounded up, by as much as a whole last digit, but never halved.
    allowed = np.minimum(2 * rounding + 0.02 * u, 0.4 * np.maximum(u, other))
    earlier = UNCERTAINTIES[: UNCERTAINTIES.index(name)]
    if not earlier:  # The first column has nothing to disagree with.
        return
    names = (name, "k") if name.startswith("U") else (name,)
    values.refuse(
        ~values.bad & (abs(u - other) > allowed),
        name,
        lambda n: f"This makes u {other[n]:.3g}, another column of the row {u[n]:.3g}.",
        "Correct one of them, or keep only one.",
        values.table.ignoring(f"{ASK} If this is not the uncertainty of the result:", *names),
        otherwise=values.table.ignoring("If the other column is not:", *earlier),
    )
