"""One reading: a meter under test behind references in parallel."""

from dataclasses import dataclass, replace

import pandas as pd

from keycomp.core.problems import Place
from keycomp.facility.analysis.gas import State


@dataclass(frozen=True)
class Branch:
    """A reference's indicated flow in m³/h, temperature in °C and excess pressure in bar."""

    reference: str
    flow: float
    temperature: float
    dp: float

    def state(self, at_meter: State) -> State:
        pressure = at_meter.pressure + self.dp
        return at_meter._replace(pressure=pressure, temperature=self.temperature)


@dataclass(frozen=True)
class MeterReading:
    """One reading. `pressure` is nominal, `flow` is indicated in m³/h, and `time` is in s."""

    key: str
    stage: str
    meter: str
    pressure: float
    flow: float
    time: float
    state: State
    branches: tuple[Branch, ...]
    place: Place

    def at(self, flow: float) -> "MeterReading":
        """Return another reading in the same set-up, with all flows scaled alike."""
        branches = tuple(replace(b, flow=b.flow * flow / self.flow) for b in self.branches)
        return replace(self, key=f"{self.key} at {flow}", flow=flow, branches=branches)


def from_tables(readings: pd.DataFrame, branches: pd.DataFrame) -> list[MeterReading]:
    """Return the rows of readings.csv as readings, each with its rows of branches.csv."""
    of_reading: dict[int, list[Branch]] = {}
    for row in branches.itertuples():
        branch = Branch(row.reference, row.flow, row.temperature, row.dp)
        of_reading.setdefault(row.reading_no, []).append(branch)
    return [
        MeterReading(
            key=str(row.reading_no),
            stage=row.stage,
            meter=row.meter,
            pressure=row.pressure,
            flow=row.flow,
            time=row.time,
            state=State(
                row.actual_pressure,
                row.temperature,
                row.calorific_value,
                row.normal_density,
                row.co2,
                row.h2,
            ),
            branches=tuple(of_reading[row.reading_no]),
            place=Place(row.file, row.sheet, f"row {row.row}"),
        )
        for row in readings.itertuples()
    ]
