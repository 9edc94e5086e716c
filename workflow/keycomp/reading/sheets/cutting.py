"""Sheets that are made from other sheets: without some cells, of only some, or transposed."""

from collections.abc import Collection
from dataclasses import replace

from keycomp.reading.sheets.grid import Position, Row, Sheet
from keycomp.reading.sheets.turn import Turn


def without_cells(sheet: Sheet, cells: Collection[Position]) -> Sheet:
    touched = {row for row, _ in cells}

    def rest(rows: dict[int, Row]) -> dict[int, Row]:
        kept = dict(rows)
        for row in touched.intersection(rows):
            kept[row] = {n: cell for n, cell in rows[row].items() if (row, n) not in cells}
        return {row: own for row, own in kept.items() if own}

    widths = {row: width for row, width in sheet.widths.items() if row not in touched}
    return replace(sheet, rows=rest(sheet.rows), merged_down=rest(sheet.merged_down), widths=widths)


def only_cells(sheet: Sheet, cells: Collection[Position]) -> Sheet:
    """Return a sheet of these filled cells. A merged cell stands in each of its rows."""
    columns: dict[int, list[int]] = {}
    for row, column in sorted(cells):
        columns.setdefault(row, []).append(column)
    rows = {}
    for row, own in columns.items():
        shown = sheet.shown(row)
        rows[row] = {column: shown[column] for column in own}
    return replace(sheet, rows=rows, merged_down={}, widths={})


def transposed(sheet: Sheet, table: Collection[int]) -> Sheet:
    """Return the sheet with the rows and columns of a table exchanged. `table` has its rows."""
    columns = {column for row in table for column in sheet.rows[row]}
    turn = Turn(range(min(table), max(table) + 1), range(min(columns), max(columns) + 1))
    cells = {turn.position(row, n): c for row, own in sheet.rows.items() for n, c in own.items()}
    rows: dict[int, Row] = {}
    for row, column in sorted(cells):
        rows.setdefault(row, {})[column] = cells[row, column]
    top, left = turn.rows.start, turn.columns.start
    hidden_columns = [turn.position(row, left)[1] for row in sheet.hidden_rows.intersection(table)]
    hidden_rows = [n for n in columns if any(n in hidden for hidden in sheet.hidden_columns)]
    return replace(
        sheet,
        rows=rows,
        turn=turn,
        remarks={
            turn.position(row, column): remark
            for (row, column), remark in sheet.remarks.items()
            if column in sheet.rows.get(row, ())
        },
        hidden_rows={turn.position(top, column)[0] for column in hidden_rows},
        hidden_columns=[range(column, column + 1) for column in hidden_columns],
    )
