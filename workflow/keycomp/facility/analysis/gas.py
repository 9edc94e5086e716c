"""Natural gas by SGERG-88 (ISO 12213-3), through pygerg."""

from functools import lru_cache
from typing import NamedTuple

from pygerg import sgerg

from keycomp.stats.errors import NotEvaluable

ZERO_CELSIUS = 273.15  # K
NORMAL_PRESSURE = 1.01325  # bar
AIR_DENSITY = 1.292923  # kg/m³ at normal conditions, as the standard has it


class State(NamedTuple):
    """A gas in bar, °C, MJ/m³ (superior, 25 °C and 0 °C), kg/m³ (0 °C) and mole %."""

    pressure: float
    temperature: float
    calorific_value: float
    normal_density: float
    co2: float
    h2: float = 0.0


LOWEST = State(0.0, -23.0, 20.0, 0.55 * AIR_DENSITY, 0.0, 0.0)
HIGHEST = State(120.0, 65.0, 48.0, 0.9 * AIR_DENSITY, 30.0, 10.0)

# Well above the tolerance of SGERG's own iterations, and too small to see its curvature.
_STEPS = {
    "pressure": 0.2,
    "temperature": 0.3,
    "calorific_value": 0.1,
    "normal_density": 0.002,
    "co2": 0.1,
}


@lru_cache(maxsize=1 << 15)
def compression_factor(state: State) -> float:
    """Return Z. The compressibility K of gas metering is Z/Z_n, so K and Z have equal ratios."""
    pressure, temperature, calorific_value, normal_density, co2, h2 = state
    relative_density = normal_density / AIR_DENSITY
    try:
        return sgerg(co2 / 100, calorific_value, relative_density, h2 / 100, pressure, temperature)[
            1
        ]
    except (ValueError, RuntimeError, ZeroDivisionError) as error:
        raise NotEvaluable(
            f"SGERG-88 does not cover a gas of {calorific_value:g} MJ/m³, {normal_density:g} kg/m³ "
            f"and {co2:g} % CO₂ at {pressure:g} bar and {temperature:g} °C ({error}).",
            "Check these values and their units.",
        ) from None


def slopes(state: State) -> dict[str, float]:
    """Return ∂Z/∂x for each measured property, from a step up or, at the range's edge, down."""
    return {name: _slope(state, name, step) for name, step in _STEPS.items()}


def density(state: State) -> float:
    """Return the density of the gas in kg/m³."""
    normal = state._replace(pressure=NORMAL_PRESSURE, temperature=0.0)
    ideal = state.pressure / NORMAL_PRESSURE * ZERO_CELSIUS / (state.temperature + ZERO_CELSIUS)
    return state.normal_density * ideal * compression_factor(normal) / compression_factor(state)


def _slope(state: State, name: str, step: float) -> float:
    def quotient(step: float) -> float:
        moved = state._replace(**{name: getattr(state, name) + step})
        return (compression_factor(moved) - compression_factor(state)) / step

    try:
        return quotient(step)
    except NotEvaluable:
        return quotient(-step)
