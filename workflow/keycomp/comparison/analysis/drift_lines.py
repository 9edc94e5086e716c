"""The line through the runs of a bracketing laboratory, and the tests of a change in them.

Runs with no trip between them are one stay. They show nothing of the time that the standard was
away. So a line needs three stays to be tested, and if the stays scatter about it by more than the
runs of one stay do, their means give its scatter.
"""

from typing import NamedTuple

import numpy as np

from keycomp.comparison.analysis.baselines import Run
from keycomp.comparison.analysis.dates import to_date
from keycomp.comparison.analysis.factors import means
from keycomp.comparison.analysis.scale import Scale
from keycomp.stats.covariance import Array
from keycomp.stats.drift import fit_line, has_changed, lacks_fit, slope_is_significant
from keycomp.stats.pool import SIGNIFICANCE


class DriftLine(NamedTuple):
    """A row of the table `drift`, which explains the fields."""

    n: int
    day: float
    date: str
    value: float
    slope: float
    u: float
    p: float
    significant: bool
    scatter: float
    excess: float
    stays: int
    tested: bool


COLUMNS = list(DriftLine._fields)


def drift_line(runs: list[Run], stays: np.ndarray, scale: Scale) -> DriftLine:
    """Fit a line through all the runs, and test it. `stays` numbers the stay of each run."""
    days, values = column(runs, "day"), column(runs, "compared")
    repeatability = column(runs, "u_random") ** 2
    line = test = fit_line(days, values)
    scatter, excess = line.scatter, _excess(line.scatter, repeatability)
    of_stays = means(stays.tolist()).matrix
    count = len(of_stays)
    if 2 < count < len(runs) and lacks_fit(values - line(days), of_stays):
        test = fit_line(of_stays @ days, of_stays @ values)
        scatter = max(scatter, test.scatter)
        excess = max(excess, _excess(test.scatter, of_stays**2 @ repeatability))
    centre = (line.centre, to_date(line.centre), scale.value(line.value))
    slope = (line.slope, test.u_slope, test.p, test.p < SIGNIFICANCE)
    row = (len(runs), *centre, *slope, scatter, excess, count, count > 2)
    return DriftLine._make(row)


def kind_of_change(runs: list[Run], others: list[Run], stays: np.ndarray) -> str:
    """Return `drift` or `change` if the runs show that the standard moved, and else "".

    A slope counts if it is significant and moves the standard by the `others`' typical u. Across a
    single trip it may as well be a step, so there it is only called a change.
    """
    days, values, u = (column(runs, name) for name in ("day", "compared", "u"))
    if len(runs) > 2 and np.ptp(days) > 0:
        typical = float(np.median(column(others or runs, "u")))
        if slope_is_significant(days, values, typical, SIGNIFICANCE):
            return "change" if len(set(stays)) == 2 else "drift"
    is_stated = all(run.has_repeatability for run in runs)
    return (
        "change" if has_changed(values, u, column(runs, "u_random") if is_stated else None) else ""
    )


def column(runs: list[Run], name: str) -> Array:
    """Return one field of the runs as an array."""
    return np.array([getattr(run, name) for run in runs], dtype=float)


def _excess(scatter: float, repeatability: Array) -> float:
    """Return the scatter that these variances leave unexplained, which is the standard's own."""
    return float(np.sqrt(np.fmax(scatter**2 - repeatability.mean(), 0)))
