"""Runs a method over all points: at once where it can, else one point after another."""

from collections.abc import Callable
from dataclasses import dataclass, fields
from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray

from keycomp.single_table.submitted import Submitted
from keycomp.stats.covariance import Array, Results, Source
from keycomp.stats.errors import NotEvaluable
from keycomp.stats.estimators import ESTIMATORS, Estimate
from keycomp.stats.reference import ReferenceValue, reference_value
from keycomp.stats.sample import Sample
from keycomp.stats.smallest_claim import passing_factor
from keycomp.stats.solution import (
    Consensus,
    Differences,
    K,
    consensus,
    consistency,
    differences,
    without_each,
)
from keycomp.stats.verdicts import normalised_error

_OF_POINTS = ("value", "u", "tau", "chi2", "dof", "p", "birge", "low", "high")


@dataclass(frozen=True)
class Evaluator:
    """Figures come by the names of ReferenceValue, for each point or laboratories × points."""

    submitted: Submitted
    root: Array | None
    method: str
    bootstrap: bool
    draws: int
    seed: int

    def of_points(self) -> dict[str, NDArray]:
        """The reference values and their tests, NaN where a figure does not apply."""
        if self._at_once:
            found = vars(self._consensus) | vars(consistency(self._sample))
        else:
            found = {name: [getattr(r, name) for r in self._references] for name in _OF_POINTS}
        count = len(self.submitted.points)
        return {name: np.full(count, found[name], dtype=float) for name in _OF_POINTS}

    def of_results(self) -> dict[str, NDArray]:
        """The degrees of equivalence, likewise."""
        if self._at_once:
            found = vars(differences(self._sample, self._estimate))
            nothing = np.full(self.submitted.values.shape, np.nan)
            grids = {name: nothing if grid is None else grid for name, grid in found.items()}
            return grids | {"included": self.submitted.included}
        grids = {
            field.name: self._gathered(self._references, field.name)
            for field in fields(Differences)
        }
        return grids | {"included": self._gathered(self._references, "included") == 1}

    def notes(self) -> list[tuple[int, str]]:
        """Each with its point."""
        if self._at_once:
            notes = self._consensus.notes.items()
            return [(int(point), note) for note, holds in notes for point in np.flatnonzero(holds)]
        return [
            (point, note)
            for point, reference in enumerate(self._references)
            for note in (*reference.notes, *self._ties(point, reference))
        ]

    def leave_one_out(self) -> tuple[Array, Array]:
        if self._at_once:
            return without_each(self._sample, ESTIMATORS[self.method])
        references = self._each_point(leave_one_out=True)
        return self._gathered(references, "d_loo"), self._gathered(references, "U_loo")

    def pairwise(self, point: int) -> tuple[Array, Array]:
        """d and U between the laboratories that have a result at the point."""
        results = self._results(point)
        return np.subtract.outer(results.values, results.values), K * results.pairwise_u()

    def smallest_passing_u(self, row: int, point: int, limit: float) -> float:
        place = int(np.searchsorted(self.present(point), row))
        results = self._results(point)

        def en_at(factor: float) -> float:
            components = results.components.copy()
            components[place] *= factor
            scaled = Results(results.values, components, results.sources)
            reference = self._reference(point)(scaled, leave_one_out=False)
            return normalised_error(reference.d, reference.U)[place]

        return self.submitted.u[row, point] * passing_factor(en_at, limit)

    def present(self, point: int) -> NDArray[np.int_]:
        """The laboratories that have a result at the point."""
        return np.flatnonzero(~np.isnan(self.submitted.values[:, point]))

    @property
    def _at_once(self) -> bool:
        return self.root is None and self.method in ESTIMATORS and not self.bootstrap

    @cached_property
    def _sample(self) -> Sample:
        return Sample.independent(self.submitted.values, self.submitted.u, self.submitted.included)

    @cached_property
    def _estimate(self) -> Estimate:
        return ESTIMATORS[self.method](self._sample)

    @cached_property
    def _consensus(self) -> Consensus:
        return consensus(self._sample, self._estimate)

    @cached_property
    def _references(self) -> list[ReferenceValue]:
        return self._each_point(leave_one_out=False)

    def _results(self, point: int) -> Results:
        rows = self.present(point)
        root = np.eye(len(rows)) if self.root is None else self.root[rows]
        sources = tuple(Source("laboratory", detail=str(n)) for n in range(root.shape[1]))
        components = self.submitted.u[rows, point, None] * root
        return Results(self.submitted.values[rows, point], components, sources)

    def _reference(self, point: int) -> Callable[..., ReferenceValue]:
        rows = self.present(point)
        return partial(
            reference_value,
            method=self.method,
            included=self.submitted.included[rows, point],
            dof=self.submitted.dof[rows, point],
            bootstrap=self.bootstrap,
            draws=self.draws,
            seed=self.seed,
        )

    def _each_point(self, leave_one_out: bool) -> list[ReferenceValue]:
        references = []
        for point in range(len(self.submitted.points)):
            try:
                results = self._results(point)
                references.append(self._reference(point)(results, leave_one_out=leave_one_out))
            except NotEvaluable as error:
                raise NotEvaluable(self.submitted.at(point) + error.found, error.fix) from None
        return references

    def _gathered(self, references: list[ReferenceValue], name: str) -> Array:
        grid = np.full(self.submitted.values.shape, np.nan)
        for point, reference in enumerate(references):
            grid[self.present(point), point] = getattr(reference, name)
        return grid

    def _ties(self, point: int, reference: ReferenceValue) -> list[str]:
        if not reference.ties:
            return []
        rows = self.present(point)
        candidates = np.flatnonzero(self.submitted.included[rows, point]).tolist()
        names = [str(self.submitted.labs[row]) for row in rows]
        left_out = (
            ", ".join(names[place] for place in candidates if place not in tie)
            for tie in reference.ties
        )
        return [f"Other subsets that pass leave out: {'; '.join(left_out)}."]
