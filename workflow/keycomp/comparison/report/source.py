"""The one door through which a comparison's report, figures and workbook see the study."""

import re
from collections.abc import Hashable, Iterator, Mapping, Sequence
from functools import cached_property

import pandas as pd

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.processed import ProcessedComparison
from keycomp.comparison.report.coding import NAME_COLUMNS, Coder
from keycomp.comparison.report.workbook import ABOUT, database_sheet
from keycomp.core.layout import Study
from keycomp.core.tables import to_csv
from keycomp.report.notation import quantity
from keycomp.report.source import Sheet, Source
from keycomp.report.wording import listing

# The unit of a column, by a pattern for `table.column`. The first match counts, and {} stands
# for the unit of the measurand.
_UNITS = {
    r"\w+\.\w+_(rel|ratio)|audit\.step|series\.rate": "",
    r"(stability|differences)\.(step|half_range)": "K",
    r"\w+\.(temperature|room)": "°C",
    r"drift\.(slope|u)": "{}/d",
    r"\w+\.([duUs]|value|residual|centred|difference)(_\w+)?": "{}",
    r"\w+\.(pilot_value|tau|offset|earlier|here|shift|scale|scatter|step|limit|moved)": "{}",
    r"\w+\.(low|high|radius|fitted|a\d)|audit\.(published|computed|tolerance|allowance)": "{}",
}


def open_source(study: Study) -> "ComparisonSource":
    return ComparisonSource(ProcessedComparison(study))


class ComparisonSource(Source):
    """A comparison. If it is coded, nothing that comes out of here identifies a laboratory."""

    config: Comparison

    def __init__(self, processed: ProcessedComparison) -> None:
        self._coder = Coder(processed) if processed.config.coded else None
        super().__init__(processed, self._coder.config() if self._coder else processed.config)
        self.coded = self.config.coded
        self.keys = ("lab", "other", *self.config.axes, "artefact", "sensor", "run", *self.keys)
        self._tables: dict[str, pd.DataFrame] = {}

    @cached_property
    def names(self) -> list[str]:
        withheld = {"unilateral", "published", *(["schedule"] if self.coded else [])}
        rank = {name: n for n, name in enumerate(ABOUT)}
        names = (name for name in super().names if name not in withheld)
        return sorted(names, key=lambda name: rank.get(name, len(rank)))

    def __getitem__(self, name: str) -> pd.DataFrame:
        """A table. One with `point_no` also gets the point's typeset label, as `point`."""
        if name not in self._tables:
            table = self.circulated(name)
            if "point_no" in table and "point" not in table:
                table = table.assign(point=table["point_no"].map(self._labels).astype(str))
            self._tables[name] = table
        return self._tables[name]

    def circulated(self, name: str) -> pd.DataFrame:
        table = super().__getitem__(name)
        # The key to the codes stays with the pilot: a coded draft may have gone out before.
        table = table.drop(columns="code") if name == "labs" else table
        return self._coder.table(table) if self._coder else table

    def csv(self, name: str) -> bytes:
        changed = self.coded or name == "labs"
        return to_csv(self.circulated(name)).encode() if changed else super().csv(name)

    @property
    def labs(self) -> list[str]:
        return self["labs"]["lab"].tolist()

    @property
    def points(self) -> pd.DataFrame:
        return self["points"]

    @cached_property
    def _labels(self) -> dict[int, str]:
        points, axes = self.circulated("points"), self.config.points
        return {
            point["point_no"]: ", ".join(quantity(point[a], unit) for a, unit in axes.items())
            for point in points.to_dict("records")
        }

    def order(self, column: str) -> Sequence[Hashable]:
        if column in NAME_COLUMNS:
            return self.labs
        return self.points[column].unique().tolist() if column in self.points else ()

    def unit(self, table: str, column: str) -> str:
        if self[table][column].dtype.kind not in "iuf":
            return ""
        if (axis := column.removeprefix("actual_").removesuffix("_step")) in self.config.points:
            return self.config.points[axis] or ""
        patterns = (
            unit for name, unit in _UNITS.items() if re.fullmatch(name, f"{table}.{column}")
        )
        pattern, unit = next(patterns, ""), self.config.measurand.unit
        if pattern == "{}/d":
            unit = f"({unit})" if "/" in unit else unit or "1"
        return pattern.format(unit)

    def facts(self) -> Mapping[str, str]:
        labs = self["labs"]
        evaluated = labs.loc[labs["evaluated"], "lab"].tolist()
        return {
            **super().facts(),
            "pilot": self.config.pilot,
            "labs": listing(evaluated),
            "lab_count": str(len(evaluated)),
            "points": listing(self.points["point"]),
            "point_count": str(len(self.points)),
            "measurand": self.config.measurand.name,
        }

    def conceal(self, text: str) -> str:
        return self._coder.text.conceal(text) if self._coder else text

    def redact(self, text: str) -> str:
        return self._coder.text.redact(text) if self._coder else text

    def reveals(self, text: str) -> bool:
        return bool(self._coder and self._coder.text.swap(text) != text)

    def sheets(self) -> Iterator[Sheet]:
        yield database_sheet(self)
        for sheet in super().sheets():
            yield Sheet(sheet.name, sheet.frame, ABOUT.get(sheet.name, ""))
