"""From the largest difference seen in a transfer standard to a standard uncertainty."""

import math
from typing import TypeVar

from keycomp.stats.covariance import Array

Sizes = TypeVar("Sizes", float, Array)


def u_of_range(difference: Sizes) -> Sizes:
    """Return a/(2√3), the u of a rectangular distribution whose full width is the difference a."""
    return difference / (2 * math.sqrt(3))


def u_of_travel(difference: Sizes, rule: str) -> Sizes:
    """Return a/(2√3) under `half-range`. The other rules let the standard lie a to either side."""
    return u_of_range(difference) * (1 if rule == "half-range" else 2)


def u_of_temperature(difference: Sizes, step: Sizes, half_range: float) -> Sizes:
    """Return a·(half_range/step)/√3, for the difference a over a step in temperature."""
    return difference * (half_range / step) / math.sqrt(3)
