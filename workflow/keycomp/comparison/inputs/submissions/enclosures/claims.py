"""Finds the budgets and the details in one file, and enters them in the file's record."""

from dataclasses import dataclass, field
from itertools import groupby

from keycomp.comparison.config.comparison import Comparison
from keycomp.comparison.inputs.file_rules import FileRules
from keycomp.comparison.inputs.submissions.enclosures.beside import budget_beside
from keycomp.comparison.inputs.submissions.enclosures.context import BudgetContext
from keycomp.comparison.inputs.submissions.enclosures.details import DetailsSheet, details_on
from keycomp.comparison.inputs.submissions.enclosures.stated import BudgetTable
from keycomp.comparison.inputs.submissions.enclosures.tables import budget_tables
from keycomp.comparison.inputs.submissions.enclosures.words import is_total, role_of, says_budget
from keycomp.reading.record.column import Layout
from keycomp.reading.record.file_record import FileRecord
from keycomp.reading.record.header import is_numeric
from keycomp.reading.record.uses import SheetRecord
from keycomp.reading.remedies import settle
from keycomp.reading.rows.uncertainties import UNCERTAINTIES
from keycomp.reading.sheets.cell import as_text
from keycomp.reading.sheets.grid import Row


@dataclass
class Enclosures:
    """What the laboratories sent with their results."""

    budgets: list[BudgetTable] = field(default_factory=list)
    details: list[DetailsSheet] = field(default_factory=list)
    components: list[str] = field(default_factory=list)
    """The protocol's spelling of the components."""

    def add(self, others: "Enclosures") -> None:
        self.budgets += others.budgets
        self.details += others.details
        self.components += others.components


def claim_enclosures(
    record: FileRecord, config: Comparison, rules: FileRules, layout: Layout
) -> Enclosures:
    """Return the budgets and the details in this file, and claim their cells in its record."""
    sheets = [sheet for sheet in record.sheets if not sheet.sheet.hidden and not sheet.sheet.lines]
    if not sheets:
        return Enclosures()
    context = BudgetContext(record, config, rules, layout)
    if not record.tables and not _holds_nothing_else(sheets, context):
        return Enclosures()  # Its results were not found, and the pilot must be told that.
    apart: list[BudgetTable] = []
    beside: list[BudgetTable] = []
    details = []
    for sheet in sheets:
        if not sheet.tables and (own := details_on(sheet)):
            details.append(own)
            if own.details and not own.is_asked_for:
                found = "This sheet was read as details of the standard, which the report prints."
                remedy = settle("If it is private, ignore it:", ignore=[sheet.sheet.tab])
                record.problems.warn(sheet.sheet.place(), found, "Check its text.", remedy=remedy)
            continue
        apart += budget_tables(sheet, _free_rows(sheet), context)
        _warn_of_unread_budget(sheet, context)
        beside += filter(None, [budget_beside(sheet, table, context) for table in sheet.tables])
    fields = [field for table in record.tables for field in table.fields]
    written = [field.header.unit for field in fields if field.column.name in UNCERTAINTIES]
    for table in (*apart, *beside):
        table.bare_units = list(dict.fromkeys(written))[:3]
    for enclosure in (*apart, *beside, *details):
        enclosure.result_sheets = {table.sheet.name for table in record.tables}
        enclosure.lab = str(rules.own.set.get("lab", ""))
    return Enclosures([*apart, *beside], details, list(rules.all.budget))


def _holds_nothing_else(sheets: list[SheetRecord], context: BudgetContext) -> bool:
    """Tell whether all the figures of a file without results are budgets or details."""
    for sheet in sheets:
        trial = SheetRecord(sheet.grid, sheet.sheet)
        if details_on(trial):
            continue
        list(budget_tables(trial, _free_rows(trial), context))
        for number, cells in sheet.sheet.rows.items():
            use = trial.marked.get((number, min(cells)))
            is_title = use is not None and use.state == "note"
            figures = sum(map(is_numeric, cells.values()))
            if (figures and number not in trial.claimed) or (figures > 1 and is_title):
                return False
    return True


def _warn_of_unread_budget(sheet: SheetRecord, context: BudgetContext) -> None:
    """Warn of figures in or around a budget whose layout was not understood.

    Nothing else reports the rest of a sheet, or of a block, in which a budget has claimed rows.
    """
    rows = sheet.sheet.rows
    regions = [
        aside.rows
        for aside in sheet.asides
        if (aside.kind == "budget" and not aside.suspect) or sheet.claimed.intersection(aside.rows)
    ]
    if sheet.passed_over and (says_budget(sheet.sheet.tab) or sheet.claimed):
        sheet.passed_over = "no component was found in it"
        regions = [sorted(rows)]
    runs = (run for region in regions for run in groupby(region, sheet.claimed.__contains__))
    for region in [list(run) for is_claimed, run in runs if not is_claimed]:
        # A template that was left blank has figures too, but only its points.
        figures = [
            row
            for row in region
            if context.column_of(first := as_text(rows[row][min(rows[row])])) not in context.keys
            if not is_total(first) and any(map(context.number, rows[row].values()))
        ]
        if figures:
            found = (
                "This part of an uncertainty budget was not read, because its layout is not clear."
            )
            advice = "Ask the laboratory to use the sheet Budget of the template, or ignore it."
            remedy = settle(advice, ignore=[sheet.sheet.area(region)])
            context.record.problems.warn(
                sheet.sheet.place(figures[0]), found, advice, remedy=remedy
            )
            sheet.claimed.update(region)


def _free_rows(sheet: SheetRecord) -> dict[int, Row]:
    """Return the cells that may hold a table of their own: those around the results."""
    rows = {number: sheet.sheet.shown(number) for number in sheet.sheet.rows}
    taken = {row for table in sheet.tables for row in (table.header, *table.rows)}
    # The lines that a part shares with its sheet speak of the results.
    taken |= sheet.part_of.borrowed if sheet.part_of else set()
    taken |= {row for row, cells in rows.items() if (row, min(cells)) in sheet.part_at}
    for table in sheet.tables[:1]:
        last = max(field.index for field in table.fields)
        names = [n for n, header in table.unread.items() if n > last and role_of(header) == "name"]
        if names and last + 1 not in rows.get(table.header, ()):
            # A second table stands to the right of the results, beyond an empty column.
            for index in [n for n in table.unread if n > last]:
                del table.unread[index]
            right = ({n: cell for n, cell in cells.items() if n > last} for cells in rows.values())
            return {number: cells for number, cells in zip(rows, right, strict=True) if cells}
    return {number: cells for number, cells in rows.items() if number not in taken}
