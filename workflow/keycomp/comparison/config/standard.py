"""Settings of the transfer standard and of its Youden analysis."""

from collections.abc import Collection, Iterator
from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from keycomp.core.settings import File, Name, NonNegative, Positive, Section

KNOWN_EFFECTS = ("temperature", "time", "travel", "leak")


class Effect(Section):
    """One effect on the transfer standard. Give at most one of `file`, `difference` and `u`."""

    file: File | None = None
    """A raw series or a summary. By default the file in standard/ named like the effect."""
    difference: NonNegative | None = None
    """The largest difference seen, for all points."""
    u: NonNegative | None = None
    """The standard uncertainty, for all points."""
    negligible: bool = False
    """Show the effect, with its `reason`, but leave it out of the total."""
    reason: str = ""
    """Why the effect is negligible, or how it was found."""
    step: Positive | None = None
    """Temperature only: the step, in K, behind a stated difference. Assumed 3 if not given."""
    half_range: Positive | None = None
    """The half-range of the rooms' temperature, in K; assumed 0.5 if not given. For an effect
    under `corrections`, how well the condition is known; 0 if not given."""
    admitted: Positive | None = None
    """Leak only: the largest rate that the protocol admits. By default the whole series."""
    each_sample: bool | None = None
    """Every result carries the effect, the pilot's too, as when each laboratory gets its own
    sample. By default true for an effect named `inhomogeneity` or `homogeneity`."""

    @model_validator(mode="after")
    def _one_origin(self) -> Self:
        if sum(origin is not None for origin in (self.file, self.difference, self.u)) > 1:
            raise ValueError("Give only one of file, difference and u.")
        if self.negligible and not self.reason:
            raise ValueError("Add a reason why this effect is negligible.")
        return self


class Curve(Section):
    """A polynomial in log10 of an axis."""

    axis: Name
    """An axis, or `reynolds` in a study with `flow`. Each value of the remaining axes gets a
    curve of its own; the Reynolds number stands for both flow and pressure."""
    degree: Annotated[int, Field(ge=0, le=8)] = 2
    """The degree of the polynomial."""


class Correction(Section):
    """A correction of every result to a reference condition."""

    to: float
    """The reference condition, in the unit of its column."""
    coefficient: float | None = None
    """The change of the value per unit of the column. By default it is fitted to the pilot's
    series of that name in standard/."""
    u: NonNegative | None = None
    """The standard uncertainty of a stated coefficient."""

    @model_validator(mode="after")
    def _u_has_coefficient(self) -> Self:
        if self.u is not None and self.coefficient is None:
            raise ValueError("Add the coefficient, or remove u: a fit gives its own.")
        return self


def _named_corrections(corrections: dict[str, Correction]) -> dict[str, Correction]:
    named = {n.lower() if n.lower() in KNOWN_EFFECTS else n: c for n, c in corrections.items()}
    for name in (name for name in named if name in ("time", "travel", "leak", "total")):
        raise ValueError(f"Rename the column {name}: that is the name of another effect.")
    return named


class Artefact(Section):
    """One travelling standard."""

    loop: str = ""
    """The loop in which it travelled. A replacement has the loop of the one it replaced."""
    pilot: Name | None = None
    """Who measured it before and after: a co-pilot, or its owner in a star. By default the
    pilot; under `loops: all`, another laboratory if the dates show that only it did."""
    sensor: Name | None = None
    """The one sensor to use on this artefact."""
    corrections: dict[Name, Correction] = {}
    """Its own corrections. Each takes the place of the study's correction of that name."""
    note: str = ""
    """What happened to it, for the report."""

    _corrected_by_name = field_validator("corrections")(_named_corrections)


class Standard(Section):
    """The transfer standard."""

    description: str = ""
    """What it is, for the report."""
    drift: Literal["none", "bracket", "linear"] | None = None
    """How the pilot's value is found for a laboratory's date. By default `bracket` where the
    pilot has several dated runs, else `none`."""
    travel_rule: Literal["full-range", "half-range", "shared"] = "full-range"
    """The largest change a over a trip gives u = a/√3, or with `half-range` a/(2√3). `shared` adds
    to a/√3 an error of a/(2√3) that the laboratories of one trip have in common."""
    pooled: bool = False
    """Let the worst artefact's uncertainty serve for all. By default each has its own."""
    loops: Literal["all", "pilot"] = "all"
    """Who ties the loops: every laboratory that measured in two. With `pilot`, the pilot's runs
    carry no instability, so that without `u_repeat` it alone does."""
    sensor: Name | None = None
    """The one sensor to use. By default the sensors are averaged."""
    artefacts: dict[Name, Artefact] = {}
    """Details of each artefact, by its name in the submissions."""
    pilot_runs: dict[Name, Annotated[list[Name], Field(min_length=1)]] = {}
    """For a laboratory, the pilot's runs to compare it with, in place of the drift rule."""
    temperature_tolerance: Positive = 1.5
    """Temperatures within this many K count as the same when runs are matched."""
    effects: dict[Name, Effect] = {}
    """`temperature`, `time`, `travel`, `leak`, and any others by name."""
    corrections: dict[Name, Correction] = {}
    """Corrections to reference conditions, by the name of a column of the submissions."""
    curve: Curve | None = None
    """The curve along which results are moved from `actual_<axis>` to the nominal point."""

    @property
    def corrected(self) -> list[str]:
        """Return the conditions that the results on any artefact are corrected for."""
        own = (name for artefact in self.artefacts.values() for name in artefact.corrections)
        return list(dict.fromkeys([*self.corrections, *own]))

    def uses_of(
        self, name: str, artefacts: Collection[str]
    ) -> Iterator[tuple[str, Correction, list[str]]]:
        """Yield each setting that corrects a condition: its key, itself, and whom it serves."""
        own = {
            artefact: settings.corrections[name]
            for artefact, settings in self.artefacts.items()
            if name in settings.corrections and artefact in artefacts
        }
        rest = [artefact for artefact in artefacts if artefact not in own]
        if name in self.corrections and rest:
            yield f"standard.corrections.{name}", self.corrections[name], rest
        for artefact, correction in own.items():
            yield f"standard.artefacts.{artefact}.corrections.{name}", correction, [artefact]

    def uncorrected(self, name: str, artefacts: Collection[str]) -> set[str]:
        """Return those of the artefacts whose results are not corrected for this condition."""
        return set(artefacts).difference(*(own for *_, own in self.uses_of(name, artefacts)))

    def is_of_each_sample(self, effect: str) -> bool:
        """Tell whether every result carries this effect, and not only those of the visitors."""
        stated = self.effects.get(effect, Effect()).each_sample
        if stated is not None:
            return stated
        # Names such as `between-bottle inhomogeneity` and `u_homogeneity` count too.
        return "homogeneity" in effect.casefold()

    @field_validator("effects")
    @classmethod
    def _known_by_name(cls, effects: dict[str, Effect]) -> dict[str, Effect]:
        """Spell the known effects in lower case, because an effect's formula goes by its name."""
        named = {n.lower() if n.lower() in KNOWN_EFFECTS else n: e for n, e in effects.items()}
        if len(named) < len(effects):
            raise ValueError("Give each effect once.")
        for name, effect in named.items():
            if name != "temperature" and effect.step:
                raise ValueError(f"Remove step from {name}: it is for temperature.")
            if name != "leak" and effect.admitted:
                raise ValueError(f"Remove admitted from {name}: it is for leak.")
            if name == "travel" and effect.each_sample:
                raise ValueError("Remove each_sample from travel: the pilot's runs are at home.")
        return named

    _corrected_by_name = field_validator("corrections")(_named_corrections)

    @model_validator(mode="after")
    def _half_range_has_a_slope(self) -> Self:
        for name, effect in self.effects.items():
            if effect.half_range and name not in ("temperature", *self.corrected):
                raise ValueError(
                    f"Remove half_range from {name}: it is for temperature and for corrections."
                )
        return self


class Youden(Section):
    """The split of the pilot's scatter into facility and meters."""

    sensors: Annotated[list[Name], Field(min_length=2, max_length=2)]
    """The two meters in series."""
    curve: Curve | None = None
    """The curve fitted to each meter. By default the mean at each point."""
    intervals: Literal["wishart", "published"] = "wishart"
    """`published` gives the chi-squared limits of the flow reports, which are too narrow."""
    as_standard: bool = False
    """Use the worse meter's reproducibility as the standard's uncertainty, in place of travel."""

    @model_validator(mode="after")
    def _two_meters(self) -> Self:
        if self.sensors[0] == self.sensors[1]:
            raise ValueError("Name two different sensors.")
        if "facility" in self.sensors:
            raise ValueError("Rename the sensor facility: the results use that name themselves.")
        return self


class Flow(Section):
    """What turns a gas flow into a Reynolds number."""

    axis: Name = "flow"
    """The axis that holds the volume flow at line conditions, or the mass flow."""
    pressure: Name | None = None
    """The axis that holds the absolute line pressure."""
    diameter: Positive
    """The meters' diameter, in m."""
    viscosity: Positive
    """The dynamic viscosity of the gas, in Pa s."""
    density: Positive | dict[float, Positive] | None = None
    """The density of the gas at line conditions, in kg/m³: one value, or one for each pressure.
    A mass flow needs none."""

    @model_validator(mode="after")
    def _densities_have_pressures(self) -> Self:
        if isinstance(self.density, dict) and not self.pressure:
            raise ValueError("Add pressure, the axis for whose values the densities are given.")
        return self
