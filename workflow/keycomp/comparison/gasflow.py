"""The physics of a gas-flow comparison: Reynolds numbers."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from keycomp.core.problems import setting_error
from keycomp.stats.reynolds import reynolds_number

if TYPE_CHECKING:
    import pandas as pd

    from keycomp.comparison.config.comparison import Comparison
    from keycomp.comparison.config.standard import Flow


def reynolds(table: pd.DataFrame, config: Comparison) -> pd.Series:
    """Return the Reynolds number at the nominal point of each row of a table with the axes."""
    # The unit registry is slow to load, and a facility needs only the function above.
    from keycomp.reading import units

    flow = config.flow
    if flow is None:
        found = "A Reynolds number needs the meters' diameter and the properties of the gas."
        raise setting_error("flow", found, "Add the section flow.")
    unit = _unit(config, "axis", flow.axis)
    if flow.pressure:
        _unit(config, "pressure", flow.pressure)
    rate = table[flow.axis].astype(float)
    if (rate <= 0).any():
        found = f"A flow of {rate.min():g} {unit} has no Reynolds number."
        raise setting_error("flow.axis", found, "Remove that point from the submissions.")
    if units.same_dimension(unit, "kg/s"):
        mass_flow = rate * units.factor(unit, "kg/s")
    elif units.same_dimension(unit, "m³/s"):
        for axis, other in config.points.items():
            if not flow.pressure and other and units.same_dimension(other, "Pa"):
                found = f"The density of the gas depends on the axis {axis}."
                raise setting_error("flow.pressure", found, f"Add pressure: {axis}.")
        mass_flow = rate * units.factor(unit, "m³/s") * _density(table, flow)
    else:
        found = f"The axis {flow.axis} is in {unit}, which is no volume flow or mass flow."
        raise setting_error("flow.axis", found, "Name the axis of the flow, in m³/h or kg/h, say.")
    return reynolds_number(mass_flow, flow.diameter, flow.viscosity)


def reynolds_axes(config: Comparison) -> list[str]:
    """Return the axes to which the Reynolds number is proportional near a nominal point."""
    from keycomp.reading import units

    flow = config.flow
    if flow is None:
        return []
    by_volume = units.same_dimension(_unit(config, "axis", flow.axis), "m³/s")
    return [flow.axis, flow.pressure] if by_volume and flow.pressure else [flow.axis]


def _unit(config: Comparison, key: str, axis: str) -> str:
    unit = config.points.get(axis)
    if not unit:
        found = f"There is no axis {axis} with a unit."
        raise setting_error(f"flow.{key}", found, "Name one of the axes under points.")
    return unit


def _density(table: pd.DataFrame, flow: Flow) -> pd.Series | float:
    densities = flow.density
    if densities is None:
        found = "A volume flow needs the density of the gas."
        raise setting_error("flow.density", found, "Give it in kg/m³, at line conditions.")
    pressures = table[flow.pressure].unique() if flow.pressure else []
    if not isinstance(densities, dict):
        if len(pressures) > 1:
            found = f"One density cannot hold at {len(pressures)} pressures."
            example = ", ".join(f"{pressure:g}: …" for pressure in sorted(pressures))
            raise setting_error("flow.density", found, f"Give one for each, as {{{example}}}.")
        return densities
    return table[flow.pressure].map({p: _density_at(p, densities) for p in pressures})


def _density_at(pressure: float, densities: dict[float, float]) -> float:
    for known, density in densities.items():
        if math.isclose(known, pressure):
            return density
    found = f"There is no density for the pressure {pressure:g}."
    raise setting_error("flow.density", found, "Add it, with the pressure in the unit of its axis.")
