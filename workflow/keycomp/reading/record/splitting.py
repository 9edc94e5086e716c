"""Splits cells that hold more than one number, such as `1.25(20)` and `0.40 (k = 2)`."""

from dataclasses import replace

from keycomp.reading.headers import Header, header_key
from keycomp.reading.joined import Joined, parse_joined, with_stated_k
from keycomp.reading.record.column import UNCERTAINTIES, InputColumn, Layout
from keycomp.reading.record.fields import Field, FoundTable
from keycomp.reading.record.matching import is_vague, known_headers
from keycomp.reading.remedies import settle
from keycomp.reading.sheets.cell import Cell, Fault, LastDigits
from keycomp.reading.units import is_dimensionless


def with_split_cells(table: FoundTable, layout: Layout) -> FoundTable:
    """Return the table with a field of its own for each number that shares a cell."""
    columns = {column.name: column for column in layout.columns}
    return _with_uncertainties(_with_coverage(table, columns), columns)


def _with_coverage(table: FoundTable, columns: dict[str, InputColumn]) -> FoundTable:
    """Return the table with a field for the k that stands in the cells of an uncertainty."""
    own = [field for field in table.fields if field.column.name in UNCERTAINTIES]
    for field in own if "k" in columns else ():
        texts = (cell for cell in set(field.cells) if isinstance(cell, str))
        pairs: dict[Cell | None, tuple[Cell, Cell]] = {
            text: pair for text in texts if (pair := with_stated_k(text))
        }
        if not pairs:
            continue
        fields = [other for other in table.fields if other is not field]
        if any(other.column.name == "k" for other in fields):
            fault = _twice("k", field.column.name, table)
            fields.append(replace(field, cells=[fault if c in pairs else c for c in field.cells]))
        else:
            numbers, factors = zip(*(pairs.get(c, (c, None)) for c in field.cells), strict=True)
            fields.append(replace(field, column=columns["k"], header=Header("k"), cells=[*factors]))
            fields.append(replace(field, cells=[*numbers]))
        table = replace(table, fields=fields)
    return table


def _twice(name: str, beside: str, table: FoundTable) -> Fault:
    found = f"This cell holds {name} as well as {beside}, and so does another column."
    remedy = table.ignoring("If the cell is right, ignore the other column.", name)
    return Fault(found, "Keep one of them.", remedy)


def _with_uncertainties(table: FoundTable, columns: dict[str, InputColumn]) -> FoundTable:
    """Return the table with its own fields for uncertainties that stand in the values' cells."""
    values = [field for field in table.fields if field.column.name in ("value", "d")]
    if len(values) != 1 or "u" not in columns:
        return table
    field = values[0]
    joined = {cell: parse_joined(cell) for cell in set(field.cells) if isinstance(cell, str)}
    if not any(joined.values()):
        return table
    taken = {other.column.name for other in table.fields}
    split: dict[str, list[Cell | None]] = {field.column.name: list(field.cells)}
    for n, cell in enumerate(field.cells):
        if isinstance(cell, str) and (both := joined[cell]):
            for name, part in _parts(both, field, table, columns).items():
                split.setdefault(name, [None] * len(table.rows))[n] = part
    if len(split) == 1 and taken.isdisjoint(UNCERTAINTIES):
        split["u"] = [None] * len(table.rows)  # Each cell was refused, or has none.
    own = field.header._replace(name=field.header.joined or "±")
    headers = {field.column.name: field.header, "u": own, "U": own, "k": Header("k")}
    fields = [
        replace(field, column=columns[name], header=headers[name], cells=cells)
        for name, cells in split.items()
        if name != field.column.name
    ]
    others = [other for other in table.fields if other is not field]
    value = replace(field, cells=split[field.column.name])
    return replace(table, fields=[*others, value, *fields])


def _parts(
    both: Joined, field: Field, table: FoundTable, known: dict[str, InputColumn]
) -> dict[str, Cell]:
    """Return the parts of one cell by the columns that they belong to.

    A bracket is a standard uncertainty. What follows ± is one only if the header says so.
    """
    symbol, value = field.header.joined, field.column.name
    is_standard = header_key(symbol) in known_headers("u") and not is_vague(symbol)
    name = "u" if both.concise or is_standard else "U"
    part = LastDigits(int(both.uncertainty), both.value) if both.in_last_digits else None
    parts: dict[str, Cell] = {name: part or both.uncertainty}
    if both.k:
        parts["k"] = both.k
    if twice := parts.keys() & {other.column.name for other in table.fields}:
        fault = _twice(min(twice), "the value", table)
        if both.in_last_digits and len(both.uncertainty) == 1 and fault.remedy:
            mark = settle("If the bracket marks a footnote:", marks=[f"({both.uncertainty})"])
            fault = fault._replace(remedy=fault.remedy.or_else(mark))
        return {value: fault}
    if not parts.keys() <= known.keys():
        return {value: Fault("This cell holds more than a value.", "Give the value alone.")}
    unit = both.trailing
    if unit and known[name].relative and is_dimensionless(unit):
        return {value: both.value.removesuffix(unit).strip()} | parts
    if unit and unit != field.header.unit and "/" not in unit and is_dimensionless(unit):
        found = f"The uncertainty in {unit} could be relative, or in the value's own unit."
        fix = f"Write it as (1.25 ± 0.40) {unit}, or in a column U_rel."
        remedy = settle("If it is relative, say so.", relative=[name]).or_else(
            settle("If the value has that unit too, say so.", units={value: unit})
        )
        return {value: Fault(found, fix, remedy)}
    return {value: both.value} | parts
