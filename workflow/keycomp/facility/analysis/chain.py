"""Moves through the traceability chain, handing each stage's curves to the next."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import numpy as np

from keycomp.core.problems import InputError, Problem
from keycomp.facility.analysis.curves import CalibrationCurve, design
from keycomp.facility.analysis.model import Deviation, deviation
from keycomp.facility.analysis.readings import MeterReading
from keycomp.facility.analysis.structure import stage_of, stage_order
from keycomp.facility.config.facility import Facility
from keycomp.stats.covariance import Array, Results
from keycomp.stats.errors import NotEvaluable

K = TypeVar("K", bound=Hashable)


class CurveKey(NamedTuple):
    """The name of a curve. A customer's meter has one for all pressures, with `pressure` None."""

    stage: str
    meter: str
    pressure: float | None


@dataclass(frozen=True)
class EvaluatedChain:
    """Readings and their deviations in %, with the error sources of the whole chain above."""

    readings: Sequence[MeterReading]
    deviations: list[Deviation]
    results: Results

    @property
    def reynolds(self) -> Array:
        return np.array([found.reynolds for found in self.deviations])


class Chain:
    """All curves of a facility, and the readings behind each."""

    def __init__(self, config: Facility, readings: Sequence[MeterReading]) -> None:
        self.config = config
        self.curves: dict[CurveKey, CalibrationCurve] = {}
        self.calibrations: dict[CurveKey, EvaluatedChain] = {}
        self._stage_of = stage_of(config)
        groups = grouped(readings, self._key)
        for name in stage_order(config):
            stage = config.chain[name]
            for meter in stage.meters:
                for pressure in (None, *sorted(config.pressures)):
                    if (key := CurveKey(name, meter, pressure)) in groups:
                        found = self.calibrations[key] = self.evaluate(groups[key])
                        self.curves[key] = CalibrationCurve.fit(
                            found.reynolds, found.results, stage.degree
                        )

    def standard(self, meter: str, pressure: float) -> CalibrationCurve:
        """Return the curve with which a standard's indications are corrected."""
        return self.curves[CurveKey(self._stage_of[meter], meter, pressure)]

    def evaluate(self, readings: Sequence[MeterReading]) -> EvaluatedChain:
        """Return the deviations in some readings. Their references must have their curves."""
        deviations = [self._deviation(reading) for reading in readings]
        results = Results.of((found.value, found.components) for found in deviations)
        gradients: dict[tuple[str, float], Array] = {}
        for row, (reading, found) in enumerate(zip(readings, deviations, strict=True)):
            for meter, use in found.uses.items():
                degree = self.standard(meter, reading.pressure).degree
                empty = np.zeros((len(readings), degree + 1))
                gradient = gradients.setdefault((meter, reading.pressure), empty)
                gradient[row] = use.sensitivity * design(use.reynolds, degree)
        for (meter, pressure), gradient in gradients.items():
            inherited = self.standard(meter, pressure).parameters.weighted(gradient)
            # The corrections are in the values already; only their errors are added.
            results += Results(np.zeros(len(readings)), inherited.components, inherited.sources)
        return EvaluatedChain(readings, deviations, results)

    def extrapolated(self, reading: MeterReading, found: Deviation) -> dict[str, float]:
        """Find the references that are used outside their calibrated range, and by how many %."""
        beyond = {
            meter: self.standard(meter, reading.pressure).beyond(use.reynolds)
            for meter, use in found.uses.items()
        }
        return {meter: by for meter, by in beyond.items() if by > self.config.limits.range_margin}

    def _key(self, reading: MeterReading) -> CurveKey:
        across = self.config.chain[reading.stage].customer
        return CurveKey(reading.stage, reading.meter, None if across else reading.pressure)

    def _deviation(self, reading: MeterReading) -> Deviation:
        meters = (b.reference for b in reading.branches if b.reference in self._stage_of)
        curves = {meter: self.standard(meter, reading.pressure) for meter in meters}
        try:
            return deviation(reading, curves, self.config)
        except NotEvaluable as error:
            raise InputError(Problem(reading.place, error.found, error.fix)) from None


def grouped(
    readings: Iterable[MeterReading], key: Callable[[MeterReading], K]
) -> dict[K, list[MeterReading]]:
    groups: dict[K, list[MeterReading]] = {}
    for reading in readings:
        groups.setdefault(key(reading), []).append(reading)
    return groups
