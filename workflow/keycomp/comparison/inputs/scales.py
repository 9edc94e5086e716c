"""Checks that the submitted values suit the way in which their point is compared."""

import re

import numpy as np
import pandas as pd

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.units import axis_of_names, turn_in
from keycomp.core.layout import COMPARISON_FILE
from keycomp.core.names import name_key, suggestion
from keycomp.core.problems import Place, Problems

# Asking pint whether a unit is an angle means loading it, which most studies never need.
_LIKE_ANGLE = re.compile(r"[°º˚′″'\"](?! ?[CFK])|deg|rad|gon|arc|turn|rev", re.IGNORECASE)


def check_scales(
    config: Comparison, rows: pd.DataFrame, points: pd.DataFrame, problems: Problems
) -> None:
    """Refuse ratios of values that are not positive, and angles that cannot be compared."""
    ratios = points.loc[points["compare"] == "ratio", "point_no"]
    for row in rows[rows["point_no"].isin(ratios) & (rows["value"] <= 0)].itertuples():
        found = "A ratio needs a value above zero."
        fix = "If the values are deviations from a nominal value, remove measurand.compare."
        problems.error(Place(row.file, row.sheet, row.cell), found, fix)
    if not all(map(turn_in, set(points.loc[points["compare"] == "angle", "unit"]))):
        place = Place(COMPARISON_FILE, cell="measurand.unit")
        found = "To compare angles, the results need a unit of angle."
        problems.error(place, found, "Use one such as °, rad or arcsec.")
    for number, point in points[points["compare"] == "difference"].set_index("point_no").iterrows():
        if turn := whole_turn(point["unit"]):
            _check_cut(rows[rows["point_no"] == number], turn, config, point, problems)
    _check_names(config, points, problems)


def whole_turn(unit: str) -> float | None:
    """Return the size of a whole turn in this unit, or None if it is not a unit of angle."""
    return turn_in(unit) if _LIKE_ANGLE.search(unit) else None


def across_the_cut(rows: pd.DataFrame, turn: float, label: str) -> tuple[Place, str] | None:
    """Describe angles that lie close together on the circle, but at both ends of the scale."""
    low, high = rows.loc[rows["value"].idxmin()], rows.loc[rows["value"].idxmax()]
    around = (rows["value"] - low["value"] + turn / 2) % turn
    if high["value"] - low["value"] < turn / 2 or np.ptp(around) > turn / 4:
        return None
    where = f" at {label}" if label else ""
    return Place(low["file"], low["sheet"], low["cell"]), (
        f"The angles{where} lie on both sides of the end of the scale: {low['lab']} has "
        f"{low['value']:.10g} and {high['lab']} has {high['value']:.10g}. As plain differences "
        "they are a whole turn apart."
    )


def _check_cut(
    rows: pd.DataFrame, turn: float, config: Comparison, point: pd.Series, problems: Problems
) -> None:
    """Refuse a point whose angles lie on both sides of the end of the scale."""
    for _, own in rows.groupby(["artefact", "sensor"]):
        if not (across := across_the_cut(own, turn, point["label"])):
            continue
        setting = "angle"
        if isinstance(config.measurand.unit, dict):
            setting = f"{{{point[axis_of_names(config)]}: angle}}"
        fix = f"Set measurand.compare to {setting} in {COMPARISON_FILE}."
        problems.error(*across, fix)
        return


def _check_names(config: Comparison, points: pd.DataFrame, problems: Problems) -> None:
    """Refuse a misspelt name, whose points would be compared as differences without a word."""
    stated, measurand = config.measurand.compare, config.measurand
    if isinstance(stated, str) or isinstance(measurand.unit, dict):
        return
    axis = axis_of_names(config)
    known = {*points[axis], *config.nominal.get(axis, [])}
    for name in (name for name in stated if name_key(name) not in map(name_key, known)):
        found = f"There is no result for the {axis} '{name}'."
        place = Place(COMPARISON_FILE, cell="measurand.compare")
        problems.error(place, found, suggestion(name, known))
