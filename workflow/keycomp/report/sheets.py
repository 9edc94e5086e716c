"""The sheets of the workbook: the cells of each column, what they mean, and how they show."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING

import pandas as pd

from keycomp.report.numbers import against, last_place

if TYPE_CHECKING:
    from keycomp.report.source import ReportSource


@dataclass(frozen=True)
class WorkbookField:
    """A column. `places` has the power of ten of the last digit that each cell shows."""

    name: str
    cells: pd.Series
    meaning: str
    unit: str = ""
    places: Sequence[int | None] = ()
    dated: bool = False

    @property
    def header(self) -> str:
        """Return the name and the unit, in a form that keycomp can read back."""
        return self.name if self.unit in {"", "1"} else f"{self.name} ({self.unit})"


@dataclass(frozen=True)
class WorkbookSheet:
    """`key` explains the columns in fewer words than the fields themselves, if many are alike."""

    name: str
    about: str
    fields: Sequence[WorkbookField]
    is_result: bool = True
    key: Sequence[tuple[str, str, str]] = ()

    def explained(self) -> Sequence[tuple[str, str, str]]:
        """Return the name, unit and meaning of each column. Numbered columns are listed once."""
        numbered = [field for field in self.fields if field.name.isdigit()]
        named = [(f.name, f.unit, f.meaning) for f in self.fields if not f.name.isdigit()]
        run = [(f"{f.name} … {numbered[-1].name}", f.unit, f.meaning) for f in numbered[:1]]
        return self.key or named + run


def places_by(uncertainties: Iterable[float]) -> list[int | None]:
    return list(map(cache(last_place), uncertainties))


def table_fields(source: "ReportSource", name: str) -> Iterator[WorkbookField]:
    """Yield a table's columns. Where a unit differs from row to row, a further one gives it."""
    table = source.circulated(name)
    unit_columns: dict[tuple[str, ...], str] = {}
    if "unit" in table:
        unit_columns[tuple(table["unit"])] = "unit"
    for column, cells in table.items():
        declared = source.column(name, column)
        units, meaning = source.units(name, column), declared.meaning
        found = units.unique()
        if len(found) > 1 and cells.notna().any():
            found = units[cells.notna()].unique()
        if len(found) > 1:
            title = unit_columns.setdefault(tuple(units), f"unit of {column}")
            meaning += f"; its unit is in the column ‘{title}’"
        unit = found[0] if len(found) == 1 else ""
        places = _places(source, name, column) if cells.dtype.kind == "f" else ()
        yield WorkbookField(column, cells, meaning, unit, places, declared.type == "date")
    for listed, title in unit_columns.items():
        if title not in table:
            yield WorkbookField(title, pd.Series(listed), "The unit in this row")


def _places(source: "ReportSource", name: str, column: str) -> Sequence[int | None]:
    table, rounding = source.circulated(name), source.column(name, column).rounding
    cells = table[column]
    if isinstance(rounding, int):
        limits = source.limits(column)
        near = {x for limit in limits for x in cells[(cells.abs() - limit).abs() < 10.0**-rounding]}
        finer = {x: -len(against(x, limits, rounding).partition(".")[2]) for x in near}
        return [finer.get(x, -rounding) for x in cells]
    if (uncertainties := source.uncertainties(name, column, table)) is not None:
        return places_by(uncertainties)
    if rounding == "exact" or (cells.dropna() % 1 == 0).all():
        return ()
    return [last_place(x, 3) for x in cells]
