"""A built study, as it is now or as it was released."""

import json
from collections.abc import Mapping
from contextlib import suppress
from functools import cache, cached_property
from typing import Any, NamedTuple

from pydantic import ValidationError

from keycomp.core.layout import Study
from keycomp.core.tables import read_table
from keycomp.core.watch import Watch
from keycomp.pipeline.kinds import kind_of
from keycomp.reading.units import UnitError, convert

Row = dict[str, Any]


class MatchedPoint(NamedTuple):
    """A point whose `identity` is the same in both snapshots. If it is gone, it has no `number`."""

    identity: frozenset[tuple[str, str | float]]
    number: int | None
    label: str
    units: Mapping[str, str]
    """The units in which its changes are given."""


class Snapshot:
    """A built study. If `now` is given, the numbers are in the units of that later snapshot."""

    def __init__(self, study: Study, now: "Snapshot | None" = None) -> None:
        self.study, kind = study, kind_of(study)
        self.model, self.declared = kind.model(), kind.TABLES
        self.watch: Watch = now.watch if now else kind.watch(study)
        self.settings = json.loads((study.processed / "config.json").read_bytes())
        # An earlier keycomp knew fewer settings, and their defaults are no change.
        with suppress(ValidationError):
            self.settings = self.model.model_validate(self.settings).model_dump(mode="json")
        self._now = now or self

    @property
    def axes(self) -> dict[str, str | None]:
        return self.settings.get("points", {})

    def filed(self, table: str) -> list[Row]:
        """Return the rows of a table as its file has them. A missing table has no rows."""
        path = self.study.processed / f"{table}.csv"
        if not path.exists() or table not in self.declared:
            return []
        frame = read_table(path, self.declared[table].with_axes(self.axes))
        return self.watch.completed(table, frame, self.settings).to_dict("records")

    def rows(self, table: str) -> list[Row]:
        """Return the rows of a table, each with its `point` and with the `units` of its columns."""
        if not (rows := self.filed(table)):
            return []
        columns = self.declared[table].with_axes(self.axes).columns
        declared = {name: column.unit for name, column in columns.items() if column.unit}
        conversions = cache(lambda number: self._conversions(declared, number))
        for row in rows:
            row["point"] = self.points.get(row.get("point_no", 0))
            row["units"], changed = conversions(row.get("point_no"))
            for name in changed.keys() & row.keys():
                to, is_difference = row["units"][name], declared[name] != "{value}"
                row[name] = float(convert(row[name], changed[name], to, difference=is_difference))
        return rows

    def _conversions(
        self, declared: Mapping[str, str], point_no: int | None
    ) -> tuple[dict[str, str], dict[str, str]]:
        """Return each column's unit in the list of changes, and in its file where that differs."""
        if point_no is None:
            return dict(declared), {}
        own = self.watch.units(self._point_rows[point_no], self.settings)
        units, changed = {}, {}
        for name, unit in declared.items():
            filed, to = unit.format_map(own), unit.format_map(self.points[point_no].units)
            units[name] = filed
            with suppress(UnitError):
                if filed != to:
                    convert(1.0, filed, to, difference=unit != "{value}")
                    units[name], changed[name] = to, filed
        return units, changed

    @cached_property
    def _point_rows(self) -> dict[int, Row]:
        return {row["point_no"]: row for row in self.filed("points")}

    @cached_property
    def points(self) -> dict[int, MatchedPoint]:
        """Return the points by this snapshot's own numbers, which shift when a point is added."""
        is_now = self._now is self
        known = {} if is_now else {point.identity: point for point in self._now.points.values()}
        points = {}
        for number, row in self._point_rows.items():
            identity = frozenset((axis, self._coordinate(row, axis)) for axis in self.axes)
            units = self.watch.shown_units(self.watch.units(row, self.settings))
            own = MatchedPoint(identity, number if is_now else None, row["label"], units)
            points[number] = known.get(identity, own)
        return points

    def _coordinate(self, row: Row, axis: str) -> str | float:
        value, unit = row[axis], self.axes[axis]
        if not unit:
            return value
        to = self._now.axes.get(axis) or unit
        with suppress(UnitError):  # Such a unit was a mistake, and its numbers stand.
            value = value if unit == to else convert(value, unit, to, difference=False)
        return float(f"{value:.12g}")
