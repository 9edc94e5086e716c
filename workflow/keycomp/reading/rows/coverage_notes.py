"""What the titles and footnotes of a table say of its coverage factor."""

import re
from typing import Literal

import numpy as np

from keycomp.core.problems import SERIOUS, Problem
from keycomp.reading.remedies import FILL_IN, settle
from keycomp.reading.rows.footnotes import (
    for_some_rows,
    governing,
    has_exception,
    is_footer,
    is_of_equipment,
    note_remedy,
    notes_of,
)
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
    """Return the coverage factors that each note names. A k = 1 counts only if it can be of U."""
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
    partial = for_some_rows(values, said)
    for row, factors in named.items():
        unused = [k for k in factors if k not in used]
        if not (unused or row in said or is_settled):
            unused = factors  # A note for only some rows is in doubt until the pilot names them.
        own = rows & (notes == row) & (used != factors[0])
        if factors == [1] and any(own & is_open):
            values.problems.extend([_unused_note(values, row, factors, "error", own)])
            refused |= own
        elif own.any() and is_footer(values, row) and row in partial:
            values.problems.extend([_unused_note(values, row, factors, "warning", own)])
        elif unused and not has_own_column and (row not in said or is_footer(values, row)):
            values.problems.extend([_unused_note(values, row, unused, "warning")])
    return refused


def _unused_note(
    values: Values,
    row: int,
    factors: list[float],
    severity: Literal["error", "warning"],
    rows: Mask | None = None,
) -> Problem:
    """Return the problem of a note whose k was not used. `rows` are those that it is about."""
    named = " and ".join(f"{k:g}" for k in factors)
    found = f"This note gives k = {named}, which was not used for the expanded uncertainty."
    remedy = note_remedy(values, row, {"set": {"k": FILL_IN if factors[1:] else named}}, rows)
    fix = "Give each row its k in a column k."
    return Problem(values.sheet.place(row), found, fix, severity, SERIOUS, remedy=remedy)
