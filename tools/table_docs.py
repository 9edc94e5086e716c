"""docs/tables.md, made from the declarations of the tables."""

from keycomp.core.declarations import Catalogue, Column, Table

_INTRODUCTION = """\
# Result tables and the public surface

<!-- Made from the tables' declarations by `make docs`. Edit those. -->

A build writes its tables to `data/processed/<id>/` as UTF-8 CSV at full precision, in the units of
the settings, and to `reports/<id>/results.xlsx`, described [below](#the-workbook). Beside them,
`config.json` has the settings with their defaults.

A table with a row for each point has a column for each axis, and `point_no`, which counts the
points from 1. An axis that is named like one of a table's own columns, such as `weight`, is
`axis_weight` in that table. An empty cell does not apply, and a table that does not apply has only
its header. Text that a spreadsheet would run as a formula has an apostrophe before it.

Below, *value* is the unit of the measurand at the row's point. *Difference* is the unit of
differences and uncertainties: the same, but a plain fraction with `compare: ratio`.
[Methods](methods.md) and [reference values](reference-values.md) define the quantities.

## The workbook

| sheets | hold |
| --- | --- |
| `key` | what each sheet and column means, with its unit |
| `KCDB` | a row for each laboratory, with *D* and *U* for each point, then *x* and *u*, and *k* \
unless it is always 2. The last row has the reference value and its *u*. Where each \
laboratory's artefact has its own assigned value, that stands beside *x* instead. |
| the results, with coloured tabs | the degrees of equivalence, the reference value or link, \
and the like |
| the working tables | the steps between |

It has every table with rows, except those marked below as never circulated, and less
[what is confidential](confidentiality.md). Cells hold unrounded numbers, and their formats show
the report's rounding, down to whole units. Where a column's unit differs from row to row, a
further column gives it.

## What stays stable

| part | promise |
| --- | --- |
| the commands of `keycomp`, their flags, exit statuses and JSON | keep working |
| `keycomp.evaluate`, `keycomp.Evaluation`, `keycomp.__version__` | keep working; every other \
module is internal |
| the public tables, with the columns listed below | keep their names and meaning; later releases \
may add columns |
| the names of sections, tables and figures that [prose](report.md) refers to | keep working |
| studies, submission workbooks and archives of an earlier format | open in every later release; \
`tests/frozen/` holds samples |

A corrected wrong result is no break. Wording in the terminal and the report may change, and so may
the working tables.
"""


def tables_page(**kinds: Catalogue) -> str:
    lines = [_INTRODUCTION]
    for kind, tables in kinds.items():
        lines += [f"## Public tables of a {kind}", ""]
        for table in (table for table in tables.values() if table.public):
            lines += [f"### `{table.name}.csv`", "", _about(table, tables), ""]
            lines += [_row("column", "type or unit", "meaning"), _row(*["---"] * 3)]
            columns = ((name, table.columns[name]) for name in table.public)
            lines += [*(_row(f"`{n}`", _type(c), c.meaning) for n, c in columns), ""]
        lines += [f"## Working tables of a {kind}", "", _row("file", "holds"), _row("---", "---")]
        working = (table for table in tables.values() if not table.public)
        lines += [*(_row(f"`{t.name}.csv`", _about(t, tables)) for t in working), ""]
    return "\n".join(lines)


def _about(table: Table, tables: Catalogue) -> str:
    when = tables.conditions[table.stages[0]] if len(table.stages) == 1 else ""
    when = when and f"with{'out' * when.startswith('not ')} `{when.removeprefix('not ')}`"
    only = f" Only {table.optional or when}." if table.optional or when else ""
    return table.about + only + " Never circulated." * table.private


def _type(column: Column) -> str:
    words = {
        "{submitted}": "*difference*, but *value* with `compare: ratio`",
        "{audited}": "that of the number checked",
        "{unit}": "that in `unit`",
    }
    types = {"flag": "true or false", "count": "whole number", "row": "whole number"}
    unit = words.get(column.unit) or column.unit.replace("{", "*").replace("}", "*")
    plain = column.type if column.type in ("number", "date") else "text"
    return unit or types.get(column.type, plain)


def _row(*cells: str) -> str:
    return "| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |"
