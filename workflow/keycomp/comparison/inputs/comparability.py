"""Warnings where the submissions can be evaluated, but may not compare like with like."""

import pandas as pd

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.inputs.advice import with_lines
from keycomp.core.layout import COMPARISON_FILE
from keycomp.core.problems import Place, Problems
from keycomp.reading.remedies import FILL_IN

_MOST_LISTED = 200


def warn_of_unlike_results(
    config: Comparison, rows: pd.DataFrame, points: pd.DataFrame, problems: Problems
) -> None:
    points = points.set_index("point_no")
    _warn_of_unmoved(config, rows, problems)
    _warn_of_lone_points(config, rows, points, problems)
    _warn_of_basis(config, rows, points, problems)


def _warn_of_unmoved(config: Comparison, rows: pd.DataFrame, problems: Problems) -> None:
    if config.standard.curve or (config.youden and config.youden.curve):
        return
    for axis in (axis for axis in config.axes if f"actual_{axis}" in rows):
        problems.warn(
            Place(COMPARISON_FILE, cell="standard.curve"),
            f"The submissions give the actual {axis}, but no curve moves them to the nominal one.",
            "Set standard.curve, if the difference matters.",
        )


def _warn_of_lone_points(
    config: Comparison, rows: pd.DataFrame, points: pd.DataFrame, problems: Problems
) -> None:
    lone = rows[rows.groupby("point_no")["lab"].transform("nunique") == 1]
    if lone.empty or problems.errors:  # A refused row may be the second result.
        return
    fix = listing_points(config, points.drop(index=lone["point_no"].unique()))
    for row in lone.drop_duplicates("point_no").itertuples() if len(points) > 1 else ():
        problems.warn(
            Place(row.file, row.sheet, f"row {row.row}"),
            f"Only {row.lab} has a result at {points.at[row.point_no, 'label']}.",
            fix,
            cause="lone point",
        )


def listing_points(config: Comparison, shared: pd.DataFrame) -> str:
    """Return the advice to list the protocol's points, with the `shared` ones as a start."""
    lacking = [axis for axis in config.axes if axis not in config.nominal]
    if not lacking:
        return "If it stands for another point, say so for its cell under files, with set."
    advice = "List the protocol's points. Each other point then gets the lines that assign it."
    listed = {
        axis: [
            float(f"{point:.12g}") if config.points[axis] else point
            for point in shared[axis].unique()[:_MOST_LISTED]
        ]
        or [FILL_IN]
        for axis in lacking
    }
    return with_lines(advice, {"nominal": listed}, is_present=bool(config.nominal))


def _warn_of_basis(
    config: Comparison, rows: pd.DataFrame, points: pd.DataFrame, problems: Problems
) -> None:
    """Warn if u_rel refers to an axis, though the values are no readings of it or corrections."""
    basis = points["basis"].iloc[0]
    if config.measurand.relative_to or basis not in config.axes:
        return
    ratio = (rows["value"] / rows["point_no"].map(points["scale"])).abs()[rows["from_relative"]]
    if len(ratio) and not (ratio.median() < 0.1 or 0.9 < ratio.median() < 1.1):
        problems.warn(
            Place(COMPARISON_FILE, cell="measurand.relative_to"),
            f"Relative uncertainties are taken as fractions of the {basis}, not of the value.",
            f"Set it to {basis} if that is right, and else to value.",
        )
