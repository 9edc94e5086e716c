"""Applies the keys of `files` that say how a file writes: `marks`, `negatives` and `numbers`."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from keycomp.comparison.config.form import FileSettings
from keycomp.reading.numbers import negative_in
from keycomp.reading.record.fields import Field
from keycomp.reading.record.uses import FileRecord
from keycomp.reading.sheets.grid import Cell, Number, as_numbers

_Change = Callable[[Cell], Cell | None]


def as_meant(field: Field, settings: FileSettings, record: FileRecord) -> Field:
    """Return a column with each cell in the usual notation, and count the cells that changed."""
    changes: dict[tuple[str, str], _Change] = {}
    is_number = field.column.kind == "number"
    if is_number and settings.numbers:
        changes["numbers", ""] = partial(_chosen, settings.numbers)
    if field.column.name != "unit":
        changes |= {("marks", mark): partial(_unmarked, _ends(mark)) for mark in settings.marks}
    if is_number and settings.negatives:
        changes["negatives", ""] = partial(_signed, settings.negatives)
    for (key, subject), change in changes.items():
        cells = [None if cell is None else change(cell) for cell in field.cells]
        record.count(key, subject, sum(a != b for a, b in zip(cells, field.cells, strict=True)))
        field = replace(field, cells=cells)
    return field


def _chosen(way: str, cell: Cell) -> Cell:
    return as_numbers(cell).get(way, cell)


def _signed(style: str, cell: Cell) -> Cell:
    negative = negative_in(cell) if isinstance(cell, str) else None
    return negative[1] if negative and negative[0] == style else cell


def _ends(mark: str) -> re.Pattern[str]:
    """Return the pattern of a mark at either end of a cell. It never cuts a word or a number."""
    start = r"(?<![^\W\d])" if mark[0].isalpha() else r"(?<= )" if mark[0].isdigit() else ""
    end = r"(?![^\W\d])" if mark[-1].isalpha() else ""
    return re.compile(rf"^{re.escape(mark)}{end}|{start}{re.escape(mark)}$")


def _unmarked(mark: re.Pattern[str], cell: Cell) -> Cell | None:
    if isinstance(cell, Number) and not cell.percent:
        unit, prefix = (mark.sub("", text.strip()) for text in (cell.look.unit, cell.look.prefix))
        is_marked = (unit, prefix) != (cell.look.unit, cell.look.prefix.strip())
        look = cell.look._replace(unit=unit, prefix=prefix)
        return cell._replace(look=look) if is_marked else cell
    return (mark.sub("", cell).strip() or None) if isinstance(cell, str) else cell
