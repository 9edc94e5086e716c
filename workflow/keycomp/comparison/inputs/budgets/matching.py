"""Finds the readings that a budget is for."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Mapping
from functools import cache, cached_property
from math import nan

import pandas as pd

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.inputs.names import lab_names
from keycomp.comparison.inputs.points import point_label
from keycomp.comparison.inputs.submissions.checks.identity import point_key
from keycomp.comparison.inputs.submissions.enclosures.combining import StatedResult
from keycomp.comparison.inputs.submissions.enclosures.context import labs_named_in, stem_of
from keycomp.comparison.inputs.submissions.enclosures.stated import Enclosure, Key, Keys
from keycomp.comparison.inputs.submissions.layout import LABELS
from keycomp.comparison.inputs.submissions.scale import relative_scale
from keycomp.comparison.units import column_units, compare_at
from keycomp.core.names import name_key
from keycomp.core.problems import InputError
from keycomp.reading import limits

_SAME_POINT = 1e-9


class ReadingIndex:
    """The readings of a study, by their positions. A look-up does not go through all of them."""

    def __init__(
        self,
        config: Comparison,
        evaluated: pd.DataFrame,
        set_aside: pd.DataFrame,
        laboratories: Mapping[str, str],
    ) -> None:
        readings = pd.concat([evaluated, set_aside], ignore_index=True)
        readings["laboratory"] = [laboratories.get(name, name) for name in readings["lab"]]
        self.config, self._readings, self._evaluated = config, readings, len(evaluated)
        self.evaluated_labs = {
            name: laboratories.get(name, name) for name in evaluated["lab"].unique()
        }
        """The laboratory of each name that has evaluated results. It may have several entries."""
        names = lab_names(config, readings["laboratory"].unique())
        self._labs = {key: laboratories.get(name, name) for key, name in names.items()}
        self._all = set(range(len(readings)))
        self.work = 0
        """How many readings and contributions have been gone through."""
        self._column = cache(lambda name: readings[name].tolist())
        self._by_value = cache(self._index)
        self._sorted = cache(lambda column: sorted(self._by_value(column)))
        self._having = cache(self._with_key)

    @cached_property
    def results(self) -> list[StatedResult]:
        """Return the stated uncertainty of each reading."""
        readings = self._readings
        units = pd.Series(column_units(self.config, readings), readings.index)
        try:
            scale = relative_scale(readings, self.config)
        except InputError:  # The setting is wrong, which is reported where a result needs it.
            scale = readings["value"].abs()
        columns = (readings["u"], readings["u_step"].fillna(0), units, scale)
        return list(map(StatedResult, *(column.tolist() for column in columns)))

    @property
    def has_time(self) -> bool:
        """Tell whether the work is within its limit. One small budget can serve every point."""
        return self.work <= limits.CELLS

    def laboratory(self, name: str) -> str:
        """Return the laboratory that a name or an alias stands for."""
        return self._labs.get(name_key(name), name)

    def lab_and_point(self, position: int) -> tuple[str, int]:
        return self._column("lab")[position], self._column("point_no")[position]

    def point_label(self, position: int) -> str:
        return point_label(self.config, tuple(self._column(a)[position] for a in self.config.axes))

    def points_of(self, lab: str) -> dict[int, int]:
        """Return each evaluated point of a laboratory, with the position of a reading there."""
        own = (n for n in sorted(self._by_value("lab")[point_key(lab)]) if n < self._evaluated)
        return {self._column("point_no")[n]: n for n in own}

    def labels(self, positions: list[int]) -> list[str]:
        """Return the run, the artefact and so on, where all these readings have the same."""
        values = ({self._column(name)[n] for n in positions} for name in LABELS)
        return [own.pop() if len(own) == 1 else "" for own in values]

    def divisor(self, position: int) -> float:
        """Return what takes an uncertainty from the unit of the value to that of differences."""
        point = {axis: self._column(axis)[position] for axis in self.config.axes}
        is_ratio = compare_at(self.config, point) == "ratio"
        return (abs(self._column("value")[position]) or nan) if is_ratio else 1.0

    def labs_evaluated_in(self, scope: set[int]) -> set[str]:
        self.work += len(scope) // 10
        return {self._column("lab")[position] for position in scope if position < self._evaluated}

    def scope(self, table: Enclosure) -> tuple[set[int], bool]:
        """Return the readings that a table can be for, and whether they are of one laboratory.

        These are the results in its own file, or else those of the laboratory that it names.
        """
        file = self._having("file", table.place.file)
        own = set().union(*(file & self._having("sheet", name) for name in table.result_sheets))
        if len({self._column("laboratory")[position] for position in own}) == 1:
            return own, True
        own = own if table.result_sheets else self._all
        for text in (table.lab, *table.titles, stem_of(table.record.sheet.source)):
            if len(named := labs_named_in(text, self.config, self._labs.values())) == 1:
                return own & self._having("lab", named.pop()), True
        return own, False

    def at_points(self, keys: Keys, scope: set[int]) -> list[list[int]] | None:
        """Return the evaluated readings with these keys, in a list for each laboratory and point.

        Return None if no reading has the keys, not even one that is set aside.
        """
        smallest, *others = sorted([scope, *map(self._having, keys, keys.values())], key=len)
        positions = smallest.intersection(*others)
        groups = defaultdict(list)
        for position in sorted(n for n in positions if n < self._evaluated):
            groups[self.lab_and_point(position)].append(position)
        return list(groups.values()) if positions else None

    def _with_key(self, column: str, key: Key) -> set[int]:
        if column == "lab":
            return self._by_value("laboratory")[point_key(self.laboratory(str(key)))]
        if column == self.config.entries and column not in self._readings:
            # The label is part of the name of an entry. A laboratory with one entry has none.
            names = (name for lab in self._labs.values() for name in (lab, f"{lab} ({key})"))
            return set().union(*(self._by_value("lab")[point_key(name)] for name in names))
        if isinstance(key, str):
            is_numeric = self.config.points.get(column)
            return set() if is_numeric else self._by_value(column)[_form(column, key)]
        values = self._sorted(column)
        first = bisect_left(values, key[0] - _SAME_POINT * abs(key[0]))
        end = bisect_right(values, key[1] + _SAME_POINT * abs(key[1]))
        return set().union(*(self._by_value(column)[value] for value in values[first:end]))

    def _index(self, column: str) -> dict:
        index = defaultdict(set)
        for value, positions in self._readings.groupby(column).indices.items():
            index[_form(column, value) if isinstance(value, str) else value].update(
                positions.tolist()
            )
        return index


def _form(column: str, name: str) -> str:
    return name if column in ("file", "sheet", "cell") else point_key(name)
