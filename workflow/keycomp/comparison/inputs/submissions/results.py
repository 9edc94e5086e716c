"""The value and standard uncertainty of each row, in whichever way a table states them."""

import re
from collections import Counter
from collections.abc import Callable

import numpy as np

from keycomp.core.problems import Problems
from keycomp.reading.sheets.column import Column
from keycomp.reading.sheets.values import Array, Mask, Values, same_unit

UNCERTAINTIES = ("u", "U", "u_rel", "U_rel")
IN_VALUE_UNIT = ("value", "standard", "reading", "u", "U", "u_repeat")

LAB = Column(
    "lab", "text", required=True, aliases=("laboratory", "participant", "institute", "NMI")
)
COMMON_COLUMNS = (
    Column("u", positive=True, aliases=("standard uncertainty",)),
    Column("U", positive=True, aliases=("expanded uncertainty",)),
    Column("u_rel", positive=True, aliases=("relative standard uncertainty",)),
    Column("U_rel", positive=True, aliases=("relative expanded uncertainty",)),
    Column("k", positive=True, aliases=("coverage factor",)),
    Column("unit", "text", aliases=("units",)),
    Column("dof", positive=True, infinite=True, aliases=("degrees of freedom",)),
    Column("included", "flag", aliases=("include",)),
)
_FRACTION = re.compile(r"%|‰|pp[mb]|per ?cent|(1e|[×x]? ?10\^?)[-−⁻][\d⁰¹²³⁴⁵⁶⁷⁸⁹]+", re.IGNORECASE)
_LARGEST_K = 15  # Student's t for one degree of freedom is 12.7


def measured_rows(tables: list[Values], problems: Problems) -> list[Mask]:
    """The rows with a result, for each table of a file. The others are gaps, and are reported."""
    uses = Counter((t.sheet.name, field.index) for t in tables for field in t.fields.values())
    masks = []
    for table in tables:
        # An uncertainty that serves several values does not show that each was measured.
        own = [
            name
            for name, field in table.fields.items()
            if name in UNCERTAINTIES and field.index and uses[table.sheet.name, field.index] == 1
        ]
        masks.append(table.filled("value", "reading", *own))
    for table, rows in zip(tables, masks, strict=True):
        if not any(
            mask.any() for t, mask in zip(tables, masks, strict=True) if t.sheet is table.sheet
        ):
            found = "The table has no results yet."
            problems.warn(table.sheet.place(), found, "Put the filled-in file in its place.")
            continue
        for position in np.flatnonzero(~rows).tolist():
            place = table.place(value_column(table), position)
            found = "There is no result here, so the point counts as not measured."
            problems.warn(place, found, "Fill it in if it was measured, else delete the row.")
    return masks


def value_column(values: Values) -> str:
    return "value" if "value" in values else "reading"


def apply_unit_column(values: Values) -> None:
    """The column `unit` holds for the value, and for uncertainties that name no other."""
    if "unit" not in values:
        return
    stated = values["unit"]
    for name in filter(values.__contains__, IN_VALUE_UNIT):
        own = values.units[name]
        if name == "value":
            pairs = list(zip(own, stated, strict=True))
            clash = {(a, b) for a, b in set(pairs) if a and b and not same_unit(a, b)}
            values.refuse(
                np.array([pair in clash for pair in pairs], bool),
                "unit",
                lambda n: f"The unit is '{stated[n]}' here, but the value's own unit is another.",
                "Keep one of them.",
            )
        values.give_units(name, stated)


def refuse_per_cent_of_value(values: Values, unit: str) -> None:
    """Beside a value in mg/kg, `u (%)` would convert, but surely means per cent of the value."""
    own = values.units["value"] if "value" in values else np.full(len(values), "", object)
    own = np.where(own == "", unit, own)
    for name in filter(values.__contains__, ("u", "U", "u_repeat")):
        for written, beside in sorted(set(zip(values.units[name], own, strict=True))):
            if _FRACTION.fullmatch(written) and not _FRACTION.fullmatch(beside):
                found = f"An uncertainty in {written} looks relative, beside values that are not."
                fix = "Head a relative uncertainty u_rel or U_rel, or give it in the value's unit."
                values.refuse_column(name, found, fix)


def standard_uncertainty(
    values: Values, rows: Mask, unit: str | Array, scale: Callable[[], Array], k: float | None
) -> tuple[Array, Array]:
    """u in `unit` and its last digit. Where a row gives it in two ways, they must agree."""
    u, step = np.full((2, len(values)), np.nan)
    given = [name for name in UNCERTAINTIES if name in values]
    for name in given:
        if not values.filled(name).any():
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
    values.refuse(missing, given[0], "This result has no uncertainty.", "Fill it in.")
    return u, step


def uncertainty_cells(values: Values) -> Array:
    """The cell from which `standard_uncertainty` takes each u."""
    cells = np.full(len(values), "", object)
    for name in filter(values.__contains__, reversed(UNCERTAINTIES)):
        cells = np.where(values.filled(name), values.addresses(name), cells)
    return cells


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
    column = values.get("k", np.nan)
    if name.startswith("u"):
        # Headers in one case make u and U look alike, so a k beside a small u is suspect.
        beside = not values.filled("U", "U_rel").any() and np.any(column[rows] > 1)
        if beside or header.k not in (None, 1) or header.expanded:
            found = f"A small {name} is a standard uncertainty, but is marked as an expanded one."
            fix = f"Head it {name.capitalize()} if it is expanded. If not, remove that mark."
            values.refuse_column(name, found, fix)
        return np.ones(len(values))
    if header.k is not None:
        found = f"This k differs from the {header.k:g} in the header of {name}."
        values.refuse(rows & (abs(column - header.k) > 0), "k", found, "Keep one of them.")
    k = np.where(np.isnan(column), (default or np.nan) if header.k is None else header.k, column)
    fix = f"Add a column k, head it {name} (k=2) or set reading.k. If not expanded, use a small u."
    if "k" in values:
        values.refuse(
            rows & np.isnan(k) & ~values.filled("k"), "k", f"{name} has no k here.", "Fill it in."
        )
    elif np.isnan(k).any():
        values.refuse_column(name, f"{name} is an expanded uncertainty, but has no k.", fix)
    elif header.k is None and all(f.header.name.isupper() for f in values.fields.values()):
        found = f"All headers are in capitals. {name} was read as expanded, with k = {default:g}."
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
