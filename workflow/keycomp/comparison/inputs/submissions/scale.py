"""What a relative figure refers to."""

from collections.abc import Mapping
from itertools import filterfalse

import numpy as np
import pandas as pd

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.units import column_units, compares
from keycomp.core.problems import setting_error
from keycomp.reading import units
from keycomp.reading.rows.values import Array


def relative_scale(table: pd.DataFrame, config: Comparison) -> pd.Series:
    """Return what a relative figure refers to in each row, in the unit of the measurand."""
    return pd.Series(scale_of(table, len(table), config), table.index, float)


def scale_of(table: Mapping[str, Array] | pd.DataFrame, length: int, config: Comparison) -> Array:
    basis, unit = relative_basis(config), np.full(length, column_units(config, table), object)
    if basis == "one":
        return factors("1", unit)
    values = np.array(table[basis], float)
    if basis != "value":
        own = config.points[basis] or ""
        if any(sign in own for sign in ("°", "℃", "deg")) and units.same_dimension(own, "K"):
            values, own = units.convert(values, own, "K"), "K"  # 0 °C is no nothing
        for to in filter(None, set(unit)):
            values[unit == to] = units.convert(values[unit == to], own, to, difference=True)
    return np.abs(values)


def factors(unit: str, targets: Array) -> Array:
    """Return the factors that turn a difference in `unit` into one in each of the targets."""
    known = {to: units.factor(unit, to) for to in set(targets)}
    return np.array([known[to] for to in targets], float)


def relative_basis(config: Comparison) -> str:
    """Return what relative figures refer to: the name of an axis, `value` or `one`."""
    measurand = config.measurand
    stated = measurand.relative_to
    if stated == "value" or "ratio" in compares(config):
        return "value"
    if stated == "one" or (not stated and measurand.from_readings == "relative-deviation"):
        for unit in filterfalse(units.is_dimensionless, _all_units(config)):
            found = f"A measurand in '{unit}' is not itself relative."
            raise setting_error("measurand.unit", found, "Use a unit such as %, ppm or 1.")
        return "one"
    axes = like_axes(config)
    if stated and stated not in axes:
        found = f"'{stated}' is no axis with the dimension of the measurand."
        fix = f"Use one of {', '.join([*axes, 'value', 'one'])}."
        raise setting_error("measurand.relative_to", found, fix)
    return stated or next(iter(axes), "value")


def like_axes(config: Comparison) -> list[str]:
    """Return the axes that have the dimension of the measurand."""
    return [
        axis
        for axis, own in config.points.items()
        if own and all(units.same_dimension(own, unit) for unit in _all_units(config))
    ]


def _all_units(config: Comparison) -> list[str]:
    stated = config.measurand.unit
    return [stated] if isinstance(stated, str) else list(stated.values())
