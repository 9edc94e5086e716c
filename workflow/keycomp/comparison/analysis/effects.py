"""The differences that each effect on the transfer standard shows in the pilot's series."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import pandas as pd

from keycomp.comparison.analysis.dates import to_days
from keycomp.comparison.analysis.directions import direction_moves
from keycomp.comparison.analysis.history import lone_run_note
from keycomp.comparison.analysis.notes import Note
from keycomp.comparison.analysis.scale import Scale
from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.config.standard import Effect
from keycomp.comparison.inputs.runs import CHANNEL, join_directions, temperature_groups
from keycomp.core.ordering import natural_order
from keycomp.core.problems import InputError, Place, Problem

MONTH = 31
COLUMNS = [*CHANNEL, "first", "second", "date", "difference", "step"]

_TOO_SHORT = {
    "temperature": "two runs at most a month apart, at temperatures that differ by more than "
    "standard.temperature_tolerance",
    "leak": "a reading within the admitted rate",
}


def series_on_scale(points: pd.DataFrame, series: pd.DataFrame) -> pd.DataFrame:
    """Bring a raw series onto the scale on which results are compared."""
    scale = Scale.of_rows(points, series)
    for row in series[(series["value"] <= 0) & scale.ratio].itertuples():
        found = "A ratio needs a value above zero."
        fix = "Give the quantity itself, or a summary in a column 'difference', as a fraction."
        raise InputError(Problem(Place(row.file, row.sheet, f"row {row.row}"), found, fix))
    series = series.assign(direction=series.get("direction", ""))
    return series.assign(value=scale.of_readings(series))


def series_differences(
    config: Comparison, name: str, series: pd.DataFrame, points: pd.DataFrame, notes: list[Note]
) -> pd.DataFrame:
    """Return the differences in the raw series of one effect. The largest of them counts."""
    effect = config.standard.effects.get(name, Effect())
    tolerance, differences = config.standard.temperature_tolerance, []
    if name != "leak":  # Its values are differences already.
        series = _without_hysteresis(series_on_scale(points, series), tolerance)
    for channel, rows in series.groupby(CHANNEL):
        if name == "temperature":
            found = _between_temperatures(rows, tolerance)
        elif name == "leak":
            found = _admitted(rows, effect.admitted)
        elif name in ("time", "travel"):
            runs = _runs(rows, tolerance)
            found = _consecutive(runs)
            if len(runs) > 1 and runs["group"].value_counts().min() == 1:
                notes.append(lone_run_note(name, *channel[:2]))
        else:
            found = _extremes(rows)
        differences += [(*channel, *difference) for difference in found]
    if not differences:
        needs = _TOO_SHORT.get(name, "two runs")
        problem = f"The series on {name} shows no difference: each sensor needs {needs}."
        fix = "Add the runs, or state the largest difference in a column 'difference'."
        raise InputError(Problem(Place(series["file"].iloc[0]), problem, fix))
    return pd.DataFrame(differences, columns=COLUMNS)


def _without_hysteresis(series: pd.DataFrame, tolerance: float) -> pd.DataFrame:
    """Complete the runs as for the submissions, and average their directions equally."""
    if series["direction"].nunique() < 2:
        return series
    run = ["date", "run", "setting", "room"]
    rows = series.assign(lab="", control=False, brackets=True)
    joined = join_directions(rows.assign(run=rows.groupby(run, dropna=False).ngroup()), tolerance)
    rows["run_no"] = rows.groupby([*CHANNEL, joined, "setting"]).ngroup()
    rows["value"] += direction_moves(rows, [])
    ways = rows.sort_values("date", kind="stable").groupby(["run_no", "direction"], sort=False)
    means = ways.first().assign(value=ways["value"].mean()).groupby("run_no")
    return means.first().assign(value=means["value"].mean()).reset_index(drop=True)


def _runs(rows: pd.DataFrame, tolerance: float) -> pd.DataFrame:
    """Average the readings of each date and temperature, and sort the means by time."""
    rows = rows.assign(group=temperature_groups(rows["room"], tolerance))
    runs = rows.groupby(["date", "run", "group"], as_index=False)[["room", "value"]].mean()
    order = sorted(runs.index, key=lambda i: (runs.at[i, "date"], natural_order(runs.at[i, "run"])))
    return runs.assign(day=to_days(runs["date"])).loc[order]


def _between_temperatures(rows: pd.DataFrame, tolerance: float) -> Iterator[tuple]:
    runs = list(_runs(rows, tolerance).itertuples())
    for first, second in pairwise(runs):
        if first.group != second.group and not second.day - first.day > MONTH:
            labels = (f"{first.room:g} °C", f"{second.room:g} °C", second.date)
            yield *labels, second.value - first.value, abs(second.room - first.room)


def _consecutive(runs: pd.DataFrame) -> Iterator[tuple]:
    for _, group in runs.groupby("group"):
        for first, second in pairwise(group.itertuples()):
            yield first.date, second.date, second.date, second.value - first.value, np.nan


def _admitted(rows: pd.DataFrame, admitted: float | None) -> Iterator[tuple]:
    for row in rows[rows["rate"].abs() <= (admitted or np.inf)].itertuples():
        yield "", f"{row.rate:g}", row.date, row.value, np.nan


def _extremes(rows: pd.DataFrame) -> Iterator[tuple]:
    named = (rows["setting"] != "").all()
    values = rows.groupby("setting")["value"].mean() if named else rows["value"]
    if len(values) > 1:
        labels = (values.idxmin(), values.idxmax()) if named else ("", "")
        yield *labels, "", values.max() - values.min(), np.nan
