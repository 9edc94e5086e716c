"""Two columns of a table that could be the same thing, such as two that could be the value."""

from keycomp.core.problems import SERIOUS, Problems, Remedy
from keycomp.reading.record.fields import FoundTable
from keycomp.reading.record.header import HeaderRow, is_numeric
from keycomp.reading.record.matching import BY_SYNONYM, Match
from keycomp.reading.remedies import FILL_IN, OR_ANOTHER_LABEL, settle
from keycomp.reading.sheets.cell import UNSAVED, as_text, quote
from keycomp.reading.sheets.grid import letters
from keycomp.reading.units import is_dimensionless

_RENAME = "Keep one, or give the other another name."
_LEAST_COUNT = 3  # rows, before 1, 2, 3 is taken for their numbers


def are_columns_clear(header: HeaderRow, table: FoundTable, problems: Problems) -> bool:
    """Report each column that has a rival. Return False if the pilot must choose between them."""
    unclear = [double for double in header.doubles if not _is_copy(double, header, table)]
    for rival in header.rivals:
        if rival.index in table.unread and _differs_in_numbers(rival, header, table):
            if header.matches[rival.column].rank >= BY_SYNONYM:
                unclear.append(rival)
            else:
                _warn_of_rival(rival, header, problems)
    keep_all = _keeping_all(unclear, header)
    for double in unclear:
        _refuse(double, header, table, keep_all, problems)
    return not unclear and not _refuse_row_numbers(header, table, problems)


def _is_copy(double: Match, header: HeaderRow, table: FoundTable) -> bool:
    """Tell whether a column is empty or only repeats another, as forms do at their far edge."""
    first = header.matches.get(double.column)
    if first is None:
        return False
    if double.index not in table.beside:
        return True
    is_key = first.column.kind != "number" or first.column.unit
    rows = map(table.sheet.shown, table.beside[double.index] if is_key else table.rows)
    pairs = ((row.get(first.index), row.get(double.index)) for row in rows)
    return double.header.unit in ("", first.header.unit) and all(
        (is_key and copy in (None, UNSAVED)) or as_text(cell or "") == as_text(copy or "")
        for cell, copy in pairs
    )


def _differs_in_numbers(rival: Match, header: HeaderRow, table: FoundTable) -> bool:
    cells = table.beside.get(rival.index, {}).values()
    return any(map(is_numeric, cells)) and not _is_copy(rival, header, table)


def _warn_of_rival(rival: Match, header: HeaderRow, problems: Problems) -> None:
    read, other = (header.texts[m.index] for m in (header.matches[rival.column], rival))
    found = f"The column {quote(other)} could be the value too, but {quote(read)} was read."
    remedy = settle(f"Name the right one. If it is {quote(read)}:", columns={"value": read})
    place = header.sheet.place(header.number, rival.index)
    problems.warn(place, found, _RENAME, SERIOUS, "two values", quote(other), remedy)


def _keeping_all(unclear: list[Match], header: HeaderRow) -> Remedy | None:
    """Return the remedy that reads each of several columns of values, if there are several."""
    if not any(match.column.name == "value" for match in unclear):
        return None
    indices: dict[str, list[int]] = {}
    for match in {match.index: match for match in (*header.doubles, *unclear)}.values():
        if first := header.matches.get(match.column):
            indices.setdefault(first.column.name, [first.index]).append(match.index)
    sets: list[dict[str, str]] = [{} for _ in indices["value"]]
    for name, own in indices.items():
        # A column that stands as often as the value goes with it. Any other serves all sets.
        if len(own) == len(sets):
            for columns, index in zip(sets, sorted(own), strict=True):
                columns[name] = f"{letters(index)}:{letters(index)}"
    advice = f"If all are results, say what each is. {OR_ANOTHER_LABEL}"
    return settle(advice, across=[{"columns": c, "labels": {"artefact": FILL_IN}} for c in sets])


def _refuse(
    double: Match, header: HeaderRow, table: FoundTable, keep_all: Remedy | None, problems: Problems
) -> None:
    first, text = header.matches.get(double.column), header.texts[double.index]
    found = f"A second column is headed {quote(text)}, and its cells differ."
    area = table.sheet.area([header.number, *table.rows[-1:]], [double.index])
    remedy = settle("Ignore the one that does not count. If that is this one:", ignore=[area])
    if first and header.texts[first.index].casefold() != text.casefold():
        name = first.column.name
        found = f"Both {quote(header.texts[first.index])} and {quote(text)} stand for {name}."
        if not first.column.header:
            remedy = settle("Name the header of the right one.", columns={name: FILL_IN})
        fractions = [
            m for m in (first, double) if m.header.unit and is_dimensionless(m.header.unit)
        ]
        if name in ("u", "U") and len(fractions) == 1:
            relative = {f"{name}_rel": header.texts[fractions[0].index]}
            remedy = settle("If one of them is relative, say so.", columns=relative).or_else(remedy)
    remedy = keep_all.or_else(remedy) if keep_all else remedy
    problems.error(header.sheet.place(header.number, double.index), found, _RENAME, remedy)


def _refuse_row_numbers(header: HeaderRow, table: FoundTable, problems: Problems) -> bool:
    """Refuse a column X that holds 1, 2, 3 as the value, if an unread column has numbers."""
    value = next((m for m in header.matches.values() if m.column.name == "value"), None)
    if value is None or value.rank < BY_SYNONYM or len(table.rows) < _LEAST_COUNT:
        return False
    rows = [table.sheet.shown(number) for number in table.rows]
    texts = [as_text(row.get(value.index, "")) for row in rows]
    counts = [[str(n + start) for n in range(len(rows))] for start in (0, 1)]
    if texts not in counts or not any(is_numeric(rows[0].get(n)) for n in table.unread):
        return False
    found = f"The column {quote(header.texts[value.index])} only counts the rows."
    remedy = settle("Name the header of the value.", columns={"value": FILL_IN})
    place = header.sheet.place(header.number, value.index)
    problems.error(place, found, "Head the column of the results 'value'.", remedy)
    return True
