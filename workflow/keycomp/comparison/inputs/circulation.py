"""The design that the submissions show: loops, trips and their shape, and the stays."""

import datetime as dt
from collections import Counter, defaultdict
from itertools import groupby

import pandas as pd

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.config.standard import Artefact
from keycomp.core.ordering import natural_order

_SCHEDULE = ["lab", "loop", "start", "end", "note"]

Visits = set[tuple[str, str]]
"""The date and laboratory of each measurement of an artefact."""


def list_artefacts(config: Comparison, rows: pd.DataFrame, labs: dict[str, str]) -> pd.DataFrame:
    """Return the table `artefacts`. `labs` says who brackets each artefact.

    The `rows` include withdrawn results, because the artefacts travelled for those too.
    """
    visits: dict[str, Visits] = {name: set() for name in sorted(labs, key=natural_order)}
    for name, date, lab in rows[["artefact", "date", "lab"]].drop_duplicates().to_numpy():
        visits.get(name, set()).add((date, lab))
    boxes = _boxes(config, visits, labs)
    loops = _loops(config, boxes)
    box_of = {name: number for number, box in enumerate(boxes, start=1) for name in box}
    trips = {name: _trips(visits[name], labs[name]) for name in visits}
    shape = _shape(visits, loops, trips, labs)
    table = pd.DataFrame({"artefact": list(visits)})
    return table.assign(
        loop=[loops[name] for name in visits],
        lab=[labs[name] for name in visits],
        labs=[len(_labs(found)) for found in visits.values()],
        trips=[len(trips[name]) for name in visits],
        box=[box_of[name] for name in visits],
        centre=_centre(visits) if shape == "star" else "",
        shape=shape,
    )


def list_schedule(
    config: Comparison, measurements: pd.DataFrame, artefacts: pd.DataFrame
) -> pd.DataFrame:
    """Return the stays as they are set, or else as the dates of the submissions show them."""
    if config.schedule:
        stays = [(v.lab, v.loop, str(v.start), str(v.end or ""), v.note) for v in config.schedule]
        return pd.DataFrame(stays, columns=_SCHEDULE).sort_values(["start", "loop"], kind="stable")
    dated = measurements.loc[measurements["date"] != "", ["lab", "artefact", "date"]]
    dated = dated.merge(artefacts[["artefact", "loop"]]).drop(columns="artefact")
    dated = dated.drop_duplicates().sort_values(["loop", "date", "lab"])
    moved = (dated[["loop", "lab"]] != dated[["loop", "lab"]].shift()).any(axis=1)
    stays = dated.groupby(moved.cumsum()).agg(
        lab=("lab", "first"), loop=("loop", "first"), start=("date", "min"), end=("date", "max")
    )
    return stays.assign(note="").sort_values(["start", "loop"], kind="stable")


def _boxes(config: Comparison, visits: dict[str, Visits], homes: dict[str, str]) -> list[list[str]]:
    """Group the artefacts that travelled together. Two that are set in different loops did not."""
    loops = {name: artefact.loop for name, artefact in config.standard.artefacts.items()}

    def belongs(name: str, first: str) -> bool:
        may = loops.get(name) in (None, "", loops.get(first))
        return may and _travel_together(visits[name], visits[first], homes[first])

    boxes: dict[str, list[str]] = defaultdict(list)
    for name in sorted(visits, key=lambda name: (not loops.get(name), -len(visits[name]))):
        boxes[next((first for first in boxes if belongs(name, first)), name)].append(name)
    return list(boxes.values())


def _loops(config: Comparison, boxes: list[list[str]]) -> dict[str, str]:
    """Name the loop of each artefact: as it is set, or else after the artefacts of its box."""
    loops: dict[str, str] = {}
    for box in boxes:
        stated = config.standard.artefacts.get(box[0], Artefact()).loop
        listed = ", ".join(sorted(box, key=natural_order)) if len(boxes) > 1 else ""
        loops |= dict.fromkeys(box, stated or listed)
    return loops


def _travel_together(visits: Visits, others: Visits, home: str) -> bool:
    """Tell whether two artefacts made one journey, though one of them may lack some results."""
    is_dated = all(date for date, _ in visits)
    if _labs(visits) == _labs(others) or (is_dated and visits <= others):
        return True
    mine, theirs = _labs(visits) - {home}, _labs(others) - {home}
    both = {lab for lab in mine & theirs if _at_one_visit(lab, visits, others)}
    # Two loops may share some laboratories too, so it takes more if each has visitors of its own.
    share = 1 / 2 if mine <= theirs else 2 / 3
    return len(both) > max(1, share * len(mine), share * len(theirs))


def _at_one_visit(lab: str, visits: Visits, others: Visits) -> bool:
    """Tell whether a laboratory measured both artefacts within a month, as far as is known."""
    mine, theirs = (
        [dt.date.fromisoformat(date) for date, own in each if date and own == lab]
        for each in (visits, others)
    )
    return min((abs(one - other).days for one in mine for other in theirs), default=0) <= 31


def _centre(visits: dict[str, Visits]) -> str:
    """Return the laboratory that had the most artefacts or, among those, the most visits."""
    artefacts = Counter(lab for own in visits.values() for lab in _labs(own))
    stays = Counter(lab for own in visits.values() for _, lab in own)
    return max(sorted(artefacts), key=lambda lab: (artefacts[lab], stays[lab]))


def _trips(visits: Visits, home: str) -> list[set[str]]:
    """Return the laboratories that were visited between each two stays at home."""
    ordered = [lab for date, lab in sorted(visits) if date]
    stays = [set(labs) for _, labs in groupby(ordered, lambda lab: lab == home)]
    return [labs for labs in stays[1:-1] if home not in labs]


def _shape(
    visits: dict[str, Visits], loops: dict[str, str], trips: dict[str, list], homes: dict[str, str]
) -> str:
    shared = {name: _labs(found) for name, found in visits.items() if len(_labs(found)) > 1}
    if not shared:
        return "samples"
    in_pairs = all(len(labs) == 2 for labs in shared.values()) and set.intersection(
        *shared.values()
    )
    home, *other_homes = {homes[name] for name in shared}
    there_and_back = (
        home
        and not other_homes
        and all(
            len(labs) == 2
            or (len(trips[name]) >= len(labs) - 1 and max(map(len, trips[name])) == 1)
            for name, labs in shared.items()
        )
    )
    if (in_pairs or there_and_back) and len(set().union(*shared.values())) > 2:
        return "star"
    if len({loops[name] for name in shared}) > 1:
        return "loops"
    return ("common", "loop", "petals")[min(2, max(len(trips[name]) for name in shared))]


def _labs(visits: Visits) -> set[str]:
    return {lab for _, lab in visits}
