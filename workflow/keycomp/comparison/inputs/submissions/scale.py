"""What a relative figure refers to."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from keycomp.comparison.config.comparison import Comparison
from keycomp.core.problems import setting_error
from keycomp.reading import units
from keycomp.reading.sheets.values import Array


def relative_scale(table: pd.DataFrame, config: Comparison) -> pd.Series:
    """For each row of a frame with the axes and `value`, that size in the measurand's unit."""
    return pd.Series(scale_of(table, len(table), config), table.index, float)


def scale_of(table: Mapping[str, Array] | pd.DataFrame, length: int, config: Comparison) -> Array:
    basis, unit = relative_basis(config), config.measurand.unit
    if basis == "one":
        return np.full(length, units.factor("1", unit))
    values = np.asarray(table[basis], float)
    if basis != "value":
        own = config.points[basis] or ""
        if any(sign in own for sign in ("°", "℃", "deg")) and units.same_dimension(own, "K"):
            values, own = units.convert(values, own, "K"), "K"  # 0 °C is no nothing
        values = units.convert(values, own, unit, difference=True)
    return np.abs(values)


def relative_basis(config: Comparison) -> str:
    """An axis, `value` or `one`."""
    measurand = config.measurand
    stated = measurand.relative_to
    if stated == "value":
        return stated
    if stated == "one" or (not stated and measurand.from_readings == "relative-deviation"):
        if units.is_dimensionless(measurand.unit):
            return "one"
        found = f"A measurand in '{measurand.unit}' is not itself relative."
        raise setting_error("measurand.unit", found, "Use a unit such as %, ppm or 1.")
    axes = like_axes(config)
    if stated and stated not in axes:
        found = f"'{stated}' is no axis with the dimension of the measurand."
        fix = f"Use one of {', '.join([*axes, 'value', 'one'])}."
        raise setting_error("measurand.relative_to", found, fix)
    return stated or next(iter(axes), "value")


def like_axes(config: Comparison) -> list[str]:
    """The axes that have the dimension of the measurand."""
    unit = config.measurand.unit
    return [axis for axis, own in config.points.items() if own and units.same_dimension(own, unit)]
