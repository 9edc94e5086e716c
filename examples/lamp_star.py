"""Simulate the results of data/raw/lamp-star: `python examples/lamp_star.py`.

The laboratories, the lamps and every result are invented.
"""

import datetime as dt
from pathlib import Path

import numpy as np
import pandas as pd

STUDY = Path(__file__).parents[1] / "data" / "raw" / "lamp-star"
SEED = 1

# Errors and standard uncertainties are fractions.
PILOT = "ALTAIR"
U_LAB = {
    PILOT: 0.0022,
    "CAPELLA": 0.0030,
    "DENEB": 0.0009,
    "MIRA": 0.0045,
    "RIGEL": 0.0026,
    "SPICA": 0.0035,
    "VEGA": 0.0028,
}
UNCLAIMED = {"SPICA": 0.016}  # an error that its uncertainty does not allow for
REPEATABILITY = 0.0003
JOURNEY = 0.0005  # by which a lamp changes on each way
DAMAGED = {"L08": -0.021}  # on its way out
LAMPS_EACH = 2
FIRST_DAY, TURN = dt.date(2024, 2, 5), dt.timedelta(weeks=5)


def biases() -> dict[str, float]:
    """Return the true relative error of each laboratory's scale."""
    random = np.random.default_rng([SEED, 0])
    return {lab: random.normal(0, u) + UNCLAIMED.get(lab, 0) for lab, u in U_LAB.items()}


def results() -> pd.DataFrame:
    """Simulate each lamp at the pilot, at one participant, and at the pilot again."""
    random, bias, rows = np.random.default_rng([SEED, 1]), biases(), []
    for turn, guest in enumerate(lab for lab in U_LAB if lab != PILOT):
        for number in range(LAMPS_EACH):
            lamp = f"L{turn * LAMPS_EACH + number + 1:02}"
            flux = random.uniform(900, 3200)
            for step, lab in enumerate([PILOT, guest, PILOT]):
                value = flux * (1 + bias[lab] + random.normal(0, REPEATABILITY))
                rows.append(
                    {
                        "lab": lab,
                        "artefact": lamp,
                        "date": FIRST_DAY + (turn + 2 * step) * TURN,
                        "value (lm)": f"{value:.1f}",
                        "u_rel (%)": f"{100 * U_LAB[lab]:.2f}",
                    }
                )
                damage = DAMAGED.get(lamp, 0) if step == 0 else 0
                flux *= 1 + random.normal(0, JOURNEY) + damage
    return pd.DataFrame(rows)


def simulate() -> dict[str, str]:
    """Return the text of each simulated file, by its path in the study."""
    return {
        f"submissions/{lab}.csv": rows.to_csv(index=False, lineterminator="\n")
        for lab, rows in results().groupby("lab")
    }


if __name__ == "__main__":
    for name, text in simulate().items():
        (STUDY / name).parent.mkdir(parents=True, exist_ok=True)
        (STUDY / name).write_bytes(text.encode())
