"""Locates the tables of a file: those of each whole sheet, and those that `parts` describes."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial, reduce

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.config.form import Part
from keycomp.comparison.inputs.file_rules import FileRules
from keycomp.comparison.inputs.submissions.record.choosing import layout_for, reader_for
from keycomp.comparison.inputs.submissions.record.notation import as_meant
from keycomp.core.problems import Place, Problems, Remedy
from keycomp.reading.record.column import Layout
from keycomp.reading.record.file_record import FileRecord
from keycomp.reading.record.header import HeaderFinder
from keycomp.reading.record.parts import cut_part, lend_lines, turn_part
from keycomp.reading.record.uses import PartOf, SheetRecord
from keycomp.reading.sheets.areas import Area, area_on, parse_area
from keycomp.reading.sheets.cutting import only_cells
from keycomp.reading.sheets.grid import Sheet

_OF_A_TABLE = ("columns", "cells", "across", "units")  # These keys of a remedy go under its part.


def locate(record: FileRecord, rules: FileRules, plain: Layout, config: Comparison) -> None:
    """Enter all tables of results in the record. Each part follows the sheet that it lies on."""
    layout, sheets = layout_for(plain, rules, config), list(record.sheets)
    record.as_meant = partial(as_meant, rules.own, record)
    parts = {whole: list(_cut_parts(whole, rules, layout)) for whole in sheets}
    reader_for(record, sheets, rules, layout).locate(record, sheets)
    for whole, own in parts.items():
        if own:
            lend_lines(whole, [part for part, _ in own])
        for part, settings in own:
            if settings.transposed:
                turn_part(part)
            assert part.part_of
            record.count("parts", part.part_of.name, sum(map(len, part.grid.rows.values())))
            part_rules = rules.for_part(settings)
            reader = reader_for(record, [part], part_rules, layout_for(plain, part_rules, config))
            reader.locate(record, [part])
    record.sheets = [each for whole in sheets for each in (whole, *(p for p, _ in parts[whole]))]


def _cut_parts(
    whole: SheetRecord, rules: FileRules, layout: Layout
) -> Iterator[tuple[SheetRecord, Part]]:
    areas = {name: area for name in rules.own.parts if (area := area_on(whole.grid, name))}
    for name in sorted(areas, key=lambda name: (areas[name].rows[0], areas[name].columns[0])):
        area, settings = areas[name], rules.own.parts[name]
        is_table = settings.is_laid_out or _stands_beside(whole.sheet, area, layout)
        if is_table and (part := cut_part(whole, name, area)):
            yield part, settings


def _stands_beside(sheet: Sheet, area: Area, layout: Layout) -> bool:
    """Tell whether some columns are a whole table, as where two stand side by side."""
    if area.has_whole_rows or len(area.columns) == 1 or len(area.rows) == 1:
        return False
    return has_header(only_cells(sheet, list(area.cells(sheet, sorted(sheet.rows)))), layout)


def has_header(sheet: Sheet, layout: Layout) -> bool:
    """Tell whether a sheet has all columns, but perhaps that of the laboratory."""
    header = HeaderFinder(layout).find(sheet)
    return header is not None and set(header.lacking) <= {("lab",)}


def under_parts(record: FileRecord) -> Problems:
    """Return the file's problems. The lines that settle one within a part go under that part."""
    parts = [own.part_of for own in record.sheets if own.part_of]
    if not parts:
        return record.problems
    problems = Problems()
    for problem in record.problems.each():
        if problem.remedy and (name := _part_at(problem.place, parts)):
            choices = (_nested(choice, name) for choice in problem.remedy.choices())
            problems.extend([replace(problem, remedy=reduce(Remedy.or_else, choices))])
        else:
            problems.extend([problem])
    return problems


def _part_at(place: Place, parts: list[PartOf]) -> str:
    """Return the name of the first part in which a cell, a row or a column lies, or else ""."""
    at = parse_area(re.sub(r"^(?:row|column) (\w+)$", r"\1:\1", place.cell))
    if not at:
        return ""
    for part in (part for part in parts if part.whole.grid.name == place.sheet):
        has_row = place.cell.startswith("column") or at.rows[0] in part.area.rows
        if has_row and (at.has_whole_rows or at.columns[0] in part.area.columns):
            return part.name
    return ""


def _nested(choice: Remedy, name: str) -> Remedy:
    own = {key: given for key, given in choice.keys.items() if key in _OF_A_TABLE}
    rest = {key: given for key, given in choice.keys.items() if key not in own}
    return Remedy(choice.advice, rest | {"parts": {name: own}} if own else rest)
