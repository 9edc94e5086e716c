"""The values of a table, which can be converted to the units of the study."""

from itertools import groupby

import numpy as np

from keycomp.core.problems import Problems, Remedy
from keycomp.core.settings import Reading
from keycomp.reading import units
from keycomp.reading.record.fields import FoundTable, cell_remedy
from keycomp.reading.record.header_units import is_other_case, unit_fault
from keycomp.reading.remedies import FILL_IN, settle
from keycomp.reading.rows.cells import CellReader
from keycomp.reading.rows.table_cells import Array, Mask, TableCells
from keycomp.reading.rows.unclear import mark_after_unit
from keycomp.reading.sheets.cell import Fault
from keycomp.reading.units import same_unit

__all__ = ["Array", "Mask", "Values", "read_values", "same_unit"]


class Values(TableCells):
    """The columns of one table by name. Numbers are in their `units` until they are converted."""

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
            if is_other_case(unit, target) or name in self._refused:
                continue
            column = self.fields[name].column
            if fault := unit_fault(column, unit, target, difference, self.in_capitals):
                own = unit == self.fields[name].header.unit
                for n in rows[:1] if own else rows:
                    place = self.fields[name].place if own else self.place(name, n)
                    remedy = fault.remedy if own else self._unit_remedy(name, n, unit, fault)
                    self.problems.error(place, fault.found, fault.fix, remedy)
                self.bad[rows] = True
                continue
            values, steps = self[name], self.steps[name]
            values[rows] = _each_once(values[rows], unit, target, bool(difference))
            steps[rows] = _each_once(steps[rows], unit, target, True)
        self.units[name] = targets.copy()

    def _unit_remedy(self, name: str, position: int, unit: str, fault: Fault) -> Remedy | None:
        """Return the remedy for a unit that stands in a cell, a column of units or a title."""
        if "unit" in self and self["unit"][position] == unit:
            return cell_remedy(self.table, self.fields["unit"], position)
        if self._as_read[name][position].unit:
            advice = "If it is a unit, ask the laboratory for a corrected file. If it is a mark:"
            return settle(advice, marks=[mark_after_unit(unit)])
        return fault.remedy

    def _refuse_bare(self, name: str, filled: Mask, targets: Array) -> None:
        """Refuse a bare 0.15 next to `0.12 %`, since it could be in either unit."""
        stated = self.units[name]
        other = filled & (stated != "") & (stated != targets)
        other[list(self.fields[name].units)] = False  # The pilot has said where that unit holds.
        if other.any():
            found = f"This number has no unit, but others in its column have '{stated[other][0]}'."
            self.refuse(
                filled & (stated == "") & (targets != ""),
                name,
                found,
                "Put the unit in the header.",
                settle("Give the unit of the column.", units={name: FILL_IN}),
            )


def read_values(tables: list[FoundTable], reading: Reading, problems: Problems) -> list[Values]:
    """Read the tables of one file, which settle each other's decimal sign and order of dates."""
    found = []
    for _, group in groupby(tables, lambda table: table.sheet.member):
        own = list(group)
        fields = [field for table in own for field in table.fields]
        reader = CellReader(fields, own[0].sheet.delimiter, reading)
        found += [Values(table, reader, problems) for table in own]
    return found


def _each_once(values: Array, unit: str, to: str, difference: bool) -> Array:
    distinct, positions = np.unique(values, return_inverse=True)
    converted: Array = units.convert(distinct, unit, to, difference=difference)
    return converted[positions]
