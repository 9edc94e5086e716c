"""From the largest difference seen in a transfer standard to a standard uncertainty."""

import math
from typing import TypeVar

from keycomp.stats.covariance import Array

Sizes = TypeVar("Sizes", float, Array)


def u_of_range(difference: Sizes) -> Sizes:
    """A rectangular distribution whose full width is the difference."""
    return difference / (2 * math.sqrt(3))


def u_of_travel(difference: Sizes, rule: str) -> Sizes:
    """`full-range` lets the standard lie as far as the difference to either side."""
    return u_of_range(difference) * (2 if rule == "full-range" else 1)


def u_of_temperature(difference: Sizes, step: Sizes, half_range: float) -> Sizes:
    """The difference over a temperature step, scaled to the rooms' rectangular half-range."""
    return difference * (half_range / step) / math.sqrt(3)
