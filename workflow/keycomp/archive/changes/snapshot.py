"""A built study, as it is now or as it was released."""

import json
from collections.abc import Hashable
from contextlib import suppress
from functools import cached_property
from typing import Any, NamedTuple

from pydantic import ValidationError

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.tables import TABLES
from keycomp.core.declarations import Catalogue
from keycomp.core.layout import Study
from keycomp.core.settings import StudySettings
from keycomp.core.tables import read_table
from keycomp.reading.units import UnitError, convert

Row = dict[str, Any]


class Point(NamedTuple):
    """`identity` is the same in both snapshots. A point that is gone has no `number`."""

    identity: Hashable
    number: int | None
    label: str


class Snapshot:
    """With `now`, its numbers are in the units of that later snapshot."""

    def __init__(self, study: Study, now: "Snapshot | None" = None) -> None:
        self.study = study
        self.model, self._declared = _model(study)
        self.settings = json.loads((study.processed / "config.json").read_bytes())
        # An earlier keycomp knew fewer settings, and their defaults are no change.
        with suppress(ValidationError):
            self.settings = self.model.model_validate(self.settings).model_dump(mode="json")
        self._now = now or self

    @property
    def axes(self) -> dict[str, str | None]:
        return self.settings.get("points", {})

    @property
    def unit(self) -> str:
        return "%" if self.study.is_facility else self.settings["measurand"]["unit"]

    def rows(self, table: str) -> list[Row]:
        """No rows for a table that this study does not have."""
        path = self.study.processed / f"{table}.csv"
        if not path.exists():
            return []
        frame = read_table(path, self._declared[table].with_axes(self.axes))
        for name in {"value", "offset", "d", "u", "U", "u_repeat"} & set(frame):
            frame[name] = _converted(frame[name], self.unit, self._now.unit, name != "value")
        return frame.to_dict("records")

    @cached_property
    def points(self) -> dict[int, Point]:
        """By this snapshot's own numbers, which shift when a point is added."""
        known = {} if self._now is self else {p.identity: p for p in self._now.points.values()}
        points = {}
        for row in self.rows("points"):
            identity = frozenset((axis, self._coordinate(row, axis)) for axis in self.axes)
            number = row["point_no"] if self._now is self else None
            points[row["point_no"]] = known.get(identity, Point(identity, number, row["label"]))
        return points

    def _coordinate(self, row: Row, axis: str) -> str:
        unit = self.axes[axis]
        if not unit:
            return row[axis]
        return f"{_converted(row[axis], unit, self._now.axes.get(axis) or unit, False) + 0.0:.12g}"


def _model(study: Study) -> tuple[type[StudySettings], Catalogue]:
    if not study.is_facility:
        return Comparison, TABLES
    from keycomp.facility.config.facility import (
        Facility,  # a comparison loads no code of a facility
    )
    from keycomp.facility.tables import TABLES as FACILITY_TABLES

    return Facility, FACILITY_TABLES


def _converted(values: Any, unit: str, to: str, difference: bool) -> Any:
    """A unit that cannot be converted was a mistake, and its numbers are compared as they are."""
    if unit != to:
        with suppress(UnitError):
            return convert(values, unit, to, difference=difference)
    return values
