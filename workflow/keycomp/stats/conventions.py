"""Two conventions of published reports for the uncertainty of a degree of equivalence.

With `independent`, u²(d) = u² + u_ref², whatever the result's weight. With `with_tau`, u(d) and U
include the dark uncertainty τ. Neither convention changes the reference value or d.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np

from keycomp.stats.claims import FEW, Against, Claims, Rows
from keycomp.stats.covariance import Array
from keycomp.stats.sample import Sample
from keycomp.stats.solution import Consensus, Differences, K, Options, Solution


class UnderConventions(Solution):
    """A method's solution, with the uncertainties of its differences as the options ask."""

    def __init__(self, plain: Solution, options: Options) -> None:
        self.plain, self.sample, self.options = plain, plain.sample, options
        self.notes, self.ties, self.tree = plain.notes, plain.ties, plain.tree

    @property
    def consensus(self) -> Consensus:
        return self.plain.consensus

    @cached_property
    def differences(self) -> Differences:
        each = self._as_independent() if self.options.independent else self.plain.differences
        if not self.options.with_tau or each.u_tau is None or each.U_tau is None:
            return each
        # A point with a single result has no τ.
        u, U = np.where(np.isnan(each.U_tau), [each.u_d, each.U], [each.u_tau, each.U_tau])
        return replace(each, u_d=u, U=U, without_tau=each)

    def without_each(self) -> Against:
        """Keep the method's own figures, which test the claim that a laboratory stated."""
        return self.plain.without_each()

    def again(self, sample: Sample) -> Solution:
        return UnderConventions(self.plain.again(sample), self.options)

    def with_claims(self, claims: Claims, rows: Rows, factors: Array) -> Against:
        """Evaluate each claim anew. Among many results, a chosen subset is held."""
        if len(self.sample.x) > FEW:
            claims = claims.keeping(self.sample.included)
        return super().with_claims(claims, rows, factors)

    def _as_independent(self) -> Differences:
        sample, centre = self.sample, self.consensus
        u = np.hypot(sample.unit * np.sqrt(sample.variance + sample.common), centre.u)
        each = replace(self.plain.differences, u_d=u, U=K * u)
        if centre.tau is None:
            return each
        u_tau = np.hypot(u, centre.tau)
        return replace(each, u_tau=u_tau, U_tau=K * u_tau)
