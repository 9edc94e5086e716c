"""Cells that hold no clear number, and what the pilot can say about each."""

import re
from collections.abc import Iterator
from functools import cache, reduce
from math import isnan
from typing import Any

from keycomp.core.problems import Remedy
from keycomp.reading.notation import marks_around, negative_in
from keycomp.reading.numbers import Written
from keycomp.reading.record.fields import Field, FoundTable
from keycomp.reading.remedies import settle
from keycomp.reading.sheets.cell import Cell, Fault, StoredDay, as_numbers, quote
from keycomp.reading.sheets.delimiters import delimiters_for
from keycomp.reading.units import is_dimensionless, is_known, same_unit
from keycomp.reading.vocabulary import DITTO, LIMIT

_MAY_BE_RELATIVE = ("u", "U", "u_repeat")
_MEANING_OF_MARK = "Find out what its mark means. If it does not change the result, say so."


def not_a_number(text: str, delimiter: str) -> Fault:
    """Return why a text is no number. `delimiter` is that of its file."""
    found, fix = f"{quote(text)} is not a number.", "Write one number, such as -1.25e-6."
    if negative := negative_in(text):
        remedy = settle("If it is a negative number, say so.", negatives=negative[0])
        if negative[0] == "brackets":
            advice = "If the brackets do not change the result, say so."
            remedy = remedy.or_else(settle(advice, marks=["(", ")"]))
        fix = "If it is negative, put a minus in front. If in doubt, leave it out."
        return Fault(found, fix, remedy)
    if text[0] in "<>≤≥":
        found += " A limit cannot be compared."
        return Fault(found, "Leave the value and its uncertainty empty.")
    if delimiter and re.search(r"\d[;|][-−]?\d", text):
        advice = "If this row has another delimiter than the others, name both."
        return Fault(found, fix, settle(advice, delimiters=delimiters_for(text, delimiter)))
    marks = marks_around(text)
    # A # in front switches the row off, and a word such as LOD makes the number a limit.
    if marks and text[0] != "#" and not any(map(LIMIT.search, marks)):
        return Fault(found, fix, settle(_MEANING_OF_MARK, marks=marks))
    return Fault(found, fix)


def ditto(text: str, name: str) -> Fault | None:
    """Return the fault of a ditto mark in the column `name`, unless that column holds values."""
    if text not in DITTO or name in ("value", "reading"):
        return None
    remedy = settle("If the cell above holds for it, say so.", fill_down=[name])
    return Fault("This cell holds a ditto mark.", "Write it out.", remedy)


def which_number(cell: Cell) -> Remedy | None:
    """Return the pilot's choices for a cell whose format shows another number than it stores."""
    if isinstance(cell, StoredDay):
        advice = (
            "A spreadsheet may have turned a typed number into a date, so ask the laboratory. "
            "If only the format is wrong, and the stored number is meant, say so."
        )
        return settle(advice, numbers="stored")
    ways = as_numbers(cell)
    choices = [settle(f"If the {way} number is meant, say so.", numbers=way) for way in ways]
    return reduce(Remedy.or_else, choices) if choices else None


def mark_after_unit(text: str) -> str:
    """Return the mark in what follows a number, such as the * of `kPa*`. A unit is no mark."""
    if is_known(text):
        return text
    ends = (end.start() for end in reversed(list(re.finditer(r" |[*†‡§(\[]", text))))
    return next((text[end:].strip() for end in ends if end and is_known(text[:end])), text)


def unit_clashes(
    table: FoundTable, field: Field, numbers: list[Written]
) -> Iterator[tuple[int, str, Remedy]]:
    """Yield each cell that has another unit than its column: position, message and remedy."""
    name, column = field.column.name, field.header.unit
    written = {number.unit for number in numbers if not isnan(number.value)}
    if written <= {""} or not (column or field.units):
        return
    is_same = cache(same_unit)
    for position, number in enumerate(numbers):
        own, head = number.unit, field.units.get(position, column)
        if not own or not head or is_same(own, head) or position in field.settled:
            continue
        is_fraction = name in _MAY_BE_RELATIVE and is_dimensionless(own)
        if is_fraction and field.column.relative:
            continue
        mark = mark_after_unit(own)
        remedy = settle(_MEANING_OF_MARK, marks=[mark])
        if is_known(own):
            # For the whole column, the unit would also go to the cells that name none.
            keys: dict[str, Any] = {"units": {name: own}}
            if len(written) > 1 and field.index:
                keys = {"parts": {table.sheet.area([table.rows[position]], [field.index]): keys}}
            right = settle("If the cell's unit is right, say so.", **keys)
            if is_fraction and not is_dimensionless(head):
                right = settle("If it is a relative uncertainty, say so.", relative=[name])
            remedy = right.or_else(settle("If the header's unit is right, say so.", marks=[mark]))
        yield position, f"The cell is in '{own}', its column in '{head}'.", remedy
