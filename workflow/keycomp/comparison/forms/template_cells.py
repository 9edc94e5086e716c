"""The formats of a blank workbook's cells, and the rules for what may be typed into them."""

import datetime as dt
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.worksheet import Worksheet

from keycomp.comparison.config.comparison import Comparison

Rule = dict[str, Any]
Row = dict[str, Any]

HEADER_ROW = 4
"""The first row under the title, counted from 0."""


def number_rule(message: str, low: float = -1e300, high: float = 1e300) -> Rule:
    """Return the rule that a cell holds a number in this range."""
    limits = {"criteria": "between", "minimum": low, "maximum": high}
    return {"validate": "decimal", **limits, "error_message": message}


ANY_NUMBER = number_rule("Enter a number, without its unit.")
POSITIVE = number_rule("Enter a number above 0, without its unit.", 1e-300)
DATE = number_rule("Enter a date, such as 2024-03-31.") | {
    "validate": "date",
    "minimum": dt.date(1950, 1, 1),
    "maximum": dt.date(2199, 12, 31),
}


class CellFormats:
    """The formats of a column. A column without a rule holds text."""

    def __init__(self, book: Workbook, rule: Rule | None) -> None:
        if rule is None:
            # With the format "@", a cell keeps 007 and =1+1 as they are typed.
            style = {"num_format": "@", "align": "left"}
        else:
            style = {"num_format": "yyyy-mm-dd" if rule is DATE else "General", "align": "right"}
        self.plain = book.add_format(style)
        self.shaded = book.add_format(
            style | {"bg_color": "#FFF8DC", "border": 1, "border_color": "silver"}
        )
        self.heading = book.add_format({"align": style["align"], "bold": True, "bottom": 1})


def with_unit(name: str, unit: str | None) -> str:
    """Return the header of a quantity in a unit."""
    return name if unit in (None, "", "1") else f"{name} ({unit})"


def write_cell(sheet: Worksheet, row: int, column: int, content: Any, style: Any) -> None:
    """Write a cell. Text never becomes a formula or a link."""
    write = sheet.write_string if isinstance(content, str) else sheet.write
    write(row, column, content, style)


def add_titled_sheet(book: Workbook, name: str, config: Comparison, subject: str) -> Worksheet:
    """Add a sheet whose first rows name the comparison and the sheet's subject."""
    sheet = book.add_worksheet(name)
    large = book.add_format({"bold": True, "font_size": 13})
    simulated = "This study is simulated. " if config.simulated else ""
    sheet.write_string(0, 0, f"{config.id}: {config.title}", large)
    sheet.write_string(1, 0, subject)
    sheet.write_string(2, 0, f"{simulated}Fill in the shaded cells; see the sheet Instructions.")
    return sheet
