"""The tables on a file's sheets. Whatever else a sheet holds below its header is reported."""

from collections.abc import Collection
from itertools import islice

from keycomp.core.names import name_key
from keycomp.core.problems import MINOR, ORDINARY, Place, Problems
from keycomp.reading import limits
from keycomp.reading.headers import Header, bare_unit
from keycomp.reading.numbers import parse_number
from keycomp.reading.sheets.blocks import Block, find_blocks
from keycomp.reading.sheets.column import Column, Layout
from keycomp.reading.sheets.fields import Field, Table, with_uncertainties
from keycomp.reading.sheets.grid import UNSAVED, Row, Sheet, as_text, by_member, quote
from keycomp.reading.sheets.header import HeaderFinder, HeaderRow, is_numeric
from keycomp.reading.sheets.matching import Match
from keycomp.reading.sheets.rows import result_rows, units_row
from keycomp.reading.sheets.unread import report_above, report_unread_columns, report_unseen
from keycomp.reading.units import same_dimension
from keycomp.reading.vocabulary import BUDGET_TITLE, REPEAT


def find_tables(
    file: str,
    sheets: list[Sheet],
    layout: Layout,
    problems: Problems,
    spared: Collection[int] = (),
) -> list[Table]:
    """The tables of each visible sheet. The rows `spared` are no stray notes."""
    finder, tables = HeaderFinder(layout), []
    for own in by_member(sheets) or [[]]:
        place = Place(file, own[0].member if own else "")
        for header in _usable_headers(place, own, finder, problems):
            blocks = find_blocks(header, finder, problems)
            tables += [_cut(block, layout, problems, spared) for block in blocks]
            used = {match.upper for match in header.matches.values()}
            report_above(header, problems, {*spared, *used})
    return [with_uncertainties(table, layout) for table in tables if table]


def _usable_headers(
    place: Place, sheets: list[Sheet], finder: HeaderFinder, problems: Problems
) -> list[HeaderRow]:
    headers = [header for header in map(finder.find, sheets) if header]
    for column in finder.layout.columns:
        _label_by_sheet(column, headers, finder)
    usable = [h for h in headers if h.matches and not h.lacking and not h.sheet.hidden]
    usable = [header for header in usable if not BUDGET_TITLE.search(header.sheet.tab)] or usable
    if not usable:
        _explain_absence(place, headers, finder.layout, problems)
    for header in headers if usable else ():
        if not any(header is chosen for chosen in usable):
            _report_sheet(header, problems)
    return usable


def _label_by_sheet(column: Column, headers: list[HeaderRow], finder: HeaderFinder) -> None:
    """A sheet for each analyte or artefact needs no column for it."""
    if column.sheet_names is None:
        return
    wanting = [h for h in headers if h.sheet.tab and h.matches and column not in h.matches]
    alone = [header for header in wanting if header.lacking == [f"'{column.name}'"]]
    for header in wanting:
        tab = header.sheet.tab
        keys = {name_key(tab), *map(name_key, tab.split())}
        named = [name for name in column.sheet_names if name_key(name) in keys]
        named = [name for name in named if name == tab] or named
        if column.kind == "number":
            named = [tab] if any(number.unit for number in parse_number(tab).values()) else []
        elif REPEAT.search(tab):
            named = [name for name in named if name == tab]
        elif not column.sheet_names and len(alone) > 1 and any(header is h for h in alone):
            named = [tab]
        if len(named) == 1:
            header.fixed[column] = named[0]
            finder.complete(header)


def _report_sheet(header: HeaderRow, problems: Problems) -> None:
    sheet = header.sheet
    least = 1 if len(header.matches) > 1 else 2
    rows = (cells for number, cells in sheet.rows.items() if number != header.number)
    is_budget = BUDGET_TITLE.search(sheet.tab)
    if (is_budget and header.lacking) or not any(
        sum(map(is_numeric, cells.values())) >= least for cells in rows
    ):
        return
    why = "it is hidden" if sheet.hidden else "it is named as a budget"
    why = f"it has no column {header.lacking[0]}" if header.lacking else why
    found = f"This sheet has numbers but was not read: {why}."
    rank = MINOR if len(header.lacking) > 1 else ORDINARY
    problems.warn(sheet.place(), found, "Mend that if they are results.", rank, "sheet not read")


def _explain_absence(
    place: Place, headers: list[HeaderRow], layout: Layout, problems: Problems
) -> None:
    best = max(headers, key=lambda header: len(header.matches), default=None)
    if best is None:
        problems.error(place, "The file is empty.", "Fill it in, or remove it.")
    elif not best.matches:
        names = layout.lacking(set()) or [f"'{c.name}'" for c in layout.columns[:8]]
        found = f"None of the first {limits.TITLE_ROWS} rows is a header."
        fix = f"Put the headers {', '.join(names)} over the table."
        if best.sheet.delimiter and all(len(cells) == 1 for cells in best.sheet.rows.values()):
            fix += " Part its columns with tabs, commas or semicolons, not with spaces."
        problems.error(place, found, fix)
    elif not best.lacking:
        problems.error(best.sheet.place(), "The only table is on a hidden sheet.", "Unhide it.")
    else:
        seen = ", ".join(map(quote, islice(best.texts.values(), 15)))
        for name in best.lacking:
            found = f"There is no column {name} among {seen}."
            fix = "Add it, or correct its header."
            if name.startswith("'u'") and any(t[0] == "U" for t in best.texts.values()):
                fix = "Give standard uncertainties under a small u: U is an expanded one."
            problems.error(best.sheet.place(best.number), found, fix)


def _cut(block: Block, layout: Layout, problems: Problems, spared: Collection[int]) -> Table | None:
    header, below = block.header, block.rows
    sheet = header.sheet
    units = units_row(header, below[0]) if below else {}
    rows, notes = result_rows(header, below[bool(units) :], problems, spared)
    shown = [sheet.shown(number) for number in rows]
    are_copies = [_is_copy(double, header, shown, problems) for double in header.doubles]
    if not all(are_copies):
        return None
    unread = report_unread_columns(header, layout, rows, problems)
    report_unseen(header, rows, problems)
    fields = [
        Field(column, Header(column.name), sheet.place(), [label] * len(rows))
        for column, label in header.fixed.items()
    ]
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
    return Table(sheet, header.number, rows, fields, sorted([*block.titles, *notes]), unread)


def _is_copy(double: Match, header: HeaderRow, rows: list[Row], problems: Problems) -> bool:
    """Forms repeat a key column at their far edge. It does no harm while the two agree."""
    first = header.matches.get(double.column)
    pairs = ((row.get(first.index), row.get(double.index)) for row in rows) if first else ()
    if first and double.header.unit in ("", first.header.unit):
        is_key = first.column.kind != "number" or first.column.unit
        if all(
            (is_key and copy in (None, UNSAVED)) or as_text(cell or "") == as_text(copy or "")
            for cell, copy in pairs
        ):
            return True
    text = quote(header.texts[double.index])
    found = f"A second column is headed {text}, and its cells differ."
    if first and header.texts[first.index].casefold() != header.texts[double.index].casefold():
        found = f"Both {quote(header.texts[first.index])} and {text} stand for {first.column.name}."
    fix = "Keep one, or give the other another name."
    problems.error(header.sheet.place(header.number, double.index), found, fix)
    return False


def _unit(match: Match) -> str:
    """The header's unit, else the form's. In `Cycle 1 (up)` the bracket holds none."""
    unit, assumed = match.header.unit, match.column.assumed_unit
    if match.verbatim and assumed and not same_dimension(unit, assumed):
        return assumed
    return unit or assumed
