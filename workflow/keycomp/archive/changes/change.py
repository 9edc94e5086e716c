"""One change, which is one row of changes.csv."""

import math
from dataclasses import dataclass
from typing import Any

from keycomp.core.watch import Part

COLUMNS = ("kind", "point_no", "label", "lab", "key", "old", "new", "unit", "U", "place", "what")


@dataclass(frozen=True)
class Change:
    """One thing that changed. `old` or `new` is "" where there was or is nothing.

    `U` is the uncertainty by which both are rounded.
    """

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
    """The key in words, where it is no word or symbol itself."""
    setup: tuple[str, ...] = ()
    """The artefact and the sensor of a reading, in words."""
    file: str = ""
    """The file that holds a reading."""

    def as_row(self) -> dict[str, Any]:
        """Return the columns of changes.csv, in which `what` also names the set-up."""
        return {name: getattr(self, name) for name in COLUMNS} | {"what": self.described}

    @property
    def described(self) -> str:
        return ", ".join([self.what, *self.setup])


def as_cell(value: Any) -> str:
    """Return a value as text. Fifteen digits keep what was typed, and drop rounding errors."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return "" if math.isnan(value) else f"{value + 0.0:.15g}"
    return "" if value is None else str(value)
