"""Cuts a table of its own out of a sheet, and lends it the titles and footnotes of that sheet."""

from dataclasses import replace
from itertools import takewhile

from keycomp.reading.record.header import is_numeric
from keycomp.reading.record.result_rows import is_labelled
from keycomp.reading.record.uses import PartOf, SheetRecord
from keycomp.reading.sheets.areas import Area
from keycomp.reading.sheets.cell import as_text
from keycomp.reading.sheets.cutting import only_cells, transposed, without_cells
from keycomp.reading.sheets.grid import Row, Sheet
from keycomp.reading.vocabulary import BUDGET_TITLE

_LARGEST_GAP = 2  # in rows, between a title and what it introduces


def cut_part(whole: SheetRecord, name: str, area: Area) -> SheetRecord | None:
    """Return the record of the cells in this area, which the rest of the sheet then lacks."""
    sheet = whole.sheet
    cells = set(area.cells(sheet, sorted(sheet.rows)))
    if not cells:
        return None
    if area.has_whole_rows:
        cells |= {(row, min(sheet.rows[row])) for row in _own_titles(sheet, min(cells)[0])}
    own = only_cells(sheet, cells)
    part = SheetRecord(own, own, part_of=PartOf(whole, name, area, set()))
    whole.sheet = without_cells(sheet, cells)
    whole.part_at |= dict.fromkeys(cells, part)
    return part


def _own_titles(sheet: Sheet, top: int) -> list[int]:
    """Return the lines of words that lead up to a row, unless they are the title of the sheet."""
    titles: list[int] = []
    for row in sorted((row for row in sheet.rows if row < top), reverse=True):
        first, *others = sheet.rows[row].values()
        if others or is_numeric(first) or row < (titles or [top])[-1] - _LARGEST_GAP:
            # A line between other results and an empty row is a footnote to those results.
            is_footnote = titles and row == titles[-1] - 1 and titles[-1] + 1 not in sheet.rows
            return titles[:-1] if is_footnote else titles
        titles.append(row)
    return []


def lend_lines(whole: SheetRecord, parts: list[SheetRecord]) -> None:
    """Give each part the titles above all tables of its sheet, and the footnotes below them."""
    rows = whole.sheet.rows
    taken = [row for part in parts for row in part.sheet.rows]
    taken += [row for _, table in whole.headed for row in (table.header, *table.rows)]
    top, bottom = min(taken), max(taken)
    below = takewhile(lambda row: _is_footnote(rows[row]), sorted(n for n in rows if n > bottom))
    lines = {row: rows[row] for row in (*(n for n in rows if n < top), *below)}
    for part in parts:
        assert part.part_of
        part.part_of.borrowed.update(lines)
        part.sheet = replace(part.sheet, rows=dict(sorted((part.sheet.rows | lines).items())))
    if not whole.headed:
        whole.part_at |= {(row, n): parts[0] for row, cells in lines.items() for n in cells}


def _is_footnote(cells: Row) -> bool:
    """Tell whether a row below the tables is still a note on them, and does not begin a budget."""
    is_budget = BUDGET_TITLE.search(as_text(cells[min(cells)])[:100])
    return (len(cells) == 1 or is_labelled(cells)) and not is_budget


def turn_part(part: SheetRecord) -> None:
    """Exchange the rows and the columns of a part. Single cells at its ends are titles or notes."""
    assert part.part_of
    rows, borrowed = part.sheet.rows, part.part_of.borrowed
    wide = [row for row, cells in rows.items() if len(cells) > 1 and row not in borrowed]
    if wide:
        part.sheet = transposed(part.sheet, {row for row in rows if wide[0] <= row <= wide[-1]})
        moved = {part.sheet.position(row, 1)[0] for row in borrowed}
        part.part_of = part.part_of._replace(borrowed=moved)
