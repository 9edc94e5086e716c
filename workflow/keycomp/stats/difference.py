"""Differences from a reference value or a link, and the coverage factor of each."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr, stdtrit

from keycomp.stats.covariance import Array, Results
from keycomp.stats.solution import K
from keycomp.stats.verdicts import normalised_error

EffectiveDof = Callable[[Results], Array]


def student_k(dof: Array) -> Array:
    """Student's t for 95.45 %, which is 2 at infinite degrees of freedom (JCGM 100:2008, G.3)."""
    finite = np.isfinite(dof)
    return np.where(finite, stdtrit(np.where(finite, dof, 1.0), ndtr(K)), K)


@dataclass(frozen=True)
class Difference:
    """One for each result. `linear` is d as a weighted sum of the inputs, which gives its budget.

    A method that takes its uncertainty from the scatter or by sampling has another u than that.
    """

    d: Array
    u: Array
    U: Array
    linear: Results

    @classmethod
    def of(cls, linear: Results) -> "Difference":
        u = linear.u
        return cls(linear.values, u, K * u, linear)

    @property
    def k(self) -> Array:
        return np.divide(self.U, self.u, out=np.full(len(self.u), K), where=self.u > 0)

    @property
    def en(self) -> Array:
        return normalised_error(self.d, self.U)

    def student_factor(self, effective_dof: EffectiveDof) -> Array:
        """t/2 at the Welch-Satterthwaite degrees of freedom of u.

        What a method adds to the variance of the weighted sum counts as known exactly.
        """
        weighted = self.linear.u
        excess = np.divide(self.u, weighted, out=np.ones(len(weighted)), where=weighted > 0)
        return student_k(effective_dof(self.linear) * np.fmax(excess, 1.0) ** 4) / K

    def with_student(self, effective_dof: EffectiveDof | None) -> "Difference":
        """Without a way to the degrees of freedom, k stays."""
        return (
            replace(self, U=self.U * self.student_factor(effective_dof)) if effective_dof else self
        )


def ordered_pairs(count: int) -> tuple[NDArray[np.int_], ...]:
    """The first and the second row of every pair, in both orders."""
    return np.nonzero(~np.eye(count, dtype=bool))
