"""Reference values and degrees of equivalence as arrays, at one point or many."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import chdtrc

from keycomp.stats.claims import Against, Claims, One, Rows
from keycomp.stats.covariance import Array
from keycomp.stats.difference import K as K
from keycomp.stats.methods import DRAWS
from keycomp.stats.pool import Mask
from keycomp.stats.sample import Sample


@dataclass(frozen=True)
class Consensus:
    """The reference value, in the results' own unit."""

    value: Array
    u: Array
    low: Array
    high: Array
    tau: Array | None = None
    notes: dict[str, Mask] = field(default_factory=dict)
    """Sentences, each with the points at which it holds."""
    effective_dof: Array | float = np.inf
    """The degrees of freedom of u. They are finite where u comes from the scatter."""


@dataclass(frozen=True)
class Differences:
    """Each result's weight and its degree of equivalence, in the results' own unit."""

    weights: Array
    d: Array
    u_d: Array
    U: Array
    u_tau: Array | None = None
    U_tau: Array | None = None
    without_tau: "Differences | None" = None
    """The figures without τ, where the convention `with_tau` has put it into u_d and U."""


@dataclass(frozen=True)
class Options:
    """The choices beside the method. `conventions.py` explains `with_tau` and `independent`."""

    seed: int = 1
    draws: int = DRAWS
    """The size of a Monte Carlo sample, and the effort of a search among subsets."""
    bootstrap: bool = False
    fineness: float = 1.0
    """A factor on the number of nodes in the grid of a hierarchical model."""
    with_tau: bool = False
    independent: bool = False


class Tree(NamedTuple):
    """The method that the decision tree chose, the p of its tests, and its path in words."""

    chosen: str
    p_consistent: float
    p_symmetric: float
    p_normal: float
    path: str


@dataclass(frozen=True)
class Consistency:
    """The χ² test of the included results about their weighted mean. A single result gets NaN."""

    chi2: Array
    dof: NDArray[np.int_]
    p: Array
    birge: Array


def consistency(sample: Sample) -> Consistency:
    dof = sample.pool.dof
    chi2 = np.where(dof > 0, sample.pool.fixed.chi2, np.nan)
    return Consistency(chi2, dof, chdtrc(dof, chi2), np.sqrt(chi2 / dof))


class Solution(ABC):
    """What a method makes of a sample. Figures are computed when first asked for."""

    sample: Sample
    options: Options
    notes: tuple[str, ...] = ()
    ties: tuple[tuple[int, ...], ...] = ()
    tree: Tree | None = None

    def __init__(self, sample: Sample, options: Options) -> None:
        self.sample, self.options = sample, options

    @property
    @abstractmethod
    def consensus(self) -> Consensus: ...

    @property
    @abstractmethod
    def differences(self) -> Differences: ...

    @abstractmethod
    def without_each(self) -> Against:
        """Hold each result against the other included ones. It gets NaN if there are none."""

    def again(self, sample: Sample) -> "Solution":
        """Apply the same method to other results."""
        return type(self)(sample, self.options)

    def of_result(self, row: int) -> One:
        each = self.differences
        return each.d[row], each.u_d[row], each.U[row], each.weights

    def with_claims(self, claims: Claims, rows: Rows, factors: Array) -> Against:
        """Evaluate each of those results as if it alone had claimed a multiple of its u."""
        tried = zip(rows, factors, strict=True)
        return Against.of(self.again(claims.enlarged(row, f)).of_result(row) for row, f in tried)
