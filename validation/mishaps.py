"""Whom the findings blame when something goes wrong: python -m validation.mishaps

Each design meets each mishap that it can have, in simulated studies that go through the whole
evaluation. The exit status is 1 if a laboratory that is off by 20 u is ever supported.
"""

import argparse
import sys
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from validation.simulated_study import STAY, SUBMISSIONS, evaluated

U = {"P": 0.8, "A": 1.0, "B": 1.0, "C": 0.7, "D": 1.5, "E": 1.2, "F": 1.0}
REPEATABILITY = 0.3
"""The part of each laboratory's u that changes from run to run. It states that part."""
BLAMED = ("doubtful", "not-supported")

Random = np.random.Generator


@dataclass(frozen=True)
class Design:
    """`routes` has the stays of each artefact. `ties` are the laboratories that join its loops."""

    routes: dict[str, str]
    link_labs: str = ""
    ties: str = ""

    @property
    def travels(self) -> bool:
        return any(route[0] == route[-1] for route in self.routes.values())

    @property
    def labs(self) -> set[str]:
        return {lab for route in self.routes.values() for lab in route.split()}


@dataclass
class Trials:
    """Simulated comparisons, each of which is one point of a study. A mishap changes them."""

    design: Design
    random: Random
    count: int
    rows: pd.DataFrame
    earlier: pd.DataFrame
    settings: dict = field(default_factory=dict)
    faulty: set[str] = field(default_factory=set)

    def add(self, rows: pd.Series, size: float | np.ndarray) -> None:
        self.rows["value"] += np.where(rows, size, 0.0)


LOOP = "P A B C D E F P"
DESIGNS = {
    "bilateral": Design({"T": "P A P"}),
    "loop": Design({"T": LOOP}),
    "petals": Design({"T": "P A B C P D E F P"}),
    "star": Design({"T": "P A P B P C P D P E P F P"}),
    "loops, tied by a co-pilot": Design({"T1": "P A C B P", "T2": "C D E F C"}, ties="C"),
    "loops, tied by three": Design({"T1": "P A C D B P", "T2": "P E D C F P"}, ties="CDP"),
    "samples": Design({"": "P A B C D E F"}),
    "loop, one link laboratory": Design({"T": LOOP}, link_labs="C"),
    "loop, three link laboratories": Design({"T": LOOP}, link_labs="CDP"),
}


def simulate(design: Design, count: int, seed: int) -> Trials:
    """Return comparisons of a stable standard, in which every laboratory is as good as it says."""
    random = np.random.default_rng(seed)
    stays = [
        (lab, artefact, stay)
        for artefact, route in design.routes.items()
        for stay, lab in enumerate(route.split())
    ]
    trials = pd.DataFrame({"trial": range(count)})
    rows = pd.DataFrame(stays, columns=["lab", "artefact", "stay"]).merge(trials, how="cross")
    u = rows["lab"].map(U)
    own = random.normal(size=(len(U), count))[rows["lab"].map(list(U).index), rows["trial"]]
    error = np.sqrt(1 - REPEATABILITY**2) * own + REPEATABILITY * random.normal(size=len(rows))
    rows = rows.assign(value=u * error, u=u, u_repeat=REPEATABILITY * u)
    earlier = pd.DataFrame({"lab": list(design.link_labs)}).merge(trials, how="cross")
    earlier = earlier.assign(d=random.normal(0, 0.7, len(earlier)), u=0.7)
    return Trials(design, random, count, rows, earlier)


def _last_artefact(trials: Trials) -> tuple[pd.Series, list[str]]:
    name, route = list(trials.design.routes.items())[-1]
    return trials.rows["artefact"] == name, route.split()


def step(trials: Trials) -> bool:
    """Move the standard by 10 u on a random leg of its route."""
    rows, route = _last_artefact(trials)
    leg = trials.random.integers(1, len(route), trials.count)
    trials.add(rows & (trials.rows["stay"] >= leg[trials.rows["trial"]]), 10.0)
    return trials.design.travels


def scatter(trials: Trials) -> bool:
    """Give the standard a new value at each stay, with a standard deviation of 2 u."""
    trials.rows["value"] += trials.random.normal(0, 2, len(trials.rows))
    return trials.design.travels


def damage(trials: Trials) -> bool:
    """Move the standard by 10 u on its last trip, from which it fails to come back as planned."""
    rows, route = _last_artefact(trials)
    start = max((n for n, lab in enumerate(route[:-1]) if lab == route[-1]), default=0)
    leg = trials.random.integers(start + 1, len(route) - 1, trials.count)
    trials.add(rows & (trials.rows["stay"] >= leg[trials.rows["trial"]]), 10.0)
    trials.rows = trials.rows[~rows | (trials.rows["stay"] < len(route) - 1)]
    trials.settings["schedule"] = [
        {"lab": lab, "start": str(_date(stay)), "loop": artefact}
        for artefact, planned in trials.design.routes.items()
        for stay, lab in enumerate(planned.split())
    ]
    return trials.design.travels


def biased(size: float, labs: str) -> Callable[[Trials], bool]:
    """Return the mishap that all results of these laboratories are off by so many u."""

    def mishap(trials: Trials) -> bool:
        trials.add(trials.rows["lab"].isin(list(labs)), size * trials.rows["u"].to_numpy())
        trials.faulty = set(labs)
        return trials.faulty <= trials.design.labs

    return mishap


def wrong_link(trials: Trials) -> bool:
    """Let one link laboratory have shifted by 10 u since the earlier comparison."""
    return biased(10, "C")(trials) and "C" in trials.design.link_labs


def wrong_tie(trials: Trials) -> bool:
    """Let a laboratory that joins the loops be off by 10 u in the first of them only."""
    rows = trials.rows
    trials.add((rows["lab"] == "C") & (rows["artefact"] == "T1"), 10 * U["C"])
    trials.faulty = {"C"}
    return "C" in trials.design.ties


def inhomogeneity(trials: Trials) -> bool:
    """Let the samples differ by 1.5 u, as the pilot's study of their homogeneity has shown."""
    trials.rows["value"] += trials.random.normal(0, 1.5, len(trials.rows))
    trials.settings["standard"] = {"effects": {"inhomogeneity": {"u": 1.5}}}
    return not trials.design.travels


MISHAPS: dict[str, Callable[[Trials], bool]] = {
    "none": lambda _: True,
    "step": step,
    "scatter": scatter,
    "damage": damage,
    "one outlier": biased(20, "A"),
    "two outliers": biased(20, "AB"),
    "link": wrong_link,
    "co-pilot": wrong_tie,
    "samples differ": inhomogeneity,
    "5 u": biased(5, "A"),
}
"""Each changes the trials, and returns whether the design can have this mishap."""


def findings(design: str, mishap: str, count: int) -> pd.DataFrame | None:
    """Return the finding on each result, with `faulty`, or None if the mishap does not apply."""
    seed = len(MISHAPS) * list(DESIGNS).index(design) + list(MISHAPS).index(mishap)
    trials = simulate(DESIGNS[design], count, seed)
    if not MISHAPS[mishap](trials):
        return None
    rows = trials.rows.assign(date=_date(trials.rows["stay"].to_numpy())).drop(columns="stay")
    files, settings = {SUBMISSIONS: rows}, {"verdicts": {}, **trials.settings}
    if trials.design.link_labs:
        files["earlier.csv"] = trials.earlier
        settings["link"] = {"to": "SIM-K0", "results": "earlier.csv"}
    table = evaluated(settings, files)["equivalence"]
    return table.assign(faulty=table["lab"].isin(trials.faulty))


def share(table: pd.DataFrame, faulty: bool, among: tuple[str, ...]) -> float:
    """Return how many of the sound or the faulty results have one of these findings, in %."""
    return 100 * float(table.loc[table["faulty"] == faulty, "finding"].isin(among).mean())


def _date(stay: int | np.ndarray) -> np.ndarray:
    return np.datetime64("2024-01-01") + STAY * stay


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=250, help="simulations of each cell")
    count, gross = parser.parse_args().count, 0.0
    names = [*list(MISHAPS)[:-1], "supported", "20 u supported", "5 u found"]
    print(f"| design | {' | '.join(names)} |\n| --- |{' ---: |' * len(names)}")
    for design in DESIGNS:
        found = {mishap: findings(design, mishap, count) for mishap in MISHAPS}
        five, sound = found.pop("5 u"), found["none"]
        assert five is not None and sound is not None
        cells = ["" if t is None else f"{share(t, False, BLAMED):.0f}" for t in found.values()]
        outliers = pd.concat([found["one outlier"], found["two outliers"]])
        gross += (lucky := share(outliers, True, ("supported",)))
        tested = sound[sound["finding"] != "untested"]
        cells += [f"{share(tested, False, ('supported',)):.0f}", f"{lucky:g}"]
        cells.append(f"{share(five, True, BLAMED):.0f}")
        print(f"| {design} | {' | '.join(cells)} |", flush=True)
    return 1 if gross else 0


if __name__ == "__main__":
    sys.exit(main())
