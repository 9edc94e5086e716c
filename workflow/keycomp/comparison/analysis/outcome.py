"""What a reference value or a link makes of each point, and the table of its differences."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from keycomp.comparison.analysis.notes import Note
from keycomp.comparison.analysis.point import Point
from keycomp.comparison.analysis.scale import Scale
from keycomp.comparison.config.comparison import Comparison
from keycomp.stats.covariance import Array, Results
from keycomp.stats.difference import Difference, EffectiveDof
from keycomp.stats.smallest_claim import passing_factor

_COLUMNS = [
    *("point_no", "lab", "d", "u", "U", "k", "included", "weight"),
    *("U_tau", "d_loo", "U_loo", "deducted", "factor"),
]


@dataclass(frozen=True)
class Outcome:
    """One point, with its differences as they are reported."""

    point: Point
    summary: dict[str, Any]
    difference: Difference
    without: Difference | None
    """Of each result from the reference value or link that is made without it, if asked for."""
    columns: dict[str, Any]
    """`deducted` is a result's weight as far as u(d) allows for it, and `factor` the one on its
    own uncertainty with which it would pass."""
    notes: list[Note] = field(default_factory=list)
    link_labs: list[dict[str, Any]] = field(default_factory=list)


def reported(config: Comparison, point: Point, linear: Results) -> Difference:
    """A weighted sum with the study's coverage factor, back from the scale of the comparison."""
    difference = Difference.of(linear).with_student(student_dof(config, point))
    return replace(difference, d=reported_difference(Scale.of(config), difference.d))


def reported_difference(scale: Scale, d: Array) -> Array:
    return scale.difference(scale.near(d, 0.0))


def student_dof(config: Comparison, point: Point) -> EffectiveDof | None:
    """None where k is 2."""
    is_stated = point.dof is not None and np.isfinite(point.dof).any()
    return point.effective_dof if is_stated and config.uncertainty.coverage == "student" else None


def passing_factors(
    point: Point, difference_at: Callable[[Point], Difference], limit: float
) -> Array:
    """For each result that does not pass, by evaluating the point anew with its claim enlarged."""

    def factor(row: int) -> float:
        return passing_factor(lambda f: difference_at(point.with_claim(row, f)).en[row], limit)

    fails = np.abs(difference_at(point).en) > limit
    return np.array([factor(row) if fails[row] else np.nan for row in range(len(fails))])


def differences_table(outcomes: Iterable[Outcome]) -> pd.DataFrame:
    return stacked(map(_columns, outcomes)).reindex(columns=_COLUMNS)


def stacked(parts: Iterable[dict[str, Any]]) -> pd.DataFrame:
    """One table from the columns of each point, each as long as its `lab`."""
    parts = list(parts)
    return pd.DataFrame(
        {
            name: np.concatenate([np.broadcast_to(part[name], len(part["lab"])) for part in parts])
            for name in parts[0]
        }
    )


def _columns(outcome: Outcome) -> dict[str, Any]:
    point, difference = outcome.point, outcome.difference
    figures = {name: getattr(difference, name) for name in ("d", "u", "U", "k")}
    columns = {name: np.nan if cells is None else cells for name, cells in outcome.columns.items()}
    return {"lab": point.labs, "point_no": point.number, **figures, **columns}
