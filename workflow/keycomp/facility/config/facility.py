"""The settings in facility.yaml."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from keycomp.core.settings import Name, NonNegative, Positive, Section, StudySettings

Names = Annotated[list[Name], Field(min_length=1)]
Span = Literal["reading", "stage", "chain"]


class Primary(Section):
    """A standard at which the chain starts, such as a piston prover."""

    u: NonNegative
    """The relative standard uncertainty of its volume, in %. The whole chain shares this error."""
    description: str = ""
    """The description that the report prints."""


class Meter(Section):
    """A meter that the chain calibrates."""

    diameter: Annotated[float, Field(gt=0, le=5)]
    """The meter's diameter, in m, from which the Reynolds number is calculated."""
    description: str = ""
    """The description that the report prints."""


class Stage(Section):
    """One step of the chain: meters calibrated against references."""

    references: Names
    """The standards that may run in parallel. Each reading says which of them did."""
    meters: Names
    """The meters that are calibrated against these references."""
    readings: Name
    """The file with the raw readings."""
    pipe_volume: NonNegative
    """The volume between the references and the meter, in m³, for the line pack."""
    customer: bool = False
    """Whether these are customers' meters. Each of them then gets one curve for all pressures, and
    the facility claims the uncertainty of this stage."""
    degree: Annotated[int, Field(ge=0, le=8)] = 4
    """The degree of each meter's polynomial in log10(Re/10⁶)."""


class LinePack(Section):
    """The largest drifts that are permitted during one reading."""

    pressure_drift: NonNegative
    """The largest change of pressure, in bar."""
    temperature_drift: NonNegative
    """The largest change of temperature, in K."""


class Instrument(Section):
    """The uncertainty of one kind of instrument."""

    u: NonNegative
    """The relative standard uncertainty, in %."""
    span: Span = "stage"
    """How long each instrument keeps its error: for one `reading` (random), for a `stage`
    (it neither averages out nor cancels later), or for the whole `chain`."""


class Inputs(Section):
    """The uncertainties of the readings. The defaults are those published for pigsar in 2003."""

    scatter: Positive = 0.01
    """The repeatability of each meter and primary standard, in %. It is random."""
    pulses: NonNegative = 0.01
    """The pulse count or timing of each meter and primary standard, in %. It is random."""
    temperature: Instrument = Instrument(u=0.018)
    """The thermometer at each meter, relative to the temperature in K."""
    pressure: Instrument = Instrument(u=0.05)
    """The gauge of the line pressure."""
    dp: Instrument = Instrument(u=0.14)
    """The differential pressure gauge at each reference."""
    calorific_value: Instrument = Instrument(u=0.15)
    """The calorimeter."""
    normal_density: Instrument = Instrument(u=0.15)
    """The density meter."""
    co2: Instrument = Instrument(u=4.7)
    """The CO₂ analyser, relative to the CO₂ content."""


class Limits(Section):
    """The limits beyond which a reading or a curve is flagged or refused."""

    consistency: Positive = 2.0
    """A curve is consistent with its readings if χ²/ν is below this."""
    range_margin: NonNegative = 2.0
    """A reading is flagged if it uses a curve more than this many % beyond its range."""
    pressure_tolerance: Positive = 15.0
    """The pressure of a reading may differ by this many % from the nominal pressure."""
    deviation: Positive = 5.0
    """A reading whose flows differ by more than this many % is refused as a mistake."""
    significance: Annotated[float, Field(gt=0, lt=1)] = 0.05
    """The significance level of the F test, for all set-ups of one meter and pressure."""


class Showcase(Section):
    """The point at which the report follows the budget from stage to stage."""

    flow: Positive | None = None
    """The flow, in m³/h. By default it is a flow that as many stages as possible reach."""
    pressure: Positive | None = None
    """The pressure, which is one of `pressures`. By default it is the middle one."""


class Repeatability(Section):
    """Repeated tests of a meter in several set-ups."""

    file: Name
    """The columns are `setup`, `meter`, `stage`, `pressure`, `flow` and `deviation`."""


class Recalibration(Section):
    """Earlier calibrations of the standards."""

    file: Name
    """The columns are `campaign`, `meter`, `pressure`, `reynolds` and `deviation`, with the
    oldest campaign first."""
    current: Name = "present"
    """The name of the campaign that this study evaluates, which is compared with the last one."""


class Harmonisation(Section):
    """Two meters in series, calibrated here and at a second, independent facility."""

    file: Name
    """The columns are `campaign`, `stage`, `pressure`, `flow`, `reynolds`, and the deviations
    `own_1`, `other_1`, `own_2` and `other_2`."""
    facility: Name
    """The name of the other facility."""
    u: Positive
    """The standard uncertainty of a calibration there, in %."""
    intervals: Literal["wishart", "published"] = "wishart"
    """`published` gives the chi-squared limits of the flow reports, which are too narrow."""


class Facility(StudySettings):
    """The settings of a flow facility's study."""

    facility: Name
    """The name of the facility."""
    pressures: Annotated[list[Positive], Field(min_length=1)]
    """The nominal absolute pressures, in bar. A standard gets one curve for each."""
    viscosity: Annotated[float, Field(gt=0, le=1e-3)] | list[Annotated[float, Field(gt=0, le=1e-3)]]
    """The dynamic viscosity of the gas, in Pa s: one value, or one for each of `pressures`."""
    primary: Annotated[dict[Name, Primary], Field(min_length=1)]
    """The standards at which the chain starts, by name."""
    meters: Annotated[dict[Name, Meter], Field(min_length=1)]
    """The meters that the chain calibrates, by name."""
    chain: Annotated[dict[Name, Stage], Field(min_length=1)]
    """The stages, by name, in any order."""
    line_pack: LinePack
    """The largest drifts that are permitted during one reading."""
    uncertainty: Inputs = Inputs()
    """The uncertainties of the readings."""
    limits: Limits = Limits()
    """The limits beyond which a reading or a curve is flagged or refused."""
    showcase: Showcase = Showcase()
    """The point at which the report follows the budget from stage to stage."""
    repeatability: Repeatability | None = None
    """Evidence: repeated tests of a meter in several set-ups."""
    recalibration: Recalibration | None = None
    """Evidence: earlier calibrations of the standards."""
    harmonisation: Harmonisation | None = None
    """Evidence: comparison with a second facility."""
    seed: Annotated[int, Field(ge=0)] = 1
    """The seed of all random sampling."""

    @property
    def showcase_pressure(self) -> float:
        return self.showcase.pressure or sorted(self.pressures)[len(self.pressures) // 2]

    def viscosity_at(self, pressure: float) -> float:
        """Return the viscosity at one of the nominal pressures."""
        if isinstance(self.viscosity, list):
            return self.viscosity[self.pressures.index(pressure)]
        return self.viscosity

    @model_validator(mode="after")
    def _pressures_match(self) -> Self:
        if len(set(self.pressures)) < len(self.pressures):
            raise ValueError("List each pressure only once.")
        if isinstance(self.viscosity, list) and len(self.viscosity) != len(self.pressures):
            raise ValueError("Give one viscosity, or as many as there are pressures.")
        if self.showcase.pressure not in (None, *self.pressures):
            raise ValueError("Set showcase.pressure to one of the listed pressures.")
        return self
