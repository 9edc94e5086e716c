"""Makes docs/tables.md from the declarations of the tables."""

import textwrap

from keycomp.core.declarations import Catalogue, DeclaredColumn, DeclaredTable

_INTRODUCTION = """\
# Result tables and the public surface

<!-- Made from the tables' declarations by `make docs`. Edit those. -->

## What stays stable

| part | promise |
| --- | --- |
| the commands of `keycomp`, their flags, exit statuses and JSON | keep working |
| `keycomp.evaluate`, `keycomp.Evaluation`, `keycomp.__version__` | keep working; every other \
module is internal |
| the public tables, with the columns listed below | keep their names and meaning; later releases \
may add columns |
| the names of sections, tables and figures that [prose](report.md) refers to | keep working |
| studies, submission workbooks and archives of an earlier version | open in every later release; \
`tests/frozen/` holds samples |

A wrong result may be corrected, and [upgrading](upgrading.md) then lists it. Wording in the
terminal and the report may change, and so may the working tables and any column not listed here.

## The workbook

`reports/ID/results.xlsx` has every table with rows, except those marked below as never circulated
and [what is confidential](confidentiality.md). Cells hold unrounded numbers, and their formats show
the report's rounding. Where a column's unit differs from row to row, a further column gives it.

| sheets | hold |
| --- | --- |
| `key` | what each sheet and column means, with its unit |
| `KCDB` | a row for each laboratory, with *D* and *U* for each point, then *x* and *u*, and *k* \
unless it is always 2. The last row has the reference value and its *u*. An assigned value for \
each artefact stands beside *x* instead. Under a link, `Remark` marks link laboratories and \
interpolated points. |
| the results, with coloured tabs | the degrees of equivalence, the reference value or link, \
and the like |
| the working tables | the steps between |

No specification of the KCDB's upload was found, so the sheet follows the KCDB's published tables.

## The archive

A [release](after.md#draft-a) is one zip file. Unzipped, it is a project, and
`sha256sum --check SHA256SUMS` checks it without keycomp. It holds nothing of `pilot/`.

| member | holds |
| --- | --- |
| `data/raw/ID/`, `data/processed/ID/`, `reports/ID/` | all inputs; the tables; the report, \
the workbook and the figures |
| `archive/ID/EARLIER.zip` | the release named in `changes_since`, if any |
| `ro-crate-metadata.json` | as RO-Crate 1.1: the format, the label, each file's size and \
SHA-256, and the software of the build. `datePublished` is the study's `date`, or else 1980-01-01. |
| `SHA256SUMS` | the checksum of every other member |

`verify` treats an archive as data only. It runs no code from it, and writes only in a temporary
folder. It refuses links, duplicates, paths outside the study's folders, and more than 20 000 files
or 1 GB unpacked.

## The CSV files

A build writes its tables to `data/processed/ID/` as UTF-8 CSV at full precision, in the units of
the settings. Beside them, `config.json` has the settings with their defaults.

A table with a row for each point has a column for each axis, and `point_no`, which counts the
points from 1. An axis that is named like one of a table's own columns, such as `weight`, is
`axis_weight` in that table. An empty cell does not apply. A table that does not apply has only its
header, or is missing if its stage does not run. Text that a spreadsheet would run as a formula has
an apostrophe before it.

Below, *value* is the unit of the measurand at the row's point. *Difference* is the unit of
differences and uncertainties: the same, but a plain fraction with `compare: ratio`.
"""


def tables_page(**kinds: Catalogue) -> str:
    lines = [_INTRODUCTION]
    described: dict[tuple[str, ...], str] = {}
    for kind, tables in kinds.items():
        lines += [f"## Public tables of a {kind}", ""]
        for table in (table for table in tables.values() if table.public):
            lines += [f"### `{table.name}.csv`", ""]
            rows = _columns(table)
            if rows in described:
                same = f"Its columns are those of {described[rows]}."
                lines += [f"{_about(table, tables)} {same}", ""]
            else:
                described[rows] = f"a {kind}'s `{table.name}.csv`"
                lines += [_about(table, tables), "", *rows, ""]
        lines += [f"## Working tables of a {kind}", "", *_working(tables)]
    return "\n".join(lines)


def _working(tables: Catalogue) -> list[str]:
    """Return the paragraphs that name the working tables."""
    working = [table for table in tables.values() if not table.public]
    groups = {
        "The workbook's sheet `key` describes these": [t for t in working if not t.private],
        "These are never circulated": [t for t in working if t.private],
    }
    sentences = (
        f"{opening}: {', '.join(f'`{table.name}`' for table in group)}."
        for opening, group in groups.items()
        if group
    )
    return [textwrap.fill(sentence, width=100) + "\n" for sentence in sentences]


def _columns(table: DeclaredTable) -> tuple[str, ...]:
    """Return the lines of the Markdown table that lists the public columns."""
    columns = {name: table.columns[name] for name in table.public}
    return (
        _row("column", "type or unit", "meaning"),
        _row("---", "---", "---"),
        *(_row(f"`{name}`", _type(column), column.meaning) for name, column in columns.items()),
    )


def _about(table: DeclaredTable, tables: Catalogue) -> str:
    """Return what the table holds, when it is made, and whether it is circulated."""
    sentences = [table.about]
    if when := table.optional or _condition(table, tables):
        sentences.append(f"Only {when}.")
    if table.private:
        sentences.append("Never circulated.")
    return " ".join(sentences)


def _condition(table: DeclaredTable, tables: Catalogue) -> str:
    """Return the settings that the table's stage needs, such as "with `link` and `reference`"."""
    condition = tables.conditions[table.stages[0]] if len(table.stages) == 1 else ""
    if not condition:
        return ""
    if condition.startswith("not "):
        return f"without `{condition.removeprefix('not ')}`"
    return "with " + " and ".join(f"`{setting}`" for setting in condition.split(" and "))


def _type(column: DeclaredColumn) -> str:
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
