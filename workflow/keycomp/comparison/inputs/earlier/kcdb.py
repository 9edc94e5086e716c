"""Earlier results in the KCDB's layout: a row for each laboratory, with D and U for each point.

A point is named in its headers, as in `D at 10 kPa (Pa)`, or in a cell above them.
"""

import re
from dataclasses import dataclass, replace
from itertools import islice

import pandas as pd

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.inputs.earlier.interpolation import flow_columns
from keycomp.comparison.inputs.earlier.table import EARLIER_LAB
from keycomp.core.names import name_key
from keycomp.reading import limits
from keycomp.reading.headers import bare_unit, header_key
from keycomp.reading.numbers import parse_number
from keycomp.reading.record.header import is_numeric
from keycomp.reading.record.matching import known_headers
from keycomp.reading.sheets.cell import as_text
from keycomp.reading.sheets.grid import Row, Sheet
from keycomp.reading.units import is_known, same_dimension

_SYMBOL = r"(?P<symbol>[uU]_?(?:ref|lab)|DoE|[DdUukx])(?:_?i)?(?:\([Dd](?:_?i)?\))?"
_HEADERS = (
    re.compile(_SYMBOL + r"(?![^\W_\d])(?P<rest>.*)"),
    re.compile(r"(?P<before>.+?)[ _:,]+" + _SYMBOL + r"(?P<rest> ?[(\[/].*|)"),
)
_COVERAGE = re.compile(r",? ?\(?k ?= ?\d[.,\d]*\)?")
_UNIT = re.compile(r"(?:^| )/ ?(.+)$|[(\[]([^()\[\]]+)[)\]]$")
_QUANTITY = re.compile(r"[-−]?[\d.,]+(?:$| ?[^\d\s.,eE^⁻−-]| [eE])")
_AROUND_LABEL = re.compile(r"^[\s_:,(\[]*(?:at |for |@ ?)?|[\s:,)\]]+$")


@dataclass(frozen=True)
class _PointHeading:
    """What a header says: the symbol, and perhaps the point, the unit and the coverage factor."""

    symbol: str
    label: str
    unit: str
    coverage: str


def one_sheet_for_each_point(sheet: Sheet, config: Comparison, points: pd.DataFrame) -> list[Sheet]:
    """Split a sheet in this layout into plain tables, whose cells keep their addresses.

    A sheet in any other layout is returned as it is.
    """
    text_axes = [axis for axis, unit in config.points.items() if not unit]
    names = {name_key(name) for axis in text_axes for name in points[axis]}
    for number in islice(sorted(sheet.rows), limits.TITLE_ROWS + 1):
        texts = ((index, as_text(cell)) for index, cell in sorted(sheet.rows[number].items()))
        headings = {index: found for index, text in texts if (found := _heading(text, names))}
        groups = _by_point(headings, sheet.rows.get(number - 1, {}), names)
        is_wide = len(groups) > 1 or any(_names_point(label, names) for label in groups)
        if is_wide and all(groups):
            first = min(headings)
            return [_plain(sheet, number, first, *group, config) for group in groups.items()]
    return [sheet]


def _heading(text: str, names: set[str]) -> _PointHeading | None:
    coverage = _COVERAGE.search(text)
    bare = _COVERAGE.sub("", text).strip()
    for match in filter(None, (pattern.fullmatch(bare) for pattern in _HEADERS)):
        label, unit = _label_and_unit(match["rest"], names)
        label = label or match.groupdict().get("before", "")
        symbol = "D" if match["symbol"] in ("d", "DoE") else match["symbol"]
        return _PointHeading(symbol, label, unit, coverage[0].strip(" ,()") if coverage else "")
    return None


def _label_and_unit(text: str, names: set[str]) -> tuple[str, str]:
    """Split `at 10 kPa (Pa)` in two. A bracket holds the label if it holds no unit."""
    text, unit = text.strip(), ""
    if (end := _UNIT.search(text)) and not _names_point(end[1] or end[2], names):
        unit = bare_unit(end[1] or end[2])
        if unit == "relative" or is_known(unit):
            text, unit = text[: end.start()], "1" if unit == "relative" else unit
        else:
            unit = ""
    return _AROUND_LABEL.sub("", text), unit


def _names_point(text: str, names: set[str]) -> bool:
    return name_key(text) in names or bool(_QUANTITY.match(text))


def _by_point(
    headings: dict[int, _PointHeading], above: Row, names: set[str]
) -> dict[str, dict[int, _PointHeading]]:
    """Group the columns by their point. Groups without both D and an uncertainty are dropped."""
    groups: dict[str, dict[int, _PointHeading]] = {}
    label, unit = "", ""
    for index, heading in headings.items():
        if index in above:
            label, unit = _label_and_unit(as_text(above[index]), names)
        group = groups.setdefault(heading.label or label, {})
        if any(other.symbol == heading.symbol for other in group.values()):
            return {}
        group[index] = replace(heading, unit=heading.unit or unit)
    symbols = {label: {h.symbol for h in group.values()} for label, group in groups.items()}
    return {
        label: group
        for label, group in groups.items()
        if "D" in symbols[label] and symbols[label] & {"U", "u"}
    }


def _plain(
    sheet: Sheet,
    header: int,
    first: int,
    label: str,
    group: dict[int, _PointHeading],
    config: Comparison,
) -> Sheet:
    """Return the table of one point: the columns before `first`, its own, and its axes."""
    # Beside U, the KCDB's x and u are a laboratory's result and its uncertainty.
    unread = {"x", "u"} if any(h.symbol == "U" for h in group.values()) else {"x"}
    group = {index: heading for index, heading in group.items() if heading.symbol not in unread}
    d_index = next(index for index, heading in group.items() if heading.symbol == "D")
    above, below = sheet.rows.get(header - 1, {}), sheet.rows.get(header + 1, {})
    has_labels = any(index >= first for index in above)
    units = _units_in(below, first)
    has_units = bool(units)
    headers = (above if has_labels else {}) | sheet.shown(header)
    headers = {index: cell for index, cell in headers.items() if index < first}
    if has_labels and re.fullmatch(r"[-−]?[\d.,]+", label):
        # The unit of the points may stand once, to their left, as in `p / MPa`.
        left = (_label_and_unit(as_text(above[i]), set())[1] for i in above if i < first)
        label = f"{label} {next(filter(None, left), '')}".strip()
    known = known_headers("lab", EARLIER_LAB.aliases)
    if not any(header_key(as_text(cell)) in known for cell in headers.values()):
        headers[min(headers, default=max(first - 1, 1))] = "lab"
    axes = _axes_of(label, config, {header_key(as_text(c).split()[0]) for c in headers.values()})
    for index, heading in group.items():
        # One cell with the unit often spans D and U.
        unit = heading.unit or units.get(index) or units.get(d_index) or group[d_index].unit
        marks = [unit, heading.coverage] if heading.symbol != "k" else []
        headers[index] = " ".join([heading.symbol, *(f"({mark})" for mark in marks if mark)])
    after = max(index for row in sheet.rows.values() for index in row) + 1
    rows = {n: row for n, row in sheet.rows.items() if n < header - has_labels}
    rows[header] = headers | dict(enumerate(axes, start=after))
    for number, row in sheet.rows.items():
        kept = {index: cell for index, cell in row.items() if index < first or index in group}
        has_result = any(index in group for index in row)
        if number > header + has_units and has_result:
            rows[number] = kept | dict(enumerate(axes.values(), start=after))
        elif number > header and len(row) == 1 and kept and " " in as_text(*kept.values()):
            rows[number] = kept  # A note below the table may give the unit or k.
    merged = {n: row for n, row in sheet.merged_down.items() if n > header + has_units}
    return replace(sheet, rows=rows, merged_down=merged, widths={})


def _units_in(row: Row, first: int) -> dict[int, str]:
    """Return the units in the row below the header, or nothing if that row holds results."""
    units = {index: bare_unit(as_text(cell)) for index, cell in row.items() if index >= first}
    is_result = any(is_numeric(row[index]) and min(row) < first for index in units)
    return {} if is_result or not any(map(is_known, filter(None, units.values()))) else units


def _axes_of(label: str, config: Comparison, taken: set[str]) -> dict[str, str]:
    """Return the value of each axis in a label such as `1.6 MPa, 65 m³/h` or `p = 10 kPa`."""
    free = {axis: unit for axis, unit in config.points.items() if header_key(axis) not in taken}
    free |= {column.name: str(column.unit) for column in flow_columns(config)}
    found = {}
    for part in re.split(r", |; ?", label) if len(free) > 1 else [label]:
        name, _, value = (text.strip() for text in part.rpartition("="))
        own = next((number.unit for number in parse_number(value).values()), None)
        named = (axis for axis in free if name and axis.casefold().startswith(name.casefold()))
        alike = (
            a for a, unit in free.items() if (same_dimension(own, unit or "") if own else not unit)
        )
        axis = next(named, None) or next(alike, None) or next(iter(free), "point")
        free.pop(axis, None)
        found[axis] = value
    return found
