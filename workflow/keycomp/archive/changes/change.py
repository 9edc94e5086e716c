"""One change, which is one row of changes.csv."""

import math
from dataclasses import dataclass
from typing import Any

from keycomp.core.watch import Part


@dataclass(frozen=True)
class Change:
    """`old` or `new` is "" where there was or is nothing. `U` tells how far to round both."""

    kind: Part
    point_no: int | None = None
    label: str = ""
    lab: str = ""
    key: str = ""
    old: str = ""
    new: str = ""
    unit: str = ""
    U: float = math.nan
    place: str = ""
    what: str = ""
    """`key` in words, where it is no word or symbol itself."""


def as_cell(value: Any) -> str:
    """A value as text. Fifteen digits keep all that was typed, and none that arithmetic added."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value + 0.0:.15g}"
    return "" if value is None else str(value)
