"""Evidence names a stage, a pressure and a flow. These functions find the budget there."""

import numpy as np
import pandas as pd

from keycomp.facility.analysis.curves import SAME_POINT


def covers(flows: pd.Series, flow: float) -> bool:
    return bool(flows.min() / SAME_POINT <= flow <= flows.max() * SAME_POINT)


def predicted_u(points: pd.DataFrame, uncertainty: pd.DataFrame) -> pd.Series:
    """Return the u of one reading at each point. Of several meters there, take the largest."""
    series = dict(list(uncertainty.groupby(["stage", "pressure", "meter"])))

    def at(stage: str, pressure: float, flow: float) -> float:
        return max(
            np.interp(np.log(flow), np.log(rows["flow"]), rows["u"])
            for key, rows in series.items()
            if key[:2] == (stage, pressure) and covers(rows["flow"], flow)
        )

    where = list(points[["stage", "pressure", "flow"]].itertuples(index=False, name=None))
    found = {point: at(*point) for point in set(where)}
    return pd.Series([found[point] for point in where], index=points.index)
