"""The workbook that a participant fills in, which reads back with no setting."""

import datetime as dt
from io import BytesIO
from typing import Any, NamedTuple

import xlsxwriter
from xlsxwriter.worksheet import Worksheet

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.units import common_units, compares, units_at

Row = dict[str, Any]

LABELS = ("lab", "run", "artefact", "sensor", "direction", "cycle")
_HEADER_ROW = 4
_SPARE_ROWS = 500  # Rows that a laboratory adds are validated too.


class _Column(NamedTuple):
    name: str
    unit: str | None
    meaning: str
    rule: dict[str, Any] | None  # None for text
    to_fill: bool = True

    @property
    def header(self) -> str:
        return self.name if self.unit in (None, "", "1") else f"{self.name} ({self.unit})"


def _number(message: str, low: float = -1e300, high: float = 1e300) -> dict[str, Any]:
    limits = {"criteria": "between", "minimum": low, "maximum": high}
    return {"validate": "decimal", **limits, "error_message": message}


_ANY_NUMBER = _number("Enter a number, without its unit.")
_POSITIVE = _number("Enter a number above 0, without its unit.", 1e-300)
_DATE = _number("Enter a date, such as 2024-03-31.") | {
    "validate": "date",
    "minimum": dt.date(1950, 1, 1),
    "maximum": dt.date(2199, 12, 31),
}


def workbook(config: Comparison, lab: str, rows: list[Row]) -> bytes:
    """The rows, by column name, under a title. Columns that they lack are left to fill in."""
    if not common_units(config):
        named = [axis for axis, unit in config.points.items() if not unit]
        rows = [
            row | {"unit": units_at(config, dict.fromkeys(named, "") | row).value} for row in rows
        ]
    columns = _columns(config, rows)
    stream = BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        book.set_properties({"title": config.id, "created": dt.datetime(2000, 1, 1)})
        results = book.add_worksheet("Results")
        _write_title(book, results, config, lab)
        for index, column in enumerate(columns):
            _write_column(book, results, index, column, rows)
        results.freeze_panes(_HEADER_ROW + 1, 0)
        results.repeat_rows(_HEADER_ROW)
        results.set_landscape()
        _write_instructions(book, book.add_worksheet("Instructions"), config, columns)
        for sheet in book.worksheets():
            sheet.set_paper(9)  # A4
            sheet.fit_to_pages(1, 0)
    return stream.getvalue()


def _columns(config: Comparison, rows: list[Row]) -> list[_Column]:
    common = common_units(config)
    unit = common.value if common else None
    # Under a ratio the laboratories state U like the value, not as a fraction.
    U_unit = unit if not common or "ratio" in compares(config) else common.difference
    labels = [_Column(name, None, "", None, False) for name in LABELS if name in rows[0]]
    axes = [
        _Column(axis, axis_unit, "", _ANY_NUMBER if axis_unit else None, False)
        for axis, axis_unit in config.points.items()
    ]
    results = [
        _Column("value", unit, f"your result for the {config.measurand.name}.", _ANY_NUMBER),
        _Column("U", U_unit, "its expanded uncertainty.", _POSITIVE),
        _Column("k", None, "the coverage factor of U.", _number("Enter 1 to 15.", 1, 15)),
        _Column("date", None, "the day of the measurement, such as 2024-03-31.", _DATE),
        _Column("temperature", "°C", "the room temperature. Optional.", _ANY_NUMBER),
        _Column("dof", None, "the effective degrees of freedom. Optional.", _POSITIVE),
    ]
    if not common:
        results.insert(2, _Column("unit", None, "", None, False))
    for name in config.standard.corrected:
        known = next((column for column in results if column.name == name), None)
        needed = f"the {name} at which you measured. The pilot corrects results for it."
        results = [column for column in results if column is not known]
        results.append(_Column(name, known.unit if known else None, needed, _ANY_NUMBER))
    if curve := config.standard.curve or (config.youden and config.youden.curve):
        axis = config.flow.axis if config.flow else curve.axis
        meaning = f"the {axis} at which you measured, if not the nominal one."
        axes.append(_Column(f"actual_{axis}", config.points.get(axis), meaning, _ANY_NUMBER))
    return labels + axes + [column for column in results if column.name not in config.points]


def _write_title(book: xlsxwriter.Workbook, sheet: Worksheet, config: Comparison, lab: str) -> None:
    participant = config.participants.get(lab)
    name = f" ({participant.name})" if participant and participant.name else ""
    simulated = "This study is simulated. " if config.simulated else ""
    large = book.add_format({"bold": True, "font_size": 13})
    sheet.write_string(0, 0, f"{config.id}: {config.title}", large)
    sheet.write_string(1, 0, f"Results of {lab}{name}")
    sheet.write_string(2, 0, f"{simulated}Fill in the shaded cells; see the sheet Instructions.")


def _write_column(
    book: xlsxwriter.Workbook, sheet: Worksheet, index: int, column: _Column, rows: list[Row]
) -> None:
    # As "@", a cell keeps 007 and =1+1 as they are typed.
    shown = "@" if column.rule is None else "yyyy-mm-dd" if column.rule is _DATE else "General"
    style = {"num_format": shown, "align": "left" if column.rule is None else "right"}
    plain = book.add_format(style)
    shaded = book.add_format(
        {**style, "bg_color": "#FFF8DC", "border": 1, "border_color": "silver"}
    )
    heading = book.add_format({"align": style["align"], "bold": True, "bottom": 1})
    cells = [row.get(column.name) for row in rows]
    width = max(8, len(column.header), *(len(str(cell)) for cell in cells), len(shown))
    sheet.set_column(index, index, min(width + 3, 40), plain)
    sheet.write_string(_HEADER_ROW, index, column.header, heading)
    for row, cell in enumerate(cells, _HEADER_ROW + 1):
        write = sheet.write_string if isinstance(cell, str) else sheet.write
        write(row, index, cell, shaded if column.to_fill or cell is None else plain)
    if column.rule:
        last = _HEADER_ROW + len(rows) + _SPARE_ROWS
        sheet.data_validation(_HEADER_ROW + 1, index, last, index, column.rule)


def _write_instructions(
    book: xlsxwriter.Workbook, sheet: Worksheet, config: Comparison, columns: list[_Column]
) -> None:
    lines = [
        "Each row of the sheet Results takes one result. Fill in its shaded cells:",
        *(f"Under {column.header}, give {column.meaning}" for column in columns if column.to_fill),
        "If you did not measure a point, leave the shaded cells of its row empty.",
        "For a further run, copy the rows below the table and give them the next run number.",
        "To use another unit, change it in the header. Leave the headers as they are otherwise.",
        "Formulas are fine. Put any calculations of your own into a separate workbook.",
        f"Send this workbook to the pilot laboratory, {config.pilot}, and to no other participant.",
    ]
    sheet.set_column(0, 0, 100)
    sheet.write_string(0, 0, "How to fill in this workbook", book.add_format({"bold": True}))
    wrapped = book.add_format({"text_wrap": True, "valign": "top"})
    for row, line in enumerate(lines, 2):
        sheet.write_string(row, 0, line, wrapped)
