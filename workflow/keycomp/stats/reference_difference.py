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

        def widen(
            rows: Rows, factors: Array, weights: Array, d: Array, u: Array, used: ReferenceMethod
        ) -> Array:
            widening = np.divide(d, self.reported(d), out=np.ones(len(d)), where=d != 0)
            if own and (dof := self._dof(used)):
                linear = self._with_claims(used, own, rows, factors, weights)
                linear = self._counted(used, linear, rows, u, self._included.sum())
                widening *= replace(Difference.of(linear), u=u).student_factor(dof)
            return np.abs(widening)

        options |= {"leave_one_out": leave_one_out, "own": own, "widen": widen}
        found = reference_value(self.results, method, self.included, **options)
        used = method_named(found.tree.chosen if found.tree else method)
        kept = replace(self, included=found.included)
        difference = kept._difference(used, found.d, found.u_d, found.U, found.weights)
        student = np.divide(difference.U, found.U, out=np.ones(len(found.U)), where=found.U > 0)
        U_tau = None if found.U_tau is None else student * found.U_tau
        figures = found.d_loo, found.u_loo, found.U_loo, found.weights_loo
        without = kept._difference(used, *figures, left_out=True) if leave_one_out else None
        return Compared(found, used, difference, U_tau, without)

    def _dof(self, method: ReferenceMethod) -> EffectiveDof | None:
        return None if method.takes_dof else self.effective_dof

    @property
    def _included(self) -> Mask:
        return np.ones(len(self.results), bool) if self.included is None else self.included

    def _difference(
        self,
        method: ReferenceMethod,
        d: Array,
        u: Array,
        U: Array,
        weights: Array,
        left_out: bool = False,
    ) -> Difference:
        linear = self.results - self.results.weighted(self._sensitivities(method, weights))
        count = self._included.sum() - left_out * self._included
        linear = self._counted(method, linear, np.arange(len(d)), u, count)
        # No model takes in the degrees of freedom of a result that it leaves out.
        dof = self.effective_dof if left_out else self._dof(method)
        return Difference(self.reported(d), u, U, linear).with_student(dof)

    def _counted(
        self, method: ReferenceMethod, linear: Results, rows: Rows, u: Array, count: ArrayLike
    ) -> Results:
        """With no more of the other results' errors than the method has in u.

        A median hardly feels one large u, and a scatter of `count` results none at all.
        """
        is_own = self.results.components[rows] != 0
        squares = np.square(linear.components)
        own, others = (squares * is_own).sum(axis=1), (squares * ~is_own).sum(axis=1)
        room = np.maximum(u**2 - own, 0.0) * (method.propagates | np.equal(count, 1))
        share = np.divide(room, others, out=np.ones(len(u)), where=others > room)
        factors = np.where(is_own, 1.0, np.sqrt(share)[:, None])
        return replace(linear, components=linear.components * factors)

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
        included = self._included
        if method.linear or included.sum() == 1:
            return weights
        others = included & ~np.eye(len(included), dtype=bool)
        return others / others.sum(axis=1, keepdims=True)
