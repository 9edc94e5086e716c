"""The results at a point as they would be had one laboratory claimed a larger uncertainty."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from keycomp.stats.covariance import Array, Results
from keycomp.stats.sample import Sample

Rows = NDArray[np.int_]
One = tuple[float, float, float, Array]
"""The fields of `Against` for one result."""

FEW = 20
"""With more results, a method that samples or searches is not repeated for each claim tried."""
_ROUNDING = 1e-12


class Against(NamedTuple):
    """Results against a reference value each: d, u(d), U, and a row of that value's weights."""

    d: Array
    u: Array
    U: Array
    weights: Array

    @classmethod
    def of(cls, each: Iterable[One]) -> "Against":
        return cls(*map(np.array, zip(*each, strict=True)))


@dataclass(frozen=True)
class Claims:
    """The claims at a point. `own(row)` gives the components that grow with that row's claim."""

    results: Results
    sample: Sample
    own: Callable[[int], Array]

    def keeping(self, included: NDArray[np.bool_]) -> "Claims":
        return replace(self, sample=self.sample.keeping(included))

    def enlarged(self, row: int, factor: float) -> Sample:
        results, sample = self.results, self.sample
        components = results.components + (factor - 1) * self.own(row)
        again = Sample.of(replace(results, components=components), sample.included)
        return replace(again, dof=sample.dof, u_standard=sample.u_standard)

    def variance(self, rows: Rows, factors: Array) -> Array:
        """Return the variance of each of those results with its claim, in the sample's unit."""
        square, product, _ = self._sums[:, rows]
        return self.sample.variance[rows] + (factors - 1) * (2 * product + (factors - 1) * square)

    def side_by_side(self, rows: Rows, factors: Array) -> Sample:
        """Return the independent results with a column for each claim that is tried."""
        sample = self.sample.repeated(len(rows))
        sample.variance[rows, np.arange(len(rows))] = self.variance(rows, factors)
        return sample

    @property
    def u(self) -> Array:
        """Return the uncertainty that each laboratory claims as its own."""
        return self.sample.unit * np.sqrt(self._sums[0])

    @property
    def private(self) -> NDArray[np.bool_]:
        """Tell whether no other result has a share in the claim."""
        return self._sums[2] == 1

    @cached_property
    def _sums(self) -> Array:
        components = self.results.components / self.sample.unit
        present = np.abs(components) > _ROUNDING * np.linalg.norm(components, axis=1)[:, None]
        shared = present.sum(axis=0) > 1
        sums = []
        for row in range(len(components)):
            own = self.own(row) / self.sample.unit
            private = not own[:, shared].any()
            sums.append((np.square(own[row]).sum(), (own[row] * components[row]).sum(), private))
        return np.array(sums).T
