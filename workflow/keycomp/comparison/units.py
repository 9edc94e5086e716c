"""The units of a comparison's values and of their differences, and how each point is compared."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from keycomp.core.names import name_key
from keycomp.reading.units import factor, same_dimension

if TYPE_CHECKING:
    import pandas as pd

    from keycomp.comparison.config.comparison import Comparison

_DECIBEL = re.compile(r"dB ?(?:[^\W\d]*(?:/\w+)?|\(.*\)|re .*)")


class Units(NamedTuple):
    """The units at one point. `difference` is also the unit of every uncertainty."""

    value: str
    difference: str


def axis_of_names(config: Comparison) -> str:
    """Return the axis without a unit, by whose values `unit` and `compare` may be given."""
    return next(axis for axis, unit in config.points.items() if not unit)


def units_at(config: Comparison, point: Mapping[str, Any] | pd.Series) -> Units:
    """Return the units at a point, which gives the value of each axis.

    The unit is "" for a name that `measurand.unit` does not list.
    """
    unit = _setting_at(config, config.measurand.unit, point, "")
    return _units(unit, compare_at(config, point))


def compare_at(config: Comparison, point: Mapping[str, Any] | pd.Series) -> str:
    """Return how results are compared at a point: `difference`, `ratio` or `angle`."""
    return _setting_at(config, config.measurand.compare, point, "difference")


def compares(config: Comparison) -> set[str]:
    """Return every way of comparing that the settings use."""
    return {compare for _, compare in quantities(config)}


def quantities(config: Comparison) -> set[tuple[str, str]]:
    """Return each pair of a unit and a way of comparing that a point can have."""
    unit, compare = config.measurand.unit, config.measurand.compare
    if isinstance(unit, str):
        ways = [compare] if isinstance(compare, str) else ["difference", *compare.values()]
        return {(unit, way) for way in ways}
    return {(own, _by_name(compare, name, "difference")) for name, own in unit.items()}


def column_units(
    config: Comparison, table: Mapping[str, Any] | pd.DataFrame, difference: bool = False
) -> str | np.ndarray:
    """Return the unit of a table's values or differences: one for all rows, or one for each."""
    field = "difference" if difference else "value"
    if common := common_units(config):
        return getattr(common, field)
    axis = axis_of_names(config)
    known = {name: getattr(units_at(config, {axis: name}), field) for name in set(table[axis])}
    return np.array([known[name] for name in table[axis]], dtype=object)


def column_compares(
    config: Comparison, table: Mapping[str, Any] | pd.DataFrame
) -> str | np.ndarray:
    """Return how the rows of a table with the axes are compared: one way for all, or one each."""
    stated = config.measurand.compare
    if isinstance(stated, str):
        return stated
    names = table[axis_of_names(config)]
    known = {name: _by_name(stated, str(name), "difference") for name in set(names)}
    return np.array([known[name] for name in names], dtype=object)


def common_units(config: Comparison) -> Units | None:
    """Return the units that all points have, or None if the points differ in them."""
    found = {_units(unit, compare) for unit, compare in quantities(config)}
    return found.pop() if len(found) == 1 else None


def turn_in(unit: str) -> float:
    """Return the size of a full turn in this unit, or 0 if it is no unit of angle."""
    return 360 * factor("°", unit) if same_dimension(unit, "°") else 0.0


def full_turns(config: Comparison, table: pd.DataFrame) -> np.ndarray:
    """Return for each row of a table with the axes the size of a full turn; 0 if it is no angle."""
    is_angle = np.broadcast_to(column_compares(config, table) == "angle", len(table))
    units = np.broadcast_to(column_units(config, table), len(table))
    known = {unit: turn_in(unit) for unit in set(units[is_angle])}
    return np.where(is_angle, [known.get(unit, 0.0) for unit in units], 0.0)


def is_level(unit: str) -> bool:
    """Tell whether the unit is the logarithm of a ratio, such as dB, dBm or Np."""
    return unit == "Np" or bool(_DECIBEL.fullmatch(unit))


def _setting_at(
    config: Comparison,
    stated: str | Mapping[str, str],
    point: Mapping[str, Any] | pd.Series,
    default: str,
) -> str:
    if isinstance(stated, str):
        return stated
    return _by_name(stated, str(point[axis_of_names(config)]), default)


def _by_name(stated: str | Mapping[str, str], name: str, default: str) -> str:
    if isinstance(stated, str):
        return stated
    alike = (value for known, value in stated.items() if name_key(known) == name_key(name))
    return stated.get(name) or next(alike, default)


def _units(unit: str, compare: str) -> Units:
    if compare == "ratio":
        return Units(unit, "1")
    # dB/m is a slope and keeps its metre, but the difference of two levels in dBm/Hz is in dB.
    is_referred = _DECIBEL.fullmatch(unit) and not unit.startswith(("dB/", "dB /"))
    return Units(unit, "dB" if is_referred else unit)
