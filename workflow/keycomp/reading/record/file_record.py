"""The record of a whole file: those of its sheets, its problems, and what the settings did."""

from collections import defaultdict
from collections.abc import Callable, Iterable

from keycomp.core.problems import Place, Problem, Problems
from keycomp.core.settings import Reading
from keycomp.reading.record.fields import Field, FoundTable
from keycomp.reading.record.uses import SheetRecord, TableAsRead
from keycomp.reading.sheets.grid import Sheet

DECLINED = "declined unit"
"""The key under which a record counts a unit of the pilot that gave way to the file's own."""


class FileRecord:
    """What each cell of one file is. Each file in a zip has a record of its own."""

    def __init__(
        self, file: str, grids: list[Sheet], reading: Reading, problems: Problems, member: str = ""
    ) -> None:
        self.file, self.reading, self.problems = file, reading, problems
        self.member = grids[0].member if grids else member
        self.sheets: list[SheetRecord] = []
        self.add(grids)
        self.refusal: Problem | None = None
        """Why no table was looked for. It is reported only if nothing else is read."""
        self.as_meant: Callable[[Field, list[int]], Field] = lambda field, _: field
        """Puts the cells of a column, given with its rows, into the usual notation."""
        self.applied: dict[tuple[str, str], int] = defaultdict(int)
        """How many cells each setting changed, by the setting's key and its subject."""
        self.concerned: dict[tuple[str, str], set[str]] = defaultdict(set)
        """For each setting that names cells, the laboratories whose results it changed."""

    @property
    def source(self) -> str:
        """Return the name of the file, followed in a zip by that of the member."""
        return f"{self.file}/{self.member}" if self.member else self.file

    @property
    def place(self) -> Place:
        return Place(self.file, self.member)

    @property
    def whole_sheets(self) -> list[SheetRecord]:
        """Return the sheets of the file, without the records of their parts."""
        return [own for own in self.sheets if not own.part_of]

    @property
    def has_parts(self) -> bool:
        return any(own.part_of for own in self.sheets)

    @property
    def tables(self) -> list[FoundTable]:
        """Return the tables of results on all sheets."""
        return [table for sheet in self.sheets for table in sheet.tables]

    @property
    def has_content(self) -> bool:
        """Tell whether a table was found, or something was claimed, or all is ignored."""
        filled = [own for own in self.sheets if own.grid.rows]
        is_ignored = bool(filled) and not any(own.sheet.rows for own in filled)
        return is_ignored or any(
            own.claimed or (own.header and not own.passed_over) for own in filled
        )

    def add(self, grids: list[Sheet]) -> None:
        self.sheets += [SheetRecord(grid, grid) for grid in grids]

    def count(self, key: str, subject: str, cells: int) -> None:
        """Record that a setting has changed so many cells."""
        if cells:
            self.applied[key, subject] += cells

    def keep(self, read: Iterable[TableAsRead]) -> None:
        """Record the numbers, dates and names that these tables gave."""
        by_grid = {id(own.sheet): own for own in self.sheets}
        for values in read:
            by_grid[id(values.table.sheet)].values.append(values)

    def conclude(self, problems: list[Problem]) -> None:
        """Replace the file's problems by their finished messages, each at the place it names."""
        self.problems = Problems()
        self.problems.extend(problems)
        by_name = {sheet.sheet.name: sheet for sheet in self.whole_sheets}
        for problem in problems:
            if sheet := by_name.get(problem.place.sheet):
                sheet.found[problem.place].append(problem)
