"""Arrays or a table of results, checked and laid out as laboratories × points."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from keycomp.stats.covariance import Array
from keycomp.stats.errors import NotEvaluable
from keycomp.stats.pool import Mask


@dataclass(frozen=True)
class Submitted:
    """A row for each laboratory and a column for each point. A missing result has the value NaN."""

    labs: Sequence[Hashable]
    points: Sequence[Hashable]
    values: Array
    u: Array
    dof: Array
    included: Mask
    cells: tuple[NDArray, NDArray] | None = None
    """The laboratory and the point of each row, if the results came as a table."""

    def __post_init__(self) -> None:
        missing = np.isnan(self.values)
        usable = np.isfinite(self.values) & np.isfinite(self.u) & (self.u > 0)
        for row, point in np.argwhere(~(usable | missing))[:1]:
            raise NotEvaluable(
                f"{self.at(point)}{self.labs[row]} has the value {self.values[row, point]:g} "
                f"with the uncertainty {self.u[row, point]:g}.",
                "Give a finite value and a finite uncertainty above 0.",
            )
        for point in np.flatnonzero(~self.included.any(axis=0))[:1]:
            raise NotEvaluable(
                f"{self.at(point)}No result is included in the reference value.",
                "Include at least one.",
            )

    def at(self, point: int) -> str:
        """The opening of a sentence about one point."""
        return "" if self.points[point] is None else f"Point {self.points[point]}: "

    def listed(self) -> tuple[NDArray, NDArray]:
        """The laboratory and the point of each result, in the order in which they were given."""
        rows, points = self.cells or np.indices(self.values.T.shape).reshape(2, -1)[::-1]
        present = ~np.isnan(self.values[rows, points])
        return rows[present], points[present]

    @classmethod
    def from_arrays(
        cls,
        values: ArrayLike,
        u: ArrayLike,
        labs: Sequence[Hashable] | None,
        included: ArrayLike | None,
        dof: ArrayLike | None,
    ) -> "Submitted":
        """From one number for each laboratory, or a row of them for each point."""
        values = np.asarray(values, dtype=float)
        if values.ndim not in (1, 2) or not values.size:
            raise ValueError("Give a value for each laboratory, or a row of values for each point.")
        shape = np.atleast_2d(values).shape
        names = range(shape[1]) if labs is None else list(labs)
        if len(names) != shape[1] or len(set(names)) != shape[1]:
            raise ValueError(f"labs must be {shape[1]} different names.")

        def laid_out(name: str, array: ArrayLike) -> Any:
            try:
                return np.broadcast_to(array, shape).T
            except ValueError:
                found = f"{name} has the shape {np.shape(array)}, but values has {values.shape}."
                raise ValueError(found) from None

        x = values.reshape(shape).T.copy()
        return cls(
            names,
            [None] if values.ndim == 1 else range(shape[0]),
            x,
            laid_out("u", np.asarray(u, dtype=float)).copy(),
            laid_out("dof", np.array(np.nan if dof is None else dof, dtype=float)),
            ~np.isnan(x) & laid_out("included", _flags(True if included is None else included)),
        )

    @classmethod
    def from_table(cls, table: pd.DataFrame) -> "Submitted":
        """From a row for each result."""
        for name in ("lab", "value"):
            if name not in table:
                raise ValueError(f"The table needs a column '{name}'.")
        if table.empty:
            raise NotEvaluable("The table has no results.", "Give a row for each laboratory.")
        rows, labs = _numbered(table, "lab")
        columns, points = _numbered(table, "point")

        def laid_out(column: ArrayLike, otherwise: Any = np.nan) -> Any:
            grid = np.full((len(labs), len(points)), otherwise)
            grid[rows, columns] = column
            return grid

        values = laid_out(_numbers(table, "value"))
        included = laid_out(_flags(table.get("included", True)), False) & ~np.isnan(values)
        u, dof = laid_out(_standard_uncertainty(table)), laid_out(_numbers(table, "dof"))
        for row in np.flatnonzero(pd.Index(rows * len(points) + columns).duplicated())[:1]:
            where = f" at the point {points[columns[row]]}" if "point" in table else ""
            raise NotEvaluable(
                f"{labs[rows[row]]} has several rows{where}.",
                "Combine them into one, or tell them apart in the column 'point'.",
            )
        if "unit" in table and (table["unit"].groupby(columns).nunique() > 1).any():
            raise NotEvaluable("The results at a point differ in unit.", "Convert them to one.")
        return cls(labs, points, values, u, dof, included, (rows, columns))


def _numbered(table: pd.DataFrame, name: str) -> tuple[Any, list[Hashable]]:
    """Each row's place among the names in a column, and those names in order of appearance."""
    if name not in table:
        return np.zeros(len(table), dtype=int), [None]
    places, names = pd.factorize(table[name])
    if (places < 0).any():
        raise NotEvaluable(f"The column '{name}' has an empty cell.", "Fill it in.")
    return places, names.tolist()


def _numbers(table: pd.DataFrame, name: str) -> Array:
    if name not in table:
        return np.full(len(table), np.nan)
    try:
        return table[name].to_numpy(dtype=float, na_value=np.nan)
    except (TypeError, ValueError):
        raise ValueError(f"The column '{name}' must hold numbers.") from None


def _standard_uncertainty(table: pd.DataFrame) -> Array:
    """Each row's u, else its U/k, else its u_rel·|value|."""
    if not ("u" in table or "u_rel" in table or ("U" in table and "k" in table)):
        raise ValueError("The table needs a column 'u', or 'U' with 'k', or 'u_rel'.")
    u, U, k, u_rel, value = (_numbers(table, name) for name in ("u", "U", "k", "u_rel", "value"))
    expanded = U / np.where(k > 0, k, np.nan)
    return np.select([~np.isnan(u), ~np.isnan(U)], [u, expanded], u_rel * np.abs(value))


def _flags(included: ArrayLike) -> Mask:
    """Refuses what would be taken as true by mistake, such as the text "false" or NaN."""
    flags = np.asarray(included)
    if flags.dtype != bool and not all(flag in (0, 1) for flag in flags.ravel().tolist()):
        raise ValueError("included must be True or False for each result.")
    return flags.astype(bool)
