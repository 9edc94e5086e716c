"""Differences from a reference value or a link, and the coverage factor of each."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr, stdtrit

from keycomp.stats.covariance import Array, Results
from keycomp.stats.verdicts import normalised_error

K = 2.0

EffectiveDof = Callable[[Results], Array]

_NO_BUDGET = Results.of([])


def student_k(dof: Array) -> Array:
    """Return Student's t for 95.45 %. It is 2 at infinite degrees of freedom (JCGM 100, G.3)."""
    finite = np.isfinite(dof)
    return np.where(finite, stdtrit(np.where(finite, dof, 1.0), ndtr(K)), K)


@dataclass(frozen=True)
class Difference:
    """The difference of each result at a point, with its uncertainty."""

    compared: Array
    """The differences on the scale of the comparison. Under ratio they are those of logarithms."""
    u: Array
    U: Array
    linear: Results = _NO_BUDGET
    """The differences as weighted sums of the inputs, which gives their budgets. A method that
    takes its uncertainty from the scatter or by sampling has another u than these sums."""
    weight: Array | float = 0.0
    """Each result's own weight in what it is held against, as far as u allows for that weight."""
    reported: Callable[[Array], Array] = np.asarray
    """The function that brings a difference back from the scale of the comparison."""

    @classmethod
    def of(cls, linear: Results) -> "Difference":
        u = linear.u
        return cls(linear.values, u, K * u, linear)

    @property
    def d(self) -> Array:
        return self.reported(self.compared)

    @property
    def k(self) -> Array:
        return np.divide(self.U, self.u, out=np.full(self.u.shape, K), where=self.u > 0)

    @property
    def en(self) -> Array:
        """Return En on the scale of the comparison, so that a pair has one |En| in either order."""
        return normalised_error(self.compared, self.U)

    def student_factor(self, effective_dof: EffectiveDof) -> Array:
        """Return t/2 at the Welch-Satterthwaite degrees of freedom of u.

        What a method adds to the variance of the weighted sum counts as known exactly.
        """
        weighted = self.linear.u
        excess = np.divide(self.u, weighted, out=np.ones(len(weighted)), where=weighted > 0)
        return student_k(effective_dof(self.linear) * np.fmax(excess, 1.0) ** 4) / K

    def with_student(self, effective_dof: EffectiveDof | None) -> "Difference":
        """Expand U by Student's factor. Keep k unchanged if there are no degrees of freedom."""
        if effective_dof is None:
            return self
        return replace(self, U=self.U * self.student_factor(effective_dof))


def ordered_pairs(count: int) -> tuple[NDArray[np.int_], ...]:
    """Return the first and the second row of every pair, in both orders."""
    return np.nonzero(~np.eye(count, dtype=bool))
