"""Which sheets of a file are the study's: certificates hold other results too, and .txt notes."""

from keycomp.comparison.config.comparison import Comparison
from keycomp.core.problems import MINOR, Problems
from keycomp.reading.headers import header_key
from keycomp.reading.sheets.column import Layout
from keycomp.reading.sheets.dcc import NOMINAL
from keycomp.reading.sheets.grid import Number, Sheet, as_text
from keycomp.reading.sheets.header import HeaderFinder, is_numeric
from keycomp.reading.units import same_dimension


def is_note(sheet: Sheet, layout: Layout, problems: Problems) -> bool:
    """Whether it is a .txt file of prose, such as the e-mail that the results came with."""
    if not sheet.source.lower().endswith(".txt"):
        return False
    header = HeaderFinder(layout).find(sheet)
    figures = sum(sum(map(is_numeric, cells.values())) > 1 for cells in sheet.rows.values())
    if figures or (header and len(header.matches) > 1):
        return False
    found = "No table was found in this text, so it was not read."
    problems.warn(sheet.place(), found, "If it has results, part their columns with tabs.")
    return True


def certified_results(sheets: list[Sheet], config: Comparison, problems: Problems) -> list[Sheet]:
    """The results of a certificate that are named like the measurand, or else have its unit."""
    stated = config.measurand.unit
    units = [stated] if isinstance(stated, str) else list(stated.values())
    key = header_key(config.measurand.name)
    named = [sheet for sheet in sheets if header_key(sheet.tab.partition(" #")[0]) == key]
    alike = [s for s in sheets if any(same_dimension(_units(s)["value"], unit) for unit in units)]
    chosen = sheets if config.form and config.form.sheet else named or alike or sheets
    for sheet in sheets:
        if not any(sheet is own for own in chosen):
            found = f"This result was not read: the measurand is '{config.measurand.name}'."
            problems.warn(sheet.place(1), found, "To choose it, name it in form.sheet.", MINOR)
    for sheet in chosen:
        _name_axes(sheet, config)
    return chosen


def _name_axes(sheet: Sheet, config: Comparison) -> None:
    """The nominal value is the axis of its dimension, and so is the only quantity of that."""
    for axis, unit in config.points.items():
        own = _units(sheet)
        taken = {"value", "u", "U", *config.axes}
        fitting = [n for n in own if n not in taken and unit and same_dimension(own[n], unit)]
        fitting = [NOMINAL] if NOMINAL in fitting else fitting
        if len(fitting) == 1 and header_key(axis) not in map(header_key, own):
            sheet.rows[1] = {n: axis if c == fitting[0] else c for n, c in sheet.rows[1].items()}


def _units(sheet: Sheet) -> dict[str, str]:
    first = sheet.rows[2]
    return {"value": ""} | {
        as_text(header): cell.look.unit
        for n, header in sheet.rows[1].items()
        if isinstance(cell := first.get(n), Number) and cell.look.unit
    }
