"""The Python interface: `keycomp.evaluate` and what it returns."""

from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from keycomp.single_table.correlation import Correlation, correlation_root
from keycomp.single_table.evaluator import Evaluator
from keycomp.single_table.judging import TableFindings, table_findings
from keycomp.single_table.submitted import Submitted
from keycomp.stats.methods import DRAWS, check_limits, check_options
from keycomp.stats.solution import K, Options
from keycomp.stats.verdicts import normalised_error, verdict


def evaluate(
    values: pd.DataFrame | ArrayLike | Submitted,
    u: ArrayLike | None = None,
    *,
    method: str = "weighted-mean",
    labs: Sequence[Hashable] | None = None,
    included: ArrayLike | None = None,
    dof: ArrayLike | None = None,
    correlation: Correlation | None = None,
    bootstrap: bool = False,
    draws: int = DRAWS,
    seed: int = 1,
    limits: tuple[float, float] = (1.0, 1.2),
    coverage: str = "fixed",
    with_tau: bool = False,
    independent: bool = False,
) -> "Evaluation":
    """Find the reference value and the degrees of equivalence at each point.

    `values` and their standard uncertainties `u` have one number for each laboratory, or a row
    of them for each point, with NaN for a missing value. `labs`, `included` and `dof` go with
    them. Or `values` is a DataFrame with the columns of a file for `keycomp evaluate`. It is read
    by the same rules, and what is not read is named in a warning.

    `correlation` is a matrix of coefficients, or a mapping such as {("A", "B"): 0.5}. `bootstrap`
    goes with the method dersimonian-laird; it and the median take `draws` and `seed`. `limits`
    are the largest |En| of a pass and of a warning. With the `coverage` "student", k follows
    from the degrees of freedom. `with_tau` includes the dark uncertainty in U, and `independent`
    takes u²(d) = u² + u_ref² whatever a result's weight. Raises ValueError if there is no answer.

    >>> result = evaluate([10.0, 11.0], [0.3, 0.4])
    >>> print(f"{result.value:.2f} {result.u:.2f}", result.d.round(2), result.U.round(2))
    10.36 0.24 [-0.36  0.64] [0.36 0.64]
    """
    check_options(method, bootstrap, draws, seed, with_tau)
    check_limits(*limits)
    if coverage not in ("fixed", "student"):
        raise ValueError("The coverage is 'fixed' or 'student'.")
    if isinstance(values, Submitted):
        submitted = values
    elif u is not None:
        submitted = Submitted.from_arrays(values, u, labs, included, dof)
    elif isinstance(values, pd.DataFrame) and labs is None and included is None and dof is None:
        # Imported late: arrays need neither the reader nor its units.
        from keycomp.single_table.frame import read_frame

        submitted = read_frame(values)
    else:
        raise ValueError("Give values with u, or one DataFrame that has everything in its columns.")
    root = correlation_root(correlation, submitted.labs)
    if student := coverage == "student":
        submitted.check_dof()
    options = Options(seed, draws, bootstrap, with_tau=with_tau, independent=independent)
    return Evaluation(Evaluator(submitted, root, method, options, student), limits)


class Evaluation:
    """What `evaluate` returns. Degrees of equivalence and tables are made on first use.

    `value`, `u` and `tau` have an entry for each point, `d` and `U` a row for each point. With a
    single unnamed point they are numbers and a plain row. NaN stands for what does not apply.
    """

    def __init__(self, evaluator: Evaluator, limits: tuple[float, float]) -> None:
        self._evaluator, self._submitted, self._limits = evaluator, evaluator.submitted, limits
        self._of_points = evaluator.of_points()
        self.value, self.u, self.tau = (
            self._as_given(self._of_points[name]) for name in ("value", "u", "tau")
        )
        self.notes = [self._submitted.at(point) + note for point, note in evaluator.notes()]

    def __repr__(self) -> str:
        return f"{self.reference}\n\n{self.equivalence}"

    @property
    def d(self) -> NDArray:
        return self._as_given(self._evaluator.of_results["d"])

    @property
    def U(self) -> NDArray:
        return self._as_given(self._evaluator.of_results["U"])

    @cached_property
    def reference(self) -> pd.DataFrame:
        """Return the table with a row for each point, and the χ² test of the included results."""
        names = {"point": self._submitted.points, "method": self._evaluator.method}
        table = pd.DataFrame(names | self._of_points)
        return table.assign(dof=table["dof"].where(table["dof"] > 0).astype("Int64"))

    @cached_property
    def equivalence(self) -> pd.DataFrame:
        """Return the table with a row for each result.

        U decides the verdict, and U_tau has τ in it.
        """
        figures, found = self._evaluator.of_results, self._findings
        u, U = figures["u"], figures["U"]
        return self._table(
            **{name: figures[name] for name in ("included", "d", "u", "U")},
            En=_en(figures),
            verdict=self._verdicts,
            **{name: figures[name] for name in ("weight", "U_tau")},
            finding=found.finding,
            because=found.because,
            k=np.divide(U, u, out=np.full(u.shape, K), where=u > 0),
        )

    @cached_property
    def leave_one_out(self) -> pd.DataFrame:
        """Return the table of each result against the reference value of the others."""
        without = self._evaluator.without_each
        return self._table(d=without["d"], U=without["U"], En=_en(without))

    @cached_property
    def smallest_passing(self) -> pd.DataFrame:
        """Return the table of each stated u, and of the smallest u with which a failing result
        passes.
        """
        points = np.flatnonzero(np.isin(self._verdicts, ["warning", "fail"]).any(axis=0))
        factors = self._evaluator.passing_factors(self._limits[0], points.tolist())
        return self._table(u_lab=self._submitted.u_lab, u_min=factors * self._submitted.u_lab)

    @cached_property
    def pairwise(self) -> pd.DataFrame:
        """Return the table of lab − other for each ordered pair.

        It does not depend on the method.
        """
        parts = []
        for point in range(len(self._submitted.points)):
            labs, others, d, U = self._evaluator.pairwise(point)
            parts.append((np.full(len(d), point), labs, others, d, U, normalised_error(d, U)))
        points, labs, others, d, U, en = map(np.concatenate, zip(*parts, strict=True))
        other = _chosen(self._submitted.labs, others)
        return pd.DataFrame(self._names(points, labs) | {"other": other, "d": d, "U": U, "En": en})

    @cached_property
    def pulling(self) -> pd.DataFrame:
        """Return the outliers that pulled a reference value, and so left a result inconclusive."""
        return self._table(pulls=self._findings.pulls).query("pulls").drop(columns="pulls")

    @cached_property
    def _findings(self) -> TableFindings:
        return table_findings(self._evaluator, self._limits)

    @cached_property
    def _verdicts(self) -> NDArray:
        return verdict(_en(self._evaluator.of_results), *self._limits)

    def _as_given(self, figures: NDArray) -> Any:
        return figures.T[0] if self._submitted.points[0] is None else figures.T

    def _table(self, **grids: NDArray) -> pd.DataFrame:
        rows, points = self._submitted.listed()
        columns = {name: grid[rows, points] for name, grid in grids.items()}
        return pd.DataFrame(self._names(points, rows) | columns)

    def _names(self, points: NDArray, rows: NDArray) -> dict[str, Any]:
        submitted = self._submitted
        return {"point": _chosen(submitted.points, points), "lab": _chosen(submitted.labs, rows)}


def _en(grids: dict[str, NDArray]) -> NDArray:
    return normalised_error(grids["d"].T, grids["U"].T).T


def _chosen(names: Sequence[Hashable], places: NDArray) -> pd.Index:
    return pd.Index(names, tupleize_cols=False)[places]
