"""Settings of the evaluation: uncertainties, reference value, verdicts and audit."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from keycomp.core.settings import File, Fraction, Name, NonNegative, Positive, Section
from keycomp.stats.methods import METHODS_WITH_TAU, Method

Selection = dict[Name, list[str] | str]


class SharedSource(Section):
    """A source of traceability that several laboratories share. Give `u` or `u_rel`."""

    labs: Annotated[list[Name], Field(min_length=2)]
    """The laboratories whose stated uncertainty includes it."""
    u: Positive | None = None
    """Its standard uncertainty."""
    u_rel: Positive | None = None
    """Its relative standard uncertainty, as a plain fraction."""

    @model_validator(mode="after")
    def _one_size(self) -> Self:
        if (self.u is None) == (self.u_rel is None):
            raise ValueError("Give either u or u_rel.")
        return self


class Uncertainty(Section):
    """How uncertainties are combined."""

    propagation: Literal["full", "quadrature"] = "full"
    """`quadrature` treats the inputs of each step as independent, as many reports do."""
    coverage: Literal["student", "fixed"] = "student"
    """`student` takes k from the stated degrees of freedom, and is 2 where none are stated.
    `fixed` is always 2."""
    within_lab_correlation: Fraction = 1.0
    """The correlation between a laboratory's rows, where it gives no `u_repeat`."""
    pilot_as_participant: bool = False
    """With `quadrature`: give the pilot's zero deviation the uncertainty of a participant's."""
    shared: dict[Name, SharedSource] = {}
    """Sources of traceability that laboratories share, by name."""

    @model_validator(mode="after")
    def _pilot_needs_quadrature(self) -> Self:
        if self.pilot_as_participant and self.propagation == "full":
            raise ValueError("Set propagation to quadrature, or remove pilot_as_participant.")
        return self


class Exclusion(Section):
    """A result left out of the reference value. It still gets a degree of equivalence."""

    lab: Name
    """The laboratory."""
    reason: Name
    """Why, for the report."""
    at: Selection = {}
    """Only at these values of the axes, such as `{pressure: [10, 30]}`. By default everywhere."""


class Reference(Section):
    """The comparison's own reference value."""

    method: Literal[Method, "assigned"] = "weighted-mean"  # type: ignore[valid-type]
    """How it is computed. An `assigned` value needs `lab` or `file`."""
    lab: Name | None = None
    """With `assigned`: the laboratory whose result is the reference value."""
    file: File | None = None
    """With `assigned`: the values, in the columns of the axes, `artefact` if each has its own,
    `value`, and `u`, `U` with `k`, or `u_rel`."""
    exclude: list[Exclusion] = []
    """Results to leave out."""
    bootstrap: bool = False
    """With `dersimonian-laird`: take the uncertainties from the parametric bootstrap."""
    with_tau: bool = False
    """With a method that estimates the dark uncertainty τ: include τ in U, En and the verdict."""
    independent: bool = False
    """Take each result as independent of the reference value: u²(d) = u² + u_ref²."""

    @model_validator(mode="after")
    def _nothing_ignored(self) -> Self:
        is_assigned = self.method == "assigned"
        if is_assigned and (self.lab is None) == (self.file is None):
            raise ValueError("Say where the assigned value comes from: give either lab or file.")
        if not is_assigned and (self.lab or self.file):
            raise ValueError("Set method to assigned, or remove lab and file.")
        if is_assigned and self.exclude:
            raise ValueError("Remove exclude: the other results have no part in an assigned value.")
        if self.bootstrap and self.method != "dersimonian-laird":
            raise ValueError("Set method to dersimonian-laird, or remove bootstrap.")
        if self.with_tau and self.method not in METHODS_WITH_TAU:
            methods = ", ".join(METHODS_WITH_TAU)
            raise ValueError(f"Remove with_tau, or set method to one that has a tau: {methods}.")
        if self.independent and is_assigned:
            raise ValueError("Remove independent: the results have no part in an assigned value.")
        return self


class Verdicts(Section):
    """The limits on |En|."""

    pass_limit: Positive = 1.0
    """A result passes up to this |En|."""
    warning_limit: Positive = 1.2
    """It gets a warning up to this |En|, and fails above."""
    conclusive_ratio: Positive = 2.0
    """A pass is inconclusive if what it is tested against has over this many times its own u."""

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.warning_limit < self.pass_limit:
            raise ValueError("Make warning_limit at least as large as pass_limit.")
        return self


class PublishedTable(Section):
    """How to check one file of published/."""

    title: str = ""
    """Its name in the publication. By default the file's name."""
    quantity: str | None = None
    """What its numbers are, such as `equivalence.d`, where its columns are laboratories."""
    columns: dict[Name, Name] = {}
    """What its numbers are, column by column, such as `{offset: link.offset}` or
    `{d1: deviations.d of LAB-A}`."""
    unit: str | None = None
    """The unit of numbers whose header has none. `1e-6` or `%` makes them relative."""
    tolerance: NonNegative | None = None
    """The allowance beyond half a printed digit, in the unit of the measurand. By default it is
    worked out from the rounding of the inputs."""
    relative_tolerance: NonNegative = 0.0
    """A further allowance, as a fraction of the number."""
    not_independent: str = ""
    """Why agreement with this table is no evidence, if so."""
