"""The sheet of a comparison's workbook that is laid out for the KCDB."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import pandas as pd

from keycomp.report.sheets import WorkbookField, WorkbookSheet, places_by

if TYPE_CHECKING:
    from keycomp.comparison.report.source import ComparisonSource

REFERENCE_ROW = "Reference value"
_ABOUT = "Each laboratory’s results and degrees of equivalence, laid out for the KCDB."
_MEANINGS = {
    "D": "The degree of equivalence",
    "U": "Its expanded uncertainty; k = 2 unless there are columns k",
    "x": "The result on the common scale; in the last row, the reference value",
    "u": "Its standard uncertainty, with that of the transfer standard",
    "k": "The coverage factor of U",
}
_REMARK = "Which laboratories make the link, and which results rest on interpolated earlier ones"
_OWN_REFERENCE = {
    "x": "The result for the laboratory’s own artefact",
    "u": "The standard uncertainty that the laboratory states",
    "x_ref": "The value assigned to that artefact",
    "u_ref": "Its standard uncertainty",
}
_ROUNDED_BY = {"D": "guide", "U": "guide", "x": "u", "u": "u", "x_ref": "u_ref", "u_ref": "u_ref"}
_VALUES = ("x", "x_ref")


def database_sheet(source: "ComparisonSource") -> WorkbookSheet:
    """Return the sheet. D and U for each point come first, then x and u, then any k."""
    table = source["equivalence"].rename(columns={"d": "D"})
    table["guide"] = source.uncertainties("equivalence", "d", source["equivalence"])
    labs = [lab for lab in source.labs if lab in set(table["lab"])]
    groups: list[Sequence[str]] = ["DU", "xu", "k"] if (table["k"] != 2).any() else ["DU", "xu"]
    table = table.drop(columns=["u", "u_ref"])
    if (own := _with_own_references(source, table)) is not None:
        table, meanings, groups[1] = own, _MEANINGS | _OWN_REFERENCE, list(_OWN_REFERENCE)
    else:
        results = source["results"][["point_no", "lab", "value", "u"]]
        table = table.merge(results.rename(columns={"value": "x"}))
        table = pd.concat([table, _references(source, table)])
        meanings, labs = _MEANINGS | _of_link(source), [*labs, REFERENCE_ROW]
    points = [(rows.iloc[0], _by_lab(rows, labs)) for _, rows in table.groupby("point_no")]
    fields = [WorkbookField("Laboratory", pd.Series(labs), "")]
    units: dict[str, str] = {}
    for symbols in groups:
        for point, rows in points:
            for symbol, field in zip(symbols, _fields(source, point, rows, symbols), strict=True):
                fields.append(field)
                is_alike = units.get(symbol, field.unit) == field.unit
                units[symbol] = field.unit if is_alike else "as headed"
    key = [(symbol, unit, meanings[symbol]) for symbol, unit in units.items()]
    if source.config.link:
        fields.append(
            WorkbookField("Remark", pd.Series([_remark(source, lab) for lab in labs]), _REMARK)
        )
        key.append(("Remark", "", _REMARK))
    return WorkbookSheet("KCDB", _ABOUT, fields, key=key)


def _of_link(source: "ComparisonSource") -> dict[str, str]:
    """Return the meanings that differ in a linked comparison."""
    if not (link := source.config.link):
        return {}
    return {
        "D": f"The degree of equivalence with the reference value of {link.to}",
        "x": f"{_MEANINGS['x']} of {link.to}, as the link carries it to that scale",
        "u": f"{_MEANINGS['u']}. In the last row, that of the link to the reference value",
    }


def _remark(source: "ComparisonSource", lab: str) -> str:
    """Say whether a row is that of a link laboratory, and where it rests on an interpolation."""
    assert source.config.link
    earlier, link, remarks = source.config.link.to, source["link"], []
    if lab == REFERENCE_ROW:
        return f"The reference value of {earlier}."
    own = source["equivalence"][source["equivalence"]["lab"] == lab]
    # In a link, `included` says that the laboratory helps to make it.
    if own["included"].any():
        where = "" if own["included"].all() else f" at {_labels(own[own['included']])}"
        remarks.append(f"Link laboratory{where}.")
        remarks.append(f"Its published degrees of equivalence remain those of {earlier}.")
    if len(between := own[own["point_no"].isin(link.loc[link["interpolated"], "point_no"])]):
        remarks.append(f"Linked through interpolated earlier results at {_labels(between)}.")
    return " ".join(remarks)


def _labels(rows: pd.DataFrame) -> str:
    return "; ".join(rows["point"]).replace("\u00a0", " ")


def _by_lab(rows: pd.DataFrame, labs: list[str]) -> pd.DataFrame:
    return rows.set_index("lab").reindex(labs).reset_index(drop=True)


def _references(source: "ComparisonSource", table: pd.DataFrame) -> pd.DataFrame:
    """Return the last row. Under a link, it is any result less its degree of equivalence."""
    first = table.drop_duplicates("point_no").set_index("point_no")
    found = source["link" if source.config.link else "reference"].set_index("point_no")
    if source.config.link:
        is_ratio = first.index.isin(_of_ratios(source))
        found = found.assign(value=first.eval("x - D").mask(is_ratio, first.eval("x / (1 + D)")))
    rows = first[["point"]].assign(lab=REFERENCE_ROW, x=found["value"], u=found["u"])
    return rows.reset_index()


def _with_own_references(source: "ComparisonSource", table: pd.DataFrame) -> pd.DataFrame | None:
    """Add x_ref and u_ref if each laboratory has one artefact with an assigned value of its own."""
    # Beside a link, assigned values make the regional reference value, which D does not refer to.
    if source.config.link or "assigned" not in source:
        return None
    if (source["assigned"].get("artefact", pd.Series([""])) == "").any():
        return None
    measured = (
        source["runs"].query("not control")[["point_no", "lab", "artefact"]].drop_duplicates()
    )
    assigned = source["assigned"].rename(columns={"value": "x_ref", "u": "u_ref"})
    own = table.merge(measured).merge(assigned[["point_no", "artefact", "x_ref", "u_ref"]])
    if len(own) != len(table) or own.duplicated(["point_no", "lab"]).any():
        return None
    # Under ratio, D and the uncertainties are fractions of the assigned value.
    size = own["x_ref"].where(own["point_no"].isin(_of_ratios(source)), 1.0)
    x = own["x_ref"] + own["D"] * size
    return own.assign(x=x, u=own["u_lab"], u_ref=own["u_ref"] / size.abs())


def _of_ratios(source: "ComparisonSource") -> set[int]:
    """Return the numbers of the points at which results are compared as ratios."""
    return set(source.points.loc[source.points["compare"] == "ratio", "point_no"])


def _fields(
    source: "ComparisonSource", point: pd.Series, rows: pd.DataFrame, symbols: Sequence[str]
) -> Iterator[WorkbookField]:
    units, is_ratio = source.units_at(point["point_no"]), point["point_no"] in _of_ratios(source)
    at = f" at {point['point']}".replace("\u00a0", " ") if point["point"] else ""
    for symbol in symbols:
        if symbol == "k":
            yield WorkbookField(symbol + at, rows[symbol], "", places=[-2] * len(rows))
            continue
        guide, unit = rows[_ROUNDED_BY[symbol]], "relative" if is_ratio else units.difference
        if symbol in _VALUES:
            guide, unit = guide * (rows[symbol].abs() if is_ratio else 1), units.value
        yield WorkbookField(symbol + at, rows[symbol], "", unit, places_by(guide))
