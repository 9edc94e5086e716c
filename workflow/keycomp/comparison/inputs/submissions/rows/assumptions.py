"""Warnings where a table is read by the rules, but its author may have meant something else."""

from itertools import permutations

import numpy as np

from keycomp.core.problems import SERIOUS
from keycomp.reading.remedies import FILL_IN, settle
from keycomp.reading.rows.titles import in_value_unit
from keycomp.reading.rows.values import Array, Mask, Values, same_unit
from keycomp.reading.units import same_dimension


def warn_of_blanks(values: Values, rows: Mask, names: tuple[str, ...]) -> None:
    """Warn of an empty label, which is not taken from the row above."""
    for name in filter(values.__contains__, names):
        filled = values.filled(name)
        field = values.fields[name]
        labs = set(values["lab"][filled] if field.index or field.overruled else values["lab"])
        for position in np.flatnonzero(rows & ~filled).tolist():
            if values["lab"][position] in labs:
                fix = "Fill it in, if it is known. It is not taken from the row above."
                remedy = settle("If the cell above holds for it:", fill_down=[name])
                if not field.index:
                    remedy = settle("If it is known, give it.", set={name: FILL_IN})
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


def warn_of_shrinking(values: Values, shrinks: Mask) -> None:
    """Warn where the number of readings makes an uncertainty smaller than it was stated."""
    for position in np.flatnonzero(shrinks)[:1].tolist():
        found = (
            "u_repeat is taken as that of one reading and is divided by the root of the column "
            "readings, so the result is evaluated with less than its stated u."
        )
        advice = "If u and u_repeat are those of the mean, as is usual, ignore the column readings."
        remedy = values.table.ignoring(advice, "readings")
        values.problems.warn(values.place("readings", position), found, advice, remedy=remedy)


def warn_of_unlike_tables(tables: list[Values]) -> None:
    """Warn of a table without a unit where another table of its file names an unusual one."""
    tables = [values for values in tables if "value" in values.written]
    pairs = {
        pair
        for own in tables
        for pair in zip(own.written["value"], own.units["value"], strict=True)
    }
    others = {to: unit for unit, to in sorted(pairs) if unit and not same_unit(unit, to)}
    for values in tables if others else ():
        if any(values.written["value"]) or (to := values.units["value"][0]) not in others:
            continue
        found = (
            f"value names no unit and was read in '{to}', "
            f"but another table of this file has '{others[to]}'."
        )
        bare = [name for name in in_value_unit(values) if not any(values.written.get(name, "?"))]
        part = {values.sheet.area(values.rows): {"units": dict.fromkeys(bare, FILL_IN)}}
        remedy = settle("Say which unit it is in.", parts=part)
        place = values.fields["value"].place
        values.problems.warn(place, found, "Give its unit.", SERIOUS, remedy=remedy)
