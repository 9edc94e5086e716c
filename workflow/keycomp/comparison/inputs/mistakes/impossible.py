"""Uncertainties that cannot be right, whatever the cause. `evaluate` checks these too."""

import numpy as np
import pandas as pd

from keycomp.comparison.inputs.mistakes.peers import warn
from keycomp.core.problems import Place, Problems

# Rounding to a double moves a value by up to half a step, which is then 5 % of its uncertainty.
_LEAST_STEPS = 10
# Two results with true uncertainties come this close in one comparison of fifty.
_TIMES_THE_SPREAD = 30


def check_possible(readings: pd.DataFrame, problems: Problems, cell: str = "cell") -> None:
    """`readings` has `point`, `lab`, `value`, `u`, `file`, `sheet` and the column `cell`."""
    _refuse_unresolved(readings, cell, problems)
    warn(
        readings[too_large(readings)],
        cell,
        lambda row: (
            f"{row.lab}'s standard uncertainty is {row.u:.3g}. That is more than its value, "
            f"{row.value:.6g}, and far more than the results differ."
        ),
        "Check its unit, and whether it is absolute or relative (u_rel or U_rel).",
        problems,
    )


def too_large(readings: pd.DataFrame) -> pd.Series:
    """Mark the laboratories whose uncertainty is above the value and the spread at every point."""
    at_point = readings.groupby("point")
    spread = at_point["value"].transform("max") - at_point["value"].transform("min")
    is_compared = (at_point["lab"].transform("nunique") > 1) & (spread > 0)
    is_large = readings["u"] > np.maximum(readings["value"].abs(), _TIMES_THE_SPREAD * spread)
    return is_compared & (is_large | ~is_compared).groupby(readings["lab"]).transform("all")


def _refuse_unresolved(readings: pd.DataFrame, cell: str, problems: Problems) -> None:
    unresolved = readings[readings["u"] < _LEAST_STEPS * np.spacing(readings["value"].abs())]
    for row in unresolved.drop_duplicates("file").to_dict("records"):
        problems.error(
            Place(row["file"], row["sheet"], row[cell]),
            f"The standard uncertainty {row['u']:.2g} is too small beside the value "
            f"{row['value']:.6g}: a computer's numbers have only about 16 digits.",
            "If the uncertainty is right, have the results reported as offsets from one nominal "
            "value. Subtract it by hand, because a spreadsheet loses these digits too.",
        )
