"""How often U(d) holds the truth, for each design of docs/designs.md.

Run `python -m validation.design_coverage`. The laboratories' u are near 1. On each leg of its
route an artefact moves by a normal step of 0.5, which the evaluation is not told.
"""

import argparse
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from validation.simulated_study import SUBMISSIONS, circulate, covered, evaluated

U = {"P": 0.8, "A": 1.0, "B": 0.7, "C": 1.5, "D": 1.0, "E": 1.2}
LEG = 0.5
ROOMS = {"P": 23.0, "A": 23.0, "B": 20.0, "C": 20.0, "D": 24.5, "E": 22.0}
FLOWS = (10, 15, 25, 40, 60, 100)
LOOP = {"T": "P A B C D P"}
TWO_LOOPS = {"T1": "P A B P", "T2": "P C D E P"}
SAMPLES = {"": "P A B C D"}

Files = dict[str, pd.DataFrame]
Random = np.random.Generator


@dataclass(frozen=True)
class Design:
    """`legs` are the artefacts' steps where not `LEG`; `files` turns results into submissions."""

    routes: dict[str, str]
    settings: dict = field(default_factory=dict)
    legs: dict[str, float] = field(default_factory=dict)
    files: Callable[[pd.DataFrame, Random], Files] = lambda rows, _: {SUBMISSIONS: rows}


def _lamps(rows: pd.DataFrame, _: Random) -> Files:
    """From 100 lm to 3200 lm, with errors in %."""
    flux = 100 * 2.0 ** pd.factorize(rows["artefact"])[0] * np.exp(rows["value"] / 100)
    return {SUBMISSIONS: rows.assign(value=flux, u=flux * rows["u"] / 100)}


def _phases(rows: pd.DataFrame, _: Random) -> Files:
    return {SUBMISSIONS: rows.assign(value=rows["value"] % 360 - 180)}


def _analytes(rows: pd.DataFrame, _: Random) -> Files:
    """Every other trial is on cadmium, and all are submitted in µg/kg."""
    analyte = np.where(rows["trial"] % 2, "lead", "cadmium")
    return {SUBMISSIONS: rows.assign(value=rows["value"] + 500, analyte=analyte, unit="µg/kg")}


def _cylinders(rows: pd.DataFrame, random: Random) -> Files:
    true = 100 + random.normal(0, 20, len(rows))
    weighed = rows[["trial", "artefact"]].assign(value=random.normal(true, 0.6), u=0.6)
    return {SUBMISSIONS: rows.assign(value=rows["value"] + true), "assigned.csv": weighed}


def _rooms(rows: pd.DataFrame, random: Random) -> Files:
    """The true coefficient is the stated one within its u."""
    slope = random.normal(2, 0.3, rows["trial"].nunique())[rows["trial"]]
    room = rows["lab"].map(ROOMS)
    return {SUBMISSIONS: rows.assign(temperature=room, value=rows["value"] + slope * (room - 23))}


def _rooms_and_series(rows: pd.DataFrame, random: Random) -> Files:
    room = rows["lab"].map(ROOMS)
    series = rows[["trial"]].drop_duplicates()
    series = series.merge(pd.DataFrame({"temperature": [20, 23, 26] * 2}), how="cross")
    series["run"] = series.index % 6
    series["date"] = np.datetime64("2023-11-01") + series["run"].to_numpy()
    series["value"] = random.normal(2 * series["temperature"], 1.0)
    return {
        SUBMISSIONS: rows.assign(temperature=room, value=rows["value"] + 2 * (room - 23)),
        "standard/temperature.csv": series,
    }


def _own_flows(rows: pd.DataFrame, random: Random) -> Files:
    """Up to 10 % beside the nominal flows, on a curve that moves a result by up to 8."""
    rows = rows.merge(pd.DataFrame({"flow": FLOWS}), how="cross")
    actual = rows["flow"] * random.uniform(0.9, 1.1, len(rows))
    value = random.normal(rows["value"] + 50 * np.log10(actual) ** 2, 0.4)
    u = np.hypot(rows["u"], 0.4)
    return {SUBMISSIONS: rows.assign(actual_flow=actual, value=value, u=u, u_repeat=0.4)}


def _controls(rows: pd.DataFrame, random: Random) -> Files:
    """All but the pilot's middle run are by a quick method, with an error of its own."""
    days = rows.loc[rows["lab"] == "P", "date"].unique()
    control = (rows["lab"] == "P") & (rows["date"] != days[len(days) // 2])
    error = random.normal(0, 5, rows["trial"].nunique())[rows["trial"]]
    rows = rows.assign(value=rows["value"] + control * error, u=rows["u"].mask(control, 0.2))
    return {SUBMISSIONS: rows.assign(included=np.where(control, "no", "yes"))}


def _measurand(**settings: object) -> dict:
    return {"measurand": {"name": "result", **settings}}


def _corrected(**settings: float) -> dict:
    return {"standard": {"corrections": {"temperature": {"to": 23, **settings}}}}


DESIGNS = {
    "loop": Design(LOOP),
    "petals": Design({"T": "P A B P C D P"}),
    "loops, one artefact four times worse": Design(TWO_LOOPS, legs={"T2": 4 * LEG}),
    "loops tied by two laboratories": Design({"T1": "P A B C P", "T2": "P D C E P"}),
    "three artefacts in one box": Design(dict.fromkeys(("T1", "T2", "T3"), LOOP["T"])),
    "co-pilot": Design({"T1": "P A C B P", "T2": "C D E C"}),
    "star of lamps, by ratio": Design(
        {f"{lab}{n}": f"P {lab} P" for lab in "ABC" for n in (1, 2)},
        _measurand(unit="lm", compare="ratio"),
        files=_lamps,
    ),
    "star of owners": Design({lab: f"{lab} P {lab}" for lab in "ABCD"}),
    "one artefact withdrawn": Design(
        {f"{lab}{n}": f"P {lab} P" for lab in "ABC" for n in (1, 2)},
        {"withdrawn": [{"lab": "B", "reason": "Damaged.", "at": {"artefact": "B2"}}]},
        legs={"B2": 50},
    ),
    "samples, the pilot does not measure": Design({"": "A B C D E"}, legs={"": 0}),
    "a unit for each analyte": Design(
        SAMPLES,
        _measurand(unit={"lead": "mg/kg", "cadmium": "µg/kg"})
        | {"points": {"trial": "s", "analyte": ""}},
        {"": 0},
        _analytes,
    ),
    "assigned by a laboratory": Design(
        SAMPLES, {"reference": {"method": "assigned", "lab": "B"}}, {"": 0}
    ),
    "assigned by a file": Design(
        {lab: lab for lab in "PABC"},
        {"reference": {"method": "assigned", "file": "assigned.csv"}},
        files=_cylinders,
    ),
    "angle": Design(LOOP, _measurand(unit="°", compare="angle"), files=_phases),
    "level": Design(LOOP, _measurand(unit="dBm")),
    "stated correction": Design(LOOP, _corrected(coefficient=2, u=0.3), files=_rooms),
    "fitted correction": Design(LOOP, _corrected(), files=_rooms_and_series),
    "curve": Design(
        LOOP,
        {"points": {"trial": "s", "flow": "m3/h"}, "standard": {"curve": {"axis": "flow"}}},
        files=_own_flows,
    ),
    "control runs": Design({"T": "P A P B P C P D P"}, files=_controls),
    "loops, the worse artefact back after each visit": Design(
        {"T1": "P A B P", "T2": "P C P D P E P"}, legs={"T2": 4 * LEG}
    ),
}


def design_coverage(design: Design, count: int, seed: int = 1) -> pd.Series:
    """In %, for each laboratory whose result is compared with anything."""
    random = np.random.default_rng(seed)

    def walk(artefact: str, stays: int) -> np.ndarray:
        steps = random.normal(0, design.legs.get(artefact, LEG), (count, stays))
        return steps.cumsum(axis=1) - steps[:, :1]

    files = design.files(circulate(design.routes, U, walk, random), random)
    table = evaluated(design.settings, files)["equivalence"]
    return table[table["U"] > 1e-9 * table["u_lab"]].groupby("lab").apply(covered)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=1000, help="simulations of each design")
    count = parser.parse_args().count
    print("| design | all | lowest laboratory | highest |\n| --- | --- | --- | --- |")
    for seed, (name, design) in enumerate(DESIGNS.items()):
        found = design_coverage(design, count, seed)
        print(
            f"| {name} | {found.mean():.1f} | {found.min():.1f} | {found.max():.1f} |", flush=True
        )


if __name__ == "__main__":
    main()
