"""Parts the rows that hold no results into tables, each with its titles, header and body."""

from dataclasses import dataclass, field
from itertools import pairwise

from keycomp.comparison.inputs.submissions.enclosures.context import BudgetContext
from keycomp.comparison.inputs.submissions.enclosures.words import (
    is_total,
    role_of,
    says_budget,
    unit_alone,
)
from keycomp.reading import limits
from keycomp.reading.record.header import is_numeric
from keycomp.reading.sheets.cell import as_text
from keycomp.reading.sheets.grid import Row

_MOST_HEADER_ROWS = 8


@dataclass
class BudgetBlock:
    """The numbers of the rows that may make up a budget."""

    titles: list[int]
    header: list[int]
    body: list[int] = field(default_factory=list)
    repeated: list[int] = field(default_factory=list)
    """The rows that repeat the header further down."""


def find_budget_blocks(rows: dict[int, Row], context: BudgetContext) -> list[BudgetBlock]:
    """Return each table among these rows. Whether it is a budget is decided later."""
    blocks: list[BudgetBlock] = []
    loose: list[int] = []  # titles of the next table, or headings within this one
    for number, following in pairwise([*sorted(rows), 0]):
        cells, block = rows[number], blocks[-1] if blocks else None
        if block and _continues_header(rows, number, block, context):
            block.header.append(number)
        elif len(cells) == 1 or _is_caption(rows, number, block, context):
            loose.append(number)
        elif _opens(rows, number, following, block, context):
            blocks.append(BudgetBlock(loose, [number]))
            loose = []
        elif block:
            block.body += [*loose, number]
            loose = []
        else:
            loose.append(number)
    if not blocks:  # A short list of components may have no header at all.
        body = [number for number in loose if len(rows[number]) > 1]
        return [BudgetBlock([n for n in loose if len(rows[n]) == 1], [], body)] if body else []
    for block, following_block in pairwise(blocks):
        if not block.body:
            following_block.titles[:0] = [*block.titles, *block.header][-limits.TITLE_ROWS :]
    blocks[-1].titles[:0] = loose  # A note under the table may give its unit.
    return _joined([block for block in blocks if block.body], rows, context)


def _joined(
    blocks: list[BudgetBlock], rows: dict[int, Row], context: BudgetContext
) -> list[BudgetBlock]:
    """Join each table to the one before it, if it has the same header and only new components.

    A budget often has a table for each type of evaluation, or repeats its header on each page.
    """
    joined: list[BudgetBlock] = []
    seen: set[str] = set()
    for block in blocks:
        names = {_label(rows[n]) for n in block.body if len(rows[n]) > 1}
        names = {name for name in names if not is_total(name)}
        above = [n for n in block.titles if n < block.header[0]]
        if (
            joined
            and _columns(joined[-1], rows) == _columns(block, rows)
            and seen.isdisjoint(names)
            and all(len(rows[n]) == 1 and not context.tells_apart(_label(rows[n])) for n in above)
            and not context.tells_apart(_first_text(rows[block.header[0]]))
        ):
            joined[-1].titles[:0] = [n for n in block.titles if n > block.header[0]]
            joined[-1].body += [*above, *block.body]
            joined[-1].repeated += block.header
            seen |= names
        else:
            joined.append(block)
            seen = names
    return joined


def _columns(block: BudgetBlock, rows: dict[int, Row]) -> list[tuple[int, str]]:
    """Return the header of a table without its corner, which may name a group of components."""
    return [(index, as_text(cell)) for n in block.header for index, cell in rows[n].items()][1:]


def _label(cells: Row) -> str:
    return next((as_text(cell) for cell in cells.values() if not is_numeric(cell)), "")


def _first_text(cells: Row) -> str:
    return as_text(cells[min(cells)])


def _is_caption(
    rows: dict[int, Row], number: int, block: BudgetBlock | None, context: BudgetContext
) -> bool:
    """Tell whether the row is like `Pressure:`, `50 kPa`, and is no component with a colon."""
    cells = rows[number]
    first = _first_text(cells)
    if len(cells) > 3:
        return False
    _, second, *third = (cells[index] for index in sorted(cells))
    column, is_in_table = context.column_of(first), block and block.body and number - 1 in rows
    if first.endswith((":", "=")):
        return column in context.keys or not (is_in_table and is_numeric(second))
    if is_in_table or (block and number - 1 in block.header):
        return False
    if context.config.points.get(column):
        return is_numeric(second) and all(unit_alone(as_text(cell)) for cell in third)
    return column in ("lab", "date") and not third and role_of(as_text(second)) == "other"


def _continues_header(
    rows: dict[int, Row], number: int, block: BudgetBlock, context: BudgetContext
) -> bool:
    if block.body or number != block.header[-1] + 1 or len(block.header) >= _MOST_HEADER_ROWS:
        return False
    cells, above = rows[number], [rows[n] for n in block.header]
    headers = [row for row in above if not _lists_named_points(row, context)]
    names = [n for row in headers for n, cell in row.items() if role_of(as_text(cell)) == "name"]
    first, has_numbers = _first_text(cells), any(map(is_numeric, cells.values()))
    if names:
        # A row of units or of points has nothing under the header of the components.
        return names[0] not in cells or (not has_numbers and first in ("-", "Xi", "X_i", "xi"))
    if role_of(first) == "name" or context.column_of(first) in context.keys:
        return len(cells) > 1 or context.column_of(first) in context.keys
    is_indented = min(cells) > min(min(row) for row in above)
    return is_indented or all(unit_alone(as_text(cell)) for cell in cells.values())


def _lists_named_points(cells: Row, context: BudgetContext) -> bool:
    """Tell whether the row is like `quantity, magnitude, phase`, with an axis and its points.

    `Quantity` and `Component` may be the name of an axis, and also head the components.
    """
    axis, *others = (as_text(cells[index]) for index in sorted(cells))
    return bool(others) and all(context.column_of(axis) in context.label(text) for text in others)


def _opens(
    rows: dict[int, Row],
    number: int,
    following: int,
    block: BudgetBlock | None,
    context: BudgetContext,
) -> bool:
    """Tell whether the row is the first of a header."""
    cells = rows[number]
    texts = [as_text(cell) for cell in cells.values()]
    has_numbers = any(map(is_numeric, cells.values()))
    is_apart = number - 1 not in rows or len(rows[number - 1]) == 1
    names_columns = "name" in map(role_of, texts[:2]) or context.column_of(texts[0]) in context.keys
    if block is None or not block.body:
        has_points = any(context.keys_in(text) for text in texts[1:])
        is_over_numbers = not has_numbers and any(map(is_numeric, rows.get(following, {}).values()))
        if block and (has_numbers or not is_apart):
            return role_of(texts[0]) == "name" and (is_apart or not has_numbers)
        has_empty_corner = has_numbers and min(cells) > min(rows.get(following, cells))
        has_amounts = not has_numbers and "contribution" in map(role_of, texts[1:])
        return names_columns or has_points or has_amounts or is_over_numbers or has_empty_corner
    if has_numbers:
        # `Source, 0.3, 0.4` is a component, unless the table's own header starts like that.
        is_alike = _first_text(rows[block.header[0]]) == texts[0]
        is_titled = len(above := rows.get(number - 1, {})) == 1 and says_budget(_first_text(above))
        has_same_columns = list(cells.items())[1:] == list(rows[block.header[0]].items())[1:]
        return (
            is_titled
            or (is_apart and has_same_columns)
            or (is_alike and (names_columns or is_apart))
        )
    roles = {role_of(text) for text in texts} - {"other"}
    return len(roles) > 1 or (is_apart and (names_columns or len(texts[-1]) > 3))
