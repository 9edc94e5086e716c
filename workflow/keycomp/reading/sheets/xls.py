"""The binary workbooks of Excel 97 to 2003."""

import io
from itertools import pairwise
from typing import Any

from keycomp.reading.sheets.book import Book
from keycomp.reading.sheets.cell import Cell, error_value
from keycomp.reading.sheets.excel import number_reader, text_pattern
from keycomp.reading.sheets.fonts import STRUCK, Font, comment
from keycomp.reading.sheets.grid import tidy

_SUPERSCRIPT = 1


def read_xls(content: bytes, book: Book) -> None:
    import xlrd

    workbook = xlrd.open_workbook(
        file_contents=content,
        formatting_info=True,
        on_demand=True,
        ragged_rows=True,
        logfile=io.StringIO(),
    )
    for index in range(workbook.nsheets):
        source = workbook.sheet_by_index(index)
        sheet = book.add_sheet(source.name, hidden=bool(source.visibility))
        for row in range(source.nrows):
            kinds = enumerate(source.row_types(row))
            cells = [(n + 1, _cell(source, row, n)) for n, kind in kinds if kind]
            for column in (n for n, cell in cells if _cell_font(source, row, n - 1).struck):
                sheet.remarks[row + 1, column] = STRUCK
            hidden = row in source.rowinfo_map and bool(source.rowinfo_map[row].hidden)
            book.add_row(row + 1, {n: cell for n, cell in cells if cell != ""}, hidden)
        for (row, column), note in source.cell_note_map.items():
            sheet.remarks.setdefault((row + 1, column + 1), comment(note.text))
        columns = source.colinfo_map.items()
        sheet.hidden_columns = [range(n + 1, n + 2) for n, column in columns if column.hidden]
        for top, bottom, left, right in source.merged_cells:
            book.merge(range(top + 1, bottom + 1), range(left + 1, right + 1))
        workbook.unload_sheet(index)


def _cell(source: Any, row: int, column: int) -> Cell:
    import xlrd

    value, workbook = source.cell_value(row, column), source.book
    style = workbook.xf_list[source.cell_xf_index(row, column)]
    code = workbook.format_map[style.format_key].format_str
    match source.cell_type(row, column):
        case xlrd.XL_CELL_NUMBER | xlrd.XL_CELL_DATE:
            if source.cell_type(row, column) == xlrd.XL_CELL_DATE:
                code = "yyyy-mm-dd"  # regional built-in dates come without a code
            return number_reader(code or "General", bool(workbook.datemode))(value)
        case xlrd.XL_CELL_BOOLEAN:
            return bool(value)
        case xlrd.XL_CELL_ERROR:
            return error_value(xlrd.error_text_from_code[value])
    runs = [*source.rich_text_runlist_map.get((row, column), []), (len(value), 0)]
    pieces = [_cell_font(source, row, column).shows(value[: runs[0][0]])]
    for (start, font), (end, _) in pairwise(runs):
        pieces.append(_font(workbook, font).shows_part(value[start:end]))
    return tidy("".join(pieces).join(text_pattern(code or ""))) if value else ""


def _cell_font(source: Any, row: int, column: int) -> Font:
    return _font(source.book, source.book.xf_list[source.cell_xf_index(row, column)].font_index)


def _font(workbook: Any, index: int) -> Font:
    font = workbook.font_list[index]
    return Font(font.name, font.escapement == _SUPERSCRIPT, bool(font.struck_out))
