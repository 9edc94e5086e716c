"""Gives the columns of a view's table the units of its points."""

from collections.abc import Callable
from dataclasses import replace

import pandas as pd

from keycomp.comparison.report.source import ComparisonSource
from keycomp.comparison.report.views.table import Amount, Table
from keycomp.report.notation import header, unit_text

UnitAt = Callable[[int, str], tuple[float, str]]
"""Gives the factor and the unit with which a point's values or differences are printed."""


def with_units(
    table: Table, source: ComparisonSource, labels: dict[int, str], unit_at: UnitAt
) -> Table:
    """Put the units into the headings or, where the points have their own, beside those."""
    rows, cells, varying = table.rows.copy(), [], set[str]()
    first = next(iter(labels))
    numbers = rows["point_no"] if "point_no" in rows else pd.Series([first])
    for cell in table.cells:
        if isinstance(cell, Amount):
            units = {n: unit_at(n, cell.of) for n in numbers.unique() if n in labels}
            scale, unit = next(iter(units.values()), None) or (1, unit_at(first, cell.of)[1])
            if len(set(units.values())) > 1:
                varying.add(cell.of)
                unit = ""
            if len({factor for factor, _ in units.values()}) > 1:
                factors, scale = numbers.map({n: units[n][0] for n in units}), 1
                cell = _scaled(rows, cell, factors)
            if source.compared_as("ratio") and cell.of == "value":
                rows[f"{cell.name}_guide"] = source.unit_of_u(rows, cell.name) * rows[cell.u]
                cell = replace(cell, u=f"{cell.name}_guide")
            cell = replace(cell, unit=unit, scale=scale)
        cells.append(cell)
    if varying:
        kinds = sorted(varying, reverse=True)  # The unit of the values comes first.
        units_of = {n: [unit_at(n, of)[1] for of in kinds] for n in labels}
        rows["point"] = numbers.map({n: _label(labels[n], units_of[n]) for n in labels})
    return replace(table, rows=rows, cells=cells)


def _label(point: str, units: list[str]) -> str:
    """Return a point's label with the unit of its values, of its differences, or of both."""
    first, *other = dict.fromkeys(units)
    label = header(point, first).unescape()
    return f"{label} (differences and uncertainties in {unit_text(other[0])})" if other else label


def _scaled(rows: pd.DataFrame, cell: Amount, factors: pd.Series) -> Amount:
    """Add to `rows` copies of a cell's columns, each row times its factor, and point it to them."""
    name, u = f"{cell.name}_scaled", f"{cell.u}_scaled"
    rows[name], rows[u] = rows[cell.name] * factors, rows[cell.u] * factors
    return replace(cell, name=name, u=u)
