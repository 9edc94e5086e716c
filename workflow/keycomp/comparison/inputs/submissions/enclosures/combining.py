"""Combines the contributions of a budget, and holds them against a stated uncertainty."""

from functools import cache
from math import hypot
from typing import NamedTuple

from keycomp.comparison.inputs.submissions.enclosures.stated import Contribution
from keycomp.reading import units

# A spreadsheet's digits are exact, but its coverage factor or its nominal value may be rounded.
_SLACK = 0.005


class Convention(NamedTuple):
    """How to take the figures that a table leaves open."""

    bare_unit: str = ""
    """The unit of a figure that has none. By default it is the unit of the result."""
    relative: bool = False
    """Beside a result that is itself a fraction, a figure in % is a part of that result."""
    k: float = 1.0


class StatedResult(NamedTuple):
    """A reading's standard uncertainty with its last digit, and what relative figures refer to."""

    u: float
    step: float
    unit: str
    scale: float


class CombinedBudget:
    """A budget in the unit of a result. It raises UnitError if a contribution cannot be in it."""

    def __init__(self, parts: list[Contribution], convention: Convention, unit: str) -> None:
        self._sizes: list[tuple[float, bool]] = []
        # Spreadsheets drop the zeros of 1.0 and 0.00, so a whole number takes the others' digit.
        whole_step = max((part.step for part in parts if part.step < 1), default=1.0)
        least, middle, most = ([0.0, 0.0] for _ in range(3))  # absolute and relative
        for part in parts:
            written = part.unit or convention.bare_unit
            factor, is_relative = _conversion(written, unit, convention.relative)
            size = part.amount * factor / convention.k
            step = whole_step if part.step == 1 else part.step
            half = step / 2 * factor / convention.k if size else 0.0
            self._sizes.append((size, is_relative))
            for sums, bound in ((least, max(size - half, 0)), (middle, size), (most, size + half)):
                sums[is_relative] = hypot(sums[is_relative], bound)
        self._least, self._middle, self._most = least, middle, most

    def contributions(self, result: StatedResult) -> list[float]:
        return [size * result.scale if relative else size for size, relative in self._sizes]

    def u(self, result: StatedResult) -> float:
        """Return the root sum of squares of the contributions."""
        return _at(self._middle, result)

    def gives(self, result: StatedResult) -> bool:
        """Tell whether rounding explains any difference from the stated uncertainty.

        A stated uncertainty may have been rounded up by as much as one unit of its last digit.
        """
        lowest = max(result.u - result.step, result.u / 2) * (1 - _SLACK)
        highest = (result.u + result.step / 2) * (1 + _SLACK)
        return _at(self._least, result) <= highest and _at(self._most, result) >= lowest


def _at(sums: list[float], result: StatedResult) -> float:
    absolute, relative = sums
    return hypot(absolute, relative * result.scale) if relative else absolute


@cache
def _conversion(unit: str, to: str, relative: bool) -> tuple[float, bool]:
    """Return the factor that takes a figure to the unit `to`, or a relative one to a fraction."""
    if not unit:
        return 1.0, False
    if units.is_dimensionless(unit) and (relative or not units.same_dimension(unit, to)):
        return units.factor(unit, "1"), True
    return units.factor(unit, to), False
