"""A method's differences with their budgets, from which Student's k follows."""

from dataclasses import dataclass, replace

import numpy as np

from keycomp.stats.covariance import Array, Results
from keycomp.stats.difference import Difference, EffectiveDof
from keycomp.stats.methods import ReferenceMethod
from keycomp.stats.pool import Mask
from keycomp.stats.reference import ReferenceValue


@dataclass(frozen=True)
class Budgeted:
    """`effective_dof` is None where k stays as the method has it."""

    results: Results
    included: Mask
    method: ReferenceMethod
    effective_dof: EffectiveDof | None

    def difference(self, found: ReferenceValue) -> Difference:
        return self._of(found.d, found.u_d, found.U, found.weights)

    def without(self, found: ReferenceValue) -> Difference:
        return self._of(found.d_loo, found.u_loo, found.U_loo, found.weights_loo)

    def student_factor(self, row: int, change: Array, weights: Array, u: float) -> float:
        """The factor on one result's U, if `change` is added to the results' components."""
        if not self.effective_dof:
            return 1.0
        results = replace(self.results, components=self.results.components + change)
        linear = results[[row]] - results.weighted(self._sensitivities(weights)[row])
        return replace(Difference.of(linear), u=np.array([u])).student_factor(self.effective_dof)[0]

    def _of(self, d: Array, u: Array, U: Array, weights: Array) -> Difference:
        linear = self.results - self.results.weighted(self._sensitivities(weights))
        return Difference(d, u, U, linear).with_student(self.effective_dof)

    def _sensitivities(self, weights: Array) -> Array:
        """A row for each result. A median and its like rest on all of the others alike."""
        count = len(self.results)
        if self.method.linear or self.included.sum() == 1:
            return np.broadcast_to(weights, (count, count))
        others = self.included & ~np.eye(count, dtype=bool)
        return others / others.sum(axis=1, keepdims=True)
