"""A table as columns of cells, with `1.25(20)` and `1.25 ± 0.40` parted into two."""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property

from keycomp.core.problems import Place, Remedy
from keycomp.reading.headers import Header, header_key
from keycomp.reading.joined import Joined, parse_joined
from keycomp.reading.record.column import InputColumn, Layout
from keycomp.reading.record.matching import is_vague, known_headers
from keycomp.reading.remedies import FILL_IN, RESULT_COLUMNS, settle
from keycomp.reading.sheets.areas import on_sheet
from keycomp.reading.sheets.grid import Cell, Fault, LastDigits, Sheet
from keycomp.reading.units import is_dimensionless


@dataclass(frozen=True)
class Field:
    """The cells of one column of a table."""

    column: InputColumn
    header: Header
    place: Place  # of the header, or of the one cell that serves all rows
    cells: list[Cell | None]
    index: int = 0  # of the sheet's column; 0 for one cell that serves all rows
    head: tuple[int, ...] = ()  # the rows of its header and unit
    origin: tuple[int, int] | None = None  # the one cell that serves all rows, if on this sheet
    settled: frozenset[int] = frozenset()  # the positions of the cells that a setting gives


@dataclass(frozen=True)
class FoundTable:
    """The rows of results under one header."""

    sheet: Sheet
    header: int
    rows: list[int]
    fields: list[Field]
    notes: list[int]
    """The rows of words above, among and below the results."""
    unread: dict[int, str]
    """The headers of the columns that were not read."""
    comments: Collection[int] = ()
    """The columns of free text."""

    @cached_property
    def beside(self) -> dict[int, dict[int, Cell]]:
        """Return the filled cells of the columns that are not read, by column and then by row."""
        read = {own.index for own in self.fields}
        cells: dict[int, dict[int, Cell]] = {}
        for row in self.rows:
            for index in self.sheet.rows[row].keys() - read:
                cells.setdefault(index, {})[row] = self.sheet.rows[row][index]
        return cells

    def place(self, field: Field, position: int) -> Place:
        return self.sheet.place(self.rows[position], field.index) if field.index else field.place

    def addresses(self, field: Field) -> list[str]:
        """Return the address of a column's cell in each row."""
        if not field.index:
            return [field.place.cell] * len(self.rows)
        return self.sheet.addresses(self.rows, field.index)

    def ignoring(self, advice: str, *names: str) -> Remedy:
        """Return the remedy that ignores these columns, or the cells that stand for them."""
        areas = [
            self.sheet.area([self.header, *self.rows[-1:]], [own.index])
            if own.index
            else on_sheet(own.place.sheet, own.place.cell)
            for own in self.fields
            if own.column.name in names
        ]
        if areas := list(filter(None, areas)):
            return settle(advice, ignore=areas)
        return settle(f"Check the setting that gives {names[0]}.")

    def without(self, rows: Collection[int]) -> "FoundTable":
        """Return the table without these rows."""
        kept = [n for n, row in enumerate(self.rows) if row not in rows]
        fields = [replace(own, cells=[own.cells[n] for n in kept]) for own in self.fields]
        return replace(self, rows=[self.rows[n] for n in kept], fields=fields)


def cell_remedy(table: FoundTable, field: Field, position: int) -> Remedy:
    """Return the remedy for a bad cell. The pilot can say what it means, unless it is a result."""
    name, row = field.column.name, table.rows[position]
    if name in RESULT_COLUMNS:
        advice = f"Ask the laboratory for a file with the right {name}. If the row is no result:"
        return settle(advice, ignore=[table.sheet.area([row])])
    content = field.cells[position]
    if field.index and isinstance(content, str) and re.match(r"# ?[-+]?\d", content):
        return settle("If the # switches the row off:", ignore=[table.sheet.area([row])])
    cell = table.sheet.area([row], [field.index]) if field.index else name
    return settle(
        "If the row is no result, ignore it. Otherwise say what the cell means.",
        set={cell: FILL_IN},
    )


def with_uncertainties(table: FoundTable, layout: Layout) -> FoundTable:
    """Return the table with its own fields for uncertainties that stand in the values' cells."""
    columns = {column.name: column for column in layout.columns}
    values = [field for field in table.fields if field.column.name in ("value", "d")]
    if len(values) != 1 or "u" not in columns:
        return table
    field = values[0]
    joined = {cell: parse_joined(cell) for cell in set(field.cells) if isinstance(cell, str)}
    if not any(joined.values()):
        return table
    taken = {other.column.name for other in table.fields}
    parted: dict[str, list[Cell | None]] = {field.column.name: list(field.cells)}
    for n, cell in enumerate(field.cells):
        if isinstance(cell, str) and (both := joined[cell]):
            for name, part in _parts(both, field, table, set(columns)).items():
                parted.setdefault(name, [None] * len(table.rows))[n] = part
    if len(parted) == 1 and taken.isdisjoint(("u", "U", "u_rel", "U_rel")):
        parted["u"] = [None] * len(table.rows)  # Each cell was refused, or has none.
    own = field.header._replace(name=field.header.joined or "±")
    headers = {field.column.name: field.header, "u": own, "U": own, "k": Header("k")}
    fields = [
        replace(field, column=columns[name], header=headers[name], cells=cells)
        for name, cells in parted.items()
        if name != field.column.name
    ]
    others = [other for other in table.fields if other is not field]
    value = replace(field, cells=parted[field.column.name])
    return replace(table, fields=[*others, value, *fields])


def _parts(both: Joined, field: Field, table: FoundTable, known: set[str]) -> dict[str, Cell]:
    """Return the parts of one cell by the columns that they belong to.

    A bracket is a standard uncertainty. What follows ± is one only if the header says so.
    """
    symbol, value = field.header.joined, field.column.name
    is_standard = header_key(symbol) in known_headers("u") and not is_vague(symbol)
    name = "u" if both.concise or is_standard else "U"
    part = LastDigits(int(both.uncertainty), both.value) if both.in_last_digits else None
    parts: dict[str, Cell] = {name: part or both.uncertainty}
    if both.k:
        parts["k"] = both.k
    if twice := parts.keys() & {other.column.name for other in table.fields}:
        found = f"This cell holds {min(twice)} as well as the value, and so does another column."
        remedy = table.ignoring("If the cell is right, ignore the other column.", min(twice))
        return {value: Fault(found, "Keep one of them.", remedy)}
    if not parts.keys() <= known:
        return {value: Fault("This cell holds more than a value.", "Give the value alone.")}
    unit = both.trailing
    if unit and unit != field.header.unit and "/" not in unit and is_dimensionless(unit):
        found = f"The uncertainty in {unit} could be relative, or in the value's own unit."
        return {value: Fault(found, f"Write it as (1.25 ± 0.40) {unit}, or in a column U_rel.")}
    return {value: both.value} | parts
