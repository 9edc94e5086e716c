"""Simulate the results of data/raw/two-loop-drift: `python examples/two_loop_drift.py`.

The schedule, the points and the shared source are read from its comparison.yaml.
The laboratories, the gauges and every result are invented.
"""

import datetime as dt
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.forms.template import Row, workbook
from keycomp.core.files import write_file
from keycomp.core.tables import to_csv
from keycomp.reading.settings import load_settings

STUDY = Path(__file__).parents[1] / "data" / "raw" / "two-loop-drift"
CONFIG = load_settings(STUDY / "comparison.yaml", Comparison)
SEED = 1

PRESSURES = [float(pressure) for pressure in CONFIG.nominal["pressure"]]
START = CONFIG.schedule[0].start


class Sensor(NamedTuple):
    """Pressures are in MPa and corrections in Pa, so Pa/MPa is parts in 10⁶."""

    zero: float  # Pa
    span: float  # Pa/MPa
    drift: float  # Pa/MPa a year
    warming: float  # Pa/MPa for each K

    def correction(self, pressure: float, date: dt.date, temperature: float = 20) -> float:
        years = (date - START).days / 365.25
        span = self.span + self.drift * years + self.warming * (temperature - 20)
        return self.zero + span * pressure + 3 * pressure * (7 - pressure)


GAUGES = {
    "TS-A": {"S1": Sensor(60, 95, 30, 1.6), "S2": Sensor(-45, -110, 22, -1.1)},
    "TS-B": {"S1": Sensor(35, 140, -18, 1.2), "S2": Sensor(80, 55, 26, 2.0)},
}
MONITOR = {"S1": Sensor(20, 70, 3, 1.4), "S2": Sensor(-30, 45, 2, 0.9)}
LEAK = 0.4  # Pa/MPa for a fall of 1 Pa/s

# Each laboratory's standard uncertainty is a constant, in Pa, and a part in Pa/MPa, in quadrature.
U_LAB = {
    "ALDER": (4, 7),
    "BIRCH": (5, 9),
    "CEDAR": (8, 13),
    "ELM": (6, 11),
    "FIR": (10, 16),
    "HAZEL": (3, 8),
    "LARCH": (9, 14),
    "MAPLE": (6, 10),
    "OAK": (12, 20),
    "ROWAN": (7, 12),
}
BIAS = {"MAPLE": 65}  # Pa/MPa
# The components of a budget, with their type and their usual share of a variance.
CONSTANT_PARTS = {("Head correction", "B"): 0.4, ("Repeatability", "A"): 0.6}
PROPORTIONAL_PARTS = {
    ("Effective area", "B"): 0.75,
    ("Masses and gravity", "B"): 0.1,
    ("Temperature of the piston", "B"): 0.15,
}
WITHOUT_BUDGET = {"OAK"}


def instability(pressure: float, random: np.random.Generator) -> float:
    return random.normal(0, 2 + 1.2 * pressure)


def results(random: np.random.Generator) -> dict[str, list[Row]]:
    """Return each laboratory's rows. It makes one run on the tenth day of each of its stays."""
    (source,) = CONFIG.uncertainty.shared.values()
    common, own = random.normal(), dict(zip(U_LAB, random.normal(size=len(U_LAB)), strict=True))
    gauge_of = {artefact.loop: name for name, artefact in CONFIG.standard.artefacts.items()}
    rows: dict[str, list[Row]] = {lab: [] for lab in U_LAB}
    for visit in CONFIG.schedule:
        lab, gauge = visit.lab, gauge_of[visit.loop]
        run = 1 + len({row["run"] for row in rows[lab]})
        date, temperature = visit.start + dt.timedelta(9), round(random.uniform(19.5, 20.5), 1)
        for (name, sensor), pressure in product(GAUGES[gauge].items(), PRESSURES):
            u = np.hypot(U_LAB[lab][0], U_LAB[lab][1] * pressure)
            u_shared = 1e6 * source.u_rel * pressure if lab in source.labs else 0
            error = own[lab] * np.sqrt(u**2 - u_shared**2) + common * u_shared
            error += BIAS.get(lab, 0) * pressure + instability(pressure, random)
            value = sensor.correction(pressure, date, temperature) + error
            rows[lab].append(
                {"lab": lab, "run": str(run), "artefact": gauge, "sensor": name}
                | {"pressure": pressure, "value": round(value, 1), "U": round(2 * u, 1), "k": 2}
                | {"date": date, "temperature": temperature}
            )
    return rows


def budget(lab: str) -> pd.DataFrame:
    """Split a laboratory's stated uncertainty at random into its components, at each pressure."""
    # A generator of its own leaves the results as they are without budgets.
    random = np.random.default_rng([SEED, list(U_LAB).index(lab)])
    rows = []
    for parts, size, power in zip(
        (CONSTANT_PARTS, PROPORTIONAL_PARTS), U_LAB[lab], (0, 1), strict=True
    ):
        shares = random.dirichlet(60 * np.array(list(parts.values())))
        for ((name, kind), share), pressure in product(zip(parts, shares, strict=True), PRESSURES):
            rows.append((lab, name, kind, pressure, round(size * pressure**power * share**0.5, 2)))
    return pd.DataFrame(rows, columns=["lab", "component", "type", "pressure (MPa)", "u (Pa)"])


def series(
    gauges: dict[str, dict[str, Sensor]], runs: dict[dt.date, float], random: np.random.Generator
) -> pd.DataFrame:
    """Simulate the pilot's runs at home. `runs` gives the temperature on each date."""
    rows = []
    for gauge, (date, temperature) in product(gauges, runs.items()):
        for (name, sensor), pressure in product(gauges[gauge].items(), PRESSURES):
            value = sensor.correction(pressure, date, temperature) + instability(pressure, random)
            rows.append((gauge, name, date, temperature, pressure, round(value, 1)))
    header = ["artefact", "sensor", "date", "temperature (°C)", "pressure (MPa)", "value (Pa)"]
    return pd.DataFrame(rows, columns=header)


def leak_series(random: np.random.Generator) -> pd.DataFrame:
    """Simulate the change of a reading when a leak is opened, too quickly for any drift."""
    rows = [
        (pressure, rate, round(random.normal(LEAK * rate * pressure, 0.3), 1))
        for pressure, rate in product(PRESSURES, [0.5, 1, 2, 5, 10])
    ]
    return pd.DataFrame(rows, columns=["pressure (MPa)", "rate (Pa/s)", "value (Pa)"])


def simulate() -> dict[str, bytes]:
    """Return the content of each file, by its path in the study."""
    random = np.random.default_rng(SEED)
    rows = results(random)
    files = {f"submissions/{lab}.xlsx": workbook(CONFIG, lab, rows[lab]) for lab in rows}
    for lab in (lab for lab in U_LAB if lab not in WITHOUT_BUDGET):
        files[f"submissions/{lab}-budget.csv"] = to_csv(budget(lab)).encode()
    for revision in CONFIG.revisions:
        wrong_sign = [row | {"value": -row["value"]} for row in rows[revision.lab]]
        files[revision.original] = workbook(CONFIG, revision.lab, wrong_sign)

    warmed = {START - dt.timedelta(28 - 7 * i): t for i, t in enumerate([20, 23, 20, 23])}
    eight_weekly = {START + dt.timedelta(56 * i): 20 for i in range(10)}
    monitor = series({"monitor": MONITOR}, eight_weekly, random)
    tables = {
        "temperature": series(GAUGES, warmed, random),
        "time": monitor.drop(columns="temperature (°C)"),
        "leak": leak_series(random),
    }
    return files | {f"standard/{name}.csv": to_csv(t).encode() for name, t in tables.items()}


if __name__ == "__main__":
    for relative, content in simulate().items():
        write_file(STUDY / relative, content)
