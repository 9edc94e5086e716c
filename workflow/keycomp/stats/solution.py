"""Reference values and degrees of equivalence as arrays, at one point or many."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import chdtrc

from keycomp.stats.covariance import Array
from keycomp.stats.methods import DRAWS
from keycomp.stats.pool import Mask
from keycomp.stats.sample import Sample

K = 2.0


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


@dataclass(frozen=True)
class Differences:
    """Each result's weight and its degree of equivalence, in the results' own unit."""

    weights: Array
    d: Array
    u_d: Array
    U: Array
    U_tau: Array | None = None


class LeftOut(NamedTuple):
    """Each result against the reference value of the other included ones; NaN if there are none.

    `weights[i]` are those of the reference value without result i.
    """

    d: Array
    u: Array
    U: Array
    weights: Array


@dataclass(frozen=True)
class Options:
    """`draws` is the size of a Monte Carlo sample, and the effort of a search among subsets."""

    seed: int = 1
    draws: int = DRAWS
    bootstrap: bool = False


@dataclass(frozen=True)
class Consistency:
    """The χ² test of the included results about their weighted mean. NaN for a single result."""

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
    ties: tuple[tuple[int, ...], ...] = ()

    @property
    @abstractmethod
    def consensus(self) -> Consensus: ...

    @property
    @abstractmethod
    def differences(self) -> Differences: ...

    @abstractmethod
    def without_each(self) -> LeftOut: ...


# These four go when single_table/evaluator.py calls reference.solve.
def _weighted_sum(sample: Sample, estimator: Any) -> Solution:
    return import_module("keycomp.stats.weighted_sum").WeightedSum(sample, estimator)


def consensus(sample: Sample, estimate: Any) -> Consensus:
    return _weighted_sum(sample, lambda _: estimate).consensus


def differences(sample: Sample, estimate: Any) -> Differences:
    return _weighted_sum(sample, lambda _: estimate).differences


def without_each(sample: Sample, estimator: Any) -> tuple[Array, Array]:
    found = _weighted_sum(sample, estimator).without_each()
    return found.d, found.U
