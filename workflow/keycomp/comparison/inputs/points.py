"""The points of a comparison, and how other tables and settings refer to them."""

from functools import cache
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.config.evaluation import Selection
from keycomp.comparison.inputs.submissions import relative_scale
from keycomp.comparison.inputs.submissions.scale import relative_basis
from keycomp.comparison.units import column_compares, column_units, is_level
from keycomp.core.names import name_key
from keycomp.core.ordering import natural_order
from keycomp.core.problems import Place, Problems, setting_error
from keycomp.reading.numbers import parse_number
from keycomp.reading.units import convert, is_dimensionless, same_dimension


def list_points(config: Comparison, measurements: pd.DataFrame) -> pd.DataFrame:
    """Return the points that have results, in the order of the axes and numbered from 1."""
    found = set(_keys(measurements, config.axes))
    ordered = sorted(found, key=lambda key: _order(config, key))
    points = pd.DataFrame(ordered, columns=config.axes, index=range(len(ordered)))
    points["point_no"] = points.index + 1
    points["label"] = [point_label(config, key) for key in ordered]
    points["unit"] = column_units(config, points)
    if isinstance(stated := config.measurand.unit, dict):
        _check_units(config, stated, points)
    points["difference_unit"] = column_units(config, points, difference=True)
    points["compare"] = column_compares(config, points)
    points["scale"] = _scale(config, points, measurements)
    points["basis"] = relative_basis(config)
    if config.flow:
        from keycomp.comparison.gasflow import reynolds

        points["reynolds"] = reynolds(points, config)
    return points


def point_numbers(config: Comparison, table: pd.DataFrame, points: pd.DataFrame) -> pd.Series:
    """Return the number of each row's point. It is missing if there is no such point."""
    numbers = dict(zip(_keys(points, config.axes), points["point_no"], strict=True))
    found = [numbers.get(key) for key in _keys(table, config.axes)]
    return pd.Series(found, index=table.index, dtype="Int64")


def point_label(config: Comparison, key: tuple) -> str:
    parts = []
    for (axis, unit), value in zip(config.points.items(), key, strict=True):
        named = "" if len(key) == 1 else f"{axis} "
        parts.append(f"{value:.12g} {unit}".removesuffix(" 1") if unit else f"{named}{value}")
    return ", ".join(parts)


def at_points(
    config: Comparison, table: pd.DataFrame, points: pd.DataFrame, problems: Problems
) -> pd.DataFrame:
    """Return the table with `point_no`. A table without an axis holds all along that axis."""
    axes = [axis for axis in config.axes if axis in table]
    numbers: dict[tuple, list[int]] = {}
    for key, number in zip(_keys(points, axes), points["point_no"], strict=True):
        numbers.setdefault(key, []).append(number)
    found = [numbers.get(key, []) for key in _keys(table, axes)]
    counts = np.array(list(map(len, found)), int)
    unknown = () if counts.all() else table[counts == 0].drop_duplicates(axes or None).iterrows()
    for _, row in unknown:
        where = ", ".join(f"{axis} = {row[axis]}" for axis in axes)
        problems.warn(
            Place(row["file"], row["sheet"], f"row {row['row']}"),
            f"No laboratory has a result at {where}, so the rows for it are not used.",
            "Check the value and its unit.",
            cause="no such point",
            subject=where,
        )
    table = table.drop(columns=axes).take(np.repeat(np.arange(len(table)), counts))
    return table.reset_index(drop=True).assign(point_no=np.fromiter(chain(*found), int))


def selected(
    config: Comparison, table: pd.DataFrame, at: Selection, key: str, others: tuple[str, ...] = ()
) -> pd.Series:
    """Return the rows at the points that the setting `key` names. It may also name `others`."""
    chosen = pd.Series(True, index=table.index)
    for axis, wanted in at.items():
        if axis not in config.axes:
            axes = " or ".join([*config.axes, *others]) or "none, as this study has no axis"
            raise setting_error(key, f"'{axis}' is not an axis.", f"Use {axes}.")
        values = table[axis].map(_rounded)
        texts = [wanted] if isinstance(wanted, str) else wanted
        unit = config.points[axis]
        parsed = {text: _number(text, unit) if unit else text for text in texts}
        for text in (text for text, value in parsed.items() if not (values == value).any()):
            known = ", ".join(f"{v:g}" if unit else v for v in sorted(set(values)))
            raise setting_error(key, f"There is no result at {axis} = {text}.", f"Use: {known}.")
        chosen &= values.isin(list(parsed.values()))
    return chosen


def _check_units(config: Comparison, stated: dict[str, str], points: pd.DataFrame) -> None:
    axis = next(axis for axis, unit in config.points.items() if not unit)
    known = set(map(name_key, stated))
    for name in (name for name in points[axis] if name_key(name) not in known):
        found = f"There is no unit for the {axis} '{name}'."
        raise setting_error("measurand.unit", found, "Add it, or correct its name.")


def _keys(table: pd.DataFrame, axes: list[str]) -> list[tuple]:
    columns = [map(cache(_rounded), table[axis].tolist()) for axis in axes]
    return list(zip(*columns, strict=True)) if axes else [()] * len(table)


def _rounded(value: Any) -> Any:
    """Round away the last bits of a number, which a conversion between units may change."""
    return value if isinstance(value, str) else float(f"{value:.12g}")


def _number(text: str, unit: str) -> float:
    """Return a point of a setting in the unit of its axis, or NaN if it is not clear."""
    meanings = parse_number(text)
    found = meanings.get("point") or meanings.get(None) or meanings.get("comma")
    if not found or (len(meanings) > 1 and "," in text):
        return np.nan
    own = found.unit or unit
    return _rounded(convert(found.value, own, unit)) if same_dimension(own, unit) else np.nan


def _order(config: Comparison, key: tuple) -> list:
    order: list = []
    for axis, value in zip(config.axes, key, strict=True):
        if isinstance(value, str):
            listed = config.nominal.get(axis, [])
            value = listed.index(value) if value in listed else len(listed), natural_order(value)
        order.append(value)
    return order


def _scale(config: Comparison, points: pd.DataFrame, measurements: pd.DataFrame) -> pd.Series:
    """Return what relative figures refer to at each point, or NaN where they mean nothing."""
    stated = config.measurand.relative_to
    meaningful = points["unit"].map(
        lambda unit: (
            not is_level(unit)
            and bool(stated or not (is_dimensionless(unit) or same_dimension(unit, "K")))
        )
    )
    # A ratio is relative already, and an angle has no natural zero.
    meaningful &= points["compare"] == "difference"
    if not meaningful.any():
        return pd.Series(np.nan, index=points.index)
    typical = measurements.groupby(point_numbers(config, measurements, points))[["value", "u"]]
    typical = typical.median().reset_index(drop=True)
    scale = relative_scale(points[config.axes].assign(value=typical["value"]), config)
    # A correction near zero is no base for relative figures.
    is_small = (scale < 100 * typical["u"]) & (points["compare"] == "difference")
    if not stated and relative_basis(config) == "value" and is_small.any():
        return pd.Series(np.nan, index=points.index)
    return scale.where(meaningful & (scale != 0))
