"""Why the unit of a column cannot be converted, and what to do about it."""

import re

from keycomp.reading import units
from keycomp.reading.sheets.column import Column
from keycomp.reading.sheets.grid import Fault


def is_other_case(unit: str, target: str) -> bool:
    """UM for um, as in headers that are all in one case, and C for °C. But never mPa for MPa."""
    if (unit, target) == ("C", "°C"):
        return True
    in_one_case = len(unit) > 1 and unit in (target.upper(), target.lower())
    return in_one_case and unit[0] not in "mM" and not units.same_dimension(unit, target)


def unit_fault(
    column: Column, unit: str, to: str, difference: bool | None, in_capitals: bool
) -> Fault | None:
    name = column.name
    if in_capitals and re.match("M(?!BAR|HZ|MOL|OL|IN|MHG)[A-ZΩ]", unit):
        found = f"All headers are in capitals, so '{unit}' could be milli or mega."
        return Fault(found, "Write the headers with small letters, and each unit as its symbol.")
    try:
        has_offset = units.convert(0.0, unit, to) != 0
    except units.UnitError as error:
        fix = f"Give {name} in '{to}' or a unit like it." if to else f"Give {name} no unit."
        if name in ("u", "U") and units.is_dimensionless(unit) and not units.fraction_kind(unit):
            fix = f"Head a relative uncertainty {name}_rel."
        elif re.fullmatch(r"(m?bar|psi|[hkM]?Pa) ?\(?g\)?", unit):
            fix = f"This is a gauge pressure. Where {name} is absolute, add the barometric one."
        elif units.fraction_kind(unit) and units.fraction_kind(to):
            fix += " That conversion needs a molar mass or a density."
        elif re.match(r"k?[NS]m\^?[3³]", unit):
            fix = f"This is at reference conditions. Give {name} at line conditions."
        elif column.header:
            fix += " If that part of the header is no unit, give the unit under form.units."
        return Fault(str(error), fix)
    if has_offset and difference is None:
        found = (
            f"'{unit}' converts to '{to}' in one way for a temperature, in another for a change."
        )
        return Fault(found, f"Give {name} in '{to}'.")
    return None
