"""The trips of each artefact: who had it between two stays at home, and whether it came back.

An artefact is at home with its bracketing laboratory.
"""

from collections import defaultdict
from collections.abc import Iterator
from math import isnan, nan
from typing import NamedTuple

import numpy as np
import pandas as pd

from keycomp.comparison.analysis.baselines import Run, pilot_run_names
from keycomp.comparison.analysis.dates import to_days
from keycomp.comparison.config.comparison import Comparison, Visit
from keycomp.comparison.config.standard import Artefact
from keycomp.comparison.inputs.roster import laboratory_of
from keycomp.core.ordering import natural_order
from keycomp.core.processed import Tables
from keycomp.stats.covariance import Array

_COLUMNS = ["point_no", "artefact", "trip", "position", "lab", "day", "closed", "open"]


class _PlaceInTrip(NamedTuple):
    """Where a visitor's run lies among the runs at home, counted in their order from 1."""

    last_before: int
    closed: bool
    is_open: bool
    """A run without a date may be neither: nothing tells whether a run at home came after it."""


def list_trips(config: Comparison, runs: pd.DataFrame, tables: Tables) -> pd.DataFrame:
    """Return a row for each visit to a laboratory, at each point and for each artefact."""
    named = pilot_run_names(config, tables)
    if config.schedule and not runs["brackets"].groupby(runs["artefact"]).any().all():
        runs = runs.assign(brackets=runs["brackets"] | _awaits_return(config, runs))
    groups: dict[tuple, list[Run]] = defaultdict(list)
    for run in runs.itertuples():
        groups[run.point_no, run.artefact].append(run)
    laboratories = laboratory_of(tables["labs"])
    rows = [
        (*key, *visit) for key, own in groups.items() for visit in _visits(own, named, laboratories)
    ]
    trips = pd.DataFrame(rows, columns=_COLUMNS)
    trips = trips.astype({"day": float, "closed": bool, "open": bool})
    # One return shows that the protocol brings the artefacts back.
    has_returned = (trips["closed"] & (trips["trip"] > 0)).any()
    is_late = trips.pop("open")
    if is_late.any() and not has_returned:
        is_late &= trips["artefact"].map(_last_days_at_home(config, runs, tables)) > trips["day"]
    return trips.assign(due=trips["closed"] | is_late)


def days_away(config: Comparison, runs: pd.DataFrame, tables: Tables) -> dict[str, Array]:
    """Return the days on which each artefact was away. It also travelled for withdrawn results."""
    days = {}
    for name, home, known in _whereabouts(config, runs, tables):
        days[name] = known.loc[known["lab"] != home, "day"].to_numpy()
    return days


def stay_numbers(days: Array, away: Array) -> np.ndarray:
    """Number the stay of each run at home. The `days` of the runs are in order of time.

    A stay ends where the artefact was away between two runs, or may have been on an unknown day.
    """
    between = (days[:-1, None] <= away) & (away <= days[1:, None])
    return np.concatenate([[0], np.cumsum((between | np.isnan(away)).any(axis=1))])


def _awaits_return(config: Comparison, runs: pd.DataFrame) -> pd.Series:
    """Mark the runs of a laboratory that sent an artefact off, and by the schedule gets it back.

    Until the artefact returns, no dates show that this laboratory is to bracket it.
    """
    awaits = pd.Series(False, index=runs.index)
    unbracketed = runs[~runs.groupby("artefact")["brackets"].transform("any")]
    for name, own in unbracketed.dropna(subset="day").groupby("artefact"):
        sender = own.at[own["day"].idxmin(), "lab"]
        is_sender = own["lab"] == sender
        stays = [str(visit.start) for visit in _planned(config, name) if visit.lab == sender]
        left = own.loc[is_sender, "day"].max() < own.loc[~is_sender, "day"].min()
        if left and max(stays, default="") > own["date"].max():
            awaits[own.index[is_sender]] = True
    return awaits


def _last_days_at_home(config: Comparison, runs: pd.DataFrame, tables: Tables) -> dict[str, float]:
    """Return the last day on which each artefact was at home, or is to be by the schedule."""
    return {
        name: known.loc[known["lab"] == home, "day"].max()
        for name, home, known in _whereabouts(config, runs, tables)
    }


def _whereabouts(
    config: Comparison, runs: pd.DataFrame, tables: Tables
) -> Iterator[tuple[str, str, pd.DataFrame]]:
    """Yield each bracketed artefact, its home, and the `lab` and `day` of each known stay."""
    seen = pd.concat([table[["lab", "artefact", "date"]] for table in (runs, tables["set_aside"])])
    laboratories = laboratory_of(tables["labs"])
    seen = seen.drop_duplicates().replace({"lab": laboratories})
    homes = runs.loc[runs["brackets"], ["artefact", "lab"]].drop_duplicates()
    for name, home in homes.to_numpy():
        stays = seen.loc[seen["artefact"] == name, ["lab", "date"]].to_numpy().tolist()
        stays += [[visit.lab, str(visit.start)] for visit in _planned(config, name)]
        known = pd.DataFrame(stays, columns=["lab", "date"], dtype=str)
        yield name, laboratories[home], known.assign(day=to_days(known["date"]))


def _planned(config: Comparison, artefact: str) -> list[Visit]:
    loop = config.standard.artefacts.get(artefact, Artefact()).loop
    return [visit for visit in config.schedule if loop in ("", visit.loop)]


def _visits(
    runs: list[Run], named: dict[str, list[str]], laboratories: dict[str, str]
) -> Iterator[tuple]:
    """Yield the visits that these runs, of one artefact at one point, show."""
    home = [run for run in runs if run.brackets]
    if not home:
        return
    days = np.unique([run.day for run in home if not isnan(run.day)])
    names = sorted({run.run for run in home}, key=natural_order)
    trips: dict[int, dict[str, list[tuple[Run, _PlaceInTrip]]]] = defaultdict(
        lambda: defaultdict(list)
    )
    for run in (run for run in runs if not run.brackets):
        if len(days) and not isnan(run.day):
            # A run beside its control runs, or of its second entry, is made at home too.
            closed = bool(days[-1] >= run.day) or laboratories[run.lab] == laboratories[home[0].lab]
            place = _PlaceInTrip(int((days < run.day).sum()), closed, not closed)
        else:
            place = _place_by_name(names, named.get(run.lab, []))
        trips[place.last_before][run.lab].append((run, place))
    for number, key in enumerate(sorted(trips), start=0 if 0 in trips else 1):
        first = {lab: _first_day([run.day for run, _ in own]) for lab, own in trips[key].items()}
        order = sorted({day for day in first.values() if not isnan(day)})
        for lab in sorted(first, key=lambda lab: np.nan_to_num(first[lab])):
            position = 1 if isnan(first[lab]) else order.index(first[lab]) + 1
            places = [place for _, place in trips[key][lab]]
            ends = all(place.closed for place in places), any(place.is_open for place in places)
            yield number, position, lab, first[lab], *ends


def _place_by_name(names: list[str], own: list[str]) -> _PlaceInTrip:
    """Place a run by the runs at home that `pilot_runs` names for it, where dates are lacking.

    If it names none, all the runs at home are taken to enclose one trip. A single run shows
    whether the trip was closed only if the runs are numbered.
    """
    ranks = [rank for rank, name in enumerate(names, start=1) if name in own]
    if not ranks:
        return _PlaceInTrip(1, len(names) > 1, False)
    if len(ranks) == 1 and len(names) > 1 and all(map(str.isdigit, names)):
        return _PlaceInTrip(ranks[0], ranks[0] < len(names), ranks[0] == len(names))
    return _PlaceInTrip(ranks[0], len(ranks) > 1, False)


def _first_day(days: list[float]) -> float:
    return min((day for day in days if not isnan(day)), default=nan)
