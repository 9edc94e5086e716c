"""The model of one reading (Fig. 3 of the pigsar paper of 2003), differentiated by GTC.

Q_ref = Σ_k Q_k/(1 + F_k(Re_k)) · (p + Δp_k)/p · T/T_k · K/K_k + line pack
F     = Q/Q_ref − 1
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from GTC import type_b, ureal

from keycomp.facility.analysis import gas
from keycomp.facility.analysis.curves import CalibrationCurve
from keycomp.facility.analysis.readings import Branch, MeterReading
from keycomp.facility.config.facility import Facility, Instrument
from keycomp.internals.gtc_types import UncertainReal
from keycomp.stats.covariance import Source
from keycomp.stats.errors import NotEvaluable
from keycomp.stats.reynolds import reynolds_number

# The kinds of error source, in the order of a budget.
SOURCES = ("primary", "scatter", "pulses", "temperature", "pressure", "dp", "gas", "line pack")
GAS_QUALITY = ("calorific_value", "normal_density", "co2")
SECONDS_PER_HOUR = 3600
_MAX_ITERATIONS = 50


class CurveUse(NamedTuple):
    """The place at which a reading uses a reference's curve, and ∂F/∂F_k there."""

    reynolds: float
    sensitivity: float


@dataclass(frozen=True)
class Deviation:
    """The deviation F in %, with its components for the reading's inputs and its use of curves."""

    value: float
    reynolds: float
    components: dict[Source, float]
    uses: dict[str, CurveUse]


def deviation(
    reading: MeterReading, curves: Mapping[str, CalibrationCurve], config: Facility
) -> Deviation:
    """Evaluate a reading. `curves` has a curve for each reference that is no primary standard."""
    inputs = _UncertainInputs(reading, config)
    state = reading.state
    quality = {name: inputs.measured(name, getattr(state, name)) for name in GAS_QUALITY}
    pressure = inputs.measured("pressure", state.pressure)
    temperature = inputs.thermometer(reading.meter, state.temperature)

    molar_flow = 0.0  # up to the gas constant
    corrections = {}
    for branch in reading.branches:
        name = branch.reference
        if name in config.primary:
            f_k = inputs.primary(name)
        else:
            reynolds = _own_reynolds(reading, branch, curves[name], config)
            # Unit uncertainty, so that its component is the sensitivity.
            f_k = ureal(curves[name](reynolds), 1.0)
            corrections[name] = reynolds, f_k
        p_k = pressure + inputs.measured("dp", branch.dp, name)
        t_k = inputs.thermometer(name, branch.temperature)
        z_k = _compression_factor(branch.state(state), p_k, t_k, quality)
        molar_flow += inputs.indicated(name, branch.flow) / (1 + f_k / 100) * p_k / (t_k * z_k)

    z = _compression_factor(state, pressure, temperature, quality)
    q_ref = molar_flow * (temperature * z / pressure) + inputs.line_pack()
    f = 100 * (inputs.indicated(reading.meter, reading.flow) / q_ref - 1)
    return Deviation(
        value=f.x,
        reynolds=q_ref.x * _reynolds_per_flow(reading, reading.meter, state, config),
        components={source: f.u_component(error) for source, error in inputs.errors.items()},
        uses={name: CurveUse(re, f.u_component(f_k)) for name, (re, f_k) in corrections.items()},
    )


class _UncertainInputs:
    """A reading's inputs as uncertain numbers. Readings share an error if its Source is equal."""

    def __init__(self, reading: MeterReading, config: Facility) -> None:
        self.reading = reading
        self.config = config
        self.errors: dict[Source, UncertainReal] = {}

    def primary(self, name: str) -> UncertainReal:
        return self._input(Source("primary", "", name), 0.0, self.config.primary[name].u)

    def indicated(self, meter: str, flow: float) -> UncertainReal:
        u = self.config.uncertainty
        counted = self._input(self._random("pulses", meter), flow, flow * u.pulses / 100)
        return counted * self._input(self._random("scatter", meter), 1.0, u.scatter / 100)

    def thermometer(self, meter: str, celsius: float) -> UncertainReal:
        return self.measured("temperature", celsius + gas.ZERO_CELSIUS, meter)

    def measured(self, quantity: str, value: float, meter: str = "") -> UncertainReal:
        instrument: Instrument = getattr(self.config.uncertainty, quantity)
        kind, which = ("gas", quantity) if quantity in GAS_QUALITY else (quantity, meter)
        if instrument.span == "reading":
            source = self._random(kind, which)
        else:
            source = Source(kind, self.reading.stage if instrument.span == "stage" else "", which)
        # A relative error times the value, so that a shared one follows the sign of Δp.
        return value * self._input(source, 1.0, instrument.u / 100)

    def line_pack(self) -> UncertainReal:
        """Return the line pack: zero, within what the admitted drifts store in the pipe."""
        reading, drift = self.reading, self.config.line_pack
        pipe = self.config.chain[reading.stage].pipe_volume / reading.time * SECONDS_PER_HOUR
        shares = {
            "pressure": drift.pressure_drift / reading.state.pressure,
            "temperature": drift.temperature_drift / (reading.state.temperature + gas.ZERO_CELSIUS),
        }
        return sum(
            self._input(self._random("line pack", cause), 0.0, type_b.uniform(pipe * share))
            for cause, share in shares.items()
        )

    def _random(self, kind: str, which: str) -> Source:
        return Source(kind, self.reading.stage, f"{which}, reading {self.reading.key}")

    def _input(self, source: Source, value: float, u: float) -> UncertainReal:
        self.errors[source] = ureal(value, u)
        return self.errors[source]


def _compression_factor(
    state: gas.State,
    pressure: UncertainReal,
    temperature: UncertainReal,
    quality: Mapping[str, UncertainReal],
) -> UncertainReal:
    """Return Z as its tangent plane at the measured state, because pygerg takes plain numbers."""
    measured = {**quality, "pressure": pressure, "temperature": temperature}
    return gas.compression_factor(state) + sum(
        slope * (measured[name] - measured[name].x) for name, slope in gas.slopes(state).items()
    )


def _reynolds_per_flow(
    reading: MeterReading, meter: str, state: gas.State, config: Facility
) -> float:
    viscosity = config.viscosity_at(reading.pressure)
    mass_flow = gas.density(state) / SECONDS_PER_HOUR
    return reynolds_number(mass_flow, config.meters[meter].diameter, viscosity)


def _own_reynolds(
    reading: MeterReading, branch: Branch, curve: CalibrationCurve, config: Facility
) -> float:
    """Iterate a reference's Re: it depends on the flow, whose correction depends on Re."""
    state = branch.state(reading.state)
    indicated = branch.flow * _reynolds_per_flow(reading, branch.reference, state, config)
    reynolds = indicated
    for _ in range(_MAX_ITERATIONS):
        previous, factor = reynolds, 1 + curve(reynolds) / 100
        if factor <= 0:
            break
        reynolds = indicated / factor
        if math.isclose(reynolds, previous, rel_tol=1e-12):
            return reynolds
    raise NotEvaluable(
        f"The curve of {branch.reference} gives no correction at {branch.flow:g} m³/h "
        f"(Re {indicated:.3g}; calibrated from {curve.low:.3g} to {curve.high:.3g}).",
        f"Check this flow and the calibration of {branch.reference}.",
    )
