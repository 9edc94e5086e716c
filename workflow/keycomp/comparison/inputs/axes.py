"""The axes of a comparison, as columns of its spreadsheets."""

from keycomp.comparison.config.comparison import Comparison
from keycomp.reading.columns import InputColumn


def axis_columns(
    config: Comparison, required: bool = True, by_sheet: bool = False
) -> list[InputColumn]:
    """Return a column for each axis, which holds text if the axis has no unit.

    With `by_sheet`, the name of a sheet may take the place of the column.
    """
    stated = config.measurand.unit
    with_units = [] if isinstance(stated, str) else list(stated)
    return [
        InputColumn(
            axis,
            "number" if unit else "text",
            unit,
            required,
            aliases=(f"nominal {axis}",),
            sheet_names=tuple(config.nominal.get(axis, with_units)) if by_sheet else None,
        )
        for axis, unit in config.points.items()
    ]
