"""What all views share: names, places and sizes in words, and the usual shapes of a table."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from keycomp.comparison.report.source import ComparisonSource
from keycomp.report.columns import Column
from keycomp.report.notation import quantity
from keycomp.report.numbers import uncertainty
from keycomp.report.wording import capfirst, listing, span

# Longer tables are left to the workbook, or the report would run to hundreds of pages.
MOST_CELLS, MOST_ROWS = 3000, 120
MOST_LISTED = 4
LAB = Column("lab", "Laboratory")


@dataclass(frozen=True)
class Table:
    """A table short of its caption; with `across`, a matrix. If it is not printed, see `sheet`."""

    key: str
    rows: pd.DataFrame
    stub: list[Column]
    cells: list[Column]
    across: Column | None = None
    printed: bool = True
    sheet: str = ""


def titled(*names: str) -> list[Column]:
    return [Column(name, capfirst(name)) for name in names]


def varying(rows: pd.DataFrame, *names: str) -> list[str]:
    """Those of the columns that tell some rows apart."""
    return [name for name in names if name in rows and rows[name].nunique() > 1]


class View:
    """The base of a section's view. A table has `.printed`; other answers are plain values."""

    def __init__(self, source: ComparisonSource) -> None:
        self.source, self.config = source, source.config
        self.unit = self.config.measurand.unit
        self.one_point = len(source.points) == 1
        axes = self.config.axes
        self.point = Column("point", capfirst(axes[0]) if len(axes) == 1 else "Point")
        self.points = [] if self.one_point else [self.point]
        self._labels = dict(zip(source.points["point_no"], source.points["point"], strict=True))

    @cached_property
    def labs(self) -> list[str]:
        """The laboratories whose results are evaluated."""
        return self.source["labs"].query("evaluated")["lab"].tolist()

    @cached_property
    def link_labs(self) -> list[str]:
        return self.labs_in(self.source["link_labs"]) if self.config.link else []

    @property
    def basis(self) -> str:
        """What relative figures refer to: an axis, `value` or `one`."""
        return self.source.points["basis"].iloc[0]

    def labs_in(self, rows: pd.DataFrame) -> list[str]:
        present = set(rows["lab"])
        return [lab for lab in self.source.labs if lab in present]

    def in_order(self, labs: pd.Series) -> pd.Series:
        """A key that sorts by the report's order of laboratories."""
        return labs.map({lab: rank for rank, lab in enumerate(self.source.labs)})

    def where(self, point_numbers: Iterable[int]) -> str:
        """` at 10 kPa and 30 kPa`, with its leading space; "" in a study of one point."""
        numbers = sorted(set(point_numbers))
        if self.one_point or not numbers:
            return ""
        if len(numbers) == len(self._labels):
            return " at every point"
        labels = [self._labels[number] for number in numbers]
        several_axes = len(self.config.axes) > 1
        if len(labels) > (2 if several_axes else MOST_LISTED):
            return f" at {len(labels)} of the {len(self._labels)} points"
        return " at " + (" and at ".join(labels) if several_axes else listing(labels))

    def who_and_where(self, rows: pd.DataFrame) -> str:
        """Such as `A and B at 10 kPa; C at 20 kPa`."""
        places: dict[str, list[str]] = {}
        for lab in self.labs_in(rows):
            places.setdefault(self.where(rows.loc[rows["lab"] == lab, "point_no"]), []).append(lab)
        return "; ".join(listing(labs) + where for where, labs in places.items())

    def notes(self, name: str) -> list[str]:
        """Each note of a table once, led by whom and what it concerns."""
        sentences = []
        for (note, artefact), rows in self.source[name].groupby(["note", "artefact"], sort=False):
            about = self.who_and_where(rows) or capfirst(self.where(rows["point_no"]).strip())
            about = ", ".join(filter(None, [about, artefact]))
            sentences.append(f"{about}: {note[0].lower()}{note[1:]}" if about else note)
        return sentences

    def size(self, number: float) -> str:
        return quantity(uncertainty(number), self.unit)

    def range_of(self, rows: pd.DataFrame, column: str = "u") -> str:
        """The sizes in a column, such as `0.12 Pa to 0.30 Pa`; "" if it has none."""
        sizes = rows[column].dropna()
        return span(self.size(sizes.min()), self.size(sizes.max())) if len(sizes) else ""

    def amount(self, name: str, header: str, u: str = "") -> Column:
        """A column in the measurand's unit, rounded by the column `u`, or else by itself."""
        return Column(name, header, self.unit, u or name)

    def by_lab(self, key: str, rows: pd.DataFrame, cells: list[Column]) -> Table:
        """Laboratories against points, the longer of the two running down the page."""
        if rows["point_no"].nunique() > max(rows["lab"].nunique(), 7):
            return Table(key, rows, [self.point], cells, Column("lab"))
        return Table(key, rows, [LAB], cells, None if self.one_point else Column("point"))

    def by_point(self, key: str, rows: pd.DataFrame, across: Column, cells: list[Column]) -> Table:
        """Points down the page; with one point, `across` takes their place."""
        if self.one_point:
            return Table(key, rows, [across], cells)
        return Table(key, rows, [self.point], cells, Column(across.name))
