"""What is added to readings before they are compared, and the errors that come with it."""

import pandas as pd

from keycomp.comparison.analysis.corrections import corrections
from keycomp.comparison.analysis.curves import curve_moves
from keycomp.comparison.analysis.directions import direction_moves
from keycomp.comparison.analysis.notes import Note
from keycomp.comparison.analysis.runs import on_scale, reading_weights
from keycomp.comparison.config.comparison import Comparison
from keycomp.core.processed import Tables

_INPUTS = ("points", "measurements", "shifts")
_SOURCE = ["source", "detail", "artefact", "sensor", "term"]


def move_readings(config: Comparison, tables: Tables, notes: list[Note]) -> Tables:
    """Return those of the tables `moves`, `move_terms` and `corrections` that have rows.

    Readings go to the reference conditions, then to the nominal point, then lose any hysteresis.
    """
    rows = on_scale(config, {name: tables[name] for name in _INPUTS if name in tables})
    moves, terms, coefficients = [], [], []

    def add(cause: str, shift: pd.Series, errors: pd.DataFrame | None = None) -> None:
        """Apply a shift. Each row of `errors` has the index of the reading that it concerns."""
        rows["value"] += shift
        moved = rows.loc[shift != 0, ["reading_no", "point_no", "lab"]]
        moves.append(moved.assign(cause=cause, shift=shift[shift != 0]))
        if errors is not None:
            size = errors["size"] * reading_weights(rows).reindex(errors.index)
            terms.append(errors.assign(size=size, run_no=rows["run_no"].reindex(errors.index)))

    for name, table, shift, errors in corrections(config, rows, tables, notes):
        coefficients.append(table)
        add(name, shift, errors)
    if config.standard.curve:
        add("curve", *curve_moves(config, config.standard.curve, rows, tables["points"]))
    add("direction", direction_moves(rows, notes))

    found = {"moves": pd.concat(moves, ignore_index=True)}
    if terms:
        summed = pd.concat(terms).groupby(["run_no", *_SOURCE], as_index=False).sum()
        found["move_terms"] = summed[summed["size"] != 0]
    if coefficients:
        found["corrections"] = pd.concat(coefficients, ignore_index=True)
    return {name: table for name, table in found.items() if len(table)}
