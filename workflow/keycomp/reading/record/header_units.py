"""Which unit a column has, and why that unit may not be usable."""

import re
from collections.abc import Iterable

from keycomp.core.problems import Place, Problems
from keycomp.reading import units
from keycomp.reading.record.column import InputColumn
from keycomp.reading.record.matching import Match
from keycomp.reading.remedies import FILL_IN, settle
from keycomp.reading.sheets.cell import Fault

# Under `u × 10⁴`, some tables print u times 10⁴, and others u in units of 10⁴.
_MULTIPLIED = re.compile(r"[×xX*·⋅] ?(?:10(?:\^|\*\*)\+?\d+|10[¹²³⁴⁵⁶⁷⁸⁹][⁰¹²]?|1[eE]\+?\d+|10+)")


def column_unit(
    match: Match, under: str, elsewhere: Iterable[str], place: Place, problems: Problems
) -> str | None:
    """Return the unit of a column, or None if its header and the cell `under` it disagree.

    The pilot's unit serves where the file has no usable one, or where the file contradicts
    itself and has the pilot's unit `elsewhere`. It never replaces a clear unit of the laboratory.
    """
    column, stated = match.column, match.header.unit
    given, assumed = column.set_unit, column.assumed_unit
    if under and stated and under != stated:
        if given:
            return given
        found = f"The header has the unit '{stated}', the cell below it '{under}'."
        remedy = settle("Say which is right.", units={column.name: FILL_IN})
        problems.error(place, found, "Keep one of them.", remedy)
        return None
    own = under or stated
    if given and is_clear_rival(own, given):
        if any(text.rpartition(" ")[2] == given for text in elsewhere):
            return given
        warn_of_declined_unit(place, own, given, problems)
        return own
    # In `Cycle 1 (up)` the bracket holds no unit.
    if not under and match.verbatim and assumed and not units.same_dimension(own, assumed):
        return given or assumed
    return given or own or assumed


def warn_of_declined_unit(place: Place, own: str, given: str, problems: Problems) -> None:
    """Warn that the file's `own` unit was used, and not the one that the pilot has `given`."""
    found = f"The file gives the unit '{own}', so '{given}' under files was not used."
    problems.warn(place, found, "If the unit is wrong, ask the laboratory for a corrected file.")


def is_clear_rival(own: str, given: str) -> bool:
    """Tell whether the file's unit could be used as it stands, and means another size."""
    if not own or _MULTIPLIED.fullmatch(own) or not units.same_dimension(own, given):
        return False
    is_capitals = own.isupper() and own == given.upper()
    return not is_capitals and units.convert(1.0, own, given) != 1


def is_other_case(unit: str, target: str) -> bool:
    """Tell whether a unit is the target in another case: UM for um, but never mPa for MPa."""
    if (unit, target) == ("C", "°C"):
        return True
    in_one_case = len(unit) > 1 and unit in (target.upper(), target.lower())
    return in_one_case and unit[0] not in "mM" and not units.same_dimension(unit, target)


def unit_fault(
    column: InputColumn, unit: str, to: str, difference: bool | None, in_capitals: bool
) -> Fault | None:
    """Return why a column's unit cannot be converted, or None if it can."""
    name = column.name
    remedy = settle("Say which unit is meant.", units={name: FILL_IN})
    if _MULTIPLIED.fullmatch(unit):
        found = (
            f"'{unit}' could mean that the numbers were multiplied, or that they are still to be."
        )
        fix = "Write the factor that turns a number into the quantity, such as (1e-4)."
        example = f"1e-4 {to}".removesuffix(" 1").strip()
        advice = f"Give as its unit what a number is to be multiplied by, such as {example}."
        return Fault(found, fix, settle(advice, units={name: FILL_IN}))
    if in_capitals and not column.set_unit and re.match("M(?!BAR|HZ|MOL|OL|IN|MHG)[A-ZΩ]", unit):
        found = f"All headers are in capitals, so '{unit}' could be milli or mega."
        fix = "Write the headers with small letters, and each unit as its symbol."
        return Fault(found, fix, remedy)
    try:
        has_offset = units.convert(0.0, unit, to) != 0
    except units.UnitError as error:
        return _unconvertible(column, unit, to, str(error))
    if has_offset and difference is None:
        found = (
            f"'{unit}' converts to '{to}' in one way for a temperature, in another for a change."
        )
        advice = "Set measurand.relative_to to value if it is a temperature. If it is a change:"
        return Fault(found, f"Give {name} in '{to}'.", settle(advice, units={name: "K"}))
    return None


def _unconvertible(column: InputColumn, unit: str, to: str, found: str) -> Fault:
    name = column.name
    fix = f"Give {name} in '{to}' or a unit like it." if to else f"Give {name} no unit."
    if name in ("u", "U") and units.is_dimensionless(unit) and not units.fraction_kind(unit):
        remedy = settle("If it is relative, name its header.", columns={f"{name}_rel": FILL_IN})
        return Fault(found, f"Head a relative uncertainty {name}_rel.", remedy)
    if re.fullmatch(r"(m?bar|psi|[hkM]?Pa) ?\(?g\)?", unit):
        found += " This is a gauge pressure, to which an absolute one adds the barometric pressure."
    elif units.fraction_kind(unit) and units.fraction_kind(to):
        found += " That conversion needs a molar mass or a density."
    elif re.match(r"k?[NS]m\^?[3³]", unit):
        found += " It is at reference conditions, not at line conditions."
    advice = (
        "If the laboratory gave another quantity, ask it for a corrected file. "
        "If only the unit is misspelt, or that part of the header is no unit, give the unit."
    )
    if column.header:
        advice += " For all files, give it under form.units."
    return Fault(found, fix, settle(advice, units={name: FILL_IN}))
