"""The covariance core: results as values plus weighted, independent error sources.

A result is x_i = value_i + Σ_s components[i, s]·z_s, with each z_s of unit variance. A weighted
sum of results has the same form, so every variance, covariance and budget follows from weights.
"""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]


class Source(NamedTuple):
    """An independent error. Two sources are the same error if all their fields are equal."""

    kind: str
    owner: str = ""
    """The laboratory whose error it is, or "" if several share it."""
    detail: str = ""
    """The name of the shared source, the correction, the effect or the curve's axis."""
    artefact: str = ""
    sensor: str = ""
    run_no: int = 0
    trip: int = 0
    term: int = 0
    """The number of one independent part of a fitted curve's error."""
    copy: str = ""
    """A label that makes the source private to one result. See `Results.decoupled`."""


@dataclass(frozen=True)
class Results:
    """A vector of results that may share error sources."""

    values: Array
    components: Array
    sources: tuple[Source, ...]

    @classmethod
    def of(cls, rows: Iterable[tuple[float, Mapping[Source, float]]]) -> "Results":
        """Build results from each one's value and its uncertainty component for each source."""
        rows = list(rows)
        sources = tuple(dict.fromkeys(source for _, terms in rows for source in terms))
        column = {source: index for index, source in enumerate(sources)}
        components = np.zeros((len(rows), len(sources)))
        for row, (_, terms) in enumerate(rows):
            components[row, [column[source] for source in terms]] = list(terms.values())
        return cls(np.array([value for value, _ in rows], dtype=float), components, sources)

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, rows: Sequence[int] | NDArray) -> "Results":
        rows = np.asarray(rows, dtype=None if len(rows) else int)
        return Results(self.values[rows], self.components[rows], self.sources)

    def __add__(self, other: "Results") -> "Results":
        """Add element by element. A single result is added to each of the others."""
        sources, (mine, theirs) = _aligned([self, other])
        return Results(self.values + other.values, mine + theirs, sources)

    def __neg__(self) -> "Results":
        return Results(-self.values, -self.components, self.sources)

    def __sub__(self, other: "Results") -> "Results":
        return self + -other

    @property
    def variance(self) -> Array:
        return np.square(self.components).sum(axis=1)

    @property
    def u(self) -> Array:
        return np.sqrt(self.variance)

    @property
    def covariance(self) -> Array:
        return self.components @ self.components.T

    def weighted(self, weights: ArrayLike) -> "Results":
        """Return one weighted sum of the results for each row of `weights`."""
        matrix = np.atleast_2d(np.asarray(weights, dtype=float))
        return Results(matrix @ self.values, matrix @ self.components, self.sources)

    def mean(self) -> "Results":
        return self.weighted(np.full(len(self), 1 / len(self)))

    def only(self, keep: Callable[[Source], bool]) -> "Results":
        """Return the same values with only the sources that `keep` accepts."""
        columns = [index for index, source in enumerate(self.sources) if keep(source)]
        sources = tuple(self.sources[index] for index in columns)
        return Results(self.values, self.components[:, columns], sources)

    def without(self, drop: Callable[[Source], bool]) -> "Results":
        """Return the same values and sources, with zero components where `drop` is true."""
        kept = [not drop(source) for source in self.sources]
        return Results(self.values, self.components * kept, self.sources)

    def terms(self, row: int) -> dict[Source, float]:
        """Return the components of one result that are not zero."""
        components = self.components[row]
        return {self.sources[i]: float(components[i]) for i in np.flatnonzero(components)}

    def decoupled(self, tag: str) -> "Results":
        """Give each result private copies of its sources, as adding in quadrature assumes."""
        return Results.of(
            (
                value,
                {
                    source._replace(copy=f"{source.copy}({tag} {row})"): component
                    for source, component in self.terms(row).items()
                },
            )
            for row, value in enumerate(self.values)
        )

    def budget(self, row: int, group: Callable[[Source], Hashable]) -> dict[Hashable, float]:
        """Return the variance of one result, split by groups of sources."""
        shares: dict[Hashable, float] = {}
        for source, component in self.terms(row).items():
            key = group(source)
            shares[key] = shares.get(key, 0.0) + component**2
        return shares

    def effective_dof(self, group: Callable[[Source], str], dof: Mapping[str, float]) -> Array:
        """Return the Welch-Satterthwaite degrees of freedom over groups of sources.

        A group that is not in `dof` has infinitely many.
        """
        groups = np.array([group(source) for source in self.sources], dtype=object)
        shares = np.square(self.components / np.where(self.u > 0, self.u, 1.0)[:, None])
        inverse = np.zeros(len(self))
        for name, count in dof.items():
            if np.isfinite(count):
                inverse += shares[:, groups == name].sum(axis=1) ** 2 / count
        return np.divide(1, inverse, out=np.full(len(self), np.inf), where=inverse > 0)


def stack(parts: Sequence[Results]) -> Results:
    """Join several vectors of results into one."""
    sources, components = _aligned(parts)
    return Results(np.concatenate([part.values for part in parts]), np.vstack(components), sources)


def gls_weights(covariance: Array, design: Array | None = None) -> Array:
    """Return (XᵀV⁻¹X)⁻¹XᵀV⁻¹: a row of weights for each generalised least-squares estimate.

    Without a design matrix X, that is the weighted mean. The bordered form of the normal
    equations also serves a singular V, as when a result has no uncertainty of its own.
    """
    count = len(covariance)
    design = np.ones((count, 1)) if design is None else design
    unknowns = design.shape[1]
    variances = np.diag(covariance)
    typical = np.median(variances[variances > 0]) if variances.any() else 1.0
    # Scaling each row to unit variance keeps the solution free of the unit.
    scale = np.sqrt(np.where(variances > 0, variances, typical))
    scaled = design * (np.sqrt(typical) / scale)[:, None]
    bordered = np.block(
        [[covariance / np.outer(scale, scale), scaled], [scaled.T, np.zeros((unknowns, unknowns))]]
    )
    return np.linalg.pinv(bordered, hermitian=True)[count:, :count] * np.sqrt(typical) / scale


def _aligned(parts: Sequence[Results]) -> tuple[tuple[Source, ...], list[Array]]:
    if all(part.sources is parts[0].sources for part in parts):
        return parts[0].sources, [part.components for part in parts]
    sources = tuple(dict.fromkeys(source for part in parts for source in part.sources))
    column = {source: index for index, source in enumerate(sources)}
    aligned = [np.zeros((len(part), len(sources))) for part in parts]
    for components, part in zip(aligned, parts, strict=True):
        components[:, [column[source] for source in part.sources]] = part.components
    return sources, aligned
