"""The sheets of a blank workbook for the uncertainty budget and the details of the standard."""

from xlsxwriter import Workbook
from xlsxwriter.utility import xl_range

from keycomp.comparison.config.comparison import Comparison, Participant
from keycomp.comparison.forms.template_cells import (
    ANY_NUMBER,
    HEADER_ROW,
    POSITIVE,
    CellFormats,
    Row,
    add_titled_sheet,
    with_unit,
    write_cell,
)
from keycomp.comparison.forms.template_rows import OPEN_POINTS
from keycomp.comparison.units import compare_at, units_at
from keycomp.reading import limits

INSTRUCTIONS = (
    "The sheet Budget takes your uncertainty budget. Give each component a row.",
    "Under each point, give the component’s contribution to the standard uncertainty (k = 1).",
    "The contribution is the standard uncertainty of the input times its sensitivity coefficient.",
    "To give the contributions in another unit, change the header, for example to u_rel (%).",
    "The type of evaluation (A or B) and the degrees of freedom (dof) are optional.",
    "The sheet Details describes your own standard, for the appendix of the report.",
    "You may add rows to both sheets.",
)
_USUAL_DETAILS = ("Type of standard", "Manufacturer and model", "Range", "Method", "Traceability")
_SPARE_COMPONENTS, _SPARE_DETAILS = 12, 6
_TYPE = {"validate": "list", "source": ["A", "B"], "error_message": "Enter A or B."}
_FIRST_POINT = 3  # the column, after those of the component, its type and its dof


def add_budget_sheet(book: Workbook, config: Comparison, lab: str, rows: list[Row]) -> None:
    """Add a table with a row for each component, and a column for each point of `rows`."""
    sheet = add_titled_sheet(book, "Budget", config, f"Uncertainty budget of {lab}")
    text, number = CellFormats(book, None), CellFormats(book, ANY_NUMBER)
    header = HEADER_ROW + len(config.axes)
    components = [*(config.form.budget if config.form else []), *[None] * _SPARE_COMPONENTS]
    first, last = header + 1, header + len(components)
    points = _points(config, rows)
    end = _FIRST_POINT + len(points) - 1

    for row, (axis, unit) in enumerate(config.points.items(), HEADER_ROW):
        sheet.write_string(row, 0, with_unit(axis, unit), book.add_format({"bold": True}))
        formats = number if unit else text
        for column, point in enumerate(points, _FIRST_POINT):
            style = formats.heading if axis in point else formats.shaded
            write_cell(sheet, row, column, point.get(axis), style)
    sheet.write_row(header, 0, ["Component", "Type"], text.heading)
    sheet.write_row(header, 2, ["dof", *(_header(config, p) for p in points)], number.heading)

    for row, component in enumerate(components, first):
        write_cell(sheet, row, 0, component, text.plain if component else text.shaded)
        sheet.write_blank(row, 1, None, text.shaded)
        sheet.write_row(row, 2, [None] * (len(points) + 1), number.shaded)
    sheet.data_validation(first, 1, last, 1, _TYPE)
    sheet.data_validation(first, 2, last, 2, POSITIVE)
    sheet.data_validation(first, _FIRST_POINT, last, end, ANY_NUMBER)

    total = book.add_format({"bold": True, "top": 1})
    sheet.write_row(last + 1, 0, ["Combined standard uncertainty", None, None], total)
    for column in range(_FIRST_POINT, end + 1):
        # The range starts at the header, so that it also holds a row inserted at the top.
        cells = xl_range(header, column, last, column)
        formula = f'=IF(COUNT({cells}),SQRT(SUMSQ({cells})),"")'
        sheet.write_formula(last + 1, column, formula, total, "")
    sheet.set_column(0, 0, 36)
    sheet.set_column(_FIRST_POINT, end, 13)
    sheet.freeze_panes(first, 1)
    sheet.repeat_columns(0)
    sheet.set_landscape()


def add_details_sheet(book: Workbook, config: Comparison, lab: str) -> None:
    """Add a table that asks for the details which the settings give of the pilot's standard."""
    sheet = add_titled_sheet(book, "Details", config, f"The standard of {lab}")
    text = CellFormats(book, None)
    asked = config.participants.get(config.pilot, Participant()).details or _USUAL_DETAILS
    known = config.participants.get(lab, Participant()).details
    labels = [*(label for label in asked if label not in known), *[None] * _SPARE_DETAILS]
    sheet.write_row(HEADER_ROW, 0, ["Detail", "Description"], text.heading)
    for row, label in enumerate(labels, HEADER_ROW + 1):
        write_cell(sheet, row, 0, label, text.plain if label else text.shaded)
        sheet.write_blank(row, 1, None, text.shaded)
    sheet.set_column(0, 0, 36, text.plain)
    sheet.set_column(1, 1, 60, text.plain)


def _points(config: Comparison, rows: list[Row]) -> list[Row]:
    """Return each point of the rows once, or several times if the laboratory is to complete it."""
    points = ({axis: row[axis] for axis in config.axes if axis in row} for row in rows)
    distinct = list({tuple(point.values()): point for point in points}.values())
    if len(distinct[0]) < len(config.axes):
        distinct = [point for point in distinct for _ in range(OPEN_POINTS)]
    return distinct[: limits.STUDY.points]


def _header(config: Comparison, point: Row) -> str:
    named = dict.fromkeys(config.axes, "") | point
    if compare_at(config, named) == "ratio":
        return "u_rel (%)"
    return with_unit("u", units_at(config, named).difference)
