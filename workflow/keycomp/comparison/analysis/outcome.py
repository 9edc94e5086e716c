"""What a reference value or a link makes of each point, and the table of its differences."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from keycomp.comparison.analysis.notes import Note
from keycomp.comparison.analysis.point import Point
from keycomp.stats.covariance import Array, Results
from keycomp.stats.smallest_claim import passing_factor
from keycomp.stats.verdicts import normalised_error

UNILATERAL = ["point_no", "lab", "d", "u", "U", "included", "weight", "U_tau", "d_loo", "U_loo"]


@dataclass(frozen=True)
class Outcome:
    """One point. `linear` is d as a weighted sum of the inputs, which gives its budget."""

    point: Point
    summary: dict[str, Any]
    columns: dict[str, Any]
    linear: Results
    notes: list[Note] = field(default_factory=list)
    link_labs: list[dict[str, Any]] = field(default_factory=list)

    @property
    def en(self) -> Array:
        return normalised_error(self.columns["d"], self.columns["U"])


Evaluator = Callable[[Point], Outcome]


def differences_table(outcomes: Iterable[Outcome]) -> pd.DataFrame:
    parts = (
        pd.DataFrame(
            {"point_no": outcome.point.number, "lab": outcome.point.labs, **outcome.columns}
        )
        for outcome in outcomes
    )
    return pd.concat(parts, ignore_index=True).reindex(columns=UNILATERAL)


def unilateral_table(outcomes: list[Outcome], evaluate: Evaluator, limit: float) -> pd.DataFrame:
    """The differences, with the `factor` on its own uncertainty that a failing result needs."""
    factors = [
        _passing_factor(outcome.point, row, evaluate, limit) if abs(en) > limit else np.nan
        for outcome in outcomes
        for row, en in enumerate(outcome.en)
    ]
    return differences_table(outcomes).assign(factor=factors)


def _passing_factor(point: Point, row: int, evaluate: Evaluator, limit: float) -> float:
    return passing_factor(lambda f: evaluate(point.with_claim(point.labs[row], f)).en[row], limit)
