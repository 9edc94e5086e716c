"""A method applied to all points: at once where it can be, and else to one after another."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from keycomp.single_table.submitted import Submitted
from keycomp.stats.covariance import Array, Results, Source
from keycomp.stats.difference import Difference, EffectiveDof, K, ordered_pairs, student_k
from keycomp.stats.errors import NotEvaluable
from keycomp.stats.methods import method_named
from keycomp.stats.pool import chi2_limit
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
        """Return the reference values and their tests."""
        names = (*_OF_POINTS, "effective_dof")
        figures: dict[str, Any]
        if solution := self._solution:
            found = vars(solution.consensus) | vars(consistency(solution.sample))
            count = len(self.submitted.points)
            figures = {name: np.full(count, found[name], dtype=float) for name in names}
        else:
            each = [point.reference for point in self._compared]
            figures = {name: np.array([getattr(r, name) for r in each], float) for name in names}
            trees = [reference.tree for reference in each if reference.tree]
            figures |= dict(zip(Tree._fields, zip(*trees, strict=True), strict=False))
        dof = figures.pop("effective_dof")
        if self.student:
            wider = (student_k(dof) - K) * figures["u"]
            figures |= {"low": figures["low"] - wider, "high": figures["high"] + wider}
        return figures

    @cached_property
    def of_results(self) -> dict[str, NDArray]:
        """Return the degrees of equivalence."""
        if solution := self._solution:
            each = solution.differences
            U_tau = np.full(each.d.shape, np.nan) if each.U_tau is None else each.U_tau
            figures = {"d": each.d, "u": each.u_d, "U": each.U, "U_tau": U_tau}
            figures["U_without_tau"] = (each.without_tau or each).U
            return figures | {"weight": each.weights, "included": self.submitted.included}
        points = self._compared
        return self._of_differences([point.difference for point in points]) | {
            "U_tau": self._grid(point.U_tau for point in points),
            "U_without_tau": self._grid((p.without_tau or p.difference).U for p in points),
            "weight": self._grid(point.reference.weights for point in points),
            "included": self._grid(point.reference.included for point in points) == 1,
        }

    @cached_property
    def without_each(self) -> dict[str, NDArray]:
        """Hold each result against the reference value of the others.

        `u_rest` is the part of that difference's u which is not the laboratory's own.
        """
        own = np.square(self.submitted.u)
        if self._solution:
            labs, count = self.submitted.values.shape
            step = max(1, _WEIGHTS_AT_ONCE // labs**2)
            blocks = (self._solve(slice(n, n + step)) for n in range(0, count, step))
            parts = np.concatenate([block.without_each()[:3] for block in blocks], axis=-1)
            figures = dict(zip(("d", "u", "U"), parts, strict=True))
        else:
            each = [p.without for p in self._compare_each(leave_one_out=True) if p.without]
            figures = self._of_differences(each)
            # What a result shares with the others has cancelled, and is not subtracted again.
            left = (d.linear.components * self.results(n).components for n, d in enumerate(each))
            own = np.clip(self._grid(products.sum(axis=1) for products in left), 0.0, own)
        return figures | {"u_rest": np.sqrt(np.maximum(figures["u"] ** 2 - own, 0.0))}

    def disputed_points(self) -> list[int]:
        """Return the points at which the others of some result may fail their χ² test."""
        if not self._solution:
            return list(range(len(self.submitted.points)))
        # Leaving out a result never raises χ².
        test = consistency(self._solution.sample)
        return np.flatnonzero(test.chi2 > chi2_limit(np.maximum(test.dof, 2))).tolist()

    def passing_factors(self, limit: float, points: Iterable[int]) -> Array:
        """Return the factor on its uncertainty that each failing result at these points needs."""
        factors = np.full(self.submitted.values.shape, np.nan)
        for point in points:
            own = partial(_own_components, self.results(point))
            found = self._compare(point, own=own, limit=limit, leave_one_out=False)
            factors[self.present(point), point] = found.reference.factors
        return factors

    def pairwise(self, point: int) -> tuple[NDArray, NDArray, Array, Array]:
        """Return each ordered pair of laboratories with a result at the point, and its d and U."""
        rows, results = self.present(point), self.results(point)
        first, second = ordered_pairs(len(rows))
        d, U = np.empty((2, len(rows), len(rows)))
        for row in range(len(rows)):
            found = Difference.of(results[[row]] - results).with_student(self.effective_dof(point))
            d[row], U[row] = found.d, found.U
        return rows[first], rows[second], d[first, second], U[first, second]

    def notes(self) -> Iterator[tuple[int, str]]:
        """Yield each note with its point."""
        if self._solution:
            for note, holds in self._solution.consensus.notes.items():
                yield from ((int(point), note) for point in np.flatnonzero(holds))
            return
        for point, (reference, *_) in enumerate(self._compared):
            yield from ((point, note) for note in (*reference.notes, *self._ties(point, reference)))

    def present(self, point: int) -> NDArray[np.int_]:
        """Return the laboratories that have a result at the point."""
        return np.flatnonzero(~np.isnan(self.submitted.values[:, point]))

    @cached_property
    def _solution(self) -> Solution | None:
        """Return the solution of all points at once, or None if the method cannot give one."""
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
        results, effective_dof = self.results(point), self.effective_dof(point)
        comparer = Comparer(results, included, effective_dof, independent=self.options.independent)
        options |= {n: getattr(self.options, n) for n in ("bootstrap", "draws", "seed", "with_tau")}
        try:
            return comparer.compare(self.method, dof=dof, **options)
        except NotEvaluable as error:
            raise NotEvaluable(submitted.at(point) + error.found, error.fix) from None

    def results(self, point: int) -> Results:
        """Give each laboratory a source of error, in which correlated laboratories have a share."""
        rows = self.present(point)
        root = np.eye(len(rows)) if self.root is None else self.root[rows]
        owners = rows if self.root is None else range(len(self.root))
        sources = tuple(Source("laboratory", str(owner)) for owner in owners)
        components = self.submitted.u[rows, point, None] * root
        return Results(self.submitted.values[rows, point], components, sources)

    def effective_dof(self, point: int) -> EffectiveDof | None:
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
    """Return all of one result's components, so that its correlations stay as its claim grows."""
    return np.where((np.arange(len(results)) == row)[:, None], results.components, 0.0)
