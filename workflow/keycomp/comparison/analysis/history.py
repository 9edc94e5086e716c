"""What the runs of a bracketing laboratory say of the transfer standard: drift, steps, change."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise

import numpy as np
import pandas as pd

from keycomp.comparison.analysis.baselines import Run, drift_rule, pilot_run_names
from keycomp.comparison.analysis.dates import to_date
from keycomp.comparison.analysis.drift_lines import COLUMNS, column, drift_line, kind_of_change
from keycomp.comparison.analysis.notes import Note
from keycomp.comparison.analysis.scale import Scale
from keycomp.comparison.analysis.trips import days_away, stay_numbers
from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.inputs.runs import CHANNEL, temperature_groups
from keycomp.core.problems import setting_error
from keycomp.core.processed import Tables
from keycomp.stats.drift import step_limits

_CHANGES = ["first", "second", "date", "difference", "limit", "trip"]
_SEEN = ["n", "trips", "change", "range", "over_trip", "seen", "corrected"]

_TWO_RUNS = Note(
    "The drift rests on two runs, which cannot show scatter about the line; "
    "its uncertainty holds only {pilot}'s stated repeatability.",
    key="standard.drift",
    fix="Add a run of {pilot}, or use drift: bracket.",
)
_FEW_STAYS = Note(
    "The drift rests on fewer than three stays of the standard with {pilot}. The runs of one stay "
    "cannot show how the standard behaved while it was away.",
    key="standard.drift",
    fix="Use drift: bracket, or state standard.effects.travel.",
)
_TEMPERATURES = Note(
    "The line is fitted through runs at different temperatures.",
    key="standard.drift",
    fix="Correct them under standard.corrections, or use drift: bracket to match them.",
)
_UNORDERED = Note(
    "{Pilot}'s runs have no dates, so their whole range is taken as the change over one trip.",
    key="standard.pilot_runs",
    fix="For each laboratory, name here the runs before and after it.",
)


class History:
    """The runs that bracket each channel, in order of time. "The pilot" is whoever made them."""

    def __init__(
        self, config: Comparison, runs: pd.DataFrame, tables: Tables, notes: list[Note]
    ) -> None:
        self.config, self.notes, self.rule = config, notes, drift_rule(config, runs)
        self.pilot: dict[tuple, list[Run]] = defaultdict(list)
        self.others: dict[tuple, list[Run]] = defaultdict(list)
        for run in runs.itertuples():
            side = self.pilot if run.brackets else self.others
            side[run.point_no, run.artefact, run.sensor].append(run)
        self._homes = {artefact: own[0].lab for (_, artefact, _), own in self.pilot.items()}
        self._away = days_away(config, runs, tables)
        self._named = pilot_run_names(config, tables)
        self._scales = Scale.by_point(tables["points"])

    def note(self, note: Note, point_no: int, artefact: str, **slots: str) -> None:
        """Add a note on an artefact, worded for the laboratory that brackets it."""
        is_pilot = self._homes.get(artefact, self.config.pilot) == self.config.pilot
        filled = note.filled(is_pilot, **slots)
        self.notes.append(filled._replace(point_no=point_no, artefact=artefact))

    @cached_property
    def drift(self) -> pd.DataFrame | None:
        """Under `linear`, a line on each channel that has runs on two dates or more."""
        if self.rule != "linear":
            return None
        lines = [
            (*channel, *self._line(channel, pilot), pilot[0].used)
            for channel, pilot in self.pilot.items()
            if np.ptp(column(pilot, "day")) > 0
        ]
        if not lines:
            found = "A linear drift needs dated runs of the pilot on two dates."
            raise setting_error("standard.drift", found, "Add them, or set drift to none.")
        return pd.DataFrame(lines, columns=[*CHANNEL, *COLUMNS, "used"])

    @cached_property
    def changes(self) -> pd.DataFrame:
        """Return each change between consecutive runs at one temperature, less any drift.

        `limit` is the size beyond which it is a step. `trip` says that the standard was away.
        """
        slopes = {} if self.drift is None else self.drift.set_index(CHANNEL)["slope"].to_dict()
        changes = [
            (*channel, *change)
            for channel, pilot in self._series
            for change in self._changes(channel, pilot, slopes.get(channel, 0.0))
        ]
        table = pd.DataFrame(changes, columns=CHANNEL + _CHANGES)
        return table.astype({"difference": float, "limit": float, "trip": bool})

    @cached_property
    def steps(self) -> pd.DataFrame:
        """Return the changes that exceed their limit."""
        changes = self.changes
        return changes[changes["difference"].abs() > changes["limit"]].drop(columns="trip")

    @cached_property
    def summary(self) -> pd.DataFrame:
        """Return what each channel shows, from its longest series unless another series
        shows more.
        """
        trips: dict[tuple, list[float]] = defaultdict(list)
        for change in self.changes.query("trip").itertuples(index=False):
            trips[change[:3]].append(abs(change.difference))
        stepped = set(self.steps[CHANNEL].itertuples(index=False, name=None))
        untested = [] if self.drift is None else self.drift.query("not tested")[CHANNEL].to_numpy()
        whole = set(map(tuple, untested))
        rows = []
        for channel, pilot in sorted(self._series, key=lambda series: -len(series[1])):
            values, stays = column(pilot, "compared"), self._stays(channel, pilot)
            seen = "step"
            if channel not in stepped:
                seen = kind_of_change(pilot, self.others[channel], stays)
            # What an untested line takes for drift may as well have been a step.
            over_trip = np.diff(values)[np.diff(stays) > 0] if channel in whole else trips[channel]
            sizes = (values[-1] - values[0], np.ptp(values), max(np.abs(over_trip), default=0.0))
            counts = (len(pilot), len(trips[channel]))
            rows.append((*channel, *counts, *sizes, seen, self._corrects(channel)))
        table = pd.DataFrame(rows, columns=CHANNEL + _SEEN).astype({"corrected": bool})
        table = table.sort_values("seen", key=lambda seen: seen == "", kind="stable")
        return table.drop_duplicates(CHANNEL).sort_values(CHANNEL, ignore_index=True)

    @cached_property
    def _series(self) -> list[tuple[tuple, list[Run]]]:
        """Return the runs in use on each channel and at each temperature, where there
        are several.
        """
        found = []
        for channel, pilot in self.pilot.items():
            groups = self._temperatures(pilot)
            for group in np.unique(groups) if pilot[0].used else ():
                series = [run for run, own in zip(pilot, groups, strict=True) if own == group]
                if len(series) > 1:
                    found.append((channel, series))
                elif dates_of(pilot) > 1:
                    self.notes.append(lone_run_note("travel", *channel[:2]))
        return found

    def _temperatures(self, runs: list[Run]) -> np.ndarray:
        tolerance = self.config.standard.temperature_tolerance
        return temperature_groups([run.room for run in runs], tolerance)

    def _stays(self, channel: tuple, pilot: list[Run]) -> np.ndarray:
        return stay_numbers(column(pilot, "day"), self._away[channel[1]])

    def _corrects(self, channel: tuple) -> bool:
        """Tell whether the runs that each laboratory is held to are named for it or enclose it."""
        days = column(self.pilot[channel], "day")
        return all(
            run.lab in self._named
            or run.lab == self.pilot[channel][0].lab
            or (self.rule != "none" and days.min() <= run.day <= days.max())
            for run in self.others[channel]
        )

    def _line(self, channel: tuple, pilot: list[Run]) -> tuple:
        # An artefact that stayed at home has no trip to be tested, so each of its runs counts.
        stays = self._stays(channel, pilot) if self.others[channel] else np.arange(len(pilot))
        line = drift_line(pilot, stays, self._scales[channel[0]])
        if not line.tested:
            self.note(_TWO_RUNS if len(pilot) == 2 else _FEW_STAYS, *channel[:2])
        if self._temperatures(pilot).any():
            self.note(_TEMPERATURES, *channel[:2])
        return line

    def _changes(self, channel: tuple, pilot: list[Run], slope: float) -> Iterator[tuple]:
        days, values = column(pilot, "day"), column(pilot, "compared")
        if np.isnan(days).any():
            for first, second in self._undated_trips(channel, pilot):
                yield first.run, second.run, "", second.compared - first.compared, np.nan, True
            return
        values = values - slope * (days - days.mean())
        limits = step_limits(values, column(pilot, "u"), column(pilot, "u_random"))
        is_trip = np.diff(self._stays(channel, pilot)) > 0
        for i, difference in enumerate(np.diff(values)):
            names = pilot[i].run, pilot[i + 1].run
            yield *names, to_date(days[i + 1]), difference, limits[i], is_trip[i]

    def _undated_trips(self, channel: tuple, pilot: list[Run]) -> list[tuple[Run, Run]]:
        """Return the runs before and after each trip, as `pilot_runs` names them.

        Where it leaves a laboratory's trip unknown, the two extreme runs count as one trip.
        """
        trips: dict[tuple[str, str], tuple[Run, Run]] = {}
        is_known = True
        for lab in dict.fromkeys(run.lab for run in self.others[channel]):
            own = [run for run in pilot if run.run in self._named.get(lab, [])]
            trips |= {(first.run, second.run): (first, second) for first, second in pairwise(own)}
            is_known &= lab in self._named
        if is_known and trips:
            return list(trips.values())
        if len(pilot) > 2 and not is_known:
            self.note(_UNORDERED, *channel[:2])
        values = column(pilot, "compared")
        return [(pilot[values.argmin()], pilot[values.argmax()])]


def dates_of(runs: list[Run]) -> int:
    """Count the different dates of these runs."""
    return len({run.day for run in runs if not np.isnan(run.day)})


def lone_run_note(effect: str, point_no: int, artefact: str) -> Note:
    text = f"A run with no other at its temperature shows nothing of the effect of {effect}."
    fix = "If the temperatures count as the same, raise standard.temperature_tolerance."
    return Note(text, point_no, "", artefact, "standard", fix)
