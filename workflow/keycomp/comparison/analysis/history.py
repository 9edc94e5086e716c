"""What the runs of a bracketing laboratory say of the transfer standard: drift, steps, change."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property

import numpy as np
import pandas as pd

from keycomp.comparison.analysis.baselines import Run
from keycomp.comparison.analysis.dates import to_date, to_days
from keycomp.comparison.analysis.notes import Note
from keycomp.comparison.analysis.scale import Scale
from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.config.standard import Artefact
from keycomp.comparison.inputs.runs import CHANNEL, temperature_groups
from keycomp.core.problems import setting_error
from keycomp.core.processed import Tables
from keycomp.stats.covariance import Array
from keycomp.stats.drift import fit_line, step_limits
from keycomp.stats.pool import SIGNIFICANCE

_DRIFT = ["n", "day", "date", "value", "slope", "u", "p", "significant", "scatter", "excess"]
_CHANGES = ["first", "second", "date", "difference", "limit", "trip"]
_SEEN = ["n", "trips", "change", "range", "seen", "corrected"]


def drift_rule(config: Comparison, runs: pd.DataFrame) -> str:
    """The rule that is set, else `bracket` where the pilot has several dated runs."""
    dates = runs[runs["brackets"]].groupby(CHANNEL)["day"].nunique()
    return config.standard.drift or ("bracket" if (dates > 1).any() else "none")


class History:
    """The runs that bracket each channel, in order of time. "Pilot" is whoever made them."""

    def __init__(
        self, config: Comparison, runs: pd.DataFrame, tables: Tables, notes: list[Note]
    ) -> None:
        self._scales = Scale.by_point(tables["points"])
        self.config, self.notes, self.rule = config, notes, drift_rule(config, runs)
        self.pilot: dict[tuple, list[Run]] = defaultdict(list)
        self.others: dict[tuple, list[Run]] = defaultdict(list)
        for run in runs.itertuples():
            side = self.pilot if run.brackets else self.others
            side[run.point_no, run.artefact, run.sensor].append(run)
        self._away = _days_away(config, runs, tables["set_aside"])

    @cached_property
    def drift(self) -> pd.DataFrame | None:
        """Under `linear`, a line on each channel that has runs on two dates or more."""
        if self.rule != "linear":
            return None
        lines = []
        for channel, pilot in self.pilot.items():
            days = column(pilot, "day")
            if np.ptp(days) > 0:
                lines.append((*channel, *self._line(pilot, days), pilot[0].used))
        if not lines:
            found = "A linear drift needs dated runs of the pilot on two dates."
            raise setting_error("standard.drift", found, "Add them, or set drift to none.")
        return pd.DataFrame(lines, columns=[*CHANNEL, *_DRIFT, "used"])

    @cached_property
    def changes(self) -> pd.DataFrame:
        """Each change between consecutive runs at one temperature, less any drift.

        `limit` is the size beyond which it is a step; `trip` says that the standard was away.
        """
        slopes = {} if self.drift is None else self.drift.set_index(CHANNEL)["slope"].to_dict()
        changes = [
            (*channel, *change)
            for channel, pilot in self._series
            for change in _changes(pilot, slopes.get(channel, 0.0), self._away[channel[1]])
        ]
        table = pd.DataFrame(changes, columns=CHANNEL + _CHANGES)
        return table.astype({"difference": float, "limit": float, "trip": bool})

    @cached_property
    def steps(self) -> pd.DataFrame:
        changes = self.changes
        return changes[changes["difference"].abs() > changes["limit"]].drop(columns="trip")

    @cached_property
    def summary(self) -> pd.DataFrame:
        """What each channel shows, from its longest series unless another shows more."""
        trips = self.changes.groupby(CHANNEL)["trip"].sum().to_dict()
        stepped = set(self.steps[CHANNEL].itertuples(index=False, name=None))
        rows = []
        for channel, pilot in sorted(self._series, key=lambda series: -len(series[1])):
            values, others = column(pilot, "compared"), self.others[channel]
            seen = "step" if channel in stepped else _seen(pilot, others)
            sizes = (len(pilot), trips[channel], values[-1] - values[0], np.ptp(values))
            rows.append((*channel, *sizes, seen, self._corrects(channel)))
        table = pd.DataFrame(rows, columns=CHANNEL + _SEEN).astype({"corrected": bool})
        table = table.sort_values("seen", key=lambda seen: seen == "", kind="stable")
        return table.drop_duplicates(CHANNEL).sort_values(CHANNEL, ignore_index=True)

    @cached_property
    def _series(self) -> list[tuple[tuple, list[Run]]]:
        """The runs in use at each temperature, where they are several."""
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

    def _corrects(self, channel: tuple) -> bool:
        """Whether every laboratory is compared with runs that were named for it or enclose it."""
        days = column(self.pilot[channel], "day")
        return all(
            run.lab in self.config.standard.pilot_runs
            or run.lab == self.pilot[channel][0].lab
            or (self.rule != "none" and days.min() <= run.day <= days.max())
            for run in self.others[channel]
        )

    def _line(self, pilot: list[Run], days: Array) -> tuple:
        line = fit_line(days, column(pilot, "compared"))
        where = (pilot[0].point_no, "", pilot[0].artefact, "standard.drift")
        if len(pilot) == 2:
            text = (
                "The drift rests on two runs, which cannot show scatter about the line; "
                "its uncertainty holds only the pilot's stated repeatability."
            )
            self.notes.append(Note(text, *where, "Add a run of the pilot, or use drift: bracket."))
        if self._temperatures(pilot).any():
            text = "The line is fitted through runs at different temperatures."
            fix = "Correct them under standard.corrections, or use drift: bracket to match them."
            self.notes.append(Note(text, *where, fix))
        # What the pilot's stated repeatability leaves unexplained is the standard's own scatter.
        excess = np.sqrt(np.fmax(line.scatter**2 - (column(pilot, "u_random") ** 2).mean(), 0))
        value = self._scales[pilot[0].point_no].value(line.value)
        test = (line.u_slope, line.p, line.p < SIGNIFICANCE, line.scatter)
        return len(pilot), line.centre, to_date(line.centre), value, line.slope, *test, excess


def column(runs: list[Run], name: str) -> Array:
    return np.array([getattr(run, name) for run in runs], dtype=float)


def dates_of(runs: list[Run]) -> int:
    return len({run.day for run in runs if not np.isnan(run.day)})


def lone_run_note(effect: str, point_no: int, artefact: str) -> Note:
    text = f"A run with no other at its temperature shows nothing of the effect of {effect}."
    fix = "If the temperatures count as the same, raise standard.temperature_tolerance."
    return Note(text, point_no, "", artefact, "standard", fix)


def _changes(pilot: list[Run], slope: float, visits: Array) -> Iterator[tuple]:
    days, values = column(pilot, "day"), column(pilot, "compared")
    if np.isnan(days).any():
        # Without dates the order is unknown, so the two extremes count as consecutive.
        low, high = pilot[values.argmin()], pilot[values.argmax()]
        yield low.run, high.run, "", np.ptp(values), np.nan, True
        return
    values = values - slope * (days - days.mean())
    limits = step_limits(values, column(pilot, "u"), column(pilot, "u_random"))
    for i, difference in enumerate(np.diff(values)):
        trip = (np.isnan(visits) | ((days[i] <= visits) & (visits <= days[i + 1]))).any()
        yield pilot[i].run, pilot[i + 1].run, to_date(days[i + 1]), difference, limits[i], trip


def _seen(pilot: list[Run], others: list[Run]) -> str:
    """A slope counts as drift if it is significant and moves the standard by a typical u."""
    days, values, u = (column(pilot, name) for name in ("day", "compared", "u"))
    if len(pilot) > 2 and np.ptp(days) > 0:
        line, typical = fit_line(days, values), np.median(column(others or pilot, "u"))
        if line.p < SIGNIFICANCE and abs(line.slope) * np.ptp(days) > typical:
            return "drift"
    return "change" if np.ptp(values) > 2 * np.hypot(u[values.argmin()], u[values.argmax()]) else ""


def _days_away(config: Comparison, runs: pd.DataFrame, set_aside: pd.DataFrame) -> dict[str, Array]:
    """When each artefact was elsewhere. It also travelled for results that were withdrawn."""
    seen = pd.concat([table[["lab", "artefact", "date"]] for table in (runs, set_aside)])
    seen, days = seen.drop_duplicates(), {}
    for name, home in runs.loc[runs["brackets"], ["artefact", "lab"]].drop_duplicates().to_numpy():
        loop = config.standard.artefacts.get(name, Artefact()).loop
        visits = (v for v in config.schedule if v.lab != home and loop in ("", v.loop))
        elsewhere = seen.loc[(seen["artefact"] == name) & (seen["lab"] != home), "date"]
        dates = [*elsewhere, *(str(v.start) for v in visits)]
        days[name] = to_days(pd.Series(dates, dtype=str)).to_numpy()
    return days
