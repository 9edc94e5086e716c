"""Hysteresis in a run that lacks a direction: it is taken out as the complete runs show it."""

import pandas as pd

from keycomp.comparison.analysis.notes import Note
from keycomp.comparison.inputs.runs import CHANNEL

_MOVED = Note(
    "A run lacks a direction. The hysteresis of the complete runs is taken out of it.",
    key="standard",
    fix="Add the missing readings, if there are any.",
)
_UNLIKE = Note(
    "A run has other directions than the rest, and any hysteresis enters its result.",
    key="standard",
    fix="Spell the directions alike, add the missing ones, or make them an axis of another name.",
)


def direction_moves(rows: pd.DataFrame, notes: list[Note]) -> pd.Series:
    """Return what moves each reading to the mean of all directions; 0 in a complete run."""
    directed = rows.loc[rows["direction"] != "", [*CHANNEL, "lab", "run_no", "direction"]]
    if directed["direction"].nunique() < 2:
        return pd.Series(0.0, index=rows.index)
    ways = directed.join(rows[["brackets", "value"]]).groupby(list(directed), as_index=False).mean()
    count = ways.groupby("run_no")["direction"].transform("size")
    own = ways.groupby([*CHANNEL, "lab"])["direction"].transform("nunique")
    complete = (count == own) & (own > 1)
    offset = (ways["value"] - ways.groupby("run_no")["value"].transform("mean")).where(complete)

    def typical(offsets: pd.Series, *keys: str) -> pd.Series:
        groups = [ways[key] for key in (*CHANNEL, *keys, "direction")]
        return offsets.groupby(groups).transform("mean")

    # The laboratory's own hysteresis, else that of the runs it is compared with, else anyone's.
    seen = typical(offset, "lab").fillna(typical(offset.where(ways["brackets"] > 0)))
    ways["shift"] = -seen.fillna(typical(offset)).where(~complete, 0.0)
    unlike = ways.groupby(CHANNEL)["direction"].transform("nunique") > 1
    for way in ways[~complete & unlike].itertuples():
        note = _UNLIKE if pd.isna(way.shift) else _MOVED
        notes.append(note._replace(point_no=way.point_no, lab=way.lab, artefact=way.artefact))
    shifts = rows.join(ways.set_index(["run_no", "direction"])["shift"], on=["run_no", "direction"])
    return shifts["shift"].fillna(0.0)
