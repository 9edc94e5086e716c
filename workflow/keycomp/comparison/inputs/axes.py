"""The axes of a comparison, as columns of its spreadsheets."""

from keycomp.comparison.config.comparison import Comparison
from keycomp.reading.columns import Column


def axis_columns(config: Comparison, required: bool = True, by_sheet: bool = False) -> list[Column]:
    """A column for each axis. One without a unit is text. `by_sheet`: a sheet's name may serve."""
    stated = config.measurand.unit
    with_units = [] if isinstance(stated, str) else list(stated)
    return [
        Column(
            axis,
            "number" if unit else "text",
            unit,
            required,
            aliases=(f"nominal {axis}",),
            sheet_names=tuple(config.nominal.get(axis, with_units)) if by_sheet else None,
        )
        for axis, unit in config.points.items()
    ]
