"""results.xlsx: numbers at full precision, shown as the report rounds them; text stays text."""

import datetime as dt
import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial
from io import BytesIO
from itertools import repeat
from typing import Any

import xlsxwriter
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from keycomp.internals.xlsxwriter_page import EMPTY, Pattern, TablePage
from keycomp.report.finished import workbook_texts
from keycomp.report.sheets import WorkbookField, WorkbookSheet
from keycomp.report.source import NO_DATE, ReportSource

_MOST_ROWS = 1_048_575  # under the header, in Excel
_MOST_IN_MEMORY = 300_000  # cells
_LONGEST_NAME = 31
_WIDEST = 50
_ACCENT = "#1F4E79"
_HEADING = {"bold": True, "bottom": 1}
_NOTE = (
    "Every number is stored in full, and shown rounded as in the report. "
    "An empty cell does not apply."
)


class _Styles:
    """Gives one format to all cells that look alike."""

    def __init__(self, book: xlsxwriter.Workbook) -> None:
        self._book = book
        self._known: dict[tuple[tuple[str, Any], ...], Format] = {}

    def __call__(self, **properties: Any) -> Format:
        key = tuple(properties.items())
        if key not in self._known:
            self._known[key] = self._book.add_format(properties)
        return self._known[key]


def workbook(source: ReportSource) -> bytes:
    content = BytesIO()
    sheets = list(source.sheets())
    # Long tables go through temporary files, which is slower but takes little memory.
    cells = sum(len(field.cells) for sheet in sheets for field in sheet.fields)
    with xlsxwriter.Workbook(content, {"in_memory": cells <= _MOST_IN_MEMORY}) as book:
        config, style = source.config, _Styles(book)
        book.set_properties({"title": f"{config.id}: {config.title}", "created": NO_DATE})
        _write_key(book.add_worksheet("key"), source, sheets, style)
        for sheet in sheets:
            for part, start in enumerate(range(0, len(sheet.fields[0].cells), _MOST_ROWS)):
                page = book.add_worksheet(_page_name(sheet.name, part), TablePage)
                if sheet.is_result:
                    page.set_tab_color(_ACCENT)
                _write_sheet(page, [_part(field, start) for field in sheet.fields], style)
        for page in book.worksheets():
            page.set_header(f"&L&A&C{' · '.join(source.marks)}")
            page.set_paper(9)  # A4
            page.set_landscape()
    source.refuse_names("results.xlsx", workbook_texts(content.getvalue()))
    return content.getvalue()


def _page_name(name: str, part: int = 0) -> str:
    """Return a sheet's name. A table with more rows than a sheet holds has several parts."""
    name = "history_" if name == "history" else name  # Excel keeps that name for itself.
    return f"{name[:27]} {part + 1}" if part else name[:_LONGEST_NAME]


def _part(field: WorkbookField, start: int) -> WorkbookField:
    rows = slice(start, start + _MOST_ROWS)
    return replace(field, cells=field.cells.iloc[rows], places=field.places[rows])


def _write_key(
    page: Worksheet, source: ReportSource, sheets: Sequence[WorkbookSheet], style: _Styles
) -> None:
    page.hide_gridlines(2)
    page.fit_to_pages(1, 0)
    for column, width in enumerate((24, 24, 12, 90)):
        page.set_column(column, column, width)
    config = source.config
    lines = [config.id, config.title, " · ".join(source.marks), config.notice, _NOTE]
    rows: list[tuple[Sequence[str], Format | None]] = [
        ([line], None if n else style(bold=True, font_size=14))
        for n, line in enumerate(filter(None, lines))
    ]
    for title, is_result in (("Results", True), ("Working tables", False)):
        rows += [([], None), ([title, "What it holds", " ", " "], style(**_HEADING))]
        rows += [([_page_name(s.name), s.about], None) for s in sheets if s.is_result == is_result]
    rows += [([], None), (["Sheet", "Column", "Unit", "Meaning"], style(**_HEADING))]
    for sheet in sheets:
        for n, entry in enumerate(sheet.explained()):
            rows.append(([_page_name(sheet.name), *entry], None if n else style(top=4)))
    for row, (texts, look) in enumerate(rows):
        for column, text in enumerate(texts):
            if len(texts) == 2 and not column:
                page.write_url(row, 0, f"internal:'{text}'!A1", string=text)
            else:
                _write_text(page, row, column, text.strip(), look)


def _write_sheet(page: TablePage, fields: Sequence[WorkbookField], style: _Styles) -> None:
    for column, field in enumerate(fields):
        page.set_column(column, column, min(max(_width(field), len(field.header) + 2) + 3, _WIDEST))
        # The indent keeps a header clear of its filter's button.
        side = {"align": "right", "indent": 2} if field.cells.dtype.kind in "iuf" else {"indent": 1}
        _write_text(page, 0, column, field.header, style(**_HEADING, **side))
    page.freeze_panes(1, 1)
    page.repeat_rows(0)
    page.repeat_columns(0)
    page.autofilter(0, 0, len(fields[0].cells), len(fields) - 1)
    pattern = _patterns(page, style)
    for field in fields:
        cells, places = field.cells.tolist(), field.places or repeat(None)
        page.append_column(list(map(pattern, cells, places, repeat(field.dated))), field.cells)


def _patterns(page: TablePage, style: _Styles) -> Callable[[Any, int | None, bool], Pattern]:
    """Return a function that gives a cell's XML from its content, last digit and being a date."""
    text, day = style(indent=1), style(num_format="yyyy-mm-dd", indent=1)
    # Without a format, LibreOffice shows some as 1 and 0.
    flag = style(num_format='"TRUE";"TRUE";"FALSE"', align="center")

    @cache
    def of_number(shown: str | None) -> Pattern:
        return page.number_pattern(style(num_format=shown) if shown else None)

    @cache
    def of_other(cell: str | float, dated: bool) -> Pattern:
        if isinstance(cell, bool):
            return page.pattern(page.write_boolean, cell, flag)
        if not isinstance(cell, str):
            return page.pattern(page.write_string, "∞" if cell > 0 else "−∞")
        if dated and (date := _as_date(cell)):
            return page.pattern(page.write_datetime, date, day)
        return page.pattern(partial(_write_text, page), cell, text) if cell else EMPTY

    def pattern(cell: Any, place: int | None, dated: bool) -> Pattern:
        if isinstance(cell, (str, bool)) or math.isinf(cell):
            return of_other(cell, dated)
        if math.isnan(cell):
            return EMPTY
        return of_number(None if place is None else number_format(cell, place))

    return pattern


def number_format(x: float, place: int) -> str:
    """Return the format that shows x to the digit of 10**place, but at least to whole units."""
    return _number_format(math.floor(math.log10(abs(x))) if x else place, place)


@cache
def _number_format(exponent: int, place: int) -> str:
    if exponent >= place and (exponent < -6 or place > 3):
        return f"0.{'0' * (exponent - place)}".rstrip(".") + "E+00"
    return f"0.{'0' * min(-place, 30)}".rstrip(".")


def _width(field: WorkbookField) -> int:
    if field.cells.dtype.kind not in "iuf":
        return max(map(len, map(str, field.cells.unique())))
    decimals = -min((place for place in field.places if place is not None), default=-4)
    return len(f"{field.cells.abs().max():.0f}") + 2 + max(decimals, 0)


def _write_text(
    page: Worksheet, row: int, column: int, text: str, style: Format | None = None
) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take this for the XML of formatted text.
        page.write_rich_string(row, column, text[:1], text[1:2], text[2:], *filter(None, [style]))
    elif text:
        page.write_string(row, column, text, style)
    else:
        page.write_blank(row, column, None, style)


def _as_date(text: str) -> dt.datetime | None:
    try:
        return dt.datetime.fromisoformat(text).replace(tzinfo=None)
    except ValueError:
        return None
