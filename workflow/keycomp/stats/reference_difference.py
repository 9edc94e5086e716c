"""The error model of one point, which a study and a single table share.

It gives a method's differences their budgets, from which Student's k follows.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from keycomp.stats.claims import Against, Rows
from keycomp.stats.covariance import Array, Results
from keycomp.stats.difference import Difference, EffectiveDof
from keycomp.stats.methods import ReferenceMethod, method_named
from keycomp.stats.pool import Mask
from keycomp.stats.reference import ReferenceValue, reference_value


class Compared(NamedTuple):
    """A reference value and the differences from it."""

    reference: ReferenceValue
    difference: Difference
    U_tau: Array | None
    without: Difference | None
    """The difference of each result from the reference value of the others, if asked for."""
    without_tau: Difference | None
    """The differences without τ, where the convention `with_tau` has put it into `difference`."""


@dataclass(frozen=True)
class Comparer:
    """The results at a point, and how their differences are reported."""

    results: Results
    included: Mask | None
    effective_dof: EffectiveDof | None = None
    """It is None where k stays as the method has it."""
    wrapped: Callable[[Array], Array] = np.asarray
    """The function that brings a difference of angles to within half a turn of 0."""
    reported: Callable[[Array], Array] = np.asarray
    """The function that brings a difference back from the scale of the comparison."""
    independent: bool = False
    """Whether each result is taken as independent of the reference value, by convention."""

    def compare(
        self,
        method: str,
        *,
        leave_one_out: bool,
        own: Callable[[int], Array] | None = None,
        **options: Any,
    ) -> Compared:
        """Evaluate the results, with the arguments of `reference_value`. Raises NotEvaluable."""

        def widen(rows: Rows, factors: Array, tried: Against, used: ReferenceMethod) -> Array:
            d, u = tried.d, tried.u
            widening = np.divide(d, self.wrapped(d), out=np.ones(len(d)), where=d != 0)
            if own and (dof := self._dof(used)):
                linear = self._with_claims(used, own, rows, factors, tried.weights)
                linear = self._counted(used, linear, rows, u, self._included.sum())
                widening *= replace(Difference.of(linear), u=u).student_factor(dof)
            return np.abs(widening)

        options |= {"leave_one_out": leave_one_out, "own": own, "widen": widen}
        options |= {"independent": self.independent}
        found = reference_value(self.results, method, self.included, **options)
        used = method_named(found.tree.chosen if found.tree else method)
        kept = replace(self, included=found.included)
        difference = kept._official(used, Against(found.d, found.u_d, found.U, found.weights))
        student = np.divide(difference.U, found.U, out=np.ones(len(found.U)), where=found.U > 0)
        U_tau = None if found.U_tau is None else student * found.U_tau
        left_out = Against(found.d_loo, found.u_loo, found.U_loo, found.weights_loo)
        without = kept._left_out(used, left_out) if leave_one_out else None
        without_tau = kept._official(used, found.without_tau) if found.without_tau else None
        return Compared(found, difference, U_tau, without, without_tau)

    def _dof(self, method: ReferenceMethod) -> EffectiveDof | None:
        """Return None if the method's own U allows for the degrees of freedom already."""
        return None if method.takes_dof and not self.independent else self.effective_dof

    @property
    def _included(self) -> Mask:
        return np.ones(len(self.results), bool) if self.included is None else self.included

    def _official(self, method: ReferenceMethod, found: Against) -> Difference:
        difference = self._difference(method, found, self._included.sum())
        if method.linear and not self.independent:
            difference = replace(difference, weight=found.weights)
        return difference.with_student(self._dof(method))

    def _left_out(self, method: ReferenceMethod, found: Against) -> Difference:
        others = self._included.sum() - self._included
        # No model takes in the degrees of freedom of a result that it leaves out.
        exact = replace(self, independent=False)
        return exact._difference(method, found, others).with_student(self.effective_dof)

    def _difference(self, method: ReferenceMethod, found: Against, count: ArrayLike) -> Difference:
        """Add the budgets to a method's figures. The reference value has `count` results."""
        reference = self.results.weighted(self._sensitivities(method, found.weights))
        linear = self._less(self.results, reference)
        linear = self._counted(method, linear, np.arange(len(found.d)), found.u, count)
        return Difference(self.wrapped(found.d), found.u, found.U, linear, reported=self.reported)

    def _less(self, results: Results, reference: Results) -> Results:
        """Subtract the reference value. If it is taken as independent, no source cancels."""
        linear = results - reference
        if self.independent:
            return replace(linear, components=np.hypot(results.components, reference.components))
        return linear

    def _counted(
        self, method: ReferenceMethod, linear: Results, rows: Rows, u: Array, count: ArrayLike
    ) -> Results:
        """Shrink the other results' errors in each budget to what the method has of them in u.

        A median hardly feels one large u, and the scatter of `count` results does not feel it.
        """
        is_own = self.results.components[rows] != 0
        squares = np.square(linear.components)
        own, others = (squares * is_own).sum(axis=1), (squares * ~is_own).sum(axis=1)
        is_propagated = method.propagates | np.equal(count, 1)
        room = np.where(is_propagated, np.maximum(u**2 - own, 0.0), 0.0)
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
        """Return each of those differences as a weighted sum, with that one claim enlarged."""

        def enlarged(sums: Array) -> Results:
            linear = self.results.weighted(sums)
            added = np.array([sums[n] @ own(row) for n, row in enumerate(rows)])
            return replace(linear, components=linear.components + (factors - 1)[:, None] * added)

        sensitivities = np.asarray(self._sensitivities(method, weights))
        each = sensitivities if sensitivities is weights else sensitivities[rows]
        return self._less(enlarged(np.eye(len(self.results))[rows]), enlarged(each))

    def _sensitivities(self, method: ReferenceMethod, weights: Array) -> ArrayLike:
        """Return one row for all results, or one for each. A median rests on all others alike."""
        included = self._included
        if method.linear or included.sum() == 1:
            return weights
        others = included & ~np.eye(len(included), dtype=bool)
        return others / others.sum(axis=1, keepdims=True)
