"""The Reynolds number of a flow in a pipe."""

import math
from typing import Any


def reynolds_number(mass_flow: Any, diameter: Any, viscosity: Any) -> Any:
    """Return Re = 4·q_m/(π·D·η), from kg/s, m and Pa s. It takes numbers or arrays."""
    return 4 * mass_flow / (math.pi * diameter * viscosity)
