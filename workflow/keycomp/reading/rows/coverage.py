"""The coverage factor of each uncertainty, from a column, a header, a note or the settings."""

import numpy as np

from keycomp.core.problems import SERIOUS
from keycomp.reading.record.matching import is_vague
from keycomp.reading.remedies import ASK, FILL_IN, settle
from keycomp.reading.rows.coverage_notes import (
    notes_on_k,
    report_unused_notes,
    stated_k,
    warn_of_footnote_over_default,
)
from keycomp.reading.rows.values import Array, Values

_LARGEST_K = 15  # Student's t for one degree of freedom is 12.7
_GIVE_K = settle(
    "Give the k that the laboratory used, which is 1 for a standard uncertainty.",
    set={"k": FILL_IN},
)


def coverage_factors(values: Values, name: str, default: float | None) -> Array:
    """Return the coverage factor of each cell of a column of uncertainties."""
    header, rows = values.fields[name].header, values.filled(name)
    if "k" in values:
        values.convert("k", "1", difference=True)
    column = values.get("k", np.nan)
    if name.startswith("u"):
        _check_standard(values, name, bool(np.any(column[rows] > 1)))
        return np.ones(len(values))
    stated, is_open = column, np.zeros(len(values), bool)
    overruled = values.fields["k"].overruled if "k" in values else frozenset()
    if header.k is None:
        # The file comes first: a k that the pilot has set gives way to a note, as reading.k does.
        is_open, titled = np.isnan(column), stated_k(values)
        if settled := list(values.fields["k"].settled - overruled if "k" in values else ()):
            is_open[settled] = True
            _warn_of_unused_k(values, titled[settled], column[settled])
        stated = np.where(is_open & ~np.isnan(titled), titled, column)
        if any(rows & is_open):
            warn_of_footnote_over_default(values, stated, default)
    else:
        found = f"This k differs from the {header.k:g} in the header of {name}."
        remedy = values.table.ignoring(f"{ASK} If the header is right:", "k")
        values.refuse(rows & (abs(column - header.k) > 0), "k", found, "Keep one of them.", remedy)
        stated = np.where(np.isnan(column), header.k, column)
    k = np.where(np.isnan(stated), default or np.nan, stated)
    undecided = rows.copy()
    undecided[list(overruled)] = False
    refused = report_unused_notes(values, undecided, k, is_open)
    values.bad |= refused
    k = np.where(refused, 1.0, k)  # These rows need no further error.
    values.coverage = np.where(rows & ~refused & np.isnan(values.coverage), k, values.coverage)
    if "k" in values:
        missing = rows & np.isnan(k) & ~values.filled("k")
        values.refuse(missing, "k", f"{name} has no k here.", "Fill it in.", _GIVE_K)
    elif np.isnan(k).any():
        _refuse_without_k(values, name)
    elif np.isnan(stated).any() and (values.in_capitals or is_vague(header.name)):
        why = "All headers are in capitals" if values.in_capitals else "The header gives no k"
        found = f"{why}. '{header.name}' was read as expanded, with k = {default:g}."
        fix = "If it is not, use a small u."
        values.problems.warn(values.fields[name].place, found, fix, remedy=_GIVE_K)
    odd = (k < 1) | (k > _LARGEST_K)
    fix = f"Give a coverage factor from 1 to {_LARGEST_K}, not a probability."
    values.refuse(rows & odd, "k" if "k" in values else name, lambda n: f"k is {k[n]:g}.", fix)
    return np.where(odd, np.nan, k)


def _warn_of_unused_k(values: Values, titled: Array, given: Array) -> None:
    if np.all(abs(titled - given) > 0):
        row = min(notes_on_k(values))
        found = f"This gives k = {titled[0]:g}, so k = {given[0]:g} under files.set was not used."
        remedy = settle("If it is wrong:", ignore=[values.sheet.area([row])]) if row else None
        values.problems.warn(values.sheet.place(row), found, "Check both.", SERIOUS, remedy=remedy)


def _check_standard(values: Values, name: str, has_k: bool) -> None:
    """Report a k beside a small u. In headers that are all in one case, u and U look alike."""
    header, expanded = values.fields[name].header, name.capitalize()
    is_alone = not values.filled("U", "U_rel").any()
    as_expanded = {expanded: values.header_of(name)}
    if (has_k and is_alone) or header.k not in (None, 1) or header.expanded:
        found = f"A small {name} is a standard uncertainty, but is marked as an expanded one."
        fix = f"If it is expanded, give it under {expanded}. If not, remove that mark."
        advice = "If it is not expanded, ignore the column k. " if has_k else ""
        remedy = settle(f"{advice}If it is expanded:", columns=as_expanded)
        values.refuse_column(name, found, fix, remedy)
    elif is_alone and (notes := notes_on_k(values)):
        found = "This row names a coverage factor, but u was read as a standard uncertainty."
        place, fix = values.sheet.place(min(notes)), "If it is expanded, head it U."
        remedy = settle("If it is expanded:", columns=as_expanded)
        values.problems.warn(place, found, fix, SERIOUS, remedy=remedy)


def _refuse_without_k(values: Values, name: str) -> None:
    header = values.fields[name].header
    found = f"{name} is an expanded uncertainty, but has no k."
    fix = f"Add a column k, head it {name} (k=2) or set reading.k. If not expanded, use a small u."
    if values.in_capitals:
        found += " All headers are in capitals, so it could also be a standard one."
    if is_vague(header.name):
        found = f"'{header.name}' does not say whether the uncertainty is standard or expanded."
        fix = "Add its coverage factor to the header, as (k=1) or (k=2), or in a column k."
    advice = f"{_GIVE_K.advice} For all files, set reading.k. For this one:"
    values.refuse_column(name, found, fix, settle(advice, **_GIVE_K.keys))
