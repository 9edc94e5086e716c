"""The error model of one point, which a study and a single table share.

It gives a method's differences their budgets, from which Student's k follows.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from keycomp.stats.claims import Rows
from keycomp.stats.covariance import Array, Results
from keycomp.stats.difference import Difference, EffectiveDof
from keycomp.stats.methods import ReferenceMethod, method_named
from keycomp.stats.pool import Mask
from keycomp.stats.reference import ReferenceValue, reference_value


class Compared(NamedTuple):
    """`method` is the one that gave the value, which a decision tree chooses."""

    reference: ReferenceValue
    method: ReferenceMethod
    difference: Difference
    U_tau: Array | None
    without: Difference | None
    """Of each result from the reference value of the others, if asked for."""


@dataclass(frozen=True)
class Comparer:
    """The results at a point, and how their differences are reported."""

    results: Results
    included: Mask | None
    effective_dof: EffectiveDof | None = None
    """None where k stays as the method has it."""
    reported: Callable[[Array], Array] = np.asarray
    """Brings a difference back from the scale of the comparison."""

    def compare(
        self,
        method: str,
        *,
        leave_one_out: bool,
        own: Callable[[int], Array] | None = None,
        **options: Any,
    ) -> Compared:
        """The arguments are those of `reference_value`. Raises NotEvaluable."""
        if options.get("bootstrap") and self.effective_dof:
            # The draws have the degrees of freedom in them already.
            comparer = replace(self, effective_dof=None)
            return comparer.compare(method, leave_one_out=leave_one_out, own=own, **options)

        def widen(
            rows: Rows, factors: Array, weights: Array, d: Array, u: Array, used: ReferenceMethod
        ) -> Array:
            widening = np.divide(d, self.reported(d), out=np.ones(len(d)), where=d != 0)
            if own and (dof := self._dof(used)):
                linear = self._with_claims(used, own, rows, factors, weights)
                widening *= replace(Difference.of(linear), u=u).student_factor(dof)
            return np.abs(widening)

        options |= {"leave_one_out": leave_one_out, "own": own, "widen": widen}
        found = reference_value(self.results, method, self.included, **options)
        used = method_named(found.tree.chosen if found.tree else method)
        kept = replace(self, included=found.included)
        difference = kept._difference(used, found.d, found.u_d, found.U, found.weights)
        student = np.divide(difference.U, found.U, out=np.ones(len(found.U)), where=found.U > 0)
        U_tau = None if found.U_tau is None else student * found.U_tau
        left_out = found.d_loo, found.u_loo, found.U_loo, found.weights_loo
        without = kept._difference(used, *left_out) if leave_one_out else None
        return Compared(found, used, difference, U_tau, without)

    def _dof(self, method: ReferenceMethod) -> EffectiveDof | None:
        return None if method.takes_dof else self.effective_dof

    def _difference(
        self, method: ReferenceMethod, d: Array, u: Array, U: Array, weights: Array
    ) -> Difference:
        linear = self.results - self.results.weighted(self._sensitivities(method, weights))
        return Difference(self.reported(d), u, U, linear).with_student(self._dof(method))

    def _with_claims(
        self,
        method: ReferenceMethod,
        own: Callable[[int], Array],
        rows: Rows,
        factors: Array,
        weights: Array,
    ) -> Results:
        """Each of those differences as a weighted sum, had that claim alone been enlarged."""
        sensitivities = np.asarray(self._sensitivities(method, weights))
        each = sensitivities if sensitivities is weights else sensitivities[rows]
        each = np.eye(len(self.results))[rows] - each
        linear = self.results.weighted(each)
        added = np.array([each[n] @ own(row) for n, row in enumerate(rows)])
        return replace(linear, components=linear.components + (factors - 1)[:, None] * added)

    def _sensitivities(self, method: ReferenceMethod, weights: Array) -> ArrayLike:
        """One row for all results, or one for each. A median rests on all the others alike."""
        included = np.ones(len(self.results), bool) if self.included is None else self.included
        if method.linear or included.sum() == 1:
            return weights
        others = included & ~np.eye(len(included), dtype=bool)
        return others / others.sum(axis=1, keepdims=True)
