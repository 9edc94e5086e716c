"""Settings of the link to an earlier comparison."""

from typing import Literal, Self

from pydantic import model_validator
from pydantic.json_schema import SkipJsonSchema

from keycomp.core.settings import File, Fraction, Name, NonNegative, Section


class Shift(Section):
    """The pilot's own shift since the earlier comparison. Give `value` and `u`, or `file`."""

    value: float = 0.0
    """The shift: the pilot's result now minus its result then."""
    u: NonNegative = 0.0
    """Its standard uncertainty."""
    file: File | None = None
    """Meters calibrated before and after, in the columns `meter`, `before` and `after`."""

    @model_validator(mode="after")
    def _one_origin(self) -> Self:
        if self.file and (self.value or self.u):
            raise ValueError("Give either file, or value and u.")
        return self


class Link(Section):
    """The link to the reference value of an earlier comparison."""

    to: Name
    """The earlier comparison."""
    method: Literal["weighted-mean", "chain", "gls"] = "gls"
    """How the offset is found."""
    results: File
    """The earlier degrees of equivalence: a table with `lab`, each axis, `d` and its uncertainty,
    a table in the KCDB's layout, or the equivalence.csv, results.xlsx or release of a study."""
    labs: list[Name] = []
    """The link laboratories. By default all that have results in both comparisons."""
    interpolate: Name | None = None
    """The axis along which the earlier results are carried to the points of this comparison. With
    `flow`, it may also be `mass_flow` or `reynolds`."""
    scale: float = 1.0
    """A factor on the earlier results; -1 changes their sign."""
    correlation: Fraction | dict[Name, Fraction] = 0.0
    """The correlation between a link laboratory's own errors then and now, for all or by name."""
    shift: Shift = Shift()
    """With `chain`: the pilot's own shift since the earlier comparison."""
    # Nobody types this. It records whether the settings have a section `reference`, which
    # config.json cannot show, because it lists every default.
    regional: SkipJsonSchema[bool] = False

    def correlation_of(self, lab: str) -> float:
        """Return the correlation between this laboratory's own errors then and now."""
        stated = self.correlation
        return stated.get(lab, 0.0) if isinstance(stated, dict) else stated

    @model_validator(mode="after")
    def _nothing_ignored(self) -> Self:
        if self.scale == 0:
            raise ValueError("Give a scale other than 0.")
        if self.shift != Shift() and self.method != "chain":
            raise ValueError("Set method to chain, or remove shift.")
        if self.labs and self.method == "chain":
            raise ValueError("Remove labs: a chain goes through the pilot alone.")
        return self
