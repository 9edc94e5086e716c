"""What the pilot's own runs say of the transfer standard: drift, travel and steps."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from keycomp.comparison.analysis.dates import to_date, to_days
from keycomp.comparison.analysis.notes import Note
from keycomp.comparison.analysis.runs import CHANNEL, temperature_groups
from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.config.standard import Artefact
from keycomp.core.problems import setting_error
from keycomp.stats.drift import fit_line, step_limits
from keycomp.stats.pool import SIGNIFICANCE

_DRIFT = [
    "n",
    "day",
    "date",
    "value",
    "slope",
    "u",
    "p",
    "significant",
    "scatter",
    "excess",
    "used",
]
_CHANGES = ["first", "second", "date", "difference", "limit", "trip"]


def drift_rule(config: Comparison, runs: pd.DataFrame) -> str:
    """The rule that is set, else `bracket` where the pilot has several dated runs."""
    dates = runs[runs["lab"] == config.pilot].groupby(CHANNEL)["day"].nunique()
    return config.standard.drift or ("bracket" if (dates > 1).any() else "none")


def fit_drift(config: Comparison, runs: pd.DataFrame, notes: list[Note]) -> pd.DataFrame:
    """A line through the pilot's runs on each channel that has them on two dates or more."""
    lines = []
    for channel, pilot in runs[runs["lab"] == config.pilot].groupby(CHANNEL):
        point_no, artefact, _ = channel
        if pilot["day"].nunique() < 2 or pilot["day"].isna().any():
            continue
        line = fit_line(pilot["day"].to_numpy(), pilot["value"].to_numpy())
        centre = (len(pilot), line.centre, to_date(line.centre), line.value)
        test = (line.u_slope, line.p, line.p < SIGNIFICANCE, line.scatter)
        # What the pilot's stated repeatability leaves unexplained is the standard's own scatter.
        excess = np.sqrt(np.fmax(line.scatter**2 - (pilot["u_random"] ** 2).mean(), 0))
        lines.append((*channel, *centre, line.slope, *test, excess, pilot["used"].iloc[0]))
        if len(pilot) == 2:
            text = (
                "The drift rests on two runs, which cannot show scatter about the line; "
                "its uncertainty holds only the pilot's stated repeatability."
            )
            fix = "Add a run of the pilot, or use drift: bracket."
            notes.append(Note(text, point_no, "", artefact, "standard.drift", fix))
        if temperature_groups(pilot["room"], config.standard.temperature_tolerance).any():
            text = "The line is fitted through runs at different temperatures."
            fix = "Use drift: bracket to match the runs by temperature."
            notes.append(Note(text, point_no, "", artefact, "standard.drift", fix))
    if not lines:
        found = f"A linear drift needs dated runs of the pilot, {config.pilot}, on two dates."
        raise setting_error("standard.drift", found, "Add them, or set drift to none.")
    return pd.DataFrame(lines, columns=CHANNEL + _DRIFT)


def pilot_changes(
    config: Comparison,
    runs: pd.DataFrame,
    drift: pd.DataFrame | None,
    set_aside: pd.DataFrame,
    notes: list[Note],
) -> pd.DataFrame:
    """Each change between consecutive runs of the pilot at one temperature, less any drift.

    `limit` is the size beyond which it is a step; `trip` says that the standard was away.
    """
    slopes = {} if drift is None else drift.set_index(CHANNEL)["slope"].to_dict()
    away = _days_away(config, runs, set_aside)
    changes = []
    for channel, pilot in _pilot_series(config, runs, notes):
        days, labels = pilot["day"].to_numpy(), pilot["run"].to_numpy()
        values = pilot["value"].to_numpy()
        if np.isnan(days).any():
            # Without dates the order is unknown, so the two extremes count as consecutive.
            low, high = values.argmin(), values.argmax()
            changes.append((*channel, labels[low], labels[high], "", np.ptp(values), np.nan, True))
            continue
        values = values - slopes.get(channel, 0.0) * (days - days.mean())
        limits = step_limits(values, pilot["u"].to_numpy(), pilot["u_random"].to_numpy())
        visits = away[channel[1]]
        for i, difference in enumerate(np.diff(values)):
            trip = (np.isnan(visits) | ((days[i] <= visits) & (visits <= days[i + 1]))).any()
            pair = (labels[i], labels[i + 1], to_date(days[i + 1]))
            changes.append((*channel, *pair, difference, limits[i], trip))
    table = pd.DataFrame(changes, columns=CHANNEL + _CHANGES)
    return table.astype({"difference": float, "limit": float, "trip": bool})


def unwatched_points(config: Comparison, runs: pd.DataFrame) -> list[int]:
    """Where the pilot has no two dates to correct a drift with, although it has them elsewhere."""
    dates = runs[(runs["lab"] == config.pilot) & runs["used"]].groupby(CHANNEL)["day"].nunique()
    watched = set(dates[dates > 1].index.get_level_values("point_no"))
    return sorted(set(runs["point_no"]) - watched) if watched else []


def _days_away(
    config: Comparison, runs: pd.DataFrame, set_aside: pd.DataFrame
) -> dict[str, np.ndarray]:
    """When each artefact was elsewhere. It also travelled for results that were withdrawn."""
    seen = pd.concat([table[["lab", "artefact", "date"]] for table in (runs, set_aside)])
    seen = seen[seen["lab"] != config.pilot].drop_duplicates()
    days = {}
    for name in runs["artefact"].unique():
        loop = config.standard.artefacts.get(name, Artefact()).loop
        visits = (v for v in config.schedule if v.lab != config.pilot and loop in ("", v.loop))
        dates = [*seen.loc[seen["artefact"] == name, "date"], *(str(v.start) for v in visits)]
        days[name] = to_days(pd.Series(dates, dtype=str)).to_numpy()
    return days


def _pilot_series(
    config: Comparison, runs: pd.DataFrame, notes: list[Note]
) -> Iterator[tuple[tuple, pd.DataFrame]]:
    for channel, pilot in runs[(runs["lab"] == config.pilot) & runs["used"]].groupby(CHANNEL):
        groups = temperature_groups(pilot["room"], config.standard.temperature_tolerance)
        for _, series in pilot.groupby(groups):
            if len(series) > 1:
                yield channel, series
            elif pilot["day"].nunique() > 1:
                notes.append(lone_run_note("travel", *channel[:2]))


def lone_run_note(effect: str, point_no: int, artefact: str) -> Note:
    text = f"A run with no other at its temperature shows nothing of the effect of {effect}."
    fix = "If the temperatures count as the same, raise standard.temperature_tolerance."
    return Note(text, point_no, "", artefact, "standard", fix)
