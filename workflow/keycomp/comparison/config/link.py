"""Settings of the link to an earlier comparison."""

from typing import Literal, Self

from pydantic import model_validator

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
    """The link laboratories' earlier results, in the columns `lab`, each axis, `d`, and `u`,
    `U` with `k`, or `u_rel`."""
    scale: float = 1.0
    """A factor on the earlier results; -1 changes their sign."""
    correlation: Fraction | dict[Name, Fraction] = 0.0
    """With `gls`: the correlation between a link laboratory's two results, for all or by name."""
    shift: Shift = Shift()
    """With `chain`: the pilot's own shift since the earlier comparison."""

    @model_validator(mode="after")
    def _nothing_ignored(self) -> Self:
        if self.scale == 0:
            raise ValueError("Give a scale other than 0.")
        if self.correlation and self.method != "gls":
            raise ValueError("Set method to gls, or remove correlation.")
        if self.shift != Shift() and self.method != "chain":
            raise ValueError("Set method to chain, or remove shift.")
        return self
