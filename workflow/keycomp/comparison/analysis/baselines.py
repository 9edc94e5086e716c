"""The pilot's value for a laboratory's run, as weights on the pilot's own runs.

"The pilot" is here whichever laboratory brackets the artefact.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from keycomp.comparison.analysis.notes import Note
from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.inputs.runs import CHANNEL
from keycomp.core.problems import setting_error
from keycomp.core.processed import Tables
from keycomp.stats.covariance import Array
from keycomp.stats.drift import line_weights

Run = Any
"""A row of the table `runs`, as a named tuple."""

_TOLERANCE = "If the temperatures count as the same, raise standard.temperature_tolerance."
_EXTRAPOLATED = Note("{Pilot}'s runs do not enclose this date, so the drift is extrapolated.")
_NEAREST = Note(
    "{Pilot} has no run at this temperature, so the runs at the nearest temperature are used.",
    fix="If the standard depends on temperature, correct for it under standard.corrections.",
)
_MIXED = Note(
    "{Pilot}'s value is a mean over runs at different temperatures.",
    fix="State the laboratory's temperature, or name runs at one temperature in "
    "standard.pilot_runs.",
)
_UNSTATED = Note("A run of {pilot} with no temperature is not used.", fix="State its temperature.")
_ONE_SIDED = {
    "before": Note(
        "{Pilot} has no matching run after this one, so only the run before it is used."
    ),
    "after": Note("{Pilot} has no matching run before this one, so only the run after it is used."),
}


class Baseline(NamedTuple):
    """The rule that was used, the weight of each of the pilot's runs, and remarks on them."""

    rule: str
    weights: Array
    remarks: tuple[Note, ...] = ()

    def notes(self, run: Run, is_pilot: bool) -> list[Note]:
        """Return the remarks as notes on the run for which this is the baseline."""
        where = {"point_no": run.point_no, "lab": run.lab, "artefact": run.artefact}
        return [
            remark.filled(is_pilot)._replace(key="standard", **where) for remark in self.remarks
        ]


def drift_rule(config: Comparison, runs: pd.DataFrame) -> str:
    """Return the rule that is set. The default is `bracket` if the pilot has runs on two dates."""
    dates = runs[runs["brackets"]].groupby(CHANNEL)["day"].nunique()
    return config.standard.drift or ("bracket" if (dates > 1).any() else "none")


def pilot_run_names(config: Comparison, tables: Tables) -> dict[str, list[str]]:
    """Return `standard.pilot_runs` with each run under the name that the table `runs` has.

    The setting may also give a run by one of its dates, or by the name that was submitted.
    """
    if not config.standard.pilot_runs:
        return {}
    pilot = tables["measurements"].query("brackets")
    known = {(name, run) for key in ("run", "date") for name, run in pilot[[key, "run"]].to_numpy()}
    if "renamed_runs" in tables:
        known |= set(map(tuple, tables["renamed_runs"][["submitted", "run"]].to_numpy()))
    return {
        lab: sorted({run for name, run in known if name in names})
        for lab, names in config.standard.pilot_runs.items()
    }


@dataclass(frozen=True)
class BaselineRules:
    """A study's drift rule, and the runs that the pilot has named for some laboratories."""

    config: Comparison
    drift: str
    named: dict[str, list[str]]

    @classmethod
    def of(cls, config: Comparison, tables: Tables) -> "BaselineRules":
        return cls(config, drift_rule(config, tables["runs"]), pilot_run_names(config, tables))

    def choose(self, run: Run, pilot: list[Run]) -> Baseline:
        """Weigh the pilot's runs, which are on the same artefact and sensor and at one point."""
        days, rooms = np.array([(other.day, other.room) for other in pilot], dtype=float).T
        tolerance = self.config.standard.temperature_tolerance
        if run.lab in self.named:
            chosen = _named(self.named[run.lab], run, pilot)
            remarks = (_MIXED,) if _differ(rooms[chosen], tolerance) else ()
            return Baseline("named", chosen / chosen.sum(), remarks)
        if self.drift != "none" and len(pilot) > 1:
            _require_dates(self.drift, [run, *pilot])
        if self.drift == "linear" and np.ptp(days) > 0:
            remarks = () if days.min() <= run.day <= days.max() else (_EXTRAPOLATED,)
            return Baseline("linear", line_weights(days, run.day), remarks)
        alike, about_rooms = _same_temperature(run.room, rooms, tolerance)
        if self.drift == "none" or np.isnan([run.day, *days]).any():
            return Baseline("none", alike / alike.sum(), about_rooms)
        return _bracket(run.day, days, alike, about_rooms)


def _bracket(day: float, days: Array, alike: np.ndarray, remarks: tuple[Note, ...]) -> Baseline:
    """Take the mean of the nearest runs before and after the day, among those that are `alike`."""
    sides = {"before": days <= day, "after": days >= day}
    nearest = {}
    for name, side in sides.items():
        if (side & alike).any():
            gaps = np.where(side & alike, np.abs(days - day), np.inf)
            nearest[name] = (gaps == gaps.min()) / (gaps == gaps.min()).sum()
    if len(nearest) == 2:
        return Baseline("bracket", (nearest["before"] + nearest["after"]) / 2, remarks)
    rule, absent = ("before", "after") if "before" in nearest else ("after", "before")
    remark = _ONE_SIDED[rule]._replace(fix=_TOLERANCE if sides[absent].any() else "")
    return Baseline(rule, nearest[rule], (*remarks, remark))


def _named(names: list[str], run: Run, pilot: list[Run]) -> np.ndarray:
    chosen = np.array([other.run in names for other in pilot])
    if not chosen.any():
        raise setting_error(
            f"standard.pilot_runs.{run.lab}",
            f"None of these runs covers all that {run.lab} measured.",
            f"Name one of: {', '.join(other.run for other in pilot)}.",
        )
    return chosen


def _require_dates(drift: str, runs: list[Run]) -> None:
    for run in runs:
        if np.isnan(run.day):
            raise setting_error(
                "standard.drift",
                f"The drift rule '{drift}' needs dates, and a run of {run.lab} has none.",
                "Give the date of its file under files, with set. Or name the pilot's runs in "
                "standard.pilot_runs, or set drift to none.",
            )


def _same_temperature(
    room: float, rooms: Array, tolerance: float
) -> tuple[np.ndarray, tuple[Note, ...]]:
    """Mark the pilot's runs that are, within the tolerance, the nearest in temperature."""
    gaps, several = np.abs(rooms - room), _differ(rooms, tolerance)
    nearest = np.fmin.reduce(gaps)
    remarks = [_NEAREST] if nearest > tolerance else []
    if np.isnan(room) or not several:
        if several:
            remarks.append(_MIXED)
        return np.ones(len(rooms), dtype=bool), tuple(remarks)
    if np.isnan(gaps).any():
        remarks.append(_UNSTATED)
    return gaps <= nearest + tolerance, tuple(remarks)


def _differ(rooms: Array, tolerance: float) -> bool:
    return bool(np.fmax.reduce(rooms) - np.fmin.reduce(rooms) > tolerance)
