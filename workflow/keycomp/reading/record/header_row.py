"""A row that is taken as a header, with the column that each of its cells stands for."""

from dataclasses import dataclass, field

from keycomp.reading.headers import bare_unit
from keycomp.reading.joined import parse_joined
from keycomp.reading.numbers import parse_number
from keycomp.reading.record.column import InputColumn
from keycomp.reading.record.matching import Match, match_cell, splits
from keycomp.reading.sheets.cell import Cell
from keycomp.reading.sheets.grid import Sheet, letters
from keycomp.reading.units import is_known


@dataclass
class HeaderRow:
    """A row of a sheet, taken as its header."""

    sheet: Sheet
    number: int
    texts: dict[int, str]
    matches: dict[InputColumn, Match] = field(default_factory=dict)
    doubles: list[Match] = field(default_factory=list)
    rivals: list[Match] = field(default_factory=list)  # less likely headers of the value
    ignored: dict[int, str] = field(default_factory=dict)  # the entry of `ignore`, by column
    lacking: list[tuple[str, ...]] = field(default_factory=list)
    fixed: dict[InputColumn, str] = field(default_factory=dict)  # from the sheet's name

    @property
    def number_columns(self) -> list[int]:
        return [match.index for match in self.matches.values() if match.column.kind == "number"]


def is_numeric(cell: Cell | None) -> bool:
    """Tell whether a cell in a column of numbers is more than words."""
    if isinstance(cell, str):
        return bool(parse_number(cell) or parse_joined(cell))
    return cell is not None


def match_by_letter(row: HeaderRow, columns: dict[int, InputColumn]) -> list[Match]:
    """Match the columns that are named by their letter, if their numbers start below."""
    found, starting = [], {index for index in columns if _starts_below(row, index)}
    values = {index for index, column in columns.items() if column.name in ("value", "reading")}
    for index, column in columns.items():
        # A wide form may have empty columns, but one of its values must begin here.
        is_needed = column.required or (index in values and starting.isdisjoint(values))
        if index in starting or not (column.kind == "number" and is_needed):
            text = row.texts.setdefault(index, f"column {letters(index)}")
            match = match_cell(index, column, splits(text)[-1][0], text, {})
            found += [match] if match else []
    return found


def _starts_below(row: HeaderRow, index: int) -> bool:
    own, below, further = (row.sheet.shown(row.number + n).get(index) for n in range(3))
    is_unit = isinstance(below, str) and is_known(bare_unit(below)) and own is not None
    return not is_numeric(own) and (is_numeric(below) or (is_unit and further is not None))
