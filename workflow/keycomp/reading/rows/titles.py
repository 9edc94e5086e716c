"""What the words around a table say of its units and its coverage factor."""

import re
from collections.abc import Iterator

import numpy as np

from keycomp.core.problems import SERIOUS
from keycomp.reading import units
from keycomp.reading.headers import header_key, parse_header
from keycomp.reading.record.matching import known_headers
from keycomp.reading.remedies import FILL_IN, settle
from keycomp.reading.rows.footnotes import (
    governing,
    has_exception,
    is_of_equipment,
    note_remedy,
    notes_of,
    without_mark,
)
from keycomp.reading.rows.unit_notes import has_part_units, report_unit_changes
from keycomp.reading.rows.values import Array, Values, same_unit
from keycomp.reading.sheets.cell import quote

VALUES = ("value", "d", "difference", "before", "after", "standard", "reading")
IN_VALUE_UNIT = (*VALUES, "u", "U", "u_repeat")

_FILLER = re.compile(
    r"^\W*(?:notes?:|nb:?)? ?(?:(?:all|the|alle|tous|toutes|les|todos|todas|los|las) )*"
    r"| (?:are|is|given|expressed|stated|reported|sind|angegeben|sont|exprim\w+|expresad\w+)\b"
    r"| (?:and|und|et|y) (?:unc|inc|uns|messuns)\w+|\.$",
    re.IGNORECASE,
)
_EVERYTHING = frozenset(
    {"results", "values", "data", "figures", "numbers", "measurements", "resultats", "valeurs"}
    | {"ergebnisse", "messergebnisse", "werte", "messwerte", "angaben", "resultados", "valores"}
)
_UNCERTAINTIES = re.compile(r"(?:standard|expanded|mess)?(?:uncert|incert|unsicher)\w+")
_CAPTION = re.compile(r"(?:units?|unités?|einheit(?:en)?|unidad(?:es)?)\b[ :=]+(.+)", re.IGNORECASE)
_UNIT_ALONE = re.compile(r" ?[ie]n (\S+)", re.IGNORECASE)
_MENTION = re.compile(
    r"(?:\b[ie]n |(?i:\bunits?(?: of)?)[ :=]+|[(\[]| / )([^\s,;()\[\]]{1,20}?)\.?(?=[\s,;)\]]|$)"
)
# (a), in 2024, in N2; and × 10⁻³ does not say whether it has been applied.
_NO_UNIT = re.compile(r"a|\d+|[A-Z][a-z]?\d\w*|[×x] ?10\S*")
_POWER = re.compile(r"(?:[×*]|\bx|\bin|\bof) ?((?:10\^?|1[eE])[-−⁻][\d⁰¹²³⁴⁵⁶⁷⁸⁹]{1,2})")


def apply_titles(values: Values, unit: str | Array) -> None:
    """Give numbers without a unit the one that a title states, as in `Results in kPa`.

    `unit` is that of a value that still has none; a title that mentions another is reported.
    """
    notes = list(notes_of(values))
    targets = np.broadcast_to(np.asarray(unit, object), len(values))
    statements = [(row, *said) for row, cells in notes for said in _statements(" ".join(cells))]
    statements = [said for said in statements if not has_exception(values, said[0])]
    for name, field in values.fields.items() if statements else ():
        if field.column.kind == "number":
            said = {row: u for row, subject, u in statements if _is_about(subject, values, name)}
            _give(values, name, said, targets)
    mentions = {row: unit for row, cells in notes for unit in _mentions(" ".join(cells))[:1]}
    mentions |= {row: unit for row, subject, unit in statements if _is_of_values(subject, values)}
    report_unit_changes(values, mentions, in_value_unit(values))
    is_bare = [values.filled(name) & (values.units[name] == "") for name in in_value_unit(values)]
    is_open = is_bare and not has_part_units(values)
    for target in dict.fromkeys(targets[np.any(is_bare, axis=0)] if is_open else ()):
        _report_mentions(values, notes, target)


def in_value_unit(values: Values) -> list[str]:
    """Return the columns that have the unit of the value, but no axis that is named like one."""
    return [
        name
        for name in IN_VALUE_UNIT
        if name in values.units and values.fields[name].column.sheet_names is None
    ]


def _statements(text: str) -> Iterator[tuple[str, str]]:
    """Yield each subject of a title, as a key, with the unit that the title gives it."""
    for clause in re.split(r"[,;.] ", without_mark(text)):
        clause = _FILLER.sub("", clause)
        caption = _CAPTION.fullmatch(clause) or _UNIT_ALONE.fullmatch(clause)
        said = [("values", caption[1])] if caption else [h[:2] for h in parse_header(clause)]
        for subject, unit in said:
            if unit and not _NO_UNIT.fullmatch(unit):
                yield header_key(subject), unit


def _is_about(subject: str, values: Values, name: str) -> bool:
    own = known_headers(name, values.fields[name].column.aliases)
    is_about = subject in own or subject.removesuffix("s") in own
    if name in IN_VALUE_UNIT and "value" in values:
        of_value = known_headers("value", values.fields["value"].column.aliases)
        is_about |= subject in of_value or subject.removesuffix("s") in of_value
    is_about |= name in IN_VALUE_UNIT and subject in _EVERYTHING
    return is_about or (name in ("u", "U") and bool(_UNCERTAINTIES.fullmatch(subject)))


def _is_of_values(subject: str, values: Values) -> bool:
    return any(_is_about(subject, values, name) for name in VALUES if name in values)


def _mentions(text: str) -> list[str]:
    """Return the units that a text names, as in `from here on in mbar`."""
    named = _MENTION.findall(text)
    return [unit for unit in named if not _NO_UNIT.fullmatch(unit) and units.is_known(unit)]


def _give(values: Values, name: str, said: dict[int, str], targets: Array) -> None:
    own, sheet, column = values.units[name], values.sheet, values.fields[name].column
    said = {row: unit for row, unit in said.items() if units.is_known(unit)}
    notes = governing(values, said)
    for row, unit in said.items():
        rows = (notes == row) & values.filled(name)
        place, bare = sheet.place(row), rows & (own == "")
        if name in VALUES and (other := _first_other(own[rows], unit)):
            if row < values.table.header and not has_part_units(values):
                found = f"This title gives the unit '{unit}', but {name} was read in '{other}'."
                given = {"units": dict.fromkeys(in_value_unit(values), unit)}
                fix, remedy = "Keep one of the two units.", note_remedy(values, row, given, rows)
                values.problems.warn(place, found, fix, SERIOUS, remedy=remedy)
        elif name in VALUES and _first_other(targets[bare], unit) and (axis := _like(values, unit)):
            found = (
                f"The unit '{unit}' in this title could be that of {axis}, of {name} or of both."
            )
            remedy = settle("Give the unit of each.", units=dict.fromkeys((axis, name), FILL_IN))
            values.problems.error(place, found, "Put each column's unit in its header.", remedy)
            values.bad |= bare
        if name in IN_VALUE_UNIT or column.unit or name.endswith("_rel"):
            own[bare] = unit


def _like(values: Values, unit: str) -> str:
    """Return a column of points that has no unit of its own and could be in this one, or ""."""
    for name, field in values.fields.items():
        own = field.column.unit
        is_bare = isinstance(own, str) and field.column.required and not any(values.units[name])
        if name not in IN_VALUE_UNIT and is_bare and units.same_dimension(str(own), unit):
            return name
    return ""


def _first_other(stated: Array, unit: str) -> str:
    return next((own for own in dict.fromkeys(stated) if own and not same_unit(own, unit)), "")


def _report_mentions(values: Values, notes: list[tuple[int, list[str]]], unit: str) -> None:
    """Report a title that mentions another unit. Between the results, it is an error."""
    assumed = f"were read in '{unit}'" if unit else "would be read like those above"
    for row, cells in notes:
        text = " ".join(cells)
        is_near = row == 0 or values.table.header - 1 <= row < max(values.rows)
        alone = [cell for cell in cells if is_near and len(cell) <= 8]
        for named in (*alone, *_MENTION.findall(text), *_POWER.findall(text)):
            if re.fullmatch(r"a|[\d.]*", named) or not units.is_known(named):
                continue
            unit = unit or named
            if same_unit(named, unit) or not (_is_like(named, unit) or _POWER.search(text)):
                continue
            found = f"Numbers without a unit {assumed}, but this title mentions {quote(named)}."
            place, fix = values.sheet.place(row), "Put the unit in the header."
            given = {"units": dict.fromkeys(in_value_unit(values), named)}
            if values.rows[0] < row < values.rows[-1] and not is_of_equipment(values, row):
                remedy = note_remedy(values, row, given, governing(values, [row]) == row)
                fix += " Give each unit a header of its own."
                values.problems.error(place, found, fix, remedy)
            else:
                units_of = dict.fromkeys(in_value_unit(values), FILL_IN)
                remedy = settle("Say which unit they are in.", units=units_of)
                remedy = remedy.or_else(note_remedy(values, row, given))
                values.problems.warn(place, found, fix, SERIOUS, remedy=remedy)
            return


def _is_like(named: str, unit: str) -> bool:
    return units.same_dimension(named, unit) or all(map(units.is_dimensionless, (named, unit)))
