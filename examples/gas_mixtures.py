"""Simulate the results of data/raw/gas-mixtures: `python examples/gas_mixtures.py`.

The laboratories, the cylinders and every result are invented.
"""

from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

STUDY = Path(__file__).parents[1] / "data" / "raw" / "gas-mixtures"
SEED = 1

NOMINAL = {"carbon monoxide": (50.0, "µmol/mol"), "propane": (800.0, "nmol/mol")}

# Standard uncertainties and errors are fractions of the value.
U_ASSIGNED = 0.0006
U_LAB = {
    "BASALT": 0.0015,
    "FLINT": 0.0030,
    "GNEISS": 0.0020,
    "JASPER": 0.0050,
    "MARBLE": 0.0012,
    "SLATE": 0.0025,
}
DOF = {"FLINT": 6, "JASPER": 4}
UNCLAIMED = {("GNEISS", "propane"): 0.011}  # an error that its uncertainty does not allow for
CLAIM = 2.4  # a capability at k = 2, in standard uncertainties of this comparison


def truth() -> pd.DataFrame:
    """Return what each laboratory's cylinder holds, and the error of its result."""
    random = np.random.default_rng([SEED, 0])
    return pd.DataFrame(
        {
            "lab": lab,
            "artefact": f"C{number}",
            "analyte": analyte,
            "true": NOMINAL[analyte][0] * random.uniform(0.97, 1.03),
            "error": random.normal(0, U_LAB[lab]) + UNCLAIMED.get((lab, analyte), 0),
        }
        for (number, lab), analyte in product(enumerate(U_LAB, 101), NOMINAL)
    )


def _stated(rows: pd.DataFrame, error: pd.Series, u: pd.Series | float) -> pd.DataFrame:
    value = rows["true"] * (1 + error)
    return rows[["artefact", "analyte"]].assign(
        unit=rows["analyte"].map(lambda analyte: NOMINAL[analyte][1]),
        value=value.map("{:.5g}".format),
        u=(value * u).map("{:.2g}".format),
    )


def simulate() -> dict[str, str]:
    """Return the text of each simulated file, by its path in the study."""
    rows = truth()
    u = rows["lab"].map(U_LAB)
    weighing = pd.Series(np.random.default_rng([SEED, 1]).normal(0, U_ASSIGNED, len(rows)))
    tables = {
        "assigned.csv": _stated(rows, weighing, U_ASSIGNED),
        "claims.csv": rows[["lab", "analyte"]].assign(
            **{"U_rel (%)": (100 * CLAIM * u).map("{:.2f}".format)}
        ),
    }
    for lab, own in _stated(rows, rows["error"], u).groupby(rows["lab"]):
        own.insert(0, "lab", lab)
        tables[f"submissions/{lab}.csv"] = own.assign(dof=DOF[lab]) if lab in DOF else own
    return {name: table.to_csv(index=False, lineterminator="\n") for name, table in tables.items()}


if __name__ == "__main__":
    for name, text in simulate().items():
        (STUDY / name).parent.mkdir(parents=True, exist_ok=True)
        (STUDY / name).write_bytes(text.encode())
