"""The scale on which results are compared: the values, their logarithms, or a circle."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from keycomp.comparison.analysis.notes import Note
from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.inputs.runs import CHANNEL
from keycomp.comparison.units import turn_in

_LIKE_RATIOS = Note(
    "The artefacts differ in value, and their uncertainties with them, but the results are "
    "compared as differences. One relative error then counts for more on a larger artefact.",
    key="measurand.compare",
    fix="Set it to ratio, if the errors are relative.",
)


@dataclass(frozen=True)
class Scale:
    """A scale on which a difference means the same for every artefact.

    `turn` is the size of a full turn, and 0 unless the scale is a circle. The scale of a table
    whose rows are compared in different ways has arrays in both fields, with an item for each row.
    """

    ratio: Any = False
    turn: Any = 0.0

    @classmethod
    def at(cls, points: pd.DataFrame, point_no: int) -> "Scale":
        """Return the scale of one point."""
        return cls.by_point(points[points["point_no"] == point_no])[point_no]

    @classmethod
    def by_point(cls, points: pd.DataFrame) -> dict[int, "Scale"]:
        """Return the scale of each point, by its number."""
        rows = zip(points["point_no"], points["compare"], points["unit"], strict=True)
        return {
            number: cls(compare == "ratio", turn_in(unit) if compare == "angle" else 0.0)
            for number, compare, unit in rows
        }

    @classmethod
    def of_rows(cls, points: pd.DataFrame, rows: pd.DataFrame) -> "Scale":
        """Return the scale of a table that has the column `point_no`."""
        scales = cls.by_point(points)
        if len(set(scales.values())) == 1:
            return next(iter(scales.values()))
        each = [scales.get(number, cls()) for number in rows["point_no"]]
        return cls(np.array([s.ratio for s in each], bool), np.array([s.turn for s in each]))

    def compared(self, values: Any) -> Any:
        """Bring values in the measurand's unit onto this scale."""
        return self._on_ratios(np.log, values)

    def value(self, compared: Any) -> Any:
        """Bring values on this scale back to the measurand's unit."""
        return self._on_ratios(np.exp, compared)

    def difference(self, d: Any) -> Any:
        """Return a difference on this scale as it is reported: a plain fraction under ratio."""
        return self._on_ratios(np.expm1, d)

    def from_difference(self, d: Any) -> Any:
        """Bring a reported difference onto this scale."""
        return self._on_ratios(np.log1p, d)

    def near(self, angles: Any, centre: Any) -> Any:
        """Move each angle by whole turns to within half a turn of the centre."""
        if not np.any(self.turn):
            return angles
        turns = np.round((angles - centre) / self._period)
        return angles - np.where(self.turn, self.turn * turns, 0.0)

    def of_readings(self, rows: pd.DataFrame) -> pd.Series:
        """Return the column `value` on this scale, with angles gathered round their mean."""
        values = self.compared(rows["value"])
        if not np.any(self.turn):
            return values
        # The mean is put beside a submitted value, so that the study keeps its range: 0 to 360,
        # or ±180. All sensors and artefacts take the same value, because they are averaged.
        first = rows.groupby("point_no")["value"].transform("first")
        centre = self.near(self._circular_mean(values, rows[CHANNEL]), first)
        if "lab" in rows:
            # Readings opposite the mean move together. Parted, they would average to that mean.
            centre = self.near(self._circular_mean(values, rows[[*CHANNEL, "lab"]]), centre)
        return self.near(values, centre)

    def _circular_mean(self, angles: pd.Series, keys: pd.DataFrame) -> pd.Series:
        """Return for each angle the mean direction of those with the same keys."""
        radians = 2 * np.pi * angles / self._period
        each = keys.assign(sin=np.sin(radians), cos=np.cos(radians)).groupby(list(keys))
        mean = np.arctan2(each["sin"].transform("sum"), each["cos"].transform("sum"))
        return mean * self.turn / (2 * np.pi)

    def continuous(self, values: pd.Series) -> pd.Series:
        """Take the jumps of a whole turn out of angles that are in their order along a curve."""
        return pd.Series(np.unwrap(values, period=self.turn), values.index) if self.turn else values

    @property
    def _period(self) -> Any:
        """`turn`, with 1 in place of 0 so that it can be divided by."""
        return np.where(self.turn, self.turn, 1.0)

    def _on_ratios(self, function: Callable[[Any], Any], values: Any) -> Any:
        if np.ndim(self.ratio) == 0:
            return function(values) if self.ratio else values
        changed = values.astype(float)
        changed[self.ratio] = function(changed[self.ratio])
        return changed


def scale_notes(config: Comparison, runs: pd.DataFrame, points: pd.DataFrame) -> list[Note]:
    """Warn where one laboratory's u is a fixed part of values that differ by over a fifth."""
    if config.reference.file:
        return []
    runs = runs[runs["point_no"].isin(points.loc[points["compare"] == "difference", "point_no"])]
    # A deviation from nominal is near zero, and its size says nothing of the artefact's.
    large = runs[runs["used"] & (runs["value"] > 20 * runs["u"]) & (runs["u"] > 0)]
    if large["artefact"].nunique() < 2:
        return []
    means = large.groupby(["point_no", "lab", "artefact"])[["value", "u"]].mean()
    each = np.log(means.assign(u=means["u"] / means["value"])).groupby(["point_no", "lab"])
    spread = each.max() - each.min()
    found = (spread["value"] > np.log(1.2)) & (spread["u"] < spread["value"] / 3)
    return [_LIKE_RATIOS] if found.any() else []
