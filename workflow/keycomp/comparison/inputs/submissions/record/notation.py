"""Applies the keys of `files` that say how a file writes: `marks`, `negatives` and `numbers`."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from keycomp.comparison.config.form import FileSettings
from keycomp.reading.notation import negative_in
from keycomp.reading.record.fields import Field
from keycomp.reading.record.file_record import FileRecord
from keycomp.reading.sheets.cell import Cell, Number, as_numbers

_Change = Callable[[Cell], Cell | None]


def as_meant(settings: FileSettings, record: FileRecord, field: Field, rows: list[int]) -> Field:
    """Return a column with each cell in the usual notation, and count the cells that changed."""
    changes: list[tuple[str, str, _Change]] = []
    is_number, written = field.column.kind == "number", field.cells
    if is_number and settings.numbers:
        changes.append(("numbers", "", partial(_chosen, settings.numbers)))
    marks = settings.marks if field.column.name != "unit" else []
    for mark in (*marks, ""):
        # The sign is looked for before each mark, so that no mark can take its brackets away.
        if is_number and settings.negatives:
            changes.append(("negatives", "", partial(_signed, settings.negatives)))
        if mark:
            changes.append(("marks", mark, partial(_unmarked, _ends(mark))))
    for key, subject, change in changes:
        cells = [None if cell is None else change(cell) for cell in field.cells]
        record.count(key, subject, sum(a != b for a, b in zip(cells, field.cells, strict=True)))
        field = replace(field, cells=cells)
    pairs = zip(rows, written, field.cells, strict=True) if changes else ()
    texts = {row: old for row, old, new in pairs if isinstance(old, str) and old != new}
    return replace(field, written=texts)


def _chosen(way: str, cell: Cell) -> Cell:
    return as_numbers(cell).get(way, cell)


def _signed(style: str, cell: Cell) -> Cell:
    negative = negative_in(cell) if isinstance(cell, str) else None
    return negative[1] if negative and negative[0] == style else cell


def _ends(mark: str) -> re.Pattern[str]:
    """Return the pattern of a mark at either end of a cell. It never cuts a word or a number."""
    start = r"(?<![^\W\d])" if mark[0].isalpha() else r"(?<= )" if mark[0].isdecimal() else ""
    end = r"(?![^\W\d])" if mark[-1].isalpha() else ""
    return re.compile(rf"^{re.escape(mark)}{end}|{start}{re.escape(mark)}$")


def _unmarked(mark: re.Pattern[str], cell: Cell) -> Cell | None:
    if isinstance(cell, Number) and not cell.percent:
        unit, prefix = (mark.sub("", text.strip()) for text in (cell.look.unit, cell.look.prefix))
        is_marked = (unit, prefix) != (cell.look.unit, cell.look.prefix.strip())
        look = cell.look._replace(unit=unit, prefix=prefix)
        return cell._replace(look=look) if is_marked else cell
    return (mark.sub("", cell).strip() or None) if isinstance(cell, str) else cell
