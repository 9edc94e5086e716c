"""How often U(d) holds the truth, for linear drift and for each link.

Run `python -m validation.study_coverage`. Each simulation is one point of a study that goes from
its files through the whole evaluation. Every laboratory's true deviation is zero.
"""

import argparse
from dataclasses import dataclass

import numpy as np
import pandas as pd

from validation.simulated_study import SUBMISSIONS, covered, evaluated, results

PILOT_DAYS = (0, 45, 160, 210, 330, 420)
LAB_DAYS = {"A": 20, "B": 110, "C": 190, "D": 290, "E": 400}
STATED = {"P": 0.5, "A": 1.0, "B": 0.7, "C": 1.5, "D": 1.0, "E": 0.8}
EARLIER = {"P": 0.6, "A": 0.9, "B": 0.5}
SHARED, SHARING = 0.4, ("P", "B", "D")
LINK_CORRELATION, U_SHIFT = 0.6, 0.3


@dataclass(frozen=True)
class Drift:
    """The standard's own scatter, and the repeatability that the pilot has and states."""

    scatter: float
    repeatability: float


DRIFTS = {
    "the pilot's repeatability is 1.0": Drift(0.0, 1.0),
    "the standard scatters by 1.0": Drift(1.0, 0.0),
    "both are 0.5": Drift(0.5, 0.5),
}
LINKS = ("weighted-mean", "chain", "gls")


def drift_coverage(drift: Drift, count: int, seed: int = 1) -> dict[str, float]:
    """For the deviations from the pilot and for the degrees of equivalence."""
    random = np.random.default_rng(seed)
    slope = random.normal(0, 0.02, count)
    systematic = {lab: random.normal(0, u, count) for lab, u in STATED.items()}
    runs = []
    for lab, day in [*(("P", day) for day in PILOT_DAYS), *LAB_DAYS.items()]:
        repeat = drift.repeatability if lab == "P" else 0.0
        value = (
            slope * day + systematic[lab] + random.normal(0, np.hypot(drift.scatter, repeat), count)
        )
        run = results(lab, value, np.hypot(STATED[lab], repeat))
        runs.append(run.assign(date=np.datetime64("2024-01-01") + day, u_repeat=repeat or None))
    tables = evaluated({"standard": {"drift": "linear"}}, {SUBMISSIONS: pd.concat(runs)})
    return {
        "deviation": covered(tables["deviations"].query("lab != 'P'")),
        "equivalence": covered(tables["equivalence"]),
    }


def link_coverage(method: str, count: int, seed: int = 1) -> float:
    """With a shared source and an unstable standard; `gls` and `chain` also with what they add."""
    random = np.random.default_rng(seed)
    shared = random.normal(0, SHARED, count)
    own = {lab: random.standard_normal(count) for lab in STATED}
    runs = []
    for lab, u in STATED.items():
        error = own[lab] * np.sqrt(u**2 - SHARED**2) + shared if lab in SHARING else own[lab] * u
        runs.append(results(lab, error + random.normal(0, 0.5 * (lab != "P"), count), u))
    rho = LINK_CORRELATION * (method == "gls")
    earlier = []
    for lab, u in EARLIER.items():
        error = u * (rho * own[lab] + np.sqrt(1 - rho**2) * random.standard_normal(count))
        error += random.normal(0, U_SHIFT * (method == "chain"), count)
        earlier.append(results(lab, error, u).rename(columns={"value": "d"}))
    extra = {"gls": {"correlation": rho}, "chain": {"shift": {"u": U_SHIFT}}}.get(method, {})
    settings = {
        "link": {"to": "SIM-K0", "method": method, "results": "earlier.csv", **extra},
        "uncertainty": {"shared": {"source": {"labs": list(SHARING), "u": SHARED}}},
        "standard": {"effects": {"travel": {"u": 0.5}}},
    }
    files = {SUBMISSIONS: pd.concat(runs), "earlier.csv": pd.concat(earlier)}
    return covered(evaluated(settings, files)["equivalence"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=4000, help="simulations of each case")
    count = parser.parse_args().count
    for name, drift in DRIFTS.items():
        found = ", ".join(f"{k} {v:.1f} %" for k, v in drift_coverage(drift, count).items())
        print(f"linear drift, {name}: {found}", flush=True)
    for method in LINKS:
        print(f"link {method}: {link_coverage(method, count):.1f} %", flush=True)


if __name__ == "__main__":
    main()
