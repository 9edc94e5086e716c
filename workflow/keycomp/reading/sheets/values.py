"""A table's cells as arrays, each value with the cell it came from."""

from collections.abc import Callable, Mapping
from itertools import groupby
from typing import Any

import numpy as np
from numpy.typing import NDArray

from keycomp.core.problems import SERIOUS, Place, Problems
from keycomp.core.settings import Reading
from keycomp.reading import units
from keycomp.reading.numbers import Written
from keycomp.reading.sheets.cells import CellReader
from keycomp.reading.sheets.fields import Field, Table
from keycomp.reading.sheets.grid import Cell, Fault, letters, quote
from keycomp.reading.sheets.unit_faults import is_other_case, unit_fault

Array = NDArray[Any]
Mask = NDArray[np.bool_]
_NO_NUMBER = Written(np.nan, np.nan)


class Values:
    """The columns of one table by name. Numbers are in their `units` until they are converted."""

    def __init__(self, table: Table, reader: CellReader, problems: Problems) -> None:
        self.table, self.sheet, self.rows = table, table.sheet, table.rows
        self.problems = problems
        self.fields = {field.column.name: field for field in table.fields}
        self.bad: Mask = np.zeros(len(self), bool)
        """The rows with an error, which has been reported."""
        self.steps: dict[str, Array] = {}
        self.units: dict[str, Array] = {}
        self.written: dict[str, Array] = {}
        """The units of each converted column, as the file has them."""
        self._values: dict[str, Array] = {}
        self._empty: dict[str, Mask] = {}
        for field in table.fields:
            read = self._read_numbers if field.column.kind == "number" else self._read_labels
            read(field, reader)

    def __len__(self) -> int:
        return len(self.rows)

    def __contains__(self, name: str) -> bool:
        return name in self._values

    def __getitem__(self, name: str) -> Array:
        return self._values[name]

    @property
    def in_capitals(self) -> bool:
        """Whether all headers are, so that neither U nor an M in a unit says anything."""
        names = [field.header.name for field in self.fields.values() if field.index]
        return all(map(str.isupper, names)) and any(len(name) > 1 for name in names)

    def get(self, name: str, default: Any) -> Array:
        """A column with `default` for each empty cell, or for all if the table lacks it."""
        filler = np.full(len(self), default, object if isinstance(default, str) else None)
        if name in self:
            filler[~self._empty[name]] = self[name][~self._empty[name]]
        return filler

    def filled(self, *names: str) -> Mask:
        """The rows in which any of these columns holds something, good or bad."""
        filled = np.zeros(len(self), bool)
        for name in filter(self.__contains__, names):
            filled |= ~self._empty[name]
        return filled

    def place(self, name: str, position: int) -> Place:
        field = self.fields[name]
        return self.sheet.place(self.rows[position], field.index) if field.index else field.place

    def addresses(self, name: str) -> Array:
        field = self.fields[name]
        if not field.index:
            return np.full(len(self), field.place.cell, object)
        if self.sheet.lines:
            return np.array([self.sheet.place(row).cell for row in self.rows], object)
        column = letters(field.index)
        return np.array([f"{column}{row}" for row in self.rows], object)

    def refuse(self, rows: Mask, name: str, found: str | Callable[[int], str], fix: str) -> None:
        """Report an error at the cells of a column, and mark their rows."""
        for position in np.flatnonzero(rows).tolist():
            text = found if isinstance(found, str) else found(position)
            self.problems.error(self.place(name, position), text, fix)
        self.bad |= rows

    def refuse_column(self, name: str, found: str, fix: str) -> None:
        self.problems.error(self.fields[name].place, found, fix)
        self.bad[:] = True

    def require(self, name: str, rows: Mask | bool = True) -> None:
        fix = "Fill it in. To give several rows one cell, merge their cells."
        self.refuse(self._empty[name] & rows, name, f"The cell for {name} is empty.", fix)

    def replace(self, name: str, numbers: Array, steps: Array) -> None:
        """Put other numbers in a column, which keep its cells and units."""
        self._values[name], self.steps[name] = numbers, steps

    def give_units(self, name: str, stated: Array) -> None:
        """Give the numbers that have no unit yet the one that is `stated` for their row."""
        self.units[name] = np.where(self.units[name] == "", stated, self.units[name])

    def convert(self, name: str, to: str | Array, difference: bool | None) -> None:
        """Convert to one unit, or to one for each row. A number without a unit is in it already."""
        targets = np.broadcast_to(np.asarray(to, object), len(self))
        stated, filled = self.units[name], ~np.isnan(self[name])
        self.written.setdefault(name, stated)
        self._refuse_bare(name, filled, targets)
        groups: dict[tuple[str, str], list[int]] = {}
        for n in np.flatnonzero(filled & (stated != "") & (stated != targets)).tolist():
            groups.setdefault((stated[n], targets[n]), []).append(n)
        for (unit, target), rows in groups.items():
            if is_other_case(unit, target):
                continue
            column = self.fields[name].column
            if fault := unit_fault(column, unit, target, difference, self.in_capitals):
                own = unit == self.fields[name].header.unit
                for n in rows[:1] if own else rows:
                    place = self.fields[name].place if own else self.place(name, n)
                    self.problems.error(place, *fault)
                self.bad[rows] = True
                continue
            values, steps = self[name], self.steps[name]
            values[rows] = _each_once(values[rows], unit, target, bool(difference))
            steps[rows] = _each_once(steps[rows], unit, target, True)
        self.units[name] = targets.copy()

    def _refuse_bare(self, name: str, filled: Mask, targets: Array) -> None:
        """Next to `0.12 %`, a bare 0.15 could be either."""
        stated = self.units[name]
        other = filled & (stated != "") & (stated != targets)
        if other.any():
            found = f"This number has no unit, but others in its column have '{stated[other][0]}'."
            self.refuse(
                filled & (stated == "") & (targets != ""),
                name,
                found,
                "Put the unit in the header.",
            )

    def _read_numbers(self, field: Field, reader: CellReader) -> None:
        name, unit = field.column.name, field.header.unit
        read = self._read(field, reader.number)
        numbers = [number if isinstance(number, Written) else _NO_NUMBER for number in read]
        self._values[name] = np.array([number.value for number in numbers], float)
        self.steps[name] = np.array([number.step for number in numbers], float)
        own = self.units[name] = np.array([number.unit or unit for number in numbers], object)
        if unit and (clash := {other for other in set(own) if not same_unit(other, unit)}):
            self.refuse(
                np.array([other in clash for other in own]),
                name,
                lambda n: f"The cell is in '{own[n]}', its column in '{unit}'.",
                "Give the unit in the header only, and format the cells as plain numbers.",
            )
        for position, cell in enumerate(field.cells if reader.grouped else ()):
            if cell in reader.grouped:
                found = f"{quote(cell or '')} was read as {numbers[position].value:g}."
                fix = "Correct it if that sign was meant as a decimal sign."
                self.problems.warn(self.place(name, position), found, fix, SERIOUS, "thousands")

    def _read_labels(self, field: Field, reader: CellReader) -> None:
        is_flag = field.column.kind == "flag"
        read = self._read(field, reader.label)
        labels = ["" if label is None or isinstance(label, Fault) else label for label in read]
        self._values[field.column.name] = np.array(
            [label is True for label in labels] if is_flag else labels, bool if is_flag else object
        )

    def _read(self, field: Field, read: Callable[..., Any]) -> list[Any]:
        """Each distinct cell is read once."""
        name = field.column.name
        known: Mapping[Cell | None, Any] = {c: read(c, field.column) for c in set(field.cells)}
        results = [known[cell] for cell in field.cells]
        self._empty[name] = np.array([result is None for result in results], bool)
        if any(isinstance(result, Fault) for result in known.values()):
            for position, result in enumerate(results):
                if isinstance(result, Fault):
                    self.problems.error(self.place(name, position), *result)
                    self.bad[position] = True
        return results


def read_values(tables: list[Table], reading: Reading, problems: Problems) -> list[Values]:
    """The tables of one file, which settle each other's decimal sign and order of dates."""
    found = []
    for _, group in groupby(tables, lambda table: table.sheet.member):
        own = list(group)
        fields = [field for table in own for field in table.fields]
        reader = CellReader(fields, own[0].sheet.delimiter, reading)
        found += [Values(table, reader, problems) for table in own]
    return found


def same_unit(a: str, b: str) -> bool:
    return a == b or (units.same_dimension(a, b) and units.convert(1.0, a, b) == 1)


def _each_once(values: Array, unit: str, to: str, difference: bool) -> Array:
    distinct, positions = np.unique(values, return_inverse=True)
    converted: Array = units.convert(distinct, unit, to, difference=difference)
    return converted[positions]
