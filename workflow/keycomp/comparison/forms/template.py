"""The workbook that a participant fills in. It is read back without any setting."""

import datetime as dt
from io import BytesIO
from typing import NamedTuple

import xlsxwriter
from xlsxwriter.worksheet import Worksheet

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.forms.template_budget import (
    INSTRUCTIONS,
    add_budget_sheet,
    add_details_sheet,
)
from keycomp.comparison.forms.template_cells import (
    ANY_NUMBER,
    DATE,
    HEADER_ROW,
    POSITIVE,
    CellFormats,
    Row,
    Rule,
    add_titled_sheet,
    number_rule,
    with_unit,
    write_cell,
)
from keycomp.comparison.units import common_units, compares, units_at

LABELS = ("lab", "run", "artefact", "sensor", "direction", "cycle")
_SPARE_ROWS = 500  # Rows that a laboratory adds are validated too.


class _FormColumn(NamedTuple):
    name: str
    unit: str | None
    meaning: str
    rule: Rule | None  # None for text
    to_fill: bool = True

    @property
    def header(self) -> str:
        return with_unit(self.name, self.unit)


def workbook(config: Comparison, lab: str, rows: list[Row]) -> bytes:
    """Return a laboratory's workbook. The columns that `rows` lack are left to fill in."""
    if not common_units(config):
        named = [axis for axis, unit in config.points.items() if not unit]
        rows = [
            row | {"unit": units_at(config, dict.fromkeys(named, "") | row).value} for row in rows
        ]
    columns = _columns(config, rows)
    stream = BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        book.set_properties({"title": config.id, "created": dt.datetime(2000, 1, 1)})
        participant = config.participants.get(lab)
        name = f" ({participant.name})" if participant and participant.name else ""
        results = add_titled_sheet(book, "Results", config, f"Results of {lab}{name}")
        for index, column in enumerate(columns):
            _write_column(book, results, index, column, rows)
        results.freeze_panes(HEADER_ROW + 1, 0)
        results.repeat_rows(HEADER_ROW)
        results.set_landscape()
        add_budget_sheet(book, config, lab, rows)
        add_details_sheet(book, config, lab)
        _write_instructions(book, book.add_worksheet("Instructions"), config, columns)
        for sheet in book.worksheets():
            sheet.set_paper(9)  # A4
            # The budget grows to the right, and the other sheets grow downwards.
            sheet.fit_to_pages(*((0, 1) if sheet.name == "Budget" else (1, 0)))
    return stream.getvalue()


def _columns(config: Comparison, rows: list[Row]) -> list[_FormColumn]:
    common = common_units(config)
    unit = common.value if common else None
    # Under a ratio the laboratories state U like the value, not as a fraction.
    U_unit = unit if not common or "ratio" in compares(config) else common.difference
    labels = [_FormColumn(name, None, "", None, False) for name in LABELS if name in rows[0]]
    axes = [
        _FormColumn(axis, axis_unit, "", ANY_NUMBER if axis_unit else None, False)
        for axis, axis_unit in config.points.items()
    ]
    results = [
        _FormColumn("value", unit, f"your result for the {config.measurand.name}.", ANY_NUMBER),
        _FormColumn("U", U_unit, "its expanded uncertainty.", POSITIVE),
        _FormColumn("k", None, "the coverage factor of U.", number_rule("Enter 1 to 15.", 1, 15)),
        _FormColumn("date", None, "the day of the measurement, such as 2024-03-31.", DATE),
        _FormColumn("temperature", "°C", "the room temperature. This is optional.", ANY_NUMBER),
        _FormColumn("dof", None, "the effective degrees of freedom. This is optional.", POSITIVE),
    ]
    if config.entries:
        meaning = "its name, if you give several results at one point. Copy the rows for each."
        results.append(_FormColumn(config.entries, None, meaning, None))
    if not common:
        results.insert(2, _FormColumn("unit", None, "", None, False))
    for name in config.standard.corrected:
        known = next((column for column in results if column.name == name), None)
        needed = f"the {name} at which you measured. The pilot corrects results for it."
        results = [column for column in results if column is not known]
        results.append(_FormColumn(name, known.unit if known else None, needed, ANY_NUMBER))
    if curve := config.standard.curve or (config.youden and config.youden.curve):
        axis = config.flow.axis if config.flow else curve.axis
        meaning = f"the {axis} at which you measured, if not the nominal one."
        axes.append(_FormColumn(f"actual_{axis}", config.points.get(axis), meaning, ANY_NUMBER))
    return labels + axes + [column for column in results if column.name not in config.points]


def _write_column(
    book: xlsxwriter.Workbook,
    sheet: Worksheet,
    index: int,
    column: _FormColumn,
    rows: list[Row],
) -> None:
    formats = CellFormats(book, column.rule)
    cells = [row.get(column.name) for row in rows]
    least = len("2024-03-31") if column.rule is DATE else 8
    width = max(least, len(column.header), *(len(str(cell)) for cell in cells))
    sheet.set_column(index, index, min(width + 3, 40), formats.plain)
    sheet.write_string(HEADER_ROW, index, column.header, formats.heading)
    for row, cell in enumerate(cells, HEADER_ROW + 1):
        is_open = column.to_fill or cell is None
        write_cell(sheet, row, index, cell, formats.shaded if is_open else formats.plain)
    if column.rule:
        last = HEADER_ROW + len(rows) + _SPARE_ROWS
        sheet.data_validation(HEADER_ROW + 1, index, last, index, column.rule)


def _write_instructions(
    book: xlsxwriter.Workbook, sheet: Worksheet, config: Comparison, columns: list[_FormColumn]
) -> None:
    in_header = "To use another unit, change it in the header. Leave the rest of the header alone."
    in_column = "To use another unit, change it in the column unit. It holds for the value and U."
    lines = [
        "Each row of the sheet Results takes one result. Fill in its shaded cells:",
        *(f"Under {column.header}, give {column.meaning}" for column in columns if column.to_fill),
        "If you did not measure a point, leave the shaded cells of its row empty.",
        "For a further run, copy the rows below the table and give them the next run number.",
        in_header if common_units(config) else in_column,
        *INSTRUCTIONS,
        "You may use formulas. Put any calculations of your own into a separate workbook.",
        f"Send this workbook to the pilot laboratory, {config.pilot}, and to no other participant.",
    ]
    sheet.set_column(0, 0, 100)
    sheet.write_string(0, 0, "How to fill in this workbook", book.add_format({"bold": True}))
    wrapped = book.add_format({"text_wrap": True, "valign": "top"})
    for row, line in enumerate(lines, 2):
        sheet.write_string(row, 0, line, wrapped)
