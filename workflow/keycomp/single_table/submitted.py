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
    """Results with a row for each laboratory and a column for each point. A missing one is NaN."""

    labs: Sequence[Hashable]
    points: Sequence[Hashable]
    values: Array
    u: Array
    u_lab: Array
    """The uncertainty as stated for one reading. The mean of several may have a smaller `u`."""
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

    def check_dof(self) -> None:
        for row, point in np.argwhere(self.dof <= 0)[:1]:
            raise NotEvaluable(
                f"{self.at(point)}{self.labs[row]} has dof = {self.dof[row, point]:g}.",
                "Give a number above 0, or NaN for infinitely many.",
            )

    def at(self, point: int) -> str:
        """Return the opening of a sentence about one point."""
        return "" if self.points[point] is None else f"Point {self.points[point]}: "

    def listed(self) -> tuple[NDArray, NDArray]:
        """Return the laboratory and the point of each result, in the order they were given."""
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
        """Lay out one number for each laboratory, or a row of them for each point."""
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
        stated = laid_out("u", np.asarray(u, dtype=float)).copy()
        return cls(
            names,
            [None] if values.ndim == 1 else range(shape[0]),
            x,
            stated,
            stated,
            laid_out("dof", np.array(np.nan if dof is None else dof, dtype=float)),
            ~np.isnan(x) & laid_out("included", _flags(True if included is None else included)),
        )

    @classmethod
    def from_results(
        cls,
        table: pd.DataFrame,
        labs: Sequence[Hashable] | None = None,
        points: Sequence[Hashable] | None = None,
    ) -> "Submitted":
        """Lay out the table of `read_results`, in its own order or that of `labs` and `points`."""
        labs = labs or table["lab"].unique().tolist()
        named = points or table["point"].unique().tolist()
        rows, columns = _places(table["lab"], labs), _places(table["point"], named)

        def laid_out(name: str, otherwise: Any = np.nan) -> Any:
            grid = np.full((len(labs), len(named)), otherwise)
            grid[rows, columns] = table[name]
            return grid

        values, u, u_lab, dof = map(laid_out, ("value", "u", "u_lab", "dof"))
        points = points or [point or None for point in named]
        return cls(
            labs, points, values, u, u_lab, dof, laid_out("included", False), (rows, columns)
        )


def _places(column: pd.Series, names: Sequence[Hashable]) -> NDArray[np.int_]:
    places = {name: place for place, name in enumerate(names)}
    return np.array([places[name] for name in column.tolist()])


def _flags(included: ArrayLike) -> Mask:
    """Return the flags. Refuse what would count as true by mistake, such as "false" or NaN."""
    flags = np.asarray(included)
    if flags.dtype != bool and not all(flag in (0, 1) for flag in flags.ravel().tolist()):
        raise ValueError("included must be True or False for each result.")
    return flags.astype(bool)
