"""The unit and the standard uncertainty of each row, in whichever way a table states them."""

import re
from collections.abc import Callable

import numpy as np

from keycomp.core.problems import SERIOUS
from keycomp.reading.sheets.column import Column
from keycomp.reading.sheets.matching import is_vague
from keycomp.reading.sheets.titles import apply_titles, in_value_unit, stated_k
from keycomp.reading.sheets.values import Array, Mask, Values, same_unit

UNCERTAINTIES = ("u", "U", "u_rel", "U_rel")
UNIT = Column("unit", "text", aliases=("units",))
UNCERTAINTY_COLUMNS = (
    Column("u", positive=True, aliases=("standard uncertainty",)),
    Column("U", positive=True, aliases=("expanded uncertainty",)),
    Column("u_rel", positive=True, aliases=("relative standard uncertainty",)),
    Column("U_rel", positive=True, aliases=("relative expanded uncertainty",)),
    Column("k", positive=True, aliases=("coverage factor",)),
)
_FRACTION = re.compile(r"%|‰|pp[mb]|per ?cent|(1e|[×x]? ?10\^?)[-−⁻][\d⁰¹²³⁴⁵⁶⁷⁸⁹]+", re.IGNORECASE)
_LARGEST_K = 15  # Student's t for one degree of freedom is 12.7


def settle_units(values: Values, rows: Mask, unit: str | Array) -> None:
    """Give the numbers the units that a column or title states. `unit` is that of the rest."""
    _apply_unit_column(values)
    if values.filled("unit").any():
        values.require("unit", rows & (np.asarray(unit, object) != ""))
    apply_titles(values, unit)
    _refuse_per_cent_of_value(values, unit)


def _apply_unit_column(values: Values) -> None:
    """The column `unit` holds for the value, and for uncertainties that name no other."""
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
            )
        values.give_units(name, stated)


def _refuse_per_cent_of_value(values: Values, unit: str | Array) -> None:
    """Beside a value in mg/kg, `u (%)` would convert, but surely means per cent of the value."""
    own = values.units.get("value", values.units.get("d", np.full(len(values), "", object)))
    own = np.where(own == "", unit, own)
    for name in filter(values.__contains__, ("u", "U", "u_repeat")):
        for written, beside in sorted(set(zip(values.units[name], own, strict=True))):
            # A difference of ratios is a plain fraction.
            is_fraction = _FRACTION.search(beside) or (beside == "1" and "value" not in values)
            if _FRACTION.fullmatch(written) and not is_fraction:
                found = f"An uncertainty in {written} looks relative, beside values that are not."
                fix = "Head a relative uncertainty u_rel or U_rel, or give it in the value's unit."
                values.refuse_column(name, found, fix)


def standard_uncertainty(
    values: Values,
    rows: Mask,
    unit: str | Array,
    scale: Callable[[], Array],
    k: float | None,
) -> tuple[Array, Array]:
    """u in `unit` and its last digit. Where a row gives it in two ways, they must agree."""
    u, step = np.full((2, len(values)), np.nan)
    given = [name for name in UNCERTAINTIES if name in values]
    for name in given:
        if not values.filled(name).any() or _is_spare(values, name, k):
            continue
        relative = name.endswith("_rel")
        values.convert(name, "1" if relative else unit, difference=True)
        factor = (_relative_to(values, name, scale()) if relative else 1) / _coverage(
            values, name, k
        )
        other, other_step = values[name] * factor, values.steps[name] * factor
        _check_agreement(values, name, u, other, (step + other_step) / 2)
        step, u = np.where(np.isnan(u), other_step, step), np.where(np.isnan(u), other, u)
    missing = rows & ~values.filled(*given)
    values.refuse(missing & ~values.bad, given[0], "This result has no uncertainty.", "Fill it in.")
    return u, step


def uncertainty_cells(values: Values) -> Array:
    """The cell from which `standard_uncertainty` takes each u."""
    cells = np.full(len(values), "", object)
    for name in filter(values.__contains__, reversed(UNCERTAINTIES)):
        cells = np.where(values.filled(name), values.addresses(name), cells)
    return cells


def _is_spare(values: Values, name: str, default: float | None) -> bool:
    """A U without k is not needed where each row has its u."""
    has_k = default or values.fields[name].header.k or values.filled("k").any()
    alone = values.filled(name) & ~values.filled("u", "u_rel")
    return name.startswith("U") and not has_k and not alone.any()


def _relative_to(values: Values, name: str, scale: Array) -> Array:
    values.refuse(
        values[name] >= 1,
        name,
        lambda n: f"This is a relative uncertainty of {values[name][n] * 100:g} %.",
        f"Put its unit in the header, as in {name} (1e-6) or {name} (%).",
    )
    found = "A relative uncertainty of zero is no uncertainty."
    values.refuse(values.filled(name) & (scale == 0), name, found, "Give u in this row.")
    return scale


def _coverage(values: Values, name: str, default: float | None) -> Array:
    """The coverage factor of each cell of a column of uncertainties."""
    header, rows = values.fields[name].header, values.filled(name)
    if "k" in values:
        values.convert("k", "1", difference=True)
    column, (titled, title) = values.get("k", np.nan), stated_k(values)
    if name.startswith("u"):
        # Headers in one case make u and U look alike, so a k beside a small u is suspect.
        beside = not values.filled("U", "U_rel").any() and np.any(column[rows] > 1)
        if beside or header.k not in (None, 1) or header.expanded:
            found = f"A small {name} is a standard uncertainty, but is marked as an expanded one."
            fix = f"If it is expanded, give it under {name.capitalize()}. If not, remove that mark."
            values.refuse_column(name, found, fix)
        elif not np.isnan(titled).all() and not values.filled("U", "U_rel").any():
            found = "This row names a coverage factor, but u was read as a standard uncertainty."
            fix = "If it is expanded, head it U."
            values.problems.warn(values.sheet.place(title), found, fix, SERIOUS)
        return np.ones(len(values))
    if header.k is not None:
        found = f"This k differs from the {header.k:g} in the header of {name}."
        values.refuse(rows & (abs(column - header.k) > 0), "k", found, "Keep one of them.")
    stated = np.where(np.isnan(column), titled if header.k is None else header.k, column)
    k = np.where(np.isnan(stated), default or np.nan, stated)
    fix = f"Add a column k, head it {name} (k=2) or set reading.k. If not expanded, use a small u."
    if "k" in values:
        values.refuse(
            rows & np.isnan(k) & ~values.filled("k"), "k", f"{name} has no k here.", "Fill it in."
        )
    elif np.isnan(k).any() and is_vague(header.name):
        found = f"'{header.name}' does not say whether the uncertainty is standard or expanded."
        fix = "Add its coverage factor to the header, as (k=1) or (k=2), or in a column k."
        values.refuse_column(name, found, fix)
    elif np.isnan(k).any():
        values.refuse_column(name, f"{name} is an expanded uncertainty, but has no k.", fix)
    elif np.isnan(stated).any() and (values.in_capitals or is_vague(header.name)):
        why = "All headers are in capitals" if values.in_capitals else "The header gives no k"
        found = f"{why}. '{header.name}' was read as expanded, with k = {default:g}."
        values.problems.warn(values.fields[name].place, found, "If it is not, use a small u.")
    odd = (k < 1) | (k > _LARGEST_K)
    fix = f"Give a coverage factor from 1 to {_LARGEST_K}, not a probability."
    values.refuse(rows & odd, "k" if "k" in values else name, lambda n: f"k is {k[n]:g}.", fix)
    return np.where(odd, np.nan, k)


def _check_agreement(values: Values, name: str, u: Array, other: Array, rounding: Array) -> None:
    # Uncertainties are often rounded up, by as much as a whole last digit, but never halved.
    values.refuse(
        ~values.bad
        & (abs(u - other) > np.minimum(2 * rounding + 0.02 * u, 0.4 * np.maximum(u, other))),
        name,
        lambda n: f"This makes u {other[n]:.3g}, another column of the row {u[n]:.3g}.",
        "Correct one of them, or keep only one.",
    )
