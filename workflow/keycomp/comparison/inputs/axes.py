"""The axes of a comparison, as columns of its spreadsheets."""

from keycomp.comparison.config.comparison import Comparison
from keycomp.reading.columns import Column


def axis_columns(config: Comparison, required: bool = True) -> list[Column]:
    """A column for each axis. An axis without a unit is text."""
    return [
        Column(axis, "number" if unit else "text", unit, required, aliases=(f"nominal {axis}",))
        for axis, unit in config.points.items()
    ]
