"""The design that the submissions show: loops, trips and their shape, and the stays."""

from collections import defaultdict
from itertools import groupby

import pandas as pd

from keycomp.comparison.config.comparison import Comparison
from keycomp.core.ordering import natural_order

_SCHEDULE = ["lab", "loop", "start", "end", "note"]

Visits = set[tuple[str, str]]
"""The date and laboratory of each measurement of an artefact."""


def list_artefacts(config: Comparison, rows: pd.DataFrame, labs: dict[str, str]) -> pd.DataFrame:
    """`labs` says who brackets each artefact. The `rows` include withdrawn ones: they travelled."""
    visits: dict[str, Visits] = {name: set() for name in sorted(labs, key=natural_order)}
    for name, date, lab in rows[["artefact", "date", "lab"]].drop_duplicates().to_numpy():
        visits.get(name, set()).add((date, lab))
    loops = _loops(config, visits)
    trips = {name: _trips(visits[name], labs[name]) for name in visits}
    table = pd.DataFrame({"artefact": list(visits)})
    return table.assign(
        loop=[loops[name] for name in visits],
        lab=[labs[name] for name in visits],
        labs=[len(_labs(found)) for found in visits.values()],
        trips=[len(trips[name]) for name in visits],
        shape=_shape(visits, loops, trips, labs),
    )


def list_schedule(
    config: Comparison, measurements: pd.DataFrame, artefacts: pd.DataFrame
) -> pd.DataFrame:
    """The stays as they are set, else as the dates of the submissions show them."""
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


def _loops(config: Comparison, visits: dict[str, Visits]) -> dict[str, str]:
    """Artefacts are in one loop if the same laboratories had them, or one only lacks visits."""
    loops = {name: a.loop for name, a in config.standard.artefacts.items() if a.loop}
    boxes: dict[str, list[str]] = defaultdict(list)
    for name in sorted(visits, key=lambda name: (name not in loops, -len(visits[name]))):
        alike = (first for first in boxes if _travel_together(visits[name], visits[first]))
        boxes[name if name in loops else next(alike, name)].append(name)
    for first, names in boxes.items():
        listed = ", ".join(sorted(names, key=natural_order)) if len(boxes) > 1 else ""
        loops |= dict.fromkeys(names, loops.get(first, listed))
    return loops


def _travel_together(visits: Visits, others: Visits) -> bool:
    is_dated = all(date for date, _ in visits)
    return _labs(visits) == _labs(others) or (is_dated and visits <= others)


def _trips(visits: Visits, home: str) -> list[set[str]]:
    """The laboratories visited between each two stays at home."""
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
