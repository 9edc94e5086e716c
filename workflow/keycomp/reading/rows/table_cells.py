"""A table's cells as arrays, and the errors that are reported at those cells."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from keycomp.core.problems import SERIOUS, Place, Problems, Remedy
from keycomp.reading.numbers import Written, in_digits
from keycomp.reading.record.fields import Field, FoundTable, cell_remedy
from keycomp.reading.remedies import ASK, FILL_IN, RESULT_COLUMNS, settle
from keycomp.reading.rows.cells import CellReader
from keycomp.reading.rows.unclear import unit_clashes
from keycomp.reading.sheets.cell import Cell, Fault, as_text, quote

Array = NDArray[Any]
Mask = NDArray[np.bool_]
_NO_NUMBER = Written(np.nan, np.nan)


class TableCells:
    """The columns of one table by name, with each number in the unit that the file gives it."""

    def __init__(self, table: FoundTable, reader: CellReader, problems: Problems) -> None:
        self.table, self.sheet, self.rows = table, table.sheet, table.rows
        self.problems = problems
        self.fields = {field.column.name: field for field in table.fields}
        self.bad: Mask = np.zeros(len(self), bool)
        """The rows with an error, which has been reported."""
        self.steps: dict[str, Array] = {}
        self.units: dict[str, Array] = {}
        self.written: dict[str, Array] = {}
        """The units of each converted column, as the file has them."""
        self.coverage: Array = np.full(len(self), np.nan)
        """The k by which each row's expanded uncertainty was divided."""
        self._values: dict[str, Array] = {}
        self._empty: dict[str, Mask] = {}
        self._refused: set[str] = set()
        self._as_read: dict[str, list[Written]] = {}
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
        """Tell whether all headers are in capitals, so that U and the M of a unit say nothing."""
        names = [field.header.name for field in self.fields.values() if field.index]
        return all(map(str.isupper, names)) and any(len(name) > 1 for name in names)

    def get(self, name: str, default: Any) -> Array:
        """Return a column with `default` in each empty cell, or in all if the table lacks it."""
        filler = np.full(len(self), default, object if isinstance(default, str) else None)
        if name in self:
            filler[~self._empty[name]] = self[name][~self._empty[name]]
        return filler

    def filled(self, *names: str) -> Mask:
        """Return the rows in which any of these columns holds something, good or bad."""
        filled = np.zeros(len(self), bool)
        for name in filter(self.__contains__, names):
            filled |= ~self._empty[name]
        return filled

    def place(self, name: str, position: int) -> Place:
        return self.table.place(self.fields[name], position)

    def addresses(self, name: str) -> Array:
        return np.array(self.table.addresses(self.fields[name]), object)

    def header_of(self, name: str) -> str:
        """Return the header of a column as `columns` names it."""
        field = self.fields[name]
        return as_text(self.sheet.shown(self.table.header).get(field.index, field.header.name))

    def as_taken(self, name: str, position: int) -> str:
        """Return a cell as written. A number without a unit gets the unit that it was taken in."""
        text = self.as_written(name, position)
        if text and name in self.written and not self.written[name][position]:
            unit = self.units[name][position]
            text = text if unit in ("", "1") else f"{text} {unit}"
        if text and name in ("U", "U_rel") and not np.isnan(k := self.coverage[position]):
            text += f" (k = {k:g})"
        return text

    def as_submitted(self, name: str, position: int) -> str:
        """Return a cell as the laboratory wrote it, or "" if a setting gives it."""
        field = self.fields[name]
        if position in field.settled or field.place.file != self.sheet.file:
            return ""
        understood = self.as_written(name, position)
        typed, unit = field.written.get(self.rows[position]), understood.partition(" ")[2]
        if typed is None or name not in self._as_read:
            return typed or understood
        return typed if unit in typed else f"{typed} {unit}"

    def as_written(self, name: str, position: int) -> str:
        """Return a cell as it was understood: a number in the digits and unit of the file."""
        if self._empty[name][position]:
            return ""
        if name not in self._as_read:
            label = self[name][position]
            return label if isinstance(label, str) else "yes" if label else "no"
        unit = self.written.get(name, self.units[name])[position]
        return f"{in_digits(self._as_read[name][position])} {unit}".strip()

    def refuse(
        self,
        rows: Mask,
        name: str,
        found: str | Callable[[int], str],
        fix: str,
        remedy: Remedy | None = None,
        advice: str = "",
        otherwise: Remedy | None = None,
    ) -> None:
        """Report an error at the cells of a column, and mark their rows.

        Without a `remedy`, each cell gets its own, which may be introduced by other `advice`.
        `otherwise` is one more choice, which serves all cells.
        """
        for position in np.flatnonzero(rows).tolist():
            text = found if isinstance(found, str) else found(position)
            own = remedy or cell_remedy(self.table, self.fields[name], position)
            own = Remedy(advice, own.keys) if advice else own
            own = own.or_else(otherwise) if otherwise else own
            self.problems.error(self.place(name, position), text, fix, own)
        self.bad |= rows

    def refuse_column(self, name: str, found: str, fix: str, remedy: Remedy | None = None) -> None:
        self.problems.error(self.fields[name].place, found, fix, remedy or settle(ASK))
        self._refused.add(name)
        self.bad[:] = True

    def require(self, name: str, rows: Mask | bool = True) -> None:
        """Report an error at each empty cell of a column in these rows."""
        empty, remedy = self._empty[name] & rows, None
        if name not in RESULT_COLUMNS and empty.any() and self.can_fill_down(name):
            advice = "If the row is no result, ignore it. If the cell above holds for it:"
            remedy = settle(advice, fill_down=[name])
        elif name not in RESULT_COLUMNS and (
            self._empty[name].all() or not self.fields[name].index
        ):
            remedy = settle("Say what the file does not say.", set={name: FILL_IN})
        fix = "Fill it in. To give several rows one cell, merge their cells."
        self.refuse(empty, name, f"The cell for {name} is empty.", fix, remedy)

    def can_fill_down(self, name: str) -> bool:
        """Tell whether a column of the file has something in its first row."""
        return bool(self.fields[name].index) and not self._empty[name][0]

    def _read_numbers(self, field: Field, reader: CellReader) -> None:
        name, unit = field.column.name, field.header.unit
        read = self._read(field, reader.number)
        numbers = [number if isinstance(number, Written) else _NO_NUMBER for number in read]
        self._as_read[name] = numbers
        self._values[name] = np.array([number.value for number in numbers], float)
        self.steps[name] = np.array([number.step for number in numbers], float)
        own = [number.unit or field.units.get(n, unit) for n, number in enumerate(numbers)]
        self.units[name] = np.array(own, object)
        for position, found, remedy in unit_clashes(self.table, field, numbers):
            fix = "Give the unit in the header only, and format the cells as plain numbers."
            self.problems.error(self.place(name, position), found, fix, remedy)
            self.bad[position] = True
        for position, cell in enumerate(field.cells if reader.grouped else ()):
            if cell in reader.grouped:
                found = f"{quote(cell or '')} was read as {numbers[position].value:g}."
                fix = "Correct it if that sign was meant as a decimal sign."
                remedy = settle("If that sign is a decimal sign, ask the laboratory.")
                place = self.place(name, position)
                self.problems.warn(place, found, fix, SERIOUS, "thousands", remedy=remedy)

    def _read_labels(self, field: Field, reader: CellReader) -> None:
        is_flag = field.column.kind == "flag"
        read = self._read(field, reader.label)
        labels = ["" if label is None or isinstance(label, Fault) else label for label in read]
        self._values[field.column.name] = np.array(
            [label is True for label in labels] if is_flag else labels, bool if is_flag else object
        )

    def _read(self, field: Field, read: Callable[..., Any]) -> list[Any]:
        """Read each distinct cell once, and report those that cannot be read."""
        name = field.column.name
        known: Mapping[Cell | None, Any] = {c: read(c, field.column) for c in set(field.cells)}
        results = [known[cell] for cell in field.cells]
        self._empty[name] = np.array([result is None for result in results], bool)
        if any(isinstance(result, Fault) for result in known.values()):
            for position, result in enumerate(results):
                if isinstance(result, Fault):
                    remedy = result.remedy or cell_remedy(self.table, field, position)
                    self.problems.error(self.place(name, position), *result[:2], remedy)
                    self.bad[position] = True
        return results
