"""Harmonisation with a second facility, through two meters in series."""

import numpy as np
import pandas as pd

from keycomp.core.processed import Tables
from keycomp.facility.analysis.evidence.points import predicted_u
from keycomp.facility.config.facility import Harmonisation
from keycomp.stats.curves import fit_curve
from keycomp.stats.youden import split_scatter

METERS = (1, 2)


def harmonisation(
    pairs: pd.DataFrame, uncertainty: pd.DataFrame, settings: Harmonisation, seed: int
) -> Tables:
    """Return the tables harmonisation, harmonisation_line and reproducibility.

    A difference is the other facility's result less this facility's.
    """
    points = pairs[["campaign", "stage", "pressure", "flow", "reynolds"]].assign(
        pair_no=np.arange(len(pairs)) + 1, u_own=predicted_u(pairs, uncertainty)
    )
    table = pd.concat(
        [
            points.assign(position=meter, here=pairs[f"own_{meter}"], there=pairs[f"other_{meter}"])
            for meter in METERS
        ],
        ignore_index=True,
    )
    table["difference"] = table["there"] - table["here"]
    table["U_difference"] = 2 * np.hypot(table["u_own"], settings.u)
    table["within"] = table["difference"].abs() <= table["U_difference"]

    line = fit_curve(table["reynolds"], table["difference"], degree=1)
    table["H"] = line(table["reynolds"])
    table["residual"] = table["difference"] - table["H"]

    # The mean of both facilities, weighted by 1/u².
    table["weight"] = settings.u**2 / (table["u_own"] ** 2 + settings.u**2)
    table["harmonised"] = table["here"] + (1 - table["weight"]) * table["difference"]
    table["U_harmonised"] = 2 * table["u_own"] * np.sqrt(table["weight"])
    table["correction"] = (1 - table["weight"]) * table["H"]

    a0, a1 = line.coefficients
    campaigns = table.groupby("campaign", sort=False)
    return {
        "harmonisation": table,
        "harmonisation_line": pd.DataFrame({"a0": [a0], "a1": [a1], "n": [len(table)]}),
        "reproducibility": pd.DataFrame(
            [{"campaign": name, **_split(rows, settings, seed)} for name, rows in campaigns]
        ),
    }


def _split(campaign: pd.DataFrame, settings: Harmonisation, seed: int) -> dict[str, float]:
    """Split one campaign's scatter about its own means into σ of a facility and σ of a meter."""
    residuals = campaign.pivot(index="pair_no", columns="position", values="residual")
    # Each difference holds two facilities and two calibrations of the meter: halve the variances.
    first, second = ((residuals - residuals.mean()) / np.sqrt(2)).to_numpy().T
    split = split_scatter(first, second, len(residuals) - 1, settings.intervals, seed=seed)
    row = {"n": len(residuals), "mean": campaign["residual"].mean(), "u": campaign["u_own"].mean()}
    for name, part in (("facility", split.facility), ("meter", split.meters)):
        row[f"s_{name}"] = part.U / 2 if part.resolved else np.nan
        row[f"s_{name}_low"], row[f"s_{name}_high"] = part.low / 2, part.high / 2
    return row
