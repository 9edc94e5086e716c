"""The one record of what each cell of a file is.

The tables of results are taken from this record. The messages about what was not read, and the
status page, are written from it.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, NamedTuple, Protocol

from numpy.typing import NDArray

from keycomp.core.problems import Place, Problem
from keycomp.reading.record.column import Layout
from keycomp.reading.record.fields import FoundTable
from keycomp.reading.record.header import HeaderRow
from keycomp.reading.sheets.areas import Area
from keycomp.reading.sheets.grid import Position, Sheet


class CellUse(NamedTuple):
    """What was made of one cell."""

    state: Literal["read", "header", "note", "unread", "ignored", "error"]
    meaning: str = ""
    """What it was read as, such as `value`, or why it was not read."""
    content: str = ""
    """The number with its unit, the date or the name that it gave."""
    problems: tuple[Problem, ...] = ()


class TableAsRead(Protocol):
    """What the cells of a table gave. The next step makes it, and the record only keeps it."""

    table: FoundTable
    coverage: NDArray[Any]

    def as_taken(self, name: str, position: int) -> str: ...

    def as_submitted(self, name: str, position: int) -> str: ...


class Aside(NamedTuple):
    """Rows around a table that hold no results. A `budget` or `table` is a block under it."""

    kind: Literal["title", "note", "summary", "budget", "table"]
    rows: list[int]
    suspect: bool = False
    """They look so much like results that the pilot must be told."""
    word: str = ""
    """The label by which a summary was recognised."""


_ASIDES = {
    "title": CellUse("note", "title; only a unit or a k is taken from it"),
    "note": CellUse("note", "note; only a unit or a k is taken from it"),
    "summary": CellUse("unread", "the row sums up others"),
    "budget": CellUse("unread", "taken as an uncertainty budget"),
    "table": CellUse("unread", "taken as a table of something else"),
}


class PartOf(NamedTuple):
    """Where a table of its own stands, which the pilot describes under `parts`."""

    whole: "SheetRecord"
    name: str
    area: Area
    borrowed: set[int]
    """The titles and footnotes that it shares with the rest of the sheet."""


@dataclass(eq=False)
class SheetRecord:
    """What each cell of one sheet is, or of one part of a sheet."""

    grid: Sheet
    """The sheet as it came."""
    sheet: Sheet
    """The sheet without the cells that a setting ignores."""
    header: HeaderRow | None = None
    """The row that is most like a header, even if the sheet was not read."""
    passed_over: str = ""
    """Why no table of results was taken from the sheet."""
    headed: list[tuple[HeaderRow, FoundTable]] = field(default_factory=list)
    """Each table as it stands under its header."""
    tables: list[FoundTable] = field(default_factory=list)
    """The tables that are read. A wide form gives one for each set of readings."""
    asides: list[Aside] = field(default_factory=list)
    marked: dict[Position, CellUse] = field(default_factory=dict)
    """The cells that were ignored, claimed or named by a setting."""
    claimed: set[int] = field(default_factory=set)
    """The rows in which a budget, a detail or a setting has claimed a cell."""
    values: list[TableAsRead] = field(default_factory=list)
    found: dict[Place, list[Problem]] = field(default_factory=lambda: defaultdict(list))
    layout: Layout = field(default_factory=lambda: Layout(()))
    """The columns that were looked for."""
    part_of: "PartOf | None" = None
    part_at: dict[Position, "SheetRecord"] = field(default_factory=dict)
    """The cells that belong to a part, with the record of that part."""

    def claim(self, meaning: str, rows: Iterable[int]) -> None:
        """Record these rows as read with this meaning."""
        use = CellUse("read", meaning)
        for row in rows:
            self.claimed.add(row)
            self.marked |= {(row, column): use for column in self.sheet.rows.get(row, ())}

    def claim_column(self, table: FoundTable, index: int, meaning: str) -> None:
        """Take a column out of a table of results, and record it as read with this meaning."""
        for header, whole in self.headed:
            if whole.header == table.header:
                header.doubles = [match for match in header.doubles if match.index != index]
        for own in (*self.tables, *(whole for _, whole in self.headed)):
            if own.header == table.header:
                own.fields[:] = [other for other in own.fields if other.index != index]
                own.unread.pop(index, None)
        self.marked[table.header, index] = CellUse("header", meaning)
        self.marked |= {(row, index): CellUse("read", meaning) for row in table.rows}

    def use(self, row: int, column: int) -> CellUse:
        """Return what was made of a cell. Ask only when the reading of the file has ended."""
        own = self if (row, column) in self.marked else self.part_at.get((row, column), self)
        cell = own.sheet.position(row, column)
        use = own._uses.get(cell) or CellUse("unread", own.passed_over)
        if values := own._read_by.get(cell):
            use = use._replace(content=values[0].as_taken(*values[1:]))
        problems = tuple(self.problems_at(row, column))
        if any(problem.severity == "error" for problem in problems):
            return use._replace(state="error", problems=problems)
        return use._replace(problems=problems)

    def problems_at(self, row: int = 0, column: int = 0) -> list[Problem]:
        """Return the errors and warnings about a cell, a whole row or the whole sheet."""
        return self.found.get(self.grid.place(row, column), [])

    @cached_property
    def _uses(self) -> dict[Position, CellUse]:
        uses = {
            (row, column): _ASIDES[aside.kind]
            for aside in self.asides
            for row in aside.rows
            for column in self.sheet.rows[row]
        }
        for table in self.tables:
            names: dict[int, list[str]] = defaultdict(list)
            for own in (own for own in table.fields if own.index):
                names[own.index].append(own.column.name)
                read = CellUse("read", ", ".join(names[own.index]))
                uses |= {(row, own.index): read for row in table.rows}
                uses |= {(row, own.index): read._replace(state="header") for row in own.head}
        return uses | self.marked

    @cached_property
    def _read_by(self) -> dict[Position, tuple[TableAsRead, str, int]]:
        return {
            own.origin or (row, own.index): (values, own.column.name, position)
            for values in self.values
            # The value comes last, so it is shown where its cell holds an uncertainty too.
            for own in sorted(values.table.fields, key=lambda own: own.column.name == "value")
            if own.index or own.origin
            for position, row in enumerate(values.table.rows)
            if own.index or not (position in own.settled or row in own.captions)
        }
