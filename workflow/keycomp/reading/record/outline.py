"""A table by its shape alone, for a sheet whose headers are not known."""

import re
from dataclasses import dataclass
from itertools import islice, pairwise

from keycomp.reading import limits
from keycomp.reading.headers import bare_unit, parse_header
from keycomp.reading.joined import parse_joined
from keycomp.reading.numbers import parse_number
from keycomp.reading.record.matching import is_symbol
from keycomp.reading.sheets.cell import Cell, Number, as_text
from keycomp.reading.sheets.grid import Row, Sheet
from keycomp.reading.units import is_known

_UPPER_ROWS = 3
_SAMPLE = 50  # rows that show what a column holds
_WIDEST = 400


@dataclass(frozen=True)
class Heading:
    """The head of a column. `name` is its `text` without the unit."""

    index: int
    text: str
    name: str
    unit: str
    upper: str
    """The title that spans it, or else the header to its left."""
    numeric: bool
    joined: bool
    """Its cells hold a value and an uncertainty."""


@dataclass(frozen=True)
class Outline:
    sheet: Sheet
    header: int
    headings: list[Heading]


def outline_of(sheet: Sheet) -> Outline | None:
    """Return a sheet's table. Its header is the first row with most words right above numbers."""
    numbers = list(islice(sorted(sheet.rows), limits.TITLE_ROWS + _SAMPLE))
    scores = [
        _headed_numbers(sheet.shown(row), sheet.rows[below])
        for row, below in pairwise(numbers[: limits.TITLE_ROWS + 2])
    ]
    if not any(scores):
        return None
    # A budget below the results is often the wider table.
    at = next(n for n, score in enumerate(scores) if score >= min(max(scores), 2))
    header, data = numbers[at], [sheet.shown(row) for row in numbers[at + 1 : at + _SAMPLE]]
    end = next((n for n in range(1, len(data)) if numbers[at + n] + 1 not in sheet.rows), None)
    columns = sorted({index for cells in data[:end] for index in cells})[:_WIDEST]
    cells = {index: [row[index] for row in data[:end] if index in row] for index in columns}
    headings = (_heading(sheet, header, index, cells[index]) for index in columns)
    return Outline(sheet, header, [heading for heading in headings if heading])


def number_in(cell: Cell | None) -> tuple[bool, str]:
    """Return whether the cell is a number, and the unit that it shows."""
    if isinstance(cell, Number):
        return True, cell.look.unit
    joined = parse_joined(cell) if isinstance(cell, str) else None
    meanings = parse_number(joined.value if joined else cell) if isinstance(cell, str) else {}
    return bool(meanings), next((number.unit for number in meanings.values()), "")


def _headed_numbers(cells: Row, below: Row) -> int:
    """Count the words above numbers. 1, 2, 3 count as words, as does 10 kPa over a bare number."""
    if _is_counting(below) or len(cells) < 2:
        return 0
    score, is_counting = 0, _is_counting(cells)
    for index in cells.keys() & below.keys():
        (is_number, unit), (over_number, own) = number_in(cells[index]), number_in(below[index])
        score += over_number and (not is_number or is_counting or bool(unit and not own))
    return score


def _is_counting(cells: Row) -> bool:
    texts = [as_text(cells[index]) for index in sorted(cells) if number_in(cells[index])[0]]
    return len(texts) > 2 and texts == [str(n + 1) for n in range(len(texts))]


def _heading(sheet: Sheet, header: int, index: int, cells: list[Cell]) -> Heading | None:
    numbers = [number_in(cell) for cell in cells]
    numeric = 2 * sum(is_number for is_number, _ in numbers) >= len(cells)
    unit = next((own for _, own in numbers if own), "") if numeric else ""
    rows = range(header, header - _UPPER_ROWS, -1)
    stack = [(n, as_text(sheet.rows[n][index])) for n in rows if index in sheet.rows.get(n, ())]
    if len(stack) > 1 and stack[0][0] == header and _is_unit_row(sheet.rows[header], stack[0][1]):
        below = stack.pop(0)[1]
        unit = unit if is_symbol(below) else bare_unit(below)
    if not stack:
        return None
    row, text = stack[0]
    splits, upper = parse_header(text), _upper(sheet, row, index)
    # In u(A) beside a column A, the bracket holds no ampere.
    split = next((h for h in splits if h.unit not in ("", upper) and is_known(h.unit)), splits[-1])
    joined = any(isinstance(cell, str) and parse_joined(cell) for cell in cells)
    return Heading(index, text, split.name or text, split.unit or unit, upper, numeric, joined)


def _is_unit_row(cells: Row, text: str) -> bool:
    """Tell whether a header cell holds a unit. Here u, U and k are not taken for units."""
    is_bare = all(len(as_text(cell).split()) < 3 for cell in cells.values())
    is_unit = not re.fullmatch(r"[uUkdN]|\d+", text) and is_known(bare_unit(text))
    return (is_symbol(text) and text[0] not in "uUxy") or (is_bare and is_unit)


def _upper(sheet: Sheet, row: int, index: int) -> str:
    above = sheet.rows.get(row - 1, {})
    start = max((column for column in above if column <= index), default=0)
    if start and len(above) > 1:
        return as_text(above[start])
    return as_text(sheet.rows[row].get(index - 1, ""))
