"""What all views share: names, places and sizes in words, and the usual shapes of a table."""

from collections.abc import Iterable, Iterator
from functools import cached_property, partial

import pandas as pd
from markupsafe import Markup

from keycomp.comparison.report.relative import difference_unit
from keycomp.comparison.report.source import ComparisonSource
from keycomp.comparison.report.views.ranges import ranges
from keycomp.comparison.report.views.table import LAB, Amount, Table
from keycomp.comparison.report.views.table_units import with_units
from keycomp.comparison.report.vocabulary import coverage, named
from keycomp.report.columns import Column
from keycomp.report.notation import quantity, sym
from keycomp.report.numbers import against, rounding_guide, value
from keycomp.report.wording import capfirst, count, curly_apostrophes, listing, plural, span

MOST_LISTED = 4
_ENDS = ["min", "max"]


class View:
    """The base of a section's view."""

    def __init__(self, source: ComparisonSource) -> None:
        self.source, self.config = source, source.config
        self.one_point = len(source.points) == 1
        self.ratios = source.compared_as("ratio")
        axes = self.config.axes
        self.point = Column("point", capfirst(axes[0]) if len(axes) == 1 else "Point")
        self.points = [] if self.one_point else [self.point]
        self._limits = (self.config.verdicts.pass_limit, self.config.verdicts.warning_limit)
        self.en = Column("En", sym("E_n"), show=partial(against, limits=self._limits))
        self._labels = dict(zip(source.points["point_no"], source.points["point"], strict=True))

    @cached_property
    def labs(self) -> list[str]:
        """Return the laboratories whose results are evaluated."""
        return self.source["labs"].query("evaluated")["lab"].tolist()

    @cached_property
    def laboratories(self) -> list[str]:
        """Return the evaluated laboratories. One with several entries stands once.
        plain name.
        """
        return self.source["labs"].query("evaluated")["laboratory"].unique().tolist()

    @cached_property
    def link_labs(self) -> list[str]:
        return self.labs_in(self.source["link_labs"]) if self.config.link else []

    @cached_property
    def withdrew(self) -> list[str]:
        """Return the laboratories that withdrew results which the study holds."""
        labs = dict.fromkeys(entry.lab for entry in self.config.withdrawn)
        return [lab for lab in labs if lab in self.source.with_withdrawn_readings]

    @cached_property
    def left(self) -> list[str]:
        """Return the laboratories that withdrew from the comparison, and of which it holds no
        result.
        """
        labs = dict.fromkeys(entry.lab for entry in self.config.withdrawn)
        return [lab for lab in labs if lab not in (*self.withdrew, *self.labs)]

    @property
    def basis(self) -> str:
        """Return what relative figures refer to: an axis, `value` or `one`."""
        return self.source.points["basis"].iloc[0]

    def labs_in(self, rows: pd.DataFrame) -> list[str]:
        present = set(rows["lab"])
        return [lab for lab in self.source.labs if lab in present]

    def in_order(self, labs: pd.Series) -> pd.Series:
        """Return a key that sorts by the report's order of laboratories."""
        return labs.map({lab: rank for rank, lab in enumerate(self.source.labs)})

    def where(self, point_numbers: Iterable[int]) -> str:
        """Say where, as in ` at 10 kPa and 30 kPa` or ` for lead`; "" in a study of one point."""
        # A note on a laboratory as a whole has no point.
        numbers = sorted({number for number in point_numbers if pd.notna(number)})
        if self.one_point or not numbers:
            return ""
        if len(numbers) == len(self._labels):
            return " at every point"
        if len(self.config.axes) > 1 and (name := self._common_name(numbers)):
            return f" for {name}"
        if len(numbers) > (2 if len(self.config.axes) > 1 else MOST_LISTED):
            counted = f" at {len(numbers)} of the {len(self._labels)} points"
            return ranges(self.source.points, self.config.points, numbers) or counted
        return self.at(numbers)

    def _common_name(self, point_numbers: list[int]) -> str:
        """Return a name on an axis, such as `phase`, that exactly these points have; else ""."""
        points = self.source.points
        for axis in (axis for axis, unit in self.config.points.items() if not unit):
            for name, own in points.groupby(axis)["point_no"]:
                if own.tolist() == point_numbers and any(map(str.isalpha, name)):
                    return name
        return ""

    def at(self, point_numbers: Iterable[int]) -> str:
        """Name each of these points, as in ` at 10 kPa and 30 kPa`."""
        labels, axes = [self._labels[number] for number in point_numbers], self.config.axes
        at = " at " if any(self.config.points.values()) else " for "
        if len(axes) > 1:
            return at + f" and{at}".join(labels)
        if at == " for " and not any(map(str.isalpha, "".join(labels))):
            return f" for {axes[0]} {listing(labels)}"
        return at + listing(labels)

    def who_and_where(self, rows: pd.DataFrame, start: bool = False) -> str:
        """Say who and where, as in `A and B at 10 kPa; C at 20 kPa`. `start` opens a sentence."""
        places: dict[str, list[str]] = {}
        for lab in self.labs_in(rows):
            places.setdefault(self.where(rows.loc[rows["lab"] == lab, "point_no"]), []).append(lab)
        groups = enumerate(places.items())
        return "; ".join(named(labs, start and not n) + where for n, (where, labs) in groups)

    def some_artefacts(self, rows: pd.DataFrame) -> str:
        """Name the rows' artefacts, as in `artefacts G1 and G2`; "" for all that travelled."""
        names = set(rows["artefact"]) if "artefact" in rows else {""}
        artefacts = self.source["artefacts"]
        if "" in names or names >= set(artefacts.loc[artefacts["labs"] > 1, "artefact"]):
            return ""
        if len(names) > MOST_LISTED:
            return count(len(names), "artefact")
        listed = listing(name for name in artefacts["artefact"] if name in names)
        return f"{plural(len(names), 'artefact')} {listed}"

    def notes(self, name: str) -> list[str]:
        """Return each note of a table once, after the laboratories and points that it concerns."""
        sentences = []
        for (note, artefact), rows in self.source[name].groupby(["note", "artefact"], sort=False):
            place = capfirst(self.where(rows["point_no"]).strip())
            who = self.who_and_where(rows, True) or place
            about = who
            if artefact and len(self.source["artefacts"]) > 1:
                about = f"{who}, artefact {artefact}" if who else f"Artefact {artefact}"
            typeset = curly_apostrophes(note)
            sentences.append(f"{about}: {typeset}" if about else typeset)
        return sentences

    def unit_at(self, point_no: int, of: str = "difference") -> tuple[float, str]:
        """Return the factor and the unit with which a value or a difference is printed."""
        if of != "difference":
            return 1, self.source.units_at(point_no).value
        return self._difference_units[point_no]

    def units(self, of: str = "difference") -> list[str]:
        return list(dict.fromkeys(self.unit_at(number, of)[1] for number in self._labels))

    def size(self, number: float, point_no: int | None = None, beside: float = 0) -> str:
        """Write a difference or an uncertainty to two digits, in the notation of `beside`."""
        scale, unit = self.unit_at(point_no or next(iter(self._labels)))
        return quantity(value(scale * number, scale * number, scale * beside), unit)

    def range_of(self, rows: pd.DataFrame, column: str = "u") -> str:
        """Give a column's range in each unit, as in `0.12 Pa to 0.30 Pa`; "" if it is empty."""
        return listing(span(low, high) + at for low, high, at in self._extremes(rows, column))

    def largest(self, rows: pd.DataFrame, column: str) -> str:
        return listing(high + at for _, high, at in self._extremes(rows, column))

    def _extremes(self, rows: pd.DataFrame, column: str) -> Iterator[tuple[str, str, str]]:
        """Yield the least and the largest size in each unit, and its points if units differ."""
        rows = rows[rows[column].notna()]
        units = [self.unit_at(number)[1] for number in rows["point_no"]]
        for _, alike in rows.groupby(pd.Series(units, rows.index), sort=False):
            sizes, numbers = alike[column], alike["point_no"]
            low, high = (self.size(x, numbers.iloc[0], sizes.max()) for x in sizes.agg(_ENDS))
            yield low, high, self.where(numbers) if len(self.units()) > 1 else ""

    def coverage(self, rows: pd.DataFrame) -> Markup:
        """Say in words how the column U is expanded."""
        return coverage(rows["k"] if "k" in rows else rows["U"] / rows["u"].where(rows["u"] > 0))

    def amount(self, name: str, title: str, u: str = "") -> Column:
        """Return a column of differences, which is rounded by the column `u` or else by itself."""
        return Amount(name, title, u=u or name)

    def level(self, name: str, title: str, u: str = "u") -> Column:
        """Return a column of values of the measurand."""
        return Amount(name, title, u=u, of="value")

    def judged(self, rows: pd.DataFrame, d: str = "d", expanded: str = "U") -> pd.DataFrame:
        """Add the column `guide`. Rounded by it, d and U never seem to contradict the verdict."""
        guide = partial(rounding_guide, limits=self._limits)
        return rows.assign(guide=list(map(guide, rows[d], rows[expanded])))

    def by_lab(self, key: str, rows: pd.DataFrame, cells: list[Column]) -> Table:
        """Return a table of laboratories against points. The longer list runs down the page."""
        if rows["point_no"].nunique() > max(rows["lab"].nunique(), 7):
            return Table(key, rows, [self.point], cells, Column("lab"))
        return Table(key, rows, [LAB], cells, None if self.one_point else Column("point"))

    def by_point(self, key: str, rows: pd.DataFrame, across: Column, cells: list[Column]) -> Table:
        """Return a table with a row for each point. With one point, `across` makes the rows."""
        if self.one_point:
            return Table(key, rows, [across], cells)
        return Table(key, rows, [self.point], cells, Column(across.name))

    def for_print(self, table: Table) -> Table:
        """Return a table as it is printed: with its units, and without what it need not show."""
        table = table.without_blank_columns()
        if table.printed and len(self.units()) == len(self.units("value")) == 1:
            table = table.with_alike_points_merged(len(self._labels))
        return with_units(table, self.source, self._labels, self.unit_at)

    @cached_property
    def _difference_units(self) -> dict[int, tuple[float, str]]:
        return {number: difference_unit(self.source, number) for number in self._labels}
