"""Reads a budget that stands in the rows of the results, with a column for each component."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from keycomp.comparison.inputs.submissions.enclosures.combining import Convention, StatedResult
from keycomp.comparison.inputs.submissions.enclosures.context import BudgetContext
from keycomp.comparison.inputs.submissions.enclosures.stated import (
    MOST_COMPONENTS,
    BudgetTable,
    BudgetVersion,
    Contribution,
    StatedBudget,
)
from keycomp.comparison.inputs.submissions.enclosures.subsets import Candidate, find_components
from keycomp.comparison.inputs.submissions.enclosures.words import (
    is_total,
    says_budget,
    says_relative,
    split_unit,
    type_in,
    unit_alone,
    units_of_titles,
)
from keycomp.comparison.inputs.submissions.record.amending import amended
from keycomp.comparison.inputs.submissions.rows.readings import to_readings
from keycomp.comparison.inputs.submissions.scale import scale_of
from keycomp.comparison.units import column_units
from keycomp.core.problems import MINOR, Problems
from keycomp.reading import units
from keycomp.reading.record.fields import FoundTable
from keycomp.reading.record.file_record import FileRecord
from keycomp.reading.record.uses import SheetRecord
from keycomp.reading.remedies import settle
from keycomp.reading.rows.uncertainties import UNCERTAINTIES
from keycomp.reading.rows.values import read_values
from keycomp.reading.sheets.cell import as_text, quote

# The columns of a submission whose headers are also those of usual components.
_TWOFOLD = ("temperature", "sensor", "artefact", "direction", "cycle", "u_repeat", "u_repeat_rel")
_ROWS_OF_TRIAL = 1000
_USUAL_K = 2.0
_ROOM = (10, 40)  # °C


@dataclass(frozen=True)
class _TrialBudget:
    """The results of a table, read without the columns that may be components."""

    results: dict[int, StatedResult]
    cells: dict[int, str]
    coverage: dict[int, float]
    bare_units: list[str]


def budget_beside(
    sheet: SheetRecord, table: FoundTable, context: BudgetContext
) -> BudgetTable | None:
    """Claim the columns of components in a table of results, and return their budgets."""
    candidates = list(_candidates(sheet, table, context))[:MOST_COMPONENTS]
    if len(candidates) < 2 and not any(context.is_listed(c.header) for c in candidates):
        return None
    left_out = {column.index for column in candidates}
    # Most tables have no budget, so a long one is first tried with some of its rows.
    spared = set(table.rows) - set(table.rows[:: len(table.rows) // _ROWS_OF_TRIAL + 1])
    # A U without k is refused later. That must not also make its components unknown columns.
    for k in (context.record.reading.k, _USUAL_K):
        if trial := _read_results(table.without(spared), left_out, k, context):
            break
    else:
        _claim(sheet, table, [c for c in candidates if context.is_listed(c.header)], context)
        return None
    above = [row for row in table.notes if row < table.header][-20:]
    titles = [" ".join(map(as_text, table.sheet.rows[row].values())) for row in above]
    # No room temperature is in Pa or in per cent, so such a column shows that there is a budget.
    units_of_room = [f.header.unit for f in table.fields if f.column.name == "temperature"]
    is_announced = any(map(says_budget, titles)) or any(
        unit and context.fits(unit) and not units.same_dimension(unit, "K")
        for unit in units_of_room
    )
    conventions = _conventions(trial, titles)
    found = find_components(candidates, trial.results, conventions, context, is_announced)
    if not found:
        return None
    trial = (_read_results(table, left_out, k, context) if spared else None) or trial
    convention, budgets = found.convention, []
    for row, cell in trial.cells.items():
        divisor = trial.coverage[row] if convention.k != 1 else 1.0
        parts = [
            part._replace(
                amount=part.amount / divisor,
                step=part.step / divisor,
                unit=part.unit or convention.bare_unit,
            )
            for part in (column.parts[row] for column in found.columns if row in column.parts)
        ]
        budgets += [StatedBudget({"sheet": table.sheet.name, "cell": cell}, parts)] if parts else []
    _warn_of_lost_columns(table, found.columns, context)
    _claim(sheet, table, found.columns, context)
    place = table.sheet.place(table.header, found.columns[0].index)
    if convention.k != 1:
        said = "These components combine to the expanded uncertainty, so they were divided by k."
        fix = "If they are standard uncertainties, ask the laboratory to check its U."
        context.record.problems.warn(place, said, fix, MINOR)
    indices = {column.index for column in found.columns}
    cells = (((row, n), cell) for row in trial.cells for n, cell in table.sheet.shown(row).items())
    unclear = [at for at, cell in cells if at[1] in indices and context.is_unclear(cell)]
    version = BudgetVersion(budgets, convention.relative, unclear=unclear)
    return BudgetTable(sheet, place, versions=[version], is_beside=True)


def _warn_of_lost_columns(
    table: FoundTable, columns: list[Candidate], context: BudgetContext
) -> None:
    """Warn where a component could well be what its header says, since that changes results."""
    names = {field.index: field.column.name for field in table.fields}
    for column in (c for c in columns if c.only_if_needed and not context.is_listed(c.header)):
        if name := names.get(column.index):
            found = f"{quote(column.header)} was read as a component, since the budget needs it."
            remedy = settle(f"If it is the {name}, say so.", columns={name: column.header})
            place = table.sheet.place(table.header, column.index)
            context.record.problems.warn(place, found, remedy.advice, remedy=remedy)


def _claim(
    sheet: SheetRecord, table: FoundTable, columns: list[Candidate], context: BudgetContext
) -> None:
    """Take the components out of the table of results, except for the repeatability."""
    kept = {field.index for field in table.fields if field.column.name.startswith("u_repeat")}
    for column in (column for column in columns if column.index not in kept):
        sheet.claim_column(table, column.index, f"budget: {_name(column.header, context)}")


def _candidates(
    sheet: SheetRecord, table: FoundTable, context: BudgetContext
) -> Iterator[Candidate]:
    """Yield the columns of numbers that are not read, or that were taken for something else."""
    twofold = {
        field.index: field
        for field in table.fields
        if field.index and field.column.name in _TWOFOLD and not field.column.header
        if field.column.name not in context.config.axes
    }
    header = next(own for own, whole in sheet.headed if whole.header == table.header)
    doubles = [match.index for match in header.doubles]
    figures: dict[int, dict] = {index: {} for index in sorted({*table.unread, *twofold, *doubles})}
    if len(figures) < 2 and not context.components:
        return
    above = table.sheet.shown(table.header - 1)
    under = {} if table.header + 1 in table.rows else table.sheet.shown(table.header + 1)
    for row in table.rows:
        for index, cell in table.sheet.shown(row).items():
            if index in figures and (number := context.number(cell)):
                figures[index][row] = number
    for index, numbers in figures.items():
        text = header.texts.get(index) or as_text(above.get(index, ""))
        if not numbers or not text or (is_total(text) and not context.is_listed(text)):
            continue
        stated = twofold[index].header.unit if index in twofold else ""
        unit = split_unit(text).unit or unit_alone(as_text(under.get(index, ""))) or stated
        is_other_quantity = bool(unit) and not context.fits(unit)
        amounts = np.array([number.value for number in numbers.values()])
        is_doubtful = is_other_quantity
        if index in twofold:
            kind = twofold[index].column
            is_label = kind.kind == "text" and not any(amounts % 1)
            if (is_other_quantity or is_label) and not context.is_listed(text):
                continue
            is_room = kind.name == "temperature" and _ROOM[0] <= np.median(amounts) <= _ROOM[1]
            is_corrected = kind.name in context.config.standard.corrected
            is_doubtful = (
                kind.kind == "text"
                or is_corrected
                or (is_room and (not unit or units.same_dimension(unit, "K")))
            )
        name, own = _name(text, context), "" if is_other_quantity else unit
        k = split_unit(text).k or 1
        parts = {
            row: Contribution(
                name, abs(n.value) / k, n.step / k, n.unit or own, row, index, type_in(text)
            )
            for row, n in numbers.items()
        }
        yield Candidate(index, text, parts, is_doubtful)


def _name(header: str, context: BudgetContext) -> str:
    parted = split_unit(header)
    return parted.name if not parted.unit or context.fits(parted.unit) else header


def _read_results(
    table: FoundTable,
    left_out: set[int],
    k: float | None,
    context: BudgetContext,
) -> _TrialBudget | None:
    """Read the table on trial. Its problems are reported when it is read in earnest."""
    fields = [field for field in table.fields if field.index not in left_out]
    config, real = context.config, context.record
    record = FileRecord(real.file, [], real.reading, Problems())
    with record.problems.collecting():
        table = amended(replace(table, fields=fields), context.rules, context.layout, record)
        (values,) = read_values([table], real.reading, record.problems)
        filled = values.filled("value", "reading")
        part = to_readings(values, filled, config, {}, k)
        read = filled & ~values.bad
        part = {name: cells[read] for name, cells in part.items()}
        if not (rows := part["row"].tolist()):
            return None
        scale = scale_of(part, len(rows), config)
        own = np.full(len(rows), column_units(config, part), object)
        results = map(
            StatedResult, part["u"].tolist(), part["u_step"].tolist(), own, scale.tolist()
        )
        expanded = np.fmax(values.get("U", np.nan)[read], values.get("U_rel", np.nan)[read] * scale)
        coverage = np.nan_to_num(expanded / part["u"], nan=1.0).tolist()
        written = [unit for name in UNCERTAINTIES for unit in values.written.get(name, ())]
        return _TrialBudget(
            dict(zip(rows, results, strict=True)),
            dict(zip(rows, part["cell"], strict=True)),
            dict(zip(rows, coverage, strict=True)),
            list(dict.fromkeys(written)),
        )
    return None


def _conventions(trial: _TrialBudget, titles: list[str]) -> list[Convention]:
    """Return the ways to take a figure without a unit, first that of the stated uncertainty."""
    unit = next(iter(trial.results.values())).unit
    bare = dict.fromkeys([*units_of_titles(titles, unit), *trial.bare_units, ""])
    first = any(map(says_relative, titles))
    relative = [first, not first] if units.is_dimensionless(unit) else [False]
    factors = dict.fromkeys([1.0, round(float(np.median(list(trial.coverage.values()))), 6)])
    return [Convention(own, part, k) for k in factors for own in bare for part in relative]
