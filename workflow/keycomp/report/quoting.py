"""Fills placeholders such as `{labs}` and `{equivalence.d lab=NMIJ pressure=10}`."""

import math
import re

import pandas as pd

from keycomp.core.names import suggestion
from keycomp.report.columns import Column, format_columns
from keycomp.report.notation import quantity
from keycomp.report.numbers import GAP, against, number, significant, value
from keycomp.report.source import ReportSource

# Word processors curl the quotes.
_SELECTOR = re.compile(r"""\s*(?:["“]([^"”]+)["”]|([^\s=]+))\s*=\s*(?:["“]([^"”]*)["”]|(\S+))\s*""")


class QuoteError(ValueError):
    """Says what is wrong with a placeholder or an equation, and what to do about it."""

    def __init__(self, found: str, fix: str) -> None:
        super().__init__(found, fix)
        self.found, self.fix = found, fix


def quote(source: ReportSource, name: str, selectors: str) -> str:
    """Return the text for `{name selectors}`, rounded as the report's tables round it."""
    facts = source.facts()
    if name in facts and not selectors:
        return facts[name]
    table, _, column = name.partition(".")
    if table not in source or not column:
        known = source.names if column else [*facts, *(f"{n}.COLUMN" for n in source.names)]
        fix = f"{suggestion(table, known)} For a plain brace, write \\{{."
        raise QuoteError(f"There is no placeholder '{name}'.", fix)
    # The circulated table has the axes. The report's copy adds the label of the point.
    rows = source.circulated(table)
    rows = rows.assign(**{name: cells for name, cells in source[table].items() if name not in rows})
    _need_column(rows, table, column)
    for key, wanted in _parse(selectors):
        _need_column(rows, table, source.axis_column(table, key))
        rows = _select(source, rows, source.axis_column(table, key), wanted)
    if rows.empty:
        raise QuoteError(f"The table {table} is empty.", "Remove the placeholder.")
    if len(rows) > 1:
        keys = {key: rows.get(source.axis_column(table, key)) for key in source.keys}
        varying = {key: c for key, c in keys.items() if c is not None and c.nunique() > 1}
        example = " ".join(f"{key}={_typed(cells.iloc[0])}" for key, cells in varying.items())
        fix = f"Choose one, as in {example}." if example else "Choose one by COLUMN=VALUE."
        raise QuoteError(f"{len(rows)} rows of {table} match.", fix)
    text = _format(source, table, column, rows)
    if text == GAP:
        raise QuoteError(f"{name} has no value there.", "Quote another, or reword the sentence.")
    return text


def _need_column(rows: pd.DataFrame, table: str, column: str) -> None:
    if column not in rows:
        raise QuoteError(f"The table {table} has no column '{column}'.", suggestion(column, rows))


def _parse(selectors: str) -> list[tuple[str, str]]:
    if rest := _SELECTOR.sub("", selectors).strip():
        fix = 'Write COLUMN=VALUE, without a unit, and with "quotes" round a value with spaces.'
        raise QuoteError(f"'{rest}' does not choose a row.", fix)
    return [(m[1] or m[2], m[4] or m[3]) for m in _SELECTOR.finditer(selectors)]


def _select(source: ReportSource, rows: pd.DataFrame, key: str, wanted: str) -> pd.DataFrame:
    cells = rows[key]
    if cells.dtype.kind in "iuf":
        try:
            x = float(wanted.replace(",", ".").replace("−", "-"))
        except ValueError:
            x = math.nan
        chosen = (cells - x).abs() <= 1e-9 * abs(x)
    else:
        # A coded report's prose may go on using the real names.
        spellings = {_folded(wanted), _folded(source.conceal(wanted))}
        chosen = cells.map(_folded).isin(spellings)
    if not chosen.any():
        raise QuoteError(
            f"No row has {key}={wanted}.", suggestion(wanted, map(_typed, cells.unique()))
        )
    return rows[chosen]


def _folded(cell: object) -> str:
    return " ".join(str(cell).split()).casefold()


def _typed(cell: object) -> str:
    text = f"{cell:.12g}" if isinstance(cell, float) else str(cell)
    return f'"{text}"' if " " in text else text


def _format(source: ReportSource, table: str, column: str, row: pd.DataFrame) -> str:
    if row[column].dtype.kind not in "iuf":
        return format_columns(row, [Column(column)])[0].texts[0]
    factor, unit = source.quoted_unit(table, column, row)
    x, rounding = row[column].iloc[0] * factor, source.column(table, column).rounding
    if isinstance(rounding, int):
        text = against(x, source.limits(column), rounding)
    elif rounding == "exact":
        text = number(x)
    elif (u := source.uncertainties(table, column, row)) is not None:
        text = value(x, u.iloc[0] * factor, source.largest_beside(table, column, row) * factor)
    else:
        text = value(x, None) if float(x).is_integer() else significant(x, 3)
    return quantity(text, unit)
