"""The table on a sheet. Whatever else the sheet holds below its header is reported."""

from collections.abc import Collection
from dataclasses import dataclass
from itertools import islice

from keycomp.core.problems import Place, Problems
from keycomp.reading import limits
from keycomp.reading.headers import Header, bare_unit
from keycomp.reading.sheets.column import Column, Layout
from keycomp.reading.sheets.grid import Cell, Sheet, quote
from keycomp.reading.sheets.header import HeaderFinder, HeaderRow, Match, is_numeric
from keycomp.reading.sheets.rows import result_rows, units_row
from keycomp.reading.sheets.unread import report_above, report_hidden, report_unread_columns
from keycomp.reading.units import same_dimension

_OWN_FORM = " If this is the protocol's own form, describe it under form in comparison.yaml."


@dataclass(frozen=True)
class Field:
    """The cells of one column of a table."""

    column: Column
    header: Header
    place: Place  # of the header, or of the one cell that serves all rows
    cells: list[Cell | None]
    index: int = 0  # of the sheet's column; 0 for one cell that serves all rows


_OWN_FORM = " If this is the protocol's own form, describe it under form in comparison.yaml."


@dataclass(frozen=True)
class Table:
    """The rows of results on a sheet."""

    sheet: Sheet
    header: int
    rows: list[int]
    fields: list[Field]


def find_tables(
    file: str,
    sheets: list[Sheet],
    layout: Layout,
    problems: Problems,
    spared: Collection[int] = (),
) -> list[Table]:
    """The table of each visible sheet that has one. The rows `spared` are no stray notes."""
    finder = HeaderFinder(layout)
    headers = [header for header in map(finder.find, sheets) if header]
    usable = [h for h in headers if h.matches and not h.lacking and not h.sheet.hidden]
    if not usable:
        _explain_absence(file, headers, layout, problems)
        return []
    for header in headers:
        if not any(header is chosen for chosen in usable) and _may_hold_results(header):
            cause = f"it has no column {header.lacking[0]}" if header.lacking else "it is hidden"
            found = f"This sheet has numbers but was not read: {cause}."
            problems.warn(header.sheet.place(), found, "Mend that if they are results.")
    tables = (_cut(header, finder, problems, spared) for header in usable)
    return [table for table in tables if table]


def _explain_absence(
    file: str, headers: list[HeaderRow], layout: Layout, problems: Problems
) -> None:
    best = max(headers, key=lambda header: len(header.matches), default=None)
    if best is None:
        problems.error(Place(file), "The file is empty.", "Fill it in, or remove it.")
    elif not best.matches:
        names = layout.lacking(set()) or [f"'{c.name}'" for c in layout.columns[:8]]
        found = f"None of the first {limits.TITLE_ROWS} rows is a header."
        problems.error(Place(file), found, f"Put the headers {', '.join(names)} over the table.")
    elif not best.lacking:
        problems.error(best.sheet.place(), "The only table is on a hidden sheet.", "Unhide it.")
    else:
        seen = ", ".join(map(quote, islice(best.texts.values(), 15)))
        for name in best.lacking:
            found = f"There is no column {name} among {seen}."
            fix = "Add it, or correct its header." + _OWN_FORM * file.startswith("submissions/")
            if name.startswith("'u'") and any(t[0] == "U" for t in best.texts.values()):
                fix = "Give standard uncertainties under a small u: U is an expanded one."
            problems.error(best.sheet.place(best.number), found, fix)


def _may_hold_results(header: HeaderRow) -> bool:
    least = 1 if len(header.matches) > 1 else 2
    rows = (cells for number, cells in header.sheet.rows.items() if number != header.number)
    return any(sum(map(is_numeric, cells.values())) >= least for cells in rows)


def _cut(
    header: HeaderRow, finder: HeaderFinder, problems: Problems, spared: Collection[int]
) -> Table | None:
    sheet = header.sheet
    for double in header.doubles:
        found = f"A second column is headed {quote(header.texts[double.index])}."
        fix = "Keep one, or give the other another name."
        problems.error(sheet.place(header.number, double.index), found, fix)
    below = sorted(number for number in sheet.rows if number > header.number)
    units = units_row(header, below[0]) if below else {}
    rows = result_rows(header, below[bool(units) :], finder, problems, spared)
    if header.doubles or rows is None:
        return None
    report_above(header, problems, spared)
    report_unread_columns(header, finder.layout, rows, problems)
    report_hidden(header, rows, problems)
    shown = [sheet.shown(number) for number in rows]
    fields = []
    for match in header.matches.values():
        place = sheet.place(header.number, match.index)
        stated, unit = match.header.unit, bare_unit(units.get(match.index, ""))
        if unit and stated and unit != stated:
            found = f"The header has the unit '{stated}', the cell below it '{unit}'."
            problems.error(place, found, "Keep one of them.")
            return None
        if unit:
            place = sheet.place(below[0], match.index)
        cells = [row.get(match.index) for row in shown]
        named = match.header._replace(unit=unit or _unit(match))
        fields.append(Field(match.column, named, place, cells, match.index))
    return Table(sheet, header.number, rows, fields)


def _unit(match: Match) -> str:
    """The header's unit, else the form's. In `Cycle 1 (up)` the bracket holds none."""
    unit, assumed = match.header.unit, match.column.assumed_unit
    if match.verbatim and assumed and not same_dimension(unit, assumed):
        return assumed
    return unit or assumed
