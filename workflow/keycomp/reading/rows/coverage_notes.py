"""What the titles and footnotes of a table say of its coverage factor."""

import re

import numpy as np

from keycomp.core.problems import SERIOUS
from keycomp.reading.remedies import settle
from keycomp.reading.rows.footnotes import governing, has_exception, is_footer, notes_of
from keycomp.reading.rows.values import Array, Mask, Values
from keycomp.reading.vocabulary import BUDGET_HEADER, BUDGET_TITLE

_K = re.compile(
    r"(?:\bk|(?i:coverage factor|erweiterungsfaktor|d.élargissement|de cobertura)(?: of)?)"
    r"[ =:]+(\d(?:[.,]\d+)?)(?![\d%])"
)


def stated_k(values: Values) -> Array:
    """Return for each row the coverage factor above 1 that a title or note gives it, or NaN."""
    said = {row: found[0] for row, found in notes_on_k(values).items() if len(found) == 1}
    said = {row: k for row, k in said.items() if not has_exception(values, row)}
    return np.array([said.get(row, np.nan) for row in governing(values, said).tolist()])


def notes_on_k(values: Values) -> dict[int, list[float]]:
    """Return the coverage factors above 1 that each title or note names, by its row."""
    found = {
        row: {float(k.replace(",", ".")) for k in _K.findall(" ".join(cells))} - {0, 1}
        for row, cells in notes_of(values)
    }
    return {row: sorted(factors) for row, factors in found.items() if factors}


def warn_of_doubtful_k(values: Values, rows: Mask, used: Array, default: float | None) -> None:
    """Warn where a note on k was not taken, or where a footnote gave all these `rows` their k."""
    for row, factors in notes_on_k(values).items() if rows.any() else ():
        named, place = " and ".join(f"{k:g}" for k in factors), values.sheet.place(row)
        if len(factors) > 1 or has_exception(values, row):
            found = f"This note gives k = {named} for only some rows, and was not used."
            fix = "Give each row its k in a column k."
            advice = "If it bears on the results, ask the laboratory for a column k. If not:"
        elif is_footer(values, row) and default not in (None, *factors) and all(used == factors[0]):
            found = f"k = {named} from this note was taken for all rows, and not k = {default:g}."
            fix = "If it holds for only some, mark those with the note's sign, such as *."
            advice = "If it does not hold for the results:"
        else:
            continue
        remedy = settle(advice, ignore=[values.sheet.area([row])]) if row else None
        values.problems.warn(place, found, fix, SERIOUS, remedy=remedy)


def report_overruling_notes(values: Values, rows: Mask, used: Array, is_open: Mask) -> Mask:
    """Report each note that gives some rows another k than the `used` one.

    Rows that are `is_open` have no k of their own, so there it is an error. Return those rows.
    """
    said = {row: found[0] for row, found in notes_on_k(values).items() if len(found) == 1}
    said |= dict.fromkeys(_notes_of_k_one(values), 1.0)
    notes, refused = governing(values, said), np.zeros(len(values), bool)
    for row, k in said.items():
        own = rows & (notes == row) & (used != k)
        is_for_some = is_footer(values, row) and not all(governing(values, [row]) == row)
        is_error = k == 1 and any(own & is_open)
        if row and not has_exception(values, row) and (is_error or (is_for_some and own.any())):
            found = f"This gives k = {k:g}, which was not taken for the expanded uncertainty."
            areas = values.table.areas(np.flatnonzero(own).tolist())
            remedy = settle(
                "If it holds for these rows, say so.",
                parts={area: {"set": {"k": f"{k:g}"}} for area in areas},
            ).or_else(settle("If it does not:", ignore=[values.sheet.area([row])]))
            place, fix = values.sheet.place(row), "Give each row its k in a column k."
            if is_error:
                values.problems.error(place, found, fix, remedy)
                refused |= own
            else:
                values.problems.warn(place, found, fix, SERIOUS, remedy=remedy)
    return refused


def _notes_of_k_one(values: Values) -> list[int]:
    """Return the notes that name only k = 1, unless that may be the k of something else."""
    if values.filled("u", "u_rel", "u_repeat", "u_repeat_rel").any():
        return []
    texts = {row: " ".join(cells) for row, cells in notes_of(values)}
    return [
        row
        for row, text in texts.items()
        if {float(k.replace(",", ".")) for k in _K.findall(text)} == {1}
        if not (BUDGET_TITLE.search(text) or BUDGET_HEADER.search(text))
    ]
