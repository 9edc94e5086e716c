"""The tables that stand one under another on a sheet, such as results and then their budget."""

from dataclasses import dataclass, field

from keycomp.core.problems import Problems
from keycomp.reading import limits
from keycomp.reading.record.header import HeaderFinder, HeaderRow, is_numeric
from keycomp.reading.record.result_rows import units_row
from keycomp.reading.record.uses import Aside
from keycomp.reading.remedies import ask_again
from keycomp.reading.sheets.cell import Cell, as_text
from keycomp.reading.sheets.grid import Row
from keycomp.reading.vocabulary import BUDGET_CORNER, BUDGET_HEADER, BUDGET_TITLE


@dataclass
class Block:
    """A header with the rows under it, and the rows of titles that lead up to it."""

    header: HeaderRow
    titles: list[int]
    own_titles: list[int] = field(default_factory=list)  # those below the table before it
    repeats: list[int] = field(default_factory=list)  # of the header, as after a page break
    rows: list[int] = field(default_factory=list)
    foreign: list[int] = field(default_factory=list)  # of a table that holds no results


def find_blocks(header: HeaderRow, finder: HeaderFinder, problems: Problems) -> list[Block]:
    """Return each table of results from this header down."""
    sheet = header.sheet
    below = sorted(number for number in sheet.rows if number > header.number)
    blocks = [Block(header, [number for number in sheet.rows if number < header.number])]
    for number, following in zip(below, [*below[1:], 0], strict=False):
        block = blocks[-1]
        cells = sheet.rows[number]
        is_repeat = cells == _cells(block)
        if is_repeat and not (block.foreign or _has_units(block, following)):
            block.repeats.append(number)
            continue
        if not is_repeat and _has_numbers(block.header, cells):
            is_foreign = block.foreign or (block.rows and _heads_budget(cells))
            (block.foreign if is_foreign else block.rows).append(number)
        elif another := _results_header(block, number, finder):
            titles = _take_titles(block, number)
            blocks.append(Block(another, [*block.titles, *titles], titles))
        elif block.foreign or _opens_foreign_table(block, number, following, finder):
            block.foreign.append(number)
        else:
            block.rows.append(number)
        if len(blocks) > limits.SHEETS:
            found = f"The sheet is beyond the limit of {limits.SHEETS} tables."
            remedy = ask_again("to put its results under one header")
            problems.error(sheet.place(number), found, "Put the results under one header.", remedy)
            return []
    return blocks


def foreign_aside(block: Block) -> Aside:
    """Return the table under the results. It is suspect if its rows could be results."""
    header = block.header
    fitting = [n for n in block.foreign if _could_be_result(header, header.sheet.rows[n])]
    has_same_labs = _labs(header, fitting) & _labs(header, block.rows)
    is_budget = _is_budget(block, block.foreign[0]) and not has_same_labs
    return Aside("budget" if is_budget else "table", block.foreign, suspect=bool(fitting))


def _heads_budget(cells: Row) -> bool:
    """Tell whether a row is like `Component, 10 kPa, 50 kPa`: a header in spite of its numbers."""
    return bool(BUDGET_CORNER.fullmatch(as_text(cells[min(cells)])[:100]))


def _has_numbers(header: HeaderRow, cells: Row) -> bool:
    return any(is_numeric(cells.get(index)) for index in header.number_columns)


def _has_units(block: Block, following: int) -> bool:
    """Tell whether a row of units goes with the header, or with its repeat above `following`."""
    first = block.rows and units_row(block.header, block.rows[0])
    return bool(first or (following and units_row(block.header, following, following - 1)))


def _results_header(block: Block, number: int, finder: HeaderFinder) -> HeaderRow | None:
    sheet = block.header.sheet
    if finder.names_in(sheet.rows[number]) < 2 and sheet.rows[number] != _cells(block):
        return None
    header = finder.complete(finder.read(sheet, number))
    return None if header.lacking or _is_budget(block, number) else header


def _take_titles(block: Block, header: int) -> list[int]:
    """Remove and return a block's last rows of words, which introduce the next block."""
    rows, titles = block.foreign or block.rows, list[int]()
    while rows and not _has_numbers(block.header, block.header.sheet.rows[rows[-1]]):
        if titles and rows[-1] < titles[-1] - 1:
            break
        titles.append(rows.pop())
    if titles and rows and rows[-1] == titles[-1] - 1 and titles[0] < header - 1:
        # They adjoin the results above and not the next header, so they are footnotes.
        rows += titles[::-1]
        return []
    return titles[::-1]


def _opens_foreign_table(block: Block, number: int, following: int, finder: HeaderFinder) -> bool:
    header = block.header
    rows = header.sheet.rows
    cells = rows[number]
    if not block.rows:
        return False
    if len(cells) == 1:  # a title, unless it only mentions a budget among the results
        is_title = following and BUDGET_TITLE.search(_words(cells))
        return bool(is_title and not _could_be_result(header, rows[following]))
    is_apart = number - 1 not in rows or len(rows[number - 1]) == 1
    is_header = following and any(map(is_numeric, rows[following].values()))
    return finder.names_in(cells) >= max(2, len(header.matches) / 2) or bool(
        is_header
        and (is_apart or _is_budget(block, number))
        and not cells.keys().isdisjoint(header.number_columns)
        and not any(map(is_numeric, cells.values()))
        and not _labs(header, [number]) & _labs(header, block.rows[-50:])
    )


def _is_budget(block: Block, number: int) -> bool:
    """Recognise a budget by its title, or by words that the header of the results lacks."""
    rows = block.header.sheet.rows
    own = set(_cells(block).values())
    new = {index: cell for index, cell in rows[number].items() if cell not in own}
    titles = [rows[n] for n in range(number - 2, number + 1) if len(rows.get(n, ())) == 1]
    is_titled = any(BUDGET_TITLE.search(_words(title)) for title in titles)
    return bool(new) and (is_titled or bool(BUDGET_HEADER.search(_words(new))))


def _could_be_result(header: HeaderRow, cells: Row) -> bool:
    needed = [match.index for match in header.matches.values() if match.column.required]
    numbers = [cells[index] for index in header.number_columns if index in cells]
    return (
        not _heads_budget(cells)
        and all(index in cells for index in needed)
        and sum(map(is_numeric, numbers)) >= max(min(len(header.number_columns), 2), 1)
        and all(is_numeric(cells[index]) for index in needed if index in header.number_columns)
    )


def _labs(header: HeaderRow, rows: list[int]) -> set[Cell | None]:
    columns = [match.index for match in header.matches.values() if match.column.name == "lab"]
    return {header.sheet.shown(number).get(index) for number in rows for index in columns} - {None}


def _cells(block: Block) -> Row:
    return block.header.sheet.rows.get(block.header.number, {})


def _words(cells: Row) -> str:
    return " ".join(as_text(cell)[:100] for cell in cells.values())
