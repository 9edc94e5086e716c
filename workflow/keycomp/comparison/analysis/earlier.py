"""The link laboratories' earlier degrees of equivalence, as results with their error sources."""

import math
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from keycomp.comparison.analysis.point import EARLIER, is_own
from keycomp.comparison.config.link import Link
from keycomp.stats.covariance import Array, Results, Source
from keycomp.stats.link import earlier_errors, own_uncertainty, rest_variance, weight_in_reference

EARLIER_REFERENCE = Source("earlier reference value")
"""The error that all but the link laboratories gave to the earlier reference value."""


@dataclass(frozen=True)
class EarlierResults:
    """The earlier results at one point, after `link.scale`. What is not stated is NaN."""

    labs: list[str]
    d: Array
    u: Array
    stated_u_lab: Array
    u_ref: float
    interpolated: np.ndarray

    @classmethod
    def by_point(cls, link: Link, earlier: pd.DataFrame) -> dict[int, "EarlierResults"]:
        """Split the table `earlier` by its points."""
        labs, interpolated = earlier["lab"].to_numpy(), earlier["interpolated"].to_numpy(bool)
        d = link.scale * earlier["d"].to_numpy(float)
        u, u_lab, u_ref = abs(link.scale) * earlier[["u", "u_lab", "u_ref"]].to_numpy(float).T
        return {
            # The rows of one point may differ in u_ref by their rounding.
            number: cls(list(labs[n]), d[n], u[n], u_lab[n], u_ref[n].mean(), interpolated[n])
            for number, n in earlier.groupby("point_no").indices.items()
        }

    def of(self, labs: list[str]) -> "EarlierResults":
        """Return the results of these laboratories, in this order."""
        n = [self.labs.index(lab) for lab in labs]
        return EarlierResults(
            labs, self.d[n], self.u[n], self.stated_u_lab[n], self.u_ref, self.interpolated[n]
        )

    @property
    def shares_reference(self) -> bool:
        return not math.isnan(self.u_ref)

    @property
    def u_lab(self) -> Array:
        return own_uncertainty(self.u, self.stated_u_lab, self.u_ref)

    @property
    def weights(self) -> Array:
        """Return the weight that each laboratory had in the earlier reference value."""
        return weight_in_reference(self.u, self.u_lab, self.u_ref)

    def as_results(self, values: Array, now: Results, link: Link) -> Results:
        """Give `values`, which are `d` on the study's scale, their error sources.

        `now` holds the same laboratories' results of today. Without u_ref, the whole uncertainty
        of an earlier result has to count as the laboratory's own.
        """
        sizes = self.u_lab if self.shares_reference else self.u
        errors = Results.of(
            (0.0, _own_error(lab, size, now[[row]], link.correlation_of(lab)))
            for row, (lab, size) in enumerate(zip(self.labs, sizes, strict=True))
        )
        if self.shares_reference:
            # The reader has refused a negative variance that rounding does not explain.
            u_rest = math.sqrt(max(rest_variance(self.weights, sizes, self.u_ref), 0.0))
            rest = Results.of([(0.0, {EARLIER_REFERENCE: u_rest})])
            errors = earlier_errors(errors, self.weights, rest)
        return replace(errors, values=values)


def _own_error(lab: str, size: float, now: Results, correlation: float) -> dict[Source, float]:
    """Return the components of a laboratory's own error then: ρ of it is its own error of today."""
    today = now.only(lambda source: is_own(source, lab))
    rho = correlation if today.u[0] else 0.0
    terms = {source: rho * size * part / today.u[0] for source, part in today.terms(0).items()}
    return terms | {Source(EARLIER, lab): size * math.sqrt(1 - rho**2)}
