"""Reads the budgets that are tables of their own: under the results, or on another sheet."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from keycomp.comparison.inputs.submissions.enclosures.across import (
    component_columns,
    versions_across,
)
from keycomp.comparison.inputs.submissions.enclosures.blocks import BudgetBlock, find_budget_blocks
from keycomp.comparison.inputs.submissions.enclosures.context import BudgetContext, stem_of
from keycomp.comparison.inputs.submissions.enclosures.down import component_rows, versions_down
from keycomp.comparison.inputs.submissions.enclosures.headings import BudgetColumn, read_headings
from keycomp.comparison.inputs.submissions.enclosures.marking import mark_budget
from keycomp.comparison.inputs.submissions.enclosures.stated import (
    MOST_COMPONENTS,
    BudgetTable,
    BudgetVersion,
    Keys,
    StatedBudget,
)
from keycomp.comparison.inputs.submissions.enclosures.words import is_total, says_budget, split_unit
from keycomp.reading import limits
from keycomp.reading.record.uses import SheetRecord
from keycomp.reading.sheets.cell import as_text
from keycomp.reading.sheets.grid import Row

_TITLES_READ, _MOST_ABREAST = 8, 50


def budget_tables(
    sheet: SheetRecord, rows: dict[int, Row], context: BudgetContext
) -> Iterator[BudgetTable]:
    """Claim and yield each budget among these rows of a sheet."""
    blocks = find_budget_blocks(rows, context)[: limits.STUDY.points]
    of_first = _texts(rows, blocks[0].titles) if blocks else []
    for block in blocks:
        own = _texts(rows, block.titles)
        titles = list(dict.fromkeys([*own, *of_first, sheet.sheet.tab]))
        # A table whose titles name no point is not for the point of the first table.
        keys = _keys_of_titles(
            titles if _keys_of_titles(own, context) else [sheet.sheet.tab], context
        )
        header = [rows[number] for number in block.header]
        indices = set[int]().union(*(rows[number] for number in block.body))
        for columns in _side_by_side(read_headings(header, titles, indices, context)):
            if table := _read_block(sheet, rows, block, columns, titles, keys, context):
                yield table


def _side_by_side(columns: list[BudgetColumn]) -> list[list[BudgetColumn]]:
    """Part the columns into several tables where the header of the components is repeated."""
    names = [n for n, column in enumerate(columns) if column.role == "name"]
    starts = [n for n in names[1:] if columns[n].text == columns[names[0]].text][:_MOST_ABREAST]
    return [columns[start:end] for start, end in pairwise([0, *starts, len(columns)])]


def _texts(rows: dict[int, Row], numbers: list[int]) -> list[str]:
    """Return the last of these rows as texts, the last one first."""
    texts = []
    for number in numbers[::-1][:_TITLES_READ]:
        first, *rest = (as_text(rows[number][index]) for index in sorted(rows[number]))
        texts.append(f"{first.rstrip(':= ')}: {' '.join(rest)}" if rest else first)
    return [text[:300] for text in texts]


def _read_block(
    sheet: SheetRecord,
    rows: dict[int, Row],
    block: BudgetBlock,
    columns: list[BudgetColumn],
    titles: list[str],
    keys: Keys,
    context: BudgetContext,
) -> BudgetTable | None:
    own = range(columns[0].index, columns[-1].index + 1)
    body = {n: {i: cell for i, cell in rows[n].items() if i in own} for n in block.body}
    body = {number: cells for number, cells in body.items() if cells}
    name = _name_column(columns, body, context)
    if name:
        names = [as_text(cells[name.index]) for cells in body.values() if name.index in cells]
    else:
        names = [column.text for column in columns]
    if name and len(set(names) & {column.text for column in columns if column is not name}) > 1:
        return None  # It is a matrix, such as that of the correlations.
    is_announced = _is_announced(
        [*titles, stem_of(sheet.sheet.source)], names, name, columns, context
    )
    if not (is_announced or _is_like_budget(names, name, columns)):
        return None
    if not sheet.tables and _may_be_results(name, columns, is_announced, context):
        return None
    versions = _versions(body, name, columns, context)
    if not versions:
        return None
    versions = [_with_keys(version, keys) for version in versions]
    first_row = min([*block.header, *block.body])
    place = sheet.sheet.place(first_row)
    # The unit in a title that gives the point is not the unit of the contributions.
    axes = context.config.axes
    own_titles = [t for t in titles if context.column_of(t.partition(":")[0]) not in axes]
    own_titles = [title for title in own_titles if context.config.title not in title]
    return BudgetTable(
        sheet,
        place,
        own_titles,
        versions=versions,
        is_announced=is_announced,
        area=sheet.sheet.area([first_row, block.body[-1]]),
        figures=mark_budget(sheet, rows, block, columns, name, context),
    )


def _versions(
    body: dict[int, Row],
    name: BudgetColumn | None,
    columns: list[BudgetColumn],
    context: BudgetContext,
) -> list[BudgetVersion]:
    """Return the ways to read a table, whether its components stand down or across."""
    if name:
        others = [column for column in columns if column is not name]
        for column in (column for column in others if column.role == "name"):
            column.role = "other"  # A second header such as `Unc Component` may be over figures.
        _name_points(others, context)
        rows = component_rows(body, name.index, others, context)
        versions = versions_down(rows, others, context)
    elif any(column.holds in context.keys for column in columns):
        versions = versions_across(body, columns, context)
    else:
        return []
    return [
        version
        for version in versions
        if all(len(budget.contributions) <= MOST_COMPONENTS for budget in version.budgets)
    ]


def _name_column(
    columns: list[BudgetColumn], body: dict[int, Row], context: BudgetContext
) -> BudgetColumn | None:
    """Return the column that names the components. There is none if they stand across."""
    words: dict[int, list[str]] = {}
    for cells in (cells for cells in body.values() if len(cells) > 1):
        for index, cell in cells.items():
            if isinstance(cell, str) and _is_name(cell) and not context.number(cell):
                words.setdefault(index, []).append(cell)
    keyed = any(column.holds in context.keys for column in columns)
    possible = []
    for column in (column for column in columns if column.index in words):
        # In a comparison of gas mixtures, `Component` is also the name of an axis.
        is_key = column.holds in context.keys and (
            column.role != "name" or column.holds in context.label(words[column.index][0])
        )
        if column.role in ("name", "other") and not is_key and column.holds != "date":
            possible.append(column)
    headed = [column for column in possible if column.role == "name"]
    if keyed and not headed and len(component_columns(columns, context)) - len(possible) > 1:
        return None
    return next(iter(headed or possible), None)


def _is_name(text: str) -> bool:
    """Tell whether a text can name a component. A symbol can, but a dash or a type cannot."""
    return len(text) > 1 or (text.isalpha() and text not in "AB")


def _is_announced(
    titles: list[str],
    names: list[str],
    name: BudgetColumn | None,
    columns: list[BudgetColumn],
    context: BudgetContext,
) -> bool:
    """Tell whether a title, the headers or form.budget say that the table is a budget."""
    has_contributions = any(column.role in ("contribution", "sensitivity") for column in columns)
    return (
        any(map(says_budget, titles))
        or any(map(context.is_listed, names))
        or bool(name and name.role == "name" and has_contributions)
    )


def _is_like_budget(
    names: list[str], name: BudgetColumn | None, columns: list[BudgetColumn]
) -> bool:
    has_amounts = any(column.role in ("contribution", "uncertainty") for column in columns)
    return bool(name and has_amounts and (name.role == "name" or any(map(is_total, names))))


def _may_be_results(
    name: BudgetColumn | None,
    columns: list[BudgetColumn],
    is_announced: bool,
    context: BudgetContext,
) -> bool:
    """Tell whether the table may be results that lack a column. The pilot must hear of those."""
    if is_announced and (context.record.tables or (name and name.holds not in context.keys)):
        return False
    return any(column.holds in ("value", "reading", "date", "k") for column in columns)


def _name_points(columns: list[BudgetColumn], context: BudgetContext) -> None:
    """In a file without results, take unknown headers for the names on the study's one axis."""
    points = context.config.points
    if len(points) != 1 or any(points.values()) or context.record.tables:
        return
    (axis,) = points
    if not any(
        c.keys or c.holds == axis or c.role in ("contribution", "uncertainty") for c in columns
    ):
        for column in (column for column in columns if column.role == "other" and column.text):
            column.keys, column.role = {axis: split_unit(column.text).name}, "uncertainty"


def _keys_of_titles(titles: list[str], context: BudgetContext) -> Keys:
    """Return the point that the titles name. The title of the comparison names none."""
    keys: Keys = {}
    for title in reversed(titles):
        if context.config.title not in title:
            keys |= context.keys_in(title) | context.caption(title)
    return keys


def _with_keys(version: BudgetVersion, keys: Keys) -> BudgetVersion:
    return replace(
        version, budgets=[StatedBudget(keys | own, parts) for own, parts in version.budgets]
    )
