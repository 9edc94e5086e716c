"""The differences that each effect on the transfer standard shows in the pilot's series."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import pandas as pd

from keycomp.comparison.analysis.dates import to_days
from keycomp.comparison.analysis.history import lone_run_note
from keycomp.comparison.analysis.notes import Note
from keycomp.comparison.analysis.runs import CHANNEL, temperature_groups
from keycomp.comparison.config.standard import Effect
from keycomp.core.ordering import natural_order
from keycomp.core.problems import InputError, Place, Problem

MONTH = 31
COLUMNS = [*CHANNEL, "first", "second", "date", "difference", "step"]

_TOO_SHORT = {
    "temperature": "two runs at most a month apart, at temperatures that differ by more than "
    "standard.temperature_tolerance",
    "leak": "a reading within the admitted rate",
}


def series_differences(
    name: str, effect: Effect, series: pd.DataFrame, tolerance: float, notes: list[Note]
) -> pd.DataFrame:
    """The candidates for the largest difference, from the raw series of one effect."""
    differences = []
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


def _runs(rows: pd.DataFrame, tolerance: float) -> pd.DataFrame:
    """The mean of the readings of each date and temperature, in order of time."""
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
