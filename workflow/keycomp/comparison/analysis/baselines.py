"""The pilot's value for a laboratory's run, as weights on the pilot's own runs."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from keycomp.comparison.analysis.notes import Note
from keycomp.comparison.config.comparison import Comparison
from keycomp.core.problems import setting_error
from keycomp.stats.covariance import Array
from keycomp.stats.drift import line_weights

Run = Any
"""A row of the table `runs`, as a named tuple."""


class Remark(NamedTuple):
    """For the report. With a `fix`, it is also a warning."""

    text: str
    fix: str = ""


_TOLERANCE = "If the temperatures count as the same, raise standard.temperature_tolerance."
_EXTRAPOLATED = Remark("The pilot's runs do not enclose this date, so the drift is extrapolated.")
_NEAREST = Remark(
    "The pilot has no run at this temperature, so those at the nearest one are used.",
    "If the standard depends on temperature, correct for it under standard.corrections.",
)
_MIXED = Remark(
    "The pilot's value is a mean over runs at different temperatures.",
    "State the laboratory's temperature, or name runs at one temperature in standard.pilot_runs.",
)
_UNSTATED = Remark("A run of the pilot with no temperature is not used.", "State its temperature.")


@dataclass(frozen=True)
class Baseline:
    """The rule that was used, the weight of each of the pilot's runs, and what to say of it."""

    rule: str
    weights: Array
    remarks: tuple[Remark, ...] = ()

    def notes(self, run: Run) -> list[Note]:
        where = (run.point_no, run.lab, run.artefact, "standard")
        return [Note(remark.text, *where, remark.fix) for remark in self.remarks]


def with_run_names(config: Comparison, measurements: pd.DataFrame) -> Comparison:
    """`pilot_runs` may give a run by any of its dates, or by its name without a temperature."""
    pilot = measurements[measurements["brackets"]]
    whole = pilot["run"].str.replace(r" at \S+ °C$", "", regex=True)
    named = {
        lab: list(
            pilot.loc[
                pilot["run"].isin(names) | whole.isin(names) | pilot["date"].isin(names), "run"
            ].unique()
        )
        for lab, names in config.standard.pilot_runs.items()
    }
    return config.model_copy(
        update={"standard": config.standard.model_copy(update={"pilot_runs": named})}
    )


def choose_baseline(config: Comparison, drift: str, run: Run, pilot: list[Run]) -> Baseline:
    """`pilot` holds the pilot's runs on the same artefact and sensor, at the same point."""
    days, rooms = np.array([(other.day, other.room) for other in pilot], dtype=float).T
    tolerance = config.standard.temperature_tolerance
    if run.lab in config.standard.pilot_runs:
        chosen = _named(config.standard.pilot_runs[run.lab], run, pilot)
        return Baseline(
            "named", chosen / chosen.sum(), (_MIXED,) * _differ(rooms[chosen], tolerance)
        )
    if drift != "none" and len(pilot) > 1:
        _require_dates(drift, [run, *pilot])
    if drift == "linear" and np.ptp(days) > 0:
        outside = not days.min() <= run.day <= days.max()
        return Baseline("linear", line_weights(days, run.day), (_EXTRAPOLATED,) * outside)
    alike, remarks = _same_temperature(run.room, rooms, tolerance)
    if drift == "none" or np.isnan([run.day, *days]).any():
        return Baseline("none", alike / alike.sum(), remarks)
    return _bracket(run.day, days, alike, remarks)


def _bracket(day: float, days: Array, alike: np.ndarray, remarks: tuple[Remark, ...]) -> Baseline:
    sides = {"before": days <= day, "after": days >= day}
    nearest = {}
    for name, side in sides.items():
        if (side & alike).any():
            gaps = np.where(side & alike, np.abs(days - day), np.inf)
            nearest[name] = (gaps == gaps.min()) / (gaps == gaps.min()).sum()
    if len(nearest) == 2:
        return Baseline("bracket", (nearest["before"] + nearest["after"]) / 2, remarks)
    rule, absent = ("before", "after") if "before" in nearest else ("after", "before")
    text = f"The pilot has no matching run {absent} this one, so only the run {rule} it is used."
    return Baseline(
        rule, nearest[rule], (*remarks, Remark(text, _TOLERANCE if sides[absent].any() else ""))
    )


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
                "Add a column 'date' to its submission, name the pilot's runs in "
                "standard.pilot_runs, or set drift to none.",
            )


def _same_temperature(
    room: float, rooms: Array, tolerance: float
) -> tuple[np.ndarray, tuple[Remark, ...]]:
    """Which of the pilot's runs are, within the tolerance, the nearest in temperature."""
    gaps, several = np.abs(rooms - room), _differ(rooms, tolerance)
    nearest = np.fmin.reduce(gaps)
    remarks = (_NEAREST,) * bool(nearest > tolerance)
    if np.isnan(room) or not several:
        return np.ones(len(rooms), dtype=bool), remarks + (_MIXED,) * several
    return gaps <= nearest + tolerance, remarks + (_UNSTATED,) * bool(np.isnan(gaps).any())


def _differ(rooms: Array, tolerance: float) -> bool:
    return bool(np.fmax.reduce(rooms) - np.fmin.reduce(rooms) > tolerance)
