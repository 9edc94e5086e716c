"""The scatter of repeated tests in each set-up, with an F test between set-ups."""

import pandas as pd
from scipy.special import fdtrc

from keycomp.facility.analysis.evidence.points import predicted_u

SETUP = ["meter", "pressure", "setup"]


def repeatability(
    repeats: pd.DataFrame, uncertainty: pd.DataFrame, significance: float
) -> pd.DataFrame:
    """Test each set-up's variance against the pooled others of its meter and pressure.

    The test is one-sided. Each of k set-ups is tested at significance/k, so that the chance of
    any false alarm among them is at most `significance`.
    """
    table = (
        repeats.assign(u=predicted_u(repeats, uncertainty))
        .groupby(SETUP, sort=False, as_index=False)
        .agg(
            stage=("stage", "first"),
            flow=("flow", "mean"),
            n=("deviation", "size"),
            deviation=("deviation", "mean"),
            s=("deviation", "std"),
            u=("u", "mean"),
        )
    )
    dof = table["n"] - 1
    squares = dof * table["s"] ** 2
    peers = [table["meter"], table["pressure"]]
    other_dof = dof.groupby(peers).transform("sum") - dof
    other_squares = squares.groupby(peers).transform("sum") - squares
    table["F"] = table["s"] ** 2 / (other_squares / other_dof).where(other_squares > 0)
    table["p"] = fdtrc(dof, other_dof, table["F"])
    table["outlying"] = table["p"] < significance / dof.groupby(peers).transform("size")
    table["within"] = table["s"] <= table["u"]
    return table
