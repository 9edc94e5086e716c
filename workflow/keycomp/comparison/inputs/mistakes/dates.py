"""Warns of dates that lie years from all others, outside the schedule, or out of order."""

import datetime as dt
from itertools import pairwise
from typing import Any

import pandas as pd

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.inputs.advice import advice_for
from keycomp.comparison.inputs.mistakes.peers import warn
from keycomp.core.layout import COMPARISON_FILE
from keycomp.core.problems import ORDINARY, Place, Problems, Remedy
from keycomp.reading.remedies import FILL_IN, settle
from keycomp.reading.sheets.areas import on_sheet, parse_area

_GRACE_DAYS = 7  # A schedule is seldom kept to the day.
_FAR_DAYS = 3 * 365
_MOST_CELLS = 5
_FIX = "Check the year, and the order of day and month."


def check_dates(dated: pd.DataFrame, config: Comparison, problems: Problems) -> None:
    stays = _stays(config, problems)
    table = dated.assign(day=dated["date"].str[:10])
    outside = _outside(table, stays)
    is_planned = table["lab"].str.casefold().isin(stays) & ~outside
    far = _far_from_the_others(table, config.pilot) & ~is_planned
    warn(
        table[far],
        "date_cell",
        lambda row: f"{row.lab}'s date was read as {row.day}, which is years from all other dates.",
        lambda row: advice_for(config, row.file, _right_date(table[far], row)),
        problems,
    )
    table, outside = table[~far], outside[~far]
    warn(
        table[outside],
        "date_cell",
        lambda row: f"{row.day} is outside {row.lab}'s time in the schedule.",
        f"{_FIX} If the date is right, bring the schedule up to date.",
        problems,
        ORDINARY,
    )
    table = table[~outside]
    warn(
        _before_the_pilot(table, config.pilot),
        "date_cell",
        lambda row: f"{row.day} is before the pilot's first run, on {row.opening}.",
        _FIX,
        problems,
        ORDINARY,
    )
    warn(
        _runs_out_of_order(table),
        "date_cell",
        lambda row: (
            f"{row.lab}'s run '{row.run}' is dated {row.day}, "
            f"but its next run is dated earlier, {row.following}."
        ),
        _FIX,
        problems,
        ORDINARY,
    )


def _right_date(far: pd.DataFrame, first: Any) -> Remedy:
    """Return the lines that correct the far dates in the file of the row `first`."""
    own = far.loc[far["file"] == first.file, ["sheet", "date_cell"]].drop_duplicates()
    advice = (
        "Check the year and its calendar: a year of the Buddhist era is 543 more than the common "
        "one. If the laboratory confirms another date, set it:"
    )
    cells = [on_sheet(sheet, cell) for sheet, cell in own.to_numpy() if parse_area(cell)]
    if len(cells) == len(own) <= _MOST_CELLS:
        return settle(advice, set=dict.fromkeys(cells, FILL_IN))
    return settle(advice, ignore=["date"], set={"date": FILL_IN})


def _far_from_the_others(table: pd.DataFrame, pilot: str) -> pd.Series:
    """Mark the dates that a long gap parts from the period in which most laboratories measured."""
    days = sorted({dt.date.fromisoformat(day) for day in table["day"]})
    periods = [days[:1]]
    for before, day in pairwise(days):
        if (day - before).days > _FAR_DAYS:
            periods.append([])
        periods[-1].append(day)
    if len(periods) == 1:
        return pd.Series(False, table.index)

    def weight(period: list[dt.date]) -> tuple[int, bool]:
        labs = set(table.loc[table["day"].isin(map(str, period)), "lab"])
        return len(labs), pilot in labs

    main = max(periods, key=weight)
    # A comparison that ran for ten years may well rest for four.
    reach = max(_FAR_DAYS, (main[-1] - main[0]).days)
    far = (day for day in days if max((main[0] - day).days, (day - main[-1]).days) > reach)
    return table["day"].isin(list(map(str, far)))


def _stays(config: Comparison, problems: Problems) -> dict[str, list[range]]:
    """Return the days of each laboratory's stays, and warn where the schedule steps back."""
    stays: dict[str, list[range]] = {}
    for loop in dict.fromkeys(visit.loop for visit in config.schedule):
        visits = [(i, visit) for i, visit in enumerate(config.schedule, 1) if visit.loop == loop]
        for (i, visit), (_, following) in pairwise(visits):
            if following.start < visit.start:
                found = (
                    f"{visit.lab} starts on {visit.start}, but {following.lab}, "
                    f"which is listed next, on {following.start}."
                )
                problems.warn(Place(COMPARISON_FILE, cell=f"schedule[{i}].start"), found, _FIX)
        for _, visit in visits:
            later = (other.start for _, other in visits if other.start > visit.start)
            end = visit.end or min(later, default=dt.date.max)
            days = range(visit.start.toordinal() - _GRACE_DAYS, end.toordinal() + _GRACE_DAYS + 1)
            stays.setdefault(visit.lab.casefold(), []).append(days)
    return stays


def _outside(table: pd.DataFrame, stays: dict[str, list[range]]) -> pd.Series:
    def is_outside(lab: str, day: str) -> bool:
        own = stays.get(lab.casefold(), [])
        ordinal = dt.date.fromisoformat(day).toordinal()
        return bool(own) and not any(ordinal in stay for stay in own)

    keys = list(zip(table["lab"].tolist(), table["day"].tolist(), strict=True))
    outside = {key for key in set(keys) if is_outside(*key)}
    return pd.Series([key in outside for key in keys], table.index, bool)


def _before_the_pilot(table: pd.DataFrame, pilot: str) -> pd.DataFrame:
    """Return the rows dated before the pilot's runs. A single run need not open the circulation."""
    days = table[table["lab"] == pilot].groupby("artefact")["day"].agg(["min", "nunique"])
    opening = days.loc[days["nunique"] > 1, "min"].rename("opening")
    table = table.join(opening, on="artefact", how="inner")
    return table[table["day"] < table["opening"]]


def _runs_out_of_order(table: pd.DataFrame) -> pd.DataFrame:
    """Return the runs, named like `run 3`, that are dated after the run with the next number."""
    runs = table.drop_duplicates(["lab", "artefact", "run"])
    name = runs["run"].str.extract(r"^(?P<series>\D*)(?P<number>[0-9]{1,4})$").dropna()
    runs = runs.join(name.astype({"number": int}), how="inner").sort_values("number")
    runs["following"] = runs.groupby(["lab", "artefact", "series"])["day"].shift(-1)
    return runs[runs["following"] < runs["day"]]
