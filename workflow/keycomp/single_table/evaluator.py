"""Runs a method over all points: at once where it can, else one point after another."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from keycomp.single_table.submitted import Submitted
from keycomp.stats.covariance import Array, Results, Source
from keycomp.stats.difference import Difference, EffectiveDof, ordered_pairs
from keycomp.stats.errors import NotEvaluable
from keycomp.stats.methods import method_named
from keycomp.stats.reference import ReferenceValue, solve
from keycomp.stats.reference_difference import Compared, Comparer
from keycomp.stats.sample import Sample
from keycomp.stats.solution import Options, Solution, Tree, consistency

_OF_POINTS = ("value", "u", "tau", "chi2", "dof", "p", "birge", "low", "high")
# Leaving out each result in turn takes laboratories² weights a point.
_WEIGHTS_AT_ONCE = 4_000_000


@dataclass(frozen=True)
class Evaluator:
    """Figures come for each point, or as laboratories × points with NaN where there is none."""

    submitted: Submitted
    root: Array | None
    method: str
    options: Options
    student: bool

    def of_points(self) -> dict[str, Any]:
        """The reference values and their tests."""
        if solution := self._solution:
            found = vars(solution.consensus) | vars(consistency(solution.sample))
            count = len(self.submitted.points)
            return {name: np.full(count, found[name], dtype=float) for name in _OF_POINTS}
        references = [point.reference for point in self._compared]
        figures: dict[str, Any] = {
            name: np.array([getattr(r, name) for r in references], float) for name in _OF_POINTS
        }
        trees = [reference.tree for reference in references if reference.tree]
        return figures | dict(zip(Tree._fields, zip(*trees, strict=True), strict=False))

    def of_results(self) -> dict[str, NDArray]:
        """The degrees of equivalence."""
        if solution := self._solution:
            each = solution.differences
            U_tau = np.full(each.d.shape, np.nan) if each.U_tau is None else each.U_tau
            figures = {"d": each.d, "u": each.u_d, "U": each.U, "U_tau": U_tau}
            return figures | {"weight": each.weights, "included": self.submitted.included}
        points = self._compared
        return self._of_differences([point.difference for point in points]) | {
            "U_tau": self._grid(point.U_tau for point in points),
            "weight": self._grid(point.reference.weights for point in points),
            "included": self._grid(point.reference.included for point in points) == 1,
        }

    def without_each(self) -> dict[str, NDArray]:
        """Each result against the reference value of the others."""
        if not self._solution:
            points = self._compare_each(leave_one_out=True)
            return self._of_differences([point.without for point in points if point.without])
        labs, count = self.submitted.values.shape
        step = max(1, _WEIGHTS_AT_ONCE // labs**2)
        parts = [self._solve(slice(n, n + step)).without_each()[:3] for n in range(0, count, step)]
        return dict(zip(("d", "u", "U"), np.concatenate(parts, axis=-1), strict=True))

    def passing_factors(self, limit: float, points: Iterable[int]) -> Array:
        """At these points, on the uncertainty of each result whose |En| is above the limit."""
        factors = np.full(self.submitted.values.shape, np.nan)
        for point in points:
            own = partial(_own_components, self._results(point))
            found = self._compare(point, own=own, limit=limit, leave_one_out=False)
            factors[self.present(point), point] = found.reference.factors
        return factors

    def pairwise(self, point: int) -> tuple[NDArray, NDArray, Array, Array]:
        """Each ordered pair of laboratories that have a result at the point, with its d and U."""
        rows, results = self.present(point), self._results(point)
        first, second = ordered_pairs(len(rows))
        d, U = np.empty((2, len(rows), len(rows)))
        for row in range(len(rows)):
            found = Difference.of(results[[row]] - results).with_student(self._effective_dof(point))
            d[row], U[row] = found.d, found.U
        return rows[first], rows[second], d[first, second], U[first, second]

    def notes(self) -> Iterator[tuple[int, str]]:
        """Each with its point."""
        if self._solution:
            for note, holds in self._solution.consensus.notes.items():
                yield from ((int(point), note) for point in np.flatnonzero(holds))
            return
        for point, (reference, *_) in enumerate(self._compared):
            yield from ((point, note) for note in (*reference.notes, *self._ties(point, reference)))

    def present(self, point: int) -> NDArray[np.int_]:
        """The laboratories that have a result at the point."""
        return np.flatnonzero(~np.isnan(self.submitted.values[:, point]))

    @cached_property
    def _solution(self) -> Solution | None:
        """Of all points at once, if there is one."""
        has_dof = self.student and np.isfinite(self.submitted.dof).any()
        is_plain = self.root is None and not (self.options.bootstrap or has_dof)
        closed_form = method_named(self.method).closed_form
        return self._solve(slice(None)) if is_plain and closed_form else None

    def _solve(self, points: slice) -> Solution:
        x, u = self.submitted.values[:, points], self.submitted.u[:, points]
        sample = Sample.independent(x, u, self.submitted.included[:, points])
        return solve(sample, self.method, self.options)

    @cached_property
    def _compared(self) -> list[Compared]:
        return self._compare_each(leave_one_out=False)

    def _compare_each(self, leave_one_out: bool) -> list[Compared]:
        points = range(len(self.submitted.points))
        return [self._compare(point, leave_one_out=leave_one_out) for point in points]

    def _compare(self, point: int, **options: Any) -> Compared:
        submitted, rows = self.submitted, self.present(point)
        included, dof = submitted.included[rows, point], submitted.dof[rows, point]
        results, effective_dof = self._results(point), self._effective_dof(point)
        comparer = Comparer(results, included, effective_dof, independent=self.options.independent)
        options |= {n: getattr(self.options, n) for n in ("bootstrap", "draws", "seed", "with_tau")}
        try:
            return comparer.compare(self.method, dof=dof, **options)
        except NotEvaluable as error:
            raise NotEvaluable(submitted.at(point) + error.found, error.fix) from None

    def _results(self, point: int) -> Results:
        """Each laboratory has a source of error, in which correlated ones have a share."""
        rows = self.present(point)
        root = np.eye(len(rows)) if self.root is None else self.root[rows]
        owners = rows if self.root is None else range(len(self.root))
        sources = tuple(Source("laboratory", str(owner)) for owner in owners)
        components = self.submitted.u[rows, point, None] * root
        return Results(self.submitted.values[rows, point], components, sources)

    def _effective_dof(self, point: int) -> EffectiveDof | None:
        dof = self.submitted.dof[:, point]
        stated = {str(row): dof[row] for row in self.present(point) if np.isfinite(dof[row])}
        if not (self.student and stated):
            return None
        return lambda results: results.effective_dof(lambda source: source.owner, stated)

    def _of_differences(self, points: list[Difference]) -> dict[str, NDArray]:
        return {name: self._grid(getattr(each, name) for each in points) for name in "duU"}

    def _grid(self, columns: Iterable[Any]) -> Array:
        grid = np.full(self.submitted.values.shape, np.nan)
        for point, column in enumerate(columns):
            grid[self.present(point), point] = column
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


def _own_components(results: Results, row: int) -> Array:
    """All of a result's uncertainty is its claim, so its correlations stay as that grows."""
    return results.components * (np.arange(len(results)) == row)[:, None]
