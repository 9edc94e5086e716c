"""From the largest difference seen in a transfer standard to a standard uncertainty."""

import math


def u_of_range(difference: float) -> float:
    """A rectangular distribution whose full width is the difference."""
    return difference / (2 * math.sqrt(3))


def u_of_travel(difference: float, rule: str) -> float:
    """`full-range` lets the standard lie as far as the difference to either side."""
    return u_of_range(difference) * (2 if rule == "full-range" else 1)


def u_of_temperature(difference: float, step: float, half_range: float) -> float:
    """The difference over a temperature step, scaled to the rooms' rectangular half-range."""
    return difference * (half_range / step) / math.sqrt(3)
