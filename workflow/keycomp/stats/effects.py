"""From the largest difference seen in a transfer standard to a standard uncertainty."""

import math
from typing import TypeVar

from keycomp.stats.covariance import Array

Sizes = TypeVar("Sizes", float, Array)


def u_of_range(difference: Sizes) -> Sizes:
    """A rectangular distribution whose full width is the difference."""
    return difference / (2 * math.sqrt(3))


def u_of_travel(difference: Sizes, rule: str) -> Sizes:
    """Return a/(2√3) under `half-range`. The other rules let the standard lie a to either side."""
    return u_of_range(difference) * (1 if rule == "half-range" else 2)


def u_of_temperature(difference: Sizes, step: Sizes, half_range: float) -> Sizes:
    """The difference over a temperature step, scaled to the rooms' rectangular half-range."""
    return difference * (half_range / step) / math.sqrt(3)
