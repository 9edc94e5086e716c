"""What the titles and footnotes of a table say of its coverage factor."""

import re
from typing import Literal

import numpy as np

from keycomp.core.problems import SERIOUS, Problem
from keycomp.reading.remedies import FILL_IN, NAME_THE_ROWS, settle
from keycomp.reading.rows.footnotes import (
    governing,
    has_exception,
    is_footer,
    is_of_equipment,
    notes_of,
)
from keycomp.reading.rows.sections import is_for_some
from keycomp.reading.rows.values import Array, Mask, Values
from keycomp.reading.vocabulary import BUDGET_HEADER, BUDGET_TITLE

_K = re.compile(
    r"(?:\bk|(?i:coverage factor|erweiterungsfaktor|d.élargissement|de cobertura)(?: of)?)"
    r"[ =:]+(\d(?:[.,]\d+)?)(?![\d%])"
)
_MARKED_K = re.compile(r"[;,.] ?[*†‡§]")


def stated_k(values: Values) -> Array:
    """Return for each row the coverage factor above 1 that a title or note gives it, or NaN."""
    said = {row: found[0] for row, found in notes_on_k(values).items() if len(found) == 1}
    said = {row: k for row, k in said.items() if not has_exception(values, row)}
    return np.array([said.get(row, np.nan) for row in governing(values, said).tolist()])


def notes_on_k(values: Values) -> dict[int, list[float]]:
    """Return the coverage factors above 1 that each title or note names, by its row."""
    above_one = {row: [k for k in own if k > 1] for row, own in _named_factors(values).items()}
    return {row: factors for row, factors in above_one.items() if factors}


def _named_factors(values: Values) -> dict[int, list[float]]:
    """Return the coverage factors that each note names, without a 1 that is not that of U."""
    has_standard = values.filled("u", "u_rel", "u_repeat", "u_repeat_rel").any()
    found = {}
    for row, cells in notes_of(values):
        text = " ".join(cells)
        factors = {float(k.replace(",", ".")) for k in _K.findall(text)} - {0}
        # In "u (k = 1) multiplied by k = 2", the 1 is that of the standard uncertainty.
        is_usual = len(factors) > 1 and not (has_exception(values, row) or _MARKED_K.search(text))
        if is_usual or has_standard or BUDGET_TITLE.search(text) or BUDGET_HEADER.search(text):
            factors.discard(1)
        if factors and not is_of_equipment(values, row):
            found[row] = sorted(factors)
    return found


def warn_of_footnote_over_default(values: Values, used: Array, default: float | None) -> None:
    """Warn where a footnote gave all rows their k, though the settings have another."""
    for row, factors in notes_on_k(values).items():
        if is_footer(values, row) and default not in (None, *factors) and all(used == factors[0]):
            k = factors[0]
            found = f"k = {k:g} from this note was taken for all rows, and not k = {default:g}."
            fix = "If it holds for only some, mark those with the note's sign, such as *."
            remedy = settle(
                "If it does not hold for the results:", ignore=[values.sheet.area([row])]
            )
            values.problems.warn(values.sheet.place(row), found, fix, SERIOUS, remedy=remedy)


def report_unused_notes(values: Values, rows: Mask, used: Array, is_open: Mask) -> Mask:
    """Report each note whose k is not the one that was `used` in these rows.

    Rows that are `is_open` have no k of their own. A k of 1 for them is an error, since an
    expanded uncertainty is not expected to have it. Return the rows with that error.
    """
    named = _named_factors(values)
    said = {
        row: own[0] for row, own in named.items() if not (own[1:] or has_exception(values, row))
    }
    notes, refused = governing(values, said), np.zeros(len(values), bool)
    has_own_column = "k" in values and values.fields["k"].index and not is_open.any()
    is_settled = "k" in values and bool(values.fields["k"].overruled)
    for row, factors in named.items():
        unused = [k for k in factors if k not in used]
        if not (unused or row in said or is_settled):
            unused = factors  # A note for only some rows is in doubt until the pilot names them.
        own = rows & (notes == row) & (used != factors[0])
        if factors == [1] and any(own & is_open):
            values.problems.extend([_problem(values, row, factors, own, "error")])
            refused |= own
        elif own.any() and is_footer(values, row) and is_for_some(values, row):
            values.problems.extend([_problem(values, row, factors, own, "warning")])
        elif unused and not has_own_column and (row not in said or is_footer(values, row)):
            values.problems.extend([_problem(values, row, unused, own & False, "warning")])
    return refused


def _problem(
    values: Values,
    row: int,
    factors: list[float],
    rows: Mask,
    severity: Literal["error", "warning"],
) -> Problem:
    """Return the problem of a note that was not used. The pilot names `rows`, if none are known."""
    named = " and ".join(f"{k:g}" for k in factors)
    found = f"This note gives k = {named}, which was not used for the expanded uncertainty."
    advice = "If it holds for these rows, say so." if rows.any() else NAME_THE_ROWS
    areas = values.table.value_areas(np.flatnonzero(rows).tolist()) or [FILL_IN]
    k = named if len(factors) == 1 else FILL_IN
    remedy = settle(advice, parts={area: {"set": {"k": k}} for area in areas})
    if row:
        remedy = remedy.or_else(settle("If it does not:", ignore=[values.sheet.area([row])]))
    fix = "Give each row its k in a column k."
    return Problem(values.sheet.place(row), found, fix, severity, SERIOUS, remedy=remedy)
