"""The effect of travel, as the runs before and after each trip show it."""

import numpy as np
import pandas as pd

from keycomp.comparison.analysis.drift_lines import column
from keycomp.comparison.analysis.history import History, dates_of
from keycomp.comparison.analysis.notes import Note
from keycomp.comparison.inputs.runs import CHANNEL
from keycomp.stats.effects import u_of_travel

_UNWATCHED = Note(
    "{Pilot} has no runs on two dates here, so the drift is not corrected for.",
    key="standard.drift",
    fix="Add {pilot}'s runs. Until then, check that the travel effect covers the drift.",
)
_UNCORRECTED = Note(
    "{Pilot}'s runs show that the standard drifts or changes, and they do not enclose every "
    "laboratory or no drift rule is applied. That change may count against the laboratories.",
    key="standard.drift",
    fix="Add a closing run and use drift: bracket, or use drift: linear if the change is steady.",
)
_UNDATED = Note(
    "The standard changed, so its assigned value is taken to hold for the mean of {pilot}'s "
    "runs. If it holds for another date, every difference from it is off by the same amount.",
    key="reference.file",
    fix="Give the value for the mean date of those runs, or put the change into its u.",
)
_STEP = Note(
    "The standard changed by a step between {pilot}'s runs {first} and {second}.",
    key="standard",
    fix="If you know when it happened, name the runs to compare with in standard.pilot_runs, "
    "and state standard.effects.travel without it.",
)


def travel_evidence(history: History, runs: pd.DataFrame, points: pd.DataFrame) -> pd.DataFrame:
    """Return rows of a channel with a `difference` or a `u`, their `origin` and their count `n`."""
    seen, unwatched = history.summary, _unwatched(history, runs)
    for number, name in unwatched:
        history.note(_UNWATCHED, number, name)
    for step in history.steps.itertuples():
        history.note(_STEP, step.point_no, step.artefact, first=step.first, second=step.second)
    moved = seen[seen["seen"] != ""]
    for row in moved.itertuples() if history.config.reference.file else ():
        history.note(_UNDATED, row.point_no, row.artefact)
    loose = moved[~moved["corrected"]]
    if history.drift is None:
        for row in loose.itertuples():
            history.note(_UNCORRECTED, row.point_no, row.artefact)
        trips = history.changes[history.changes["trip"]].assign(origin="pilot's runs", n=1)
        # A standard that moved at home is not stable just because it never came back.
        at_home = loose.loc[loose["trips"] == 0]
        at_home = at_home[CHANNEL].assign(difference=at_home["range"], first="", second="", date="")
        if at_home.empty:
            return trips
        return pd.concat(
            [trips, at_home.assign(origin="runs without a trip", n=1)], ignore_index=True
        )
    lines = history.drift[history.drift["used"] & history.drift["scatter"].notna()]
    sizes = [
        (*line[:3], line.excess, max(line.stays - 2, 0)) for line in lines.itertuples(index=False)
    ]
    # Where no line takes the drift out, all of it is uncertain.
    units = points.set_index("point_no")["difference_unit"].to_dict()
    ranges = _largest_ranges(history, units) if unwatched else {}
    for number, name in unwatched:
        u = u_of_travel(ranges.get(units[number], 0.0), history.config.standard.travel_rule)
        sizes.append((number, name, "", u, 1))
    return pd.DataFrame(sizes, columns=[*CHANNEL, "u", "n"]).assign(origin="drift line")


def _unwatched(history: History, runs: pd.DataFrame) -> list[tuple[int, str]]:
    """Return each point and artefact that lacks runs on two dates, if other ones have them."""
    pooled = history.config.standard.pooled
    watched = {
        (number, "" if pooled else name)
        for (number, name, _), pilot in history.pilot.items()
        if pilot[0].used and dates_of(pilot) > 1
    }
    if history.rule == "none" or not watched:
        return []
    if pooled:
        return sorted({(number, "") for number in runs["point_no"]} - watched)
    compared = runs.loc[runs["used"] & ~runs["brackets"], ["point_no", "artefact"]]
    return sorted(set(compared.itertuples(index=False, name=None)) - watched)


def _largest_ranges(history: History, units: dict[int, str]) -> dict[str, float]:
    """Return the widest range of the pilot's runs at any point, for each unit."""
    ranges: dict[str, float] = {}
    for (number, *_), pilot in history.pilot.items():
        size = np.ptp(column(pilot, "compared")) if pilot[0].used else 0.0
        ranges[units[number]] = max(size, ranges.get(units[number], 0.0))
    return ranges
