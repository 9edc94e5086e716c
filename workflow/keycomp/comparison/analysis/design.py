"""The design at each point: who brackets each artefact, its trips, and how the loops join.

`design_tables` works this out once. The later stages and the report read its tables.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import pandas as pd

from keycomp.comparison.analysis.baselines import Run
from keycomp.comparison.analysis.trips import list_trips
from keycomp.comparison.config.comparison import Comparison
from keycomp.core.processed import Tables

_COLUMNS = ["point_no", "artefact", "lab", "control", "box", "incomplete", "hub", "joining"]


class Controls(NamedTuple):
    """The control runs of a laboratory. They stand for themselves, like another laboratory."""

    lab: str


@dataclass
class PointDesign:
    """The rows of the tables `design` and `trips` at one point."""

    hub: bool
    """Whether the pilot is at the centre, and not just one of another laboratory's visitors."""
    joining: str
    brackets: dict[str, str] = field(default_factory=dict)
    """The bracketing laboratory of each artefact that has one."""
    controlled: set[str] = field(default_factory=set)
    box: dict[str, int] = field(default_factory=dict)
    visits: dict[tuple[str, str], list[tuple[float, int]]] = field(default_factory=dict)
    """For an artefact and a laboratory, the first day and the trip of each visit."""

    def against(self, artefact: str) -> Hashable:
        """Return whose runs the others are compared with on this artefact, or "" if nobody's."""
        lab = self.brackets.get(artefact, "")
        return Controls(lab) if artefact in self.controlled else lab

    def is_compared(self, run: Run) -> bool:
        """Tell whether the run is compared with others, and is not one that they are held to."""
        return not run.control and run.lab != self.against(run.artefact)

    def trip(self, run: Run) -> int:
        """Return the number of the trip on which a visitor made this run."""
        visits = self.visits.get((run.artefact, run.lab), [(run.day, 0)])
        begun = [trip for day, trip in visits if day <= run.day]
        return max(begun, default=visits[0][1])


def design_tables(config: Comparison, runs: pd.DataFrame, tables: Tables) -> Tables:
    """Return the table `design` and, if a laboratory brackets an artefact, the table `trips`."""
    boxes = tables["artefacts"].set_index("artefact")["box"].to_dict()
    compares = tables["points"].set_index("point_no")["compare"]
    at_point: dict[int, list[Run]] = defaultdict(list)
    for run in runs.itertuples():
        at_point[run.point_no].append(run)
    rows = [
        (number, *row)
        for number, own in at_point.items()
        for row in _design_at(config, own, boxes, compares[number])
    ]
    trips = list_trips(config, runs, tables)
    design = {"design": pd.DataFrame(rows, columns=_COLUMNS)}
    return design | {"trips": trips} if len(trips) else design


def designs_of(tables: Tables) -> dict[int, PointDesign]:
    """Read the design of each point back from the tables."""
    designs: dict[int, PointDesign] = {}
    for row in tables["design"].itertuples():
        design = designs.setdefault(row.point_no, PointDesign(row.hub, row.joining))
        design.box[row.artefact] = row.box
        if row.lab:
            design.brackets[row.artefact] = row.lab
        if row.control:
            design.controlled.add(row.artefact)
    for row in tables["trips"].itertuples() if "trips" in tables else ():
        visits = designs[row.point_no].visits.setdefault((row.artefact, row.lab), [])
        visits.append((row.day, row.trip))
    return designs


def _design_at(
    config: Comparison, runs: list[Run], boxes: dict[str, int], compare: str
) -> Iterator[tuple]:
    brackets = {run.artefact: run.lab for run in runs if run.brackets}
    controlled = {run.artefact for run in runs if run.control}
    visitors = {run.lab for run in runs if run.artefact in brackets and not run.brackets}
    # Where one laboratory brackets several others, the pilot may be just one of those others.
    homes = set(brackets.values())
    hub = len(homes) != 1 or len(visitors) < 2
    joining = _joining(config, runs, compare)
    labs: dict[str, set[str]] = {run.artefact: set() for run in runs}
    of_box: dict[int, set[str]] = defaultdict(set)
    for run in (run for run in runs if run.used):
        labs[run.artefact].add(run.lab)
        of_box[boxes[run.artefact]].add(run.lab)
    for name, own in labs.items():
        incomplete = len(own) > 1 and own < of_box[boxes[name]]
        home = brackets.get(name, ""), name in controlled
        yield name, *home, boxes[name], incomplete, hub, joining


def _joining(config: Comparison, runs: list[Run], compare: str) -> str:
    """Name what brings the artefacts of one point onto one scale."""
    if config.reference.file:
        return "assigned"
    standard = config.standard
    if not standard.pooled or standard.loops != "pilot" or compare == "ratio":
        return "boxes"
    visits = {(run.lab, run.artefact) for run in runs if run.used and not run.brackets}
    return "weights" if len(visits) > len({lab for lab, _ in visits}) else "boxes"
