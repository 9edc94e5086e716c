"""Simulate the results of data/raw/gas-flow-bilateral: `python examples/gas_flow_bilateral.py`.

The design, the reproducibilities and the uncertainties of the link are those of EURAMET.M.FF-K5a.
The laboratories, the gas, the meters' curves and every result are invented.
"""

from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.polynomial import Polynomial

from keycomp.stats.reynolds import reynolds_number

STUDY = Path(__file__).parents[1] / "data" / "raw" / "gas-flow-bilateral"
SEED = 1

FLOWS = [65, 100, 160, 250, 400, 650, 1000, 1250]  # m³/h
DENSITY = {1.6: 13.0, 5.0: 43.5}  # kg/m³, by pressure in MPa
DIAMETER = 0.15  # m
VISCOSITY = 1.2e-5  # Pa s
FLOW_SETTING = 0.04  # A facility sets a flow to within this fraction.

# Meter deviations and their uncertainties are in %, and U has k = 2.
CURVES = {"M1": Polynomial([0.12, 0.21, -0.16]), "M2": Polynomial([-0.18, -0.11, 0.19])}
U_METER = {"M1": 0.064, "M2": 0.048}
U_FACILITY = 0.071
PILOT, PARTICIPANT = "NORDGAS", "VESTFLOW"
U_LAB = {PILOT: 0.16, PARTICIPANT: 0.20}
BIAS = {PILOT: 0.0, PARTICIPANT: -0.06}
RUNS = {
    PILOT: {"before": "2024-03-12", "after": "2024-09-17"},
    PARTICIPANT: {"visit": "2024-08-13"},
}
U_EARLIER = np.linspace(0.10, 0.08, len(FLOWS))


def submission(lab: str, random: np.random.Generator) -> pd.DataFrame:
    """Return a laboratory's readings. Both meters see the facility's error, and each its own."""
    rows = []
    for (run, date), pressure, flow in product(RUNS[lab].items(), DENSITY, FLOWS):
        actual = round(flow * (1 + random.uniform(-FLOW_SETTING, FLOW_SETTING)), 1)
        reynolds = reynolds_number(actual / 3600 * DENSITY[pressure], DIAMETER, VISCOSITY)
        facility = random.normal(BIAS[lab], U_FACILITY / 2)
        for meter, curve in CURVES.items():
            error = facility + random.normal(0, U_METER[meter] / 2)
            rows.append(
                {
                    "lab": lab,
                    "run": run,
                    "date": date,
                    "pressure (MPa)": pressure,
                    "flow (m3/h)": flow,
                    "actual_flow (m3/h)": actual,
                    "sensor": meter,
                    "value (%)": f"{curve(np.log10(reynolds / 1e6)) + error:z.3f}",
                    "U (%)": f"{U_LAB[lab]:.2f}",
                    "k": 2,
                }
            )
    return pd.DataFrame(rows)


def earlier_results(random: np.random.Generator) -> pd.DataFrame:
    """Return the pilot's degrees of equivalence in the earlier comparison."""
    return pd.DataFrame(
        {
            "lab": PILOT,
            "pressure (MPa)": pressure,
            "flow (m3/h)": flow,
            "d (%)": f"{random.normal(-0.03, 0.015):z.3f}",
            "u (%)": f"{U / 2:.3f}",
        }
        for pressure, (flow, U) in product(DENSITY, zip(FLOWS, U_EARLIER, strict=True))
    )


def simulate() -> dict[str, str]:
    """Return the text of each simulated file, by its path in the study."""
    random = np.random.default_rng(SEED)
    tables = {f"submissions/{lab}.csv": submission(lab, random) for lab in RUNS}
    tables["earlier.csv"] = earlier_results(random)
    return {name: table.to_csv(index=False, lineterminator="\n") for name, table in tables.items()}


if __name__ == "__main__":
    for name, text in simulate().items():
        (STUDY / name).parent.mkdir(parents=True, exist_ok=True)
        (STUDY / name).write_bytes(text.encode())
