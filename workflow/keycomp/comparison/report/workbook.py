"""The sheet of a comparison's workbook that is laid out for the KCDB."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import pandas as pd

from keycomp.report.sheets import Field, Sheet, places_by

if TYPE_CHECKING:
    from keycomp.comparison.report.source import ComparisonSource

REFERENCE_ROW = "Reference value"
_ABOUT = "Each laboratory’s results and degrees of equivalence, laid out for the KCDB."
# The meaning of each symbol, and the uncertainty that it is rounded by.
_SYMBOLS = {
    "D": ("The degree of equivalence", "U"),
    "U": ("Its expanded uncertainty", "U"),
    "x": ("The result on the common scale; in the last row, the reference value", "u"),
    "u": ("Its combined standard uncertainty", "u"),
    "k": ("The coverage factor of U", ""),
}
_LINKED = ". In the last row, that of the link, which puts the reference value on this scale"


def database_sheet(source: "ComparisonSource") -> Sheet:
    """A row for each laboratory. D and U for each point come first, then x and u, then any k."""
    results = source["results"][["point_no", "lab", "value", "u"]].rename(columns={"value": "x"})
    table = source["equivalence"][["point_no", "point", "lab", "d", "U", "k"]].merge(results)
    table = table.rename(columns={"d": "D"})
    labs = [lab for lab in source.labs if lab in set(table["lab"])]
    points = [
        (rows, rows.set_index("lab").reindex(labs), _reference(source, rows))
        for _, rows in table.groupby("point_no")
    ]
    symbols = ["DU", "xu", *(["k"] if (table["k"] != 2).any() else [])]
    fields = [Field("Laboratory", pd.Series([*labs, REFERENCE_ROW]), "")]
    for group in symbols:
        for rows, by_lab, reference in points:
            column = pd.concat([by_lab, pd.DataFrame([reference])])
            fields += _fields(
                source, rows["point_no"].iloc[0], rows["point"].iloc[0], column, group
            )
    return Sheet("KCDB", _ABOUT, fields, key=list(_key(source, fields[1:])))


def _reference(source: "ComparisonSource", rows: pd.DataFrame) -> dict[str, float]:
    """At the point of these rows."""
    first = rows.iloc[0]
    table = source["link" if source.config.link else "reference"]
    found = table.set_index("point_no").loc[first["point_no"]]
    if not source.config.link:
        return {"x": found["value"], "u": found["u"]}
    is_ratio = source.config.measurand.compare == "ratio"
    x = first["x"] / (1 + first["D"]) if is_ratio else first["x"] - first["D"]
    return {"x": x, "u": found["u"]}


def _fields(
    source: "ComparisonSource", point_no: int, label: str, rows: pd.DataFrame, symbols: str
) -> Iterator[Field]:
    units = source.units_at(point_no)
    is_ratio = source.config.measurand.compare == "ratio"
    for symbol in symbols:
        meaning, by = _SYMBOLS[symbol]
        guide = rows[by] * (rows["x"].abs() if is_ratio and symbol == "x" else 1) if by else None
        yield Field(
            f"{symbol} at {label}".replace("\u00a0", " ") if label else symbol,
            rows[symbol],
            meaning,
            {"x": units.value, "k": ""}.get(symbol, units.difference),
            [-2] * len(rows) if guide is None else places_by(guide),
        )


def _key(source: "ComparisonSource", fields: list[Field]) -> Iterator[tuple[str, str, str]]:
    for symbol, (meaning, _) in _SYMBOLS.items():
        if units := {field.unit for field in fields if field.name[0] == symbol}:
            linked = _LINKED if symbol == "u" and source.config.link else ""
            yield symbol, units.pop() if len(units) == 1 else "as headed", meaning + linked
