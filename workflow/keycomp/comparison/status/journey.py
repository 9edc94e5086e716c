"""Where the transfer standard is, and which of its trips are closed."""

import datetime as dt
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.status.stays import Stay
from keycomp.core.names import name_key
from keycomp.report.wording import listing


@dataclass(frozen=True)
class PlannedTrip:
    """The stays at other laboratories between two stays at home."""

    number: int
    home: str
    before: list[Stay]
    """All the earlier stays at home. `after` has all the later ones."""
    away: list[Stay]
    after: list[Stay]


def by_loop(stays: list[Stay]) -> dict[str, list[Stay]]:
    """Return the stays that have dates, by the name of their loop."""
    loops: dict[str, list[Stay]] = {}
    for stay in stays:
        if stay.start:
            loops.setdefault(stay.loop, []).append(stay)
    return dict(sorted(loops.items()))


def whereabouts(config: Comparison, stays: list[Stay], day: dt.date) -> str:
    """Return a sentence on where the standard of one loop is on this day."""
    begun = [stay for stay in stays if stay.has_begun(day)]
    coming = [stay for stay in stays if not stay.has_begun(day)]
    if not config.schedule:
        if not begun:
            return "The standard had not been measured by this day."
        last = begun[-1]
        return f"The standard was last measured at {last.lab}, on {min(last.end or day, day)}."
    arrival = f" It is due at {coming[0].lab} on {coming[0].start}." if coming else ""
    if not begun:
        return f"The circulation has not begun.{arrival}"
    # On the day of a handover, the standard counts as being at the next laboratory.
    hosts = [s for s in begun if not s.end or day < s.end or (day == s.end and s is begun[-1])]
    if hosts:
        labs = listing(dict.fromkeys(stay.lab for stay in hosts))
        return f"By the schedule, the standard is at {labs} (from {hosts[-1].start}).{arrival}"
    last = begun[-1]
    if coming:
        return f"By the schedule, the standard left {last.lab} on {last.end}.{arrival}"
    return f"By the schedule, the circulation ended at {last.lab} on {last.end}."


def list_trips(config: Comparison, loop: str, stays: list[Stay]) -> Iterator[PlannedTrip]:
    """Yield the trips of one loop. It has none if it never is at a laboratory that brackets."""
    home = _home(config, loop, stays)
    parts = [list(part) for _, part in groupby(stays, lambda stay: stay.lab == home)]
    away = [n for n, part in enumerate(parts) if part[0].lab != home] if home else []
    for number, n in enumerate(away, 1):
        before, after = (
            [stay for part in side for stay in part if stay.lab == home]
            for side in (parts[:n], parts[n + 1 :])
        )
        yield PlannedTrip(number, home, before, parts[n], after)


def trip_state(trip: PlannedTrip, day: dt.date) -> str:
    """Return a sentence that says whether the trip is closed, and if not, what it waits for."""
    before, away, after = (_dates(stays) for stays in (trip.before, trip.away, trip.after))
    if not trip.away[0].has_begun(day) and not away:
        return "It has not begun."
    if not trip.after:
        return f"It is open: no later measurement by {trip.home} is known."
    if "" in before | after:
        return f"The results of {trip.home} have no dates, so they do not show if it is closed."
    if not after and any(stay.delivery == "errors" for stay in trip.after):
        return f"It is open until the file of {trip.home} with the closing results can be read."
    # A schedule slips, so the dates of the results decide.
    if not after or max(after) < max(away, default=""):
        return f"It is open: there are no results of {trip.home} from after the trip."
    if not before:
        return f"It is open: there are no results of {trip.home} from before the trip."
    return f"It is closed: {trip.home} has measured before and after it."


def _home(config: Comparison, loop: str, stays: list[Stay]) -> str:
    """Return the laboratory that measures this loop's standard before and after the others."""
    visits = Counter(stay.lab for stay in stays)
    artefacts = config.standard.artefacts.items()
    named = [a.pilot for name, a in artefacts if a.pilot and (a.loop or name) == loop]
    returning = [lab for lab in (config.pilot, stays[0].lab) if visits[lab] > 1]
    present = {name_key(lab): lab for lab in visits}
    keys = map(name_key, [*named, *returning, config.pilot])
    return next((present[key] for key in keys if key in present), "")


def _dates(stays: list[Stay]) -> set[str]:
    """Return the dates of the results that have come in for these stays."""
    return {date for s in stays if s.delivery in ("delivered", "errors") for date in s.dates}
