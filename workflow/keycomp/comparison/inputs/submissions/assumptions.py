"""Warnings where a table is read by the rules, but its author may have meant something else."""

import re
from itertools import permutations

import numpy as np
import pandas as pd

from keycomp.core.names import name_key
from keycomp.core.problems import SERIOUS, Place, Problems
from keycomp.reading.sheets.grid import quote
from keycomp.reading.sheets.values import Array, Mask, Values, same_unit
from keycomp.reading.units import same_dimension

_REFERENCE = re.compile(r"(?i)x[ _]?ref|r[ée]f[ée]ren(ce|cia|zwert)|consensus|s?crv")
_FOOTNOTE = re.compile(r"(?<=.)\s*(?:[*†‡§#¹²³⁴⁵⁶⁷⁸⁹ᵃᵇᶜᵈ⁽⁾]+|[(\[][a-z*\d][)\]]|\s[a-z\d]\))$")


def warn_of_blanks(values: Values, rows: Mask, names: tuple[str, ...]) -> None:
    """An empty label is not taken from the row above."""
    for name in filter(values.__contains__, names):
        filled = values.filled(name)
        labs = set(values["lab"][filled] if values.fields[name].index else values["lab"])
        for position in np.flatnonzero(rows & ~filled).tolist():
            if values["lab"][position] in labs:
                fix = "Fill it in, if it is known. It is not taken from the row above."
                values.problems.warn(values.place(name, position), f"There is no {name} here.", fix)


def warn_of_assumed_units(values: Values, unit: Array) -> None:
    """A number without a unit is in the study's `unit`, even where its neighbour is in another."""
    names = list(filter(values.__contains__, ("value", "u", "U")))
    for name, other in permutations(names, 2):
        rows = values.filled(name) & (values.units[name] == "")
        for stated, own in dict.fromkeys(zip(values.units[other][rows], unit[rows], strict=True)):
            if stated and same_dimension(stated, own) and not same_unit(stated, own):
                found = (
                    f"{name} names no unit and was read in '{own}', but {other} is in '{stated}'."
                )
                place = values.fields[name].place
                values.problems.warn(place, found, "Put the unit in the header.", SERIOUS)


def warn_of_names(table: pd.DataFrame, problems: Problems) -> None:
    """LAB-A, LAB A and LAB-A* are three laboratories, which is seldom what was meant."""
    first: dict[str, str] = {}
    rows = table.drop_duplicates("lab").itertuples()
    for row in sorted(rows, key=lambda row: bool(_FOOTNOTE.search(row.lab))):
        place = Place(row.file, row.sheet, getattr(row, "lab_cell", f"row {row.row}"))
        twin = first.setdefault(plain_name(row.lab), row.lab)
        if re.match(r"[-−–]\s*\w", row.lab) and row.included:
            found = f"The minus in {quote(row.lab)} does not leave it out of the reference value."
            fix = "Remove the minus, and write no in a column 'included'."
            problems.warn(place, found, fix, SERIOUS, "minus", quote(row.lab))
        elif _REFERENCE.fullmatch(row.lab) and row.included:
            found = f"{quote(row.lab)} counts as a laboratory, and enters the reference value."
            problems.warn(
                place, found, "Delete the row if it is a reference value itself.", SERIOUS
            )
        elif twin != row.lab:
            found = f"{quote(row.lab)} counts as another laboratory than {quote(twin)}."
            fix = "If they are one, spell them alike or list an alias under participants."
            problems.warn(place, found, fix, SERIOUS, "twins", quote(row.lab))


def plain_name(name: str) -> str:
    """A name without its punctuation and footnote marks."""
    return re.sub(r"[-_./]", "", name_key(_FOOTNOTE.sub("", name)))
