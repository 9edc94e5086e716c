"""Warnings where a table is read by the rules, but its author may have meant something else."""

import re
from collections.abc import Iterator
from itertools import islice

import numpy as np

from keycomp.reading import units
from keycomp.reading.sheets.grid import as_text, quote
from keycomp.reading.sheets.values import Mask, Values, same_unit

_EXPANDED = re.compile(r"\bk[ =:]+(2|3|1[.,]9)")
_NAMED_UNIT = re.compile(r"(?:\bin |\bunits?\W+|[(\[])([^\s,;()\[\]]{1,20}?)\.?(?:[\s,;)\]]|$)")


def warn_of_blanks(values: Values, rows: Mask, names: tuple[str, ...]) -> None:
    """An empty label is not taken from the row above."""
    for name in filter(values.__contains__, names):
        filled = values.filled(name)
        labs = set(values["lab"][filled] if values.fields[name].index else values["lab"])
        for position in np.flatnonzero(rows & ~filled).tolist():
            if values["lab"][position] in labs:
                fix = "Fill it in, if it is known. It is not taken from the row above."
                values.problems.warn(values.place(name, position), f"There is no {name} here.", fix)


def warn_of_ticks(values: Values, rows: Mask) -> None:
    """In a column with nothing but yes, an empty cell looks like a no."""
    if "included" not in values:
        return
    filled = values.filled("included")
    if filled.any() and values["included"][filled].all():
        for position in np.flatnonzero(rows & ~filled).tolist():
            found = "This cell is empty, so the result is included."
            values.problems.warn(values.place("included", position), found, "Write yes or no.")


def warn_of_assumed_units(values: Values, unit: str) -> None:
    """A number without a unit is in the study's `unit`, even if the sheet mentions another."""
    for name in filter(values.__contains__, ("value", "u", "U")):
        is_bare = np.any(values.filled(name) & (values.units[name] == ""))
        if is_bare and (other := _other_unit(values, unit)):
            found = f"{name} names no unit and was read in '{unit}', but {other}."
            values.problems.warn(values.fields[name].place, found, "Put the unit in the header.")


def _other_unit(values: Values, unit: str) -> str:
    for name in filter(values.__contains__, ("value", "u", "U")):
        for stated in dict.fromkeys(values.units[name]):
            if stated and _is_other(stated, unit):
                return f"{name} is in '{stated}'"
    for number, cells in _titles(values):
        alone = [text for text in cells if len(text) <= 8 and number == values.header - 1]
        for named in (*alone, *_NAMED_UNIT.findall(" ".join(cells).replace("Unit", "unit"))):
            if _is_other(named, unit):
                return f"row {number} mentions {quote(named)}"
    return ""


def warn_of_k_in_title(values: Values) -> None:
    """A small u is a standard uncertainty, whatever the rows above the table say."""
    if values.filled("U", "U_rel").any():
        return
    for number, cells in _titles(values):
        if _EXPANDED.search(" ".join(cells)):
            found = "This row names a coverage factor, but u was read as a standard uncertainty."
            values.problems.warn(values.sheet.place(number), found, "If it is expanded, head it U.")


def _titles(values: Values) -> Iterator[tuple[int, list[str]]]:
    for number, cells in values.sheet.rows.items():
        if number < values.header:
            yield number, [as_text(cell)[:300] for cell in islice(cells.values(), 30)]


def _is_other(named: str, unit: str) -> bool:
    return units.same_dimension(named, unit) and not same_unit(named, unit)
