"""A table as columns of cells."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby

from keycomp.core.problems import Place, Remedy
from keycomp.reading.headers import Header
from keycomp.reading.record.column import InputColumn
from keycomp.reading.remedies import FILL_IN, RESULT_COLUMNS, settle
from keycomp.reading.sheets.areas import on_sheet
from keycomp.reading.sheets.cell import Cell
from keycomp.reading.sheets.grid import Sheet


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
    units: Mapping[int, str] = field(default_factory=dict)  # by position, as a part gives them
    overruled: frozenset[int] = frozenset()  # the positions for which a part has the last word
    written: Mapping[int, str] = field(default_factory=dict)  # by row, before marks were taken off
    captions: Mapping[int, Place] = field(default_factory=dict)  # by row, where a later one holds

    def place_for(self, row: int) -> Place:
        """Return the one cell that serves this row, for a field that is no column of the sheet."""
        return self.captions.get(row, self.place)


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
        row = self.rows[position]
        return self.sheet.place(row, field.index) if field.index else field.place_for(row)

    def addresses(self, field: Field) -> list[str]:
        """Return the address of a column's cell in each row."""
        if not field.index:
            return [field.place_for(row).cell for row in self.rows]
        return self.sheet.addresses(self.rows, field.index)

    def areas(self, positions: Iterable[int], columns: Sequence[int] = ()) -> list[str]:
        """Return the ranges of these results, with neighbours in one range."""
        runs = groupby(enumerate(positions), lambda pair: pair[1] - pair[0])
        return [self.sheet.area([self.rows[n] for _, n in run], columns) for _, run in runs]

    def value_areas(self, positions: Iterable[int]) -> list[str]:
        """Return the ranges of these results. In a wide form, they are only the value's cells."""
        index = next((f.index for f in self.fields if f.column.name in ("value", "reading")), 0)
        is_wide = bool(index and self.beside.keys() - self.unread.keys() - set(self.comments))
        return self.areas(positions, [index] if is_wide else [])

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
