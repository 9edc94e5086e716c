"""The power of ten in which a comparison's tables and figures give relative results."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import pandas as pd

if TYPE_CHECKING:
    from keycomp.comparison.report.source import ComparisonSource

# From a relative uncertainty of 0.02 % upwards, metrologists speak of per cent.
_PER_CENT_FROM = 2e-4


def relative_unit(source: ComparisonSource) -> tuple[float, str] | None:
    """Return the factor and unit for the `_rel` columns, such as `(1e6, "1e-6")` or `(100, "%")`.

    Return None where there is nothing to refer to, or the measurand is itself relative.
    """
    expanded = source["equivalence"]["U_rel"].dropna()
    if expanded.empty or source.config.measurand.relative_to == "one":
        return None
    return _suited_to(expanded)


def difference_unit(source: ComparisonSource, point_no: int) -> tuple[float, str]:
    """Return the factor and unit with which d, u and U are printed. Ratios are in % or 10⁻⁶."""
    of_ratios = source.points.loc[source.points["compare"] == "ratio", "point_no"]
    if point_no in set(of_ratios):
        rows = source["equivalence"]
        return _suited_to(rows.loc[rows["point_no"].isin(of_ratios), "U"])
    return 1.0, source.units_at(point_no).difference


def _suited_to(expanded: pd.Series) -> tuple[float, str]:
    typical = expanded[expanded > 0].median()
    if not typical < _PER_CENT_FROM:
        return 100.0, "%"
    # In steps of a thousand, so that the typical uncertainty reads 0.2 to 200.
    exponent = 3 * math.ceil(math.log10(0.2 / typical) / 3)
    return 10.0**exponent, f"1e-{exponent}"
