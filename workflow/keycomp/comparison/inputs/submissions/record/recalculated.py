"""Takes the values of formulas that were never saved from the pilot's recalculated copy."""

from keycomp.comparison.inputs.file_rules import FileRules, in_folder
from keycomp.core.layout import Study
from keycomp.core.problems import InputError, Place, Problem, Problems
from keycomp.reading.record.file_record import FileRecord
from keycomp.reading.sheets.cell import UNSAVED, Cell, Number
from keycomp.reading.sheets.grid import Position, Sheet
from keycomp.reading.sheets.load import load_input

_AGAIN = (
    "Open the laboratory's workbook, recalculate all formulas, and save it as the copy without "
    "any other change."
)


def recalculate(grids: list[Sheet], study: Study, rules: FileRules, record: FileRecord) -> None:
    """Put the copy's value in each cell that has none. Raise an InputError if the copy differs."""
    if not rules.own.recalculated:
        return
    unsaved = {grid.tab: _unsaved(grid) for grid in grids}
    if not any(unsaved.values()):
        return
    file = in_folder(rules.own.recalculated)
    copies = {own.tab: own for own in load_input(study, file, rules.reading, Problems())}
    for grid in grids:
        if grid.tab not in copies:
            raise InputError(Problem(Place(file), f"The copy has no sheet '{grid.tab}'.", _AGAIN))
        _check_copy(grid, copies[grid.tab], unsaved[grid.tab])
    values = [_cell(copies[tab], cell) for tab, cells in unsaved.items() for cell in cells]
    if UNSAVED in values or all(isinstance(v, Number) and not v.value for v in values):
        raise InputError(Problem(Place(file), "The copy was not recalculated.", _AGAIN))
    for grid in grids:
        for row, column in unsaved[grid.tab]:
            if (value := _cell(copies[grid.tab], (row, column))) is not None:
                grid.rows[row][column] = value
            else:  # The formula gives an empty text.
                del grid.rows[row][column]
        grid.rows = {row: cells for row, cells in grid.rows.items() if cells}
        for row, cells in grid.merged_down.items():
            for column in (column for column, cell in list(cells.items()) if cell == UNSAVED):
                cells[column] = copies[grid.tab].shown(row).get(column, UNSAVED)
    record.count("recalculated", "", len(values))


def _check_copy(grid: Sheet, copy: Sheet, unsaved: set[Position]) -> None:
    """Refuse a copy in which a number was typed, or a formula has given way to a number."""
    cells = {(row, n) for sheet in (grid, copy) for row, own in sheet.rows.items() for n in own}
    for cell in sorted(cells):
        if cell in unsaved or cell in grid.formulas:
            is_alike = cell in copy.formulas
        else:
            is_alike = _is_same(_cell(grid, cell), _cell(copy, cell))
        if not is_alike:
            found = "This cell of the copy differs from that of the laboratory's workbook."
            raise InputError(Problem(copy.place(*cell), found, _AGAIN))


def _is_same(own: Cell | None, other: Cell | None) -> bool:
    """Compare two cells, of which a spreadsheet program may have changed the format."""
    if isinstance(own, Number) and isinstance(other, Number):
        return f"{own.value:.14g}" == f"{other.value:.14g}"
    return own == other


def _unsaved(grid: Sheet) -> set[Position]:
    return {(row, n) for row, own in grid.rows.items() for n, c in own.items() if c == UNSAVED}


def _cell(sheet: Sheet, cell: Position) -> Cell | None:
    return sheet.rows.get(cell[0], {}).get(cell[1])
