"""The columns that a file in standard/ can have."""

from dataclasses import replace
from functools import partial

import pandas as pd

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.inputs.axes import axis_columns
from keycomp.comparison.units import column_units, common_units
from keycomp.reading.record.column import InputColumn
from keycomp.reading.rows.uncertainties import UNIT
from keycomp.reading.rows.values import Array, Values


def series_columns(
    config: Comparison, effect: str, measurements: pd.DataFrame, condition_units: dict[str, str]
) -> list[InputColumn]:
    """Return the columns of a series. A sheet may be named after an artefact, sensor or point."""

    def by_sheet(column: InputColumn) -> InputColumn:
        is_named = column.kind == "text"
        names = tuple(filter(None, measurements[column.name].unique())) if is_named else ()
        return replace(column, sheet_names=names)

    of_value, of_change = (partial(_units, config, difference) for difference in (False, True))
    # Where the points differ in unit, no number holds at them all.
    axes = [
        replace(axis, required=not (axis.unit or common_units(config)))
        for axis in axis_columns(config)
    ]
    return [
        InputColumn(
            "value", unit=of_change if effect == "leak" else of_value, difference=effect == "leak"
        ),
        InputColumn("difference", unit=of_change, difference=True),
        InputColumn("u", unit=of_change, difference=True),
        UNIT,
        *map(by_sheet, [*axes, InputColumn("artefact", "text"), InputColumn("sensor", "text")]),
        *(InputColumn(name, "text") for name in ("run", "setting", "cycle", "direction")),
        InputColumn("date", "date"),
        _room(config, effect, condition_units),
        InputColumn("rate", aliases=("leak rate", "fall rate")),
    ]


def _room(config: Comparison, effect: str, condition_units: dict[str, str]) -> InputColumn:
    if effect != "temperature" and effect in config.standard.corrected:
        return InputColumn("room", unit=condition_units.get(effect), aliases=(effect,))
    aliases = ("room temperature",) if "temperature" in config.axes else ("temperature",)
    return InputColumn("room", unit="°C", aliases=aliases)


def _units(config: Comparison, difference: bool, values: Values) -> str | Array:
    named = {axis: values[axis] for axis in config.axes if axis in values}
    return column_units(config, named, difference)
