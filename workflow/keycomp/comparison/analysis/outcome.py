"""What a reference value or a link makes of each point, and the table of its differences."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from keycomp.comparison.analysis.notes import Note
from keycomp.comparison.analysis.point import Point
from keycomp.comparison.config.comparison import Comparison
from keycomp.stats.covariance import Array, Results
from keycomp.stats.difference import Difference, EffectiveDof
from keycomp.stats.smallest_claim import factors_by_evaluation

_COLUMNS = [
    *("point_no", "lab", "d", "u", "U", "k", "En", "included", "weight"),
    *("U_tau", "d_loo", "U_loo", "deducted", "factor"),
]


@dataclass(frozen=True)
class Outcome:
    """One point, with its differences as they are reported."""

    point: Point
    summary: dict[str, Any]
    difference: Difference
    without: Difference | None
    """Each result against the reference value or link that is made without it, if asked for."""
    columns: dict[str, Any]
    """`deducted` is a result's weight as far as u(d) allows for it. `factor` is the factor on its
    own uncertainty with which it would pass."""
    notes: list[Note] = field(default_factory=list)
    link_labs: list[dict[str, Any]] = field(default_factory=list)
    again: "Callable[..., Outcome] | None" = None
    """`again(point, leave_one_out=...)` evaluates a changed point in the same way."""
    without_tau: Difference | None = None
    """The differences without τ, where `reference.with_tau` has put it into `difference`."""


def reported(config: Comparison, point: Point, linear: Results) -> Difference:
    """Return weighted sums of a point's results as differences, with the study's k and scale."""
    scale = point.scale
    difference = Difference.of(linear).with_student(student_dof(config, point))
    return replace(difference, compared=scale.near(linear.values, 0.0), reported=scale.difference)


def student_dof(config: Comparison, point: Point) -> EffectiveDof | None:
    """Return the function that gives effective degrees of freedom, or None where k is 2."""
    is_stated = point.dof is not None and np.isfinite(point.dof).any()
    return point.effective_dof if is_stated and config.uncertainty.coverage == "student" else None


def passing_factors(
    point: Point, difference_at: Callable[[Point], Difference], limit: float
) -> Array:
    """Return the factor on its claim that each failing result needs, by evaluating anew."""

    def en_with(row: int, factor: float) -> float:
        return difference_at(point.with_claim(row, factor)).en[row]

    return factors_by_evaluation(difference_at(point).en, en_with, limit)


def differences_table(outcomes: Iterable[Outcome]) -> pd.DataFrame:
    return stacked(map(_columns, outcomes)).reindex(columns=_COLUMNS)


def stacked(parts: Iterable[dict[str, Any]]) -> pd.DataFrame:
    """Join the columns of all points into one table. A single cell is repeated for each `lab`."""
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
    figures["En"] = difference.en
    columns = {name: np.nan if cells is None else cells for name, cells in outcome.columns.items()}
    return {"lab": point.labs, "point_no": point.number, **figures, **columns}
