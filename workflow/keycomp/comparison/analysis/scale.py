"""The scale on which results are compared: the values, their logarithms, or a circle."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from keycomp.comparison.analysis.notes import Note
from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.inputs.runs import CHANNEL
from keycomp.comparison.units import full_turn
from keycomp.core.problems import setting_error

_LIKE_RATIOS = Note(
    "The artefacts differ in value, and their uncertainties with them, but the results are "
    "compared as differences. One relative error then counts for more on a larger artefact.",
    key="measurand.compare",
    fix="Set it to ratio, if the errors are relative.",
)


@dataclass(frozen=True)
class Scale:
    """On it, a difference means the same for every artefact. `turn` is 0 unless it is a circle."""

    ratio: bool = False
    turn: float = 0.0

    @classmethod
    def of(cls, config: Comparison) -> "Scale":
        if config.measurand.compare != "angle":
            return cls(ratio=config.measurand.compare == "ratio")
        if not (turn := full_turn(config)):
            found = "To compare angles, all results need one unit of angle."
            raise setting_error("measurand.unit", found, "Use one such as °, rad or arcsec.")
        return cls(turn=turn)

    def compared(self, values: Any) -> Any:
        return np.log(values) if self.ratio else values

    def value(self, compared: Any) -> Any:
        """Back in the measurand's unit."""
        return np.exp(compared) if self.ratio else compared

    def difference(self, d: Any) -> Any:
        """A difference on this scale as it is reported: under ratio, a plain fraction."""
        return np.expm1(d) if self.ratio else d

    def from_difference(self, d: Any) -> Any:
        return np.log1p(d) if self.ratio else d

    def near(self, angles: Any, centre: Any) -> Any:
        """Each angle, moved by whole turns to within half a turn of the centre."""
        if not self.turn:
            return angles
        return angles - self.turn * np.round((angles - centre) / self.turn)

    def of_readings(self, rows: pd.DataFrame) -> pd.Series:
        """The column `value`. The angles of each channel gather round their circular mean."""
        if not self.turn:
            return self.compared(rows["value"])
        radians = 2 * np.pi * rows["value"] / self.turn
        each = rows[CHANNEL].assign(sin=np.sin(radians), cos=np.cos(radians)).groupby(CHANNEL)
        mean = np.arctan2(each["sin"].transform("sum"), each["cos"].transform("sum"))
        # Beside a submitted value, so that the study keeps its range: 0 to 360, or ±180.
        # All sensors and artefacts take the same one, because they are averaged.
        first = rows.groupby("point_no")["value"].transform("first")
        return self.near(rows["value"], self.near(mean * self.turn / (2 * np.pi), first))

    def continuous(self, values: pd.Series) -> pd.Series:
        """Angles in their order along a curve, without the jumps of a whole turn."""
        return pd.Series(np.unwrap(values, period=self.turn), values.index) if self.turn else values


def scale_notes(config: Comparison, runs: pd.DataFrame) -> list[Note]:
    """A warning where one laboratory's u is a fixed part of values that differ by over a fifth."""
    if config.measurand.compare != "difference" or config.reference.file:
        return []
    # A deviation from nominal is near zero, and its size says nothing of the artefact's.
    large = runs[runs["used"] & (runs["value"] > 20 * runs["u"]) & (runs["u"] > 0)]
    if large["artefact"].nunique() < 2:
        return []
    means = large.groupby(["point_no", "lab", "artefact"])[["value", "u"]].mean()
    each = np.log(means.assign(u=means["u"] / means["value"])).groupby(["point_no", "lab"])
    spread = each.max() - each.min()
    found = (spread["value"] > np.log(1.2)) & (spread["u"] < spread["value"] / 3)
    return [_LIKE_RATIOS] * bool(found.any())
