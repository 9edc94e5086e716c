"""The messages about a sheet, or a whole file, from which no table of results was taken."""

from itertools import islice

from keycomp.core.problems import MINOR, ORDINARY, SERIOUS, Problems, Remedy
from keycomp.reading import limits
from keycomp.reading.record.column import Layout
from keycomp.reading.record.file_record import FileRecord
from keycomp.reading.record.header import HeaderRow, is_numeric
from keycomp.reading.record.uses import SheetRecord
from keycomp.reading.remedies import FILL_IN, RESULT_COLUMNS, WHOLE_FILE, settle
from keycomp.reading.sheets.cell import as_text, quote
from keycomp.reading.sheets.delimiters import delimiters_for
from keycomp.reading.vocabulary import BUDGET_TITLE

_NAME_COLUMNS = (
    "Name the header of each column, or its letter as C:C. "
    "If the file says something nowhere, such as the laboratory, give it under set."
)
_SIDE_BY_SIDE = (
    "If each row has several results side by side, describe them under across, "
    "as docs/inputs.md shows."
)


def report_sheet(own: SheetRecord, record: FileRecord) -> None:
    """Warn of a sheet with numbers that was not read, though another sheet of the file was."""
    sheet, header = own.sheet, own.header
    if header is None or (header.lacking and BUDGET_TITLE.search(sheet.tab)):
        return
    least = 1 if len(header.matches) > 1 else 2
    rows = (cells for number, cells in sheet.rows.items() if number != header.number)
    if any(sum(map(is_numeric, cells.values())) >= least for cells in rows):
        found = f"This sheet has numbers but was not read: {own.passed_over}."
        advice = "If they are results, name the sheet or its columns. If not, ignore it."
        rank = MINOR if len(header.lacking) > 1 else ORDINARY
        remedy = settle(advice, ignore=[sheet.tab])
        if header.fixed and header.lacking == [("value",)]:
            remedy = _naming_values(header, record)
        fix = "Mend that if they are results."
        record.problems.warn(sheet.place(), found, fix, rank, "sheet not read", remedy=remedy)


def report_parts(own: SheetRecord, problems: Problems) -> None:
    """Report a part in which no table was found, or the numbers that lie outside all parts."""
    sheet, header = own.sheet, own.header
    rows = [
        number
        for number, cells in sheet.rows.items()
        if number not in own.claimed and sum(map(is_numeric, cells.values())) > 1
    ]
    if header and header.lacking and (own.part_of or (rows and len(header.matches) > 1)):
        _report_lacking(header, own.layout, problems)
    elif rows:
        found = "This row has numbers but lies in none of the parts, and was not read."
        advice = "If it is a result, widen a part. If not, ignore it."
        for row in rows:
            remedy = settle(advice, ignore=[sheet.area([row])])
            problems.warn(sheet.place(row), found, advice, SERIOUS, remedy=remedy)


def _naming_values(header: HeaderRow, record: FileRecord) -> Remedy:
    """Return the remedy for a sheet that is named after a point, and so most likely has results.

    One header under `columns` would hold for the whole file, and lose the sheets that were read.
    """
    read = (
        row.texts[match.index]
        for own in record.sheets
        for row, _ in own.headed
        for match in row.matches.values()
        if match.column.name == "value"
    )
    unknown = _unknown_numbers(header)
    texts = dict.fromkeys([*read, unknown[0] if len(unknown) == 1 else FILL_IN])
    advice = "It is named after a point. If it holds results, name the values of each sheet."
    return settle(advice, across=[{"columns": {"value": text}} for text in texts])


def explain_absence(record: FileRecord) -> None:
    """Report why no sheet of a file has a table of results."""
    problems = record.problems
    layout = next((own.layout for own in record.sheets if own.layout.columns), Layout(()))
    headers = [own.header for own in record.sheets if own.header]
    best = max(headers, key=lambda header: len(header.matches), default=None)
    if record.refusal:
        problems.extend([record.refusal])
    elif best is None:
        remedy = settle("Ask the laboratory for its results, or ignore it.", ignore=[WHOLE_FILE])
        problems.error(record.place, "The file is empty.", "Fill it in, or remove it.", remedy)
    elif not best.matches:
        groups = layout.lacking(set()) or [(column.name,) for column in layout.columns[:8]]
        found = f"None of the first {limits.TITLE_ROWS} rows is a header."
        fix = f"Put the headers {', '.join(map(layout.headers_of, groups))} over the table."
        remedy = _naming(groups)
        if all(len(cells) == 1 for cells in best.sheet.rows.values()):
            fix += " Part its columns with tabs, commas or semicolons, not with spaces."
            longest = max((as_text(*cells.values()) for cells in best.sheet.rows.values()), key=len)
            remedy = _splitting(longest).or_else(remedy)
        problems.error(record.place, found, fix, remedy)
    elif not best.lacking:
        remedy = settle("If it holds the results, name it.", sheet=best.sheet.tab)
        found = "The only table is on a hidden sheet."
        problems.error(best.sheet.place(), found, "Unhide it.", remedy)
    else:
        _report_lacking(best, layout, problems)


def _report_lacking(header: HeaderRow, layout: Layout, problems: Problems) -> None:
    """Report each column that a header lacks, with the same lines to paste for all of them."""
    seen, remedy = ", ".join(map(quote, islice(header.texts.values(), 15))), _naming(header.lacking)
    if len(header.texts) == 1 and len(header.lacking) > 1:
        remedy = _splitting(*header.texts.values()).or_else(remedy)
    elif len(header.lacking) > 1 and ("value",) in header.lacking and _unknown_numbers(header)[1:]:
        remedy = settle(f"{_SIDE_BY_SIDE} If not, do as follows. {remedy.advice}", **remedy.keys)
    if ("value",) in header.lacking:
        rows = header.sheet.area(sorted(header.sheet.rows))
        remedy = remedy.or_else(settle("If it holds no results, ignore it.", ignore=[rows]))
    for group in header.lacking:
        found = f"There is no column {layout.headers_of(group)} among {seen}."
        if RESULT_COLUMNS.issuperset(group) and (others := _unknown_numbers(header)):
            found += f" Of the unknown ones, {', '.join(map(quote, others))} could be it."
        fix = "Add it, or correct its header."
        if group[0] == "u" and any(text[0] == "U" for text in header.texts.values()):
            fix = "Give standard uncertainties under a small u: U is an expanded one."
        problems.error(header.sheet.place(header.number), found, fix, remedy)


def _splitting(line: str) -> Remedy:
    """Return the remedy for a sheet whose rows each stand in one cell, as this line does."""
    advice = "If each row stands in one cell, name the delimiter between its columns."
    return settle(advice, delimiters=delimiters_for(line))


def _unknown_numbers(header: HeaderRow) -> list[str]:
    """Return the first few unknown headers that have numbers below them."""
    known = {*header.ignored, *(match.index for match in header.matches.values())}
    below = [header.sheet.shown(header.number + n) for n in (1, 2, 3)]
    unknown = ((index, text) for index, text in header.texts.items() if index not in known)
    return [text for n, text in unknown if any(is_numeric(row.get(n)) for row in below)][:6]


def _naming(groups: list[tuple[str, ...]]) -> Remedy:
    """Return the remedy that asks the pilot where these columns are."""
    names = [group[0] for group in groups]
    columns = {name: FILL_IN for name in names if name != "lab"}
    keys = {"columns": columns, "set": {"lab": FILL_IN} if "lab" in names else {}}
    advice = _NAME_COLUMNS
    if names == ["lab"]:
        advice = "Say whose file it is, or name the column or the cell that says so."
    elif RESULT_COLUMNS.issuperset(names):
        advice = (
            "Name its header, or its letter as C:C. "
            "If one cell holds it for all rows, name that cell under cells instead. "
            "If the file has no such column, ask the laboratory for a corrected file."
        )
    return settle(advice, **{key: given for key, given in keys.items() if given})
