"""The units of a comparison's values and of their differences, at each point."""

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
    """`difference` is also the unit of every uncertainty."""

    value: str
    difference: str


def units_at(config: Comparison, point: Mapping[str, Any] | pd.Series) -> Units:
    """`point` gives the value of each axis. A name without a unit of its own gets ""."""
    stated = config.measurand.unit
    if isinstance(stated, str):
        return _units(config, stated)
    axis = next(axis for axis, unit in config.points.items() if not unit)
    name = str(point[axis])
    alike = (unit for known, unit in stated.items() if name_key(known) == name_key(name))
    return _units(config, stated.get(name) or next(alike, ""))


def column_units(
    config: Comparison, table: Mapping[str, Any] | pd.DataFrame, difference: bool = False
) -> str | np.ndarray:
    """The unit of a table's values or differences: one for all rows, or else one for each."""
    if common := common_units(config):
        return common[difference]
    axis = next(axis for axis, unit in config.points.items() if not unit)
    known = {name: units_at(config, {axis: name})[difference] for name in set(table[axis])}
    return np.array([known[name] for name in table[axis]], dtype=object)


def common_units(config: Comparison) -> Units | None:
    """Those of every point; None if the points have units of their own."""
    stated = config.measurand.unit
    found = {stated} if isinstance(stated, str) else set(stated.values())
    return _units(config, found.pop()) if len(found) == 1 else None


def full_turn(config: Comparison) -> float:
    """In the measurand's unit. It is 0 unless angles are compared, all in one unit of angle."""
    common = common_units(config) if config.measurand.compare == "angle" else None
    return 360 * factor("°", common.value) if common and same_dimension(common.value, "°") else 0.0


def is_level(unit: str) -> bool:
    """Whether the unit is the logarithm of a ratio, such as dB, dBm or Np."""
    return unit == "Np" or bool(_DECIBEL.fullmatch(unit))


def _units(config: Comparison, unit: str) -> Units:
    if config.measurand.compare == "ratio":
        return Units(unit, "1")
    # dB/m is a slope and keeps its metre, but the difference of two levels in dBm/Hz is in dB.
    is_referred = _DECIBEL.fullmatch(unit) and not unit.startswith(("dB/", "dB /"))
    return Units(unit, "dB" if is_referred else unit)
