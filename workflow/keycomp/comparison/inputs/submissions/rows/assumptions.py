"""Warnings where a table is read by the rules, but its author may have meant something else."""

from itertools import permutations

import numpy as np

from keycomp.core.problems import SERIOUS
from keycomp.reading.remedies import FILL_IN, settle
from keycomp.reading.rows.values import Array, Mask, Values, same_unit
from keycomp.reading.units import same_dimension


def warn_of_blanks(values: Values, rows: Mask, names: tuple[str, ...]) -> None:
    """Warn of an empty label, which is not taken from the row above."""
    for name in filter(values.__contains__, names):
        filled = values.filled(name)
        labs = set(values["lab"][filled] if values.fields[name].index else values["lab"])
        for position in np.flatnonzero(rows & ~filled).tolist():
            if values["lab"][position] in labs:
                fix = "Fill it in, if it is known. It is not taken from the row above."
                remedy = settle("If the cell above holds for it:", fill_down=[name])
                found = f"There is no {name} here."
                values.problems.warn(values.place(name, position), found, fix, remedy=remedy)


def warn_of_assumed_units(values: Values, unit: Array) -> None:
    """Warn where a number without a unit is read in `unit`, and its neighbour has another."""
    names = list(filter(values.__contains__, ("value", "u", "U")))
    for name, other in permutations(names, 2):
        rows = values.filled(name) & (values.units[name] == "")
        for stated, own in dict.fromkeys(zip(values.units[other][rows], unit[rows], strict=True)):
            if stated and same_dimension(stated, own) and not same_unit(stated, own):
                found = (
                    f"{name} names no unit and was read in '{own}', but {other} is in '{stated}'."
                )
                place = values.fields[name].place
                remedy = settle("Say which unit it is in.", units={name: FILL_IN})
                values.problems.warn(place, found, "Give its unit.", SERIOUS, remedy=remedy)
