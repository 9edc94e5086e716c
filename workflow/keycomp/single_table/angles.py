"""Angles on both sides of the end of the scale, such as 359.99° and 0.01°."""

import pandas as pd

from keycomp.comparison.analysis.scale import Scale
from keycomp.comparison.inputs.runs import CHANNEL
from keycomp.comparison.inputs.scales import across_the_cut, whole_turn
from keycomp.core.problems import Place, Problems

_IF_TURNS_COUNT = (
    "If a whole turn is a real difference here, give the values and uncertainties without a unit."
)


def on_one_branch(table: pd.DataFrame, problems: Problems) -> pd.Series:
    """Return the column `value`, with the angles across the cut moved by whole turns.

    Each point that changes gets a warning. All other points keep their values.
    """
    values = table["value"].copy()
    turns = {unit: turn for unit in set(table["unit"]) if (turn := whole_turn(unit))}
    angles = table[table["unit"].isin(turns) & values.notna()]
    at_point = angles.groupby("point")["value"]
    spread = at_point.transform("max") - at_point.transform("min")
    wide = angles[spread >= angles["unit"].map(turns).astype(float) / 2]
    for point, rows in wide.groupby("point", sort=False):
        turn = turns[rows["unit"].iloc[0]]
        # A study gathers the angles of each channel, and a point here is a single channel.
        moved = Scale(turn=turn).of_readings(rows.assign(**dict.fromkeys(CHANNEL, 0)))
        if across := _find_cut(rows, moved, turn, str(point)):
            place, found = across
            found += (
                " They were moved by whole turns, and now lie between "
                f"{moved.min():.10g} and {moved.max():.10g}."
            )
            problems.warn(place, found, _IF_TURNS_COUNT, cause="angles across the cut")
            values.loc[rows.index] = moved
    return values


def _find_cut(
    rows: pd.DataFrame, moved: pd.Series, turn: float, label: str
) -> tuple[Place, str] | None:
    """Describe the cut if it parts all angles, most of them, or one laboratory's repeats."""
    # One result that is far off, such as by half a turn, must not hide the cut from the others.
    close = rows[(moved - moved.median()).abs() <= turn / 8]
    most = [close] if len(close) > len(rows) / 2 else []
    repeats = [own for _, own in rows[rows["lab"].duplicated(keep=False)].groupby("lab")]
    cuts = (across_the_cut(group, turn, label) for group in (rows, *most, *repeats))
    return next(filter(None, cuts), None)
