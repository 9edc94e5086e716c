"""The stays of the transfer standard, and whether the results of each have come in."""

import datetime as dt
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Literal

import pandas as pd

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.inputs.bracketing import bracketing_labs
from keycomp.comparison.inputs.circulation import list_artefacts, list_schedule
from keycomp.comparison.inputs.names import lab_names
from keycomp.core.names import name_key
from keycomp.core.problems import Problems

TIME_TO_REPORT = dt.timedelta(weeks=6)
"""How long after its stay a laboratory may take to send its results, as protocols usually ask."""

Delivery = Literal[
    "delivered", "errors", "dated later", "undated", "withdrawn", "late", "awaited", "planned"
]


@dataclass
class Stay:
    """A stay of the standard at a laboratory. A participant that is not scheduled has no dates."""

    lab: str
    loop: str = ""
    start: dt.date | None = None
    end: dt.date | None = None
    note: str = ""
    delivery: Delivery = "awaited"
    dates: set[str] = field(default_factory=set)
    """The dates of its results, with "" for a result that has none."""
    files: set[str] = field(default_factory=set)
    points: set[tuple] = field(default_factory=set)

    @property
    def due(self) -> dt.date | None:
        return self.end + TIME_TO_REPORT if self.end and self.end.year < dt.MAXYEAR else None

    def has_begun(self, day: dt.date) -> bool:
        return self.start is None or self.start <= day

    def days_from(self, day: dt.date) -> int:
        """Return how many days lie between the stay and this day."""
        before = (self.start - day).days if self.start else 0
        return max(before, (day - self.end).days if self.end else 0, 0)


def list_stays(
    config: Comparison, rows: pd.DataFrame, faulty: dict[str, set[str]], day: dt.date
) -> list[Stay]:
    """Return the stays with their state on this day.

    `rows` are the readings that could be read. `faulty` names, for each file with an error,
    the laboratories that it is from.
    """
    stays = _scheduled(config, rows) if config.schedule else _as_measured(config, rows)
    expected = [*config.participants, *rows["lab"].unique()]
    expected += sorted(lab for labs in faulty.values() for lab in labs)
    stays_of: dict[str, list[Stay]] = {name_key(lab): [] for lab in expected}
    for stay in stays:
        stays_of.setdefault(name_key(stay.lab), []).append(stay)
    for lab in expected:
        if not stays_of[name_key(lab)]:
            stays.append(Stay(lab))
            stays_of[name_key(lab)].append(stays[-1])
    for lab, own in rows.groupby("lab", sort=False):
        _add_results(config, stays_of[name_key(lab)], own)
    for file, labs in faulty.items():
        for lab in labs:
            _add_faulty_file(stays_of[name_key(lab)], file, day)
    withdrawn = {
        name_key(entry.lab)
        for entry in config.withdrawn
        if not entry.at and (entry.date or day) <= day
    }
    for stay in stays:
        has_errors = not stay.files.isdisjoint(faulty)
        is_withdrawn = name_key(stay.lab) in withdrawn
        stay.delivery = "withdrawn" if is_withdrawn else _delivery(stay, has_errors, day)
    for own in (own for own in stays_of.values() if any("" in stay.dates for stay in own)):
        for stay in (stay for stay in own if stay.delivery == "late"):
            stay.delivery = "undated"  # The results without a date may be of this stay.
    return stays


def _scheduled(config: Comparison, rows: pd.DataFrame) -> list[Stay]:
    """Return the stays of the schedule. One without an end lasts until the next of its loop."""
    names = lab_names(config, rows["lab"].unique())
    stays = [
        Stay(names.get(name_key(v.lab), v.lab), v.loop, v.start, v.end, v.note)
        for v in sorted(config.schedule, key=lambda visit: visit.start)
    ]
    for loop in {stay.loop for stay in stays}:
        for stay, following in pairwise(s for s in stays if s.loop == loop):
            # Laboratories that start on one day have samples of their own.
            if following.start != stay.start:
                stay.end = stay.end or following.start
    return stays


def _as_measured(config: Comparison, rows: pd.DataFrame) -> list[Stay]:
    if not rows["date"].any():
        return []
    artefacts = list_artefacts(config, rows, bracketing_labs(config, rows, Problems()))
    return [
        Stay(row.lab, row.loop, dt.date.fromisoformat(row.start), dt.date.fromisoformat(row.end))
        for row in list_schedule(config, rows, artefacts).itertuples()
    ]


def _add_results(config: Comparison, stays: list[Stay], rows: pd.DataFrame) -> None:
    """Give each result of a laboratory to the stay that is nearest in time.

    Runs without a date go to the stays in their order.
    """
    for artefact, own in rows.groupby("artefact", sort=False):
        settings = config.standard.artefacts.get(artefact)
        loop = settings.loop if settings and settings.loop else artefact
        possible = [stay for stay in stays if stay.loop == loop] or stays
        runs = list(own["run"].unique())
        for (date, run), results in own.groupby(["date", "run"], sort=False):
            if date:
                day = dt.date.fromisoformat(date)
                distances = [stay.days_from(day) for stay in possible]
                nearest = min(distances)
                chosen = [s for s, days in zip(possible, distances, strict=True) if days == nearest]
            else:
                chosen = [possible[min(runs.index(run), len(possible) - 1)]]
            # Stays in several loops at once share the results, but successive stays do not.
            for stay in {stay.loop: stay for stay in chosen}.values():
                stay.dates.add(date)
                stay.files.update(results["file"])
                stay.points.update(map(tuple, results[config.axes].to_numpy(dtype=object)))


def _add_faulty_file(stays: list[Stay], file: str, day: dt.date) -> None:
    """Give a file of which no row was read to the first stay that still lacks results."""
    if not any(file in stay.files for stay in stays):
        begun = [stay for stay in stays if stay.has_begun(day)] or stays[:1]
        next((stay for stay in begun if not stay.files), begun[-1]).files.add(file)


def _delivery(stay: Stay, has_errors: bool, day: dt.date) -> Delivery:
    if stay.dates and min(stay.dates) > day.isoformat():
        # The pilot looks back at an earlier day, or a date is mistyped.
        return "dated later" if stay.has_begun(day) else "planned"
    if stay.files:
        return "errors" if has_errors else "delivered"
    if not stay.has_begun(day):
        return "planned"
    return "late" if stay.due and stay.due < day else "awaited"
