"""Which readings make one run: those at one temperature, in all directions."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import pandas as pd

from keycomp.comparison.config.comparison import Comparison

CHANNEL = ["point_no", "artefact", "sensor"]
"""One sensor of one artefact at one point: what a laboratory and the pilot have in common."""


def rooms(config: Comparison, rows: pd.DataFrame) -> pd.Series:
    """Return the temperatures that tell runs apart; NaN where it is an axis or is corrected for."""
    if "temperature" in config.axes:
        return pd.Series(np.nan, index=rows.index)
    uncorrected = config.standard.uncorrected("temperature", set(rows["artefact"]))
    return rows["temperature"].where(rows["artefact"].isin(uncorrected))


def temperature_groups(temperatures: pd.Series | list[float], tolerance: float) -> np.ndarray:
    """Number the temperatures from 0, so that neighbours within the tolerance share a number.

    Unknown ones belong to the rest if that is all alike, and else to a group of their own.
    """
    values = np.asarray(temperatures, dtype=float)
    ordered = np.unique(values[~np.isnan(values)])
    starts = ordered[1:][np.diff(ordered) > tolerance]
    groups = np.searchsorted(starts, values, side="right")
    return np.where(np.isnan(values) & (len(starts) > 0), len(starts) + 1, groups)


def name_runs(config: Comparison, rows: pd.DataFrame) -> None:
    """Put into the column `run` the name of the run that each reading is averaged in."""
    tolerance, room = config.standard.temperature_tolerance, rooms(config, rows)
    if room.notna().any():
        _split_by_temperature(rows, room, tolerance)
    if (rows["direction"] != "").any():
        rows["run"] = join_directions(rows.assign(room=room), tolerance)


def join_directions(rows: pd.DataFrame, tolerance: float) -> pd.Series:
    """Return the column `run`, with a way up and a later way down under the first one's name.

    Runs join only within one stay and at one temperature, and only if that completes them.
    """
    names, own = rows["run"].copy(), ["lab", "control", *CHANNEL]
    directed = rows[rows["direction"] != ""]
    wanted = directed.groupby(own)["direction"].transform("nunique")
    lacking = directed.groupby([*own, "run"])["direction"].transform("nunique") < wanted
    broken = directed[lacking.groupby([directed[key] for key in own]).transform("any")]
    visits = rows[["artefact", "lab", "date"]].drop_duplicates()
    for (lab, _, _, artefact, _), part in broken.groupby(own):
        away = visits.loc[(visits["artefact"] == artefact) & (visits["lab"] != lab), "date"]
        ordered = part.sort_values("date", kind="stable")
        ordered["stay"] = np.searchsorted(sorted(away), ordered["date"])
        ordered["group"] = temperature_groups(ordered["room"], tolerance)
        for first, *rest in _completed(ordered):
            names[part.index[part["run"].isin(rest)]] = first
    return names


def _completed(readings: pd.DataFrame) -> Iterator[list[str]]:
    """Yield the names of consecutive runs that have all directions only together."""
    wanted = set(readings["direction"])
    runs: dict[str, tuple[tuple[int, int], set[str]]] = {}
    for row in readings.itertuples():
        runs.setdefault(row.run, ((row.stay, row.group), set()))[1].add(row.direction)
    waiting: dict[tuple[int, int], dict[str, set[str]]] = defaultdict(dict)
    for name, (place, directions) in runs.items():
        if directions == wanted:
            waiting[place].clear()
        waiting[place][name] = directions
        if set().union(*waiting[place].values()) == wanted:
            yield list(waiting.pop(place))


def _split_by_temperature(rows: pd.DataFrame, room: pd.Series, tolerance: float) -> None:
    """Make two runs of one day's readings at two temperatures, which must not be averaged."""
    keys = ["lab", "run", *CHANNEL]
    known = rows[keys].assign(room=room).dropna(subset="room").sort_values([*keys, "room"])
    apart = known.groupby(keys)["room"].diff() > tolerance
    known = known.assign(level=apart.groupby([known[key] for key in keys]).cumsum())
    known = known[known.groupby(keys)["level"].transform("max") > 0]
    means = known.groupby([*keys, "level"])["room"].transform("mean")
    rows.loc[known.index, "run"] = [
        f"{run or 'run'} at {mean:.1f} °C" for run, mean in zip(known["run"], means, strict=True)
    ]
