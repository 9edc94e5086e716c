"""Checks that the submitted values suit the way in which their point is compared."""

import pandas as pd

from keycomp.comparison.units import turn_in
from keycomp.core.layout import COMPARISON_FILE
from keycomp.core.problems import Place, Problems


def check_scales(rows: pd.DataFrame, points: pd.DataFrame, problems: Problems) -> None:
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
