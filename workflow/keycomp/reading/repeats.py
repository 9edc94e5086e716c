"""Rows that would be averaged, though something beside them says that they are no repeats."""

import numpy as np
import pandas as pd

from keycomp.core.problems import SERIOUS, Place, Problems
from keycomp.reading.headers import header_key
from keycomp.reading.sheets.grid import as_text, quote
from keycomp.reading.sheets.values import Array, Values
from keycomp.reading.vocabulary import QUANTITY, REPEAT

_PREFIX = "\0"  # which no header and no axis can have
_SHEET, _TITLE = f"{_PREFIX}the name of their sheet", f"{_PREFIX}the title above them"
_MOST_COLUMNS = 20
_APART = 5  # standard uncertainties between two results that are not of one thing


def unread_labels(values: Values) -> dict[str, Array]:
    """What was not read beside each row, as columns for `refuse_unlike_repeats`."""
    sheet, rows, labels = values.sheet, values.rows, {}
    unread = sorted(values.table.unread.items(), key=lambda item: not _is_quantity(item[1]))
    for index, header in unread[:_MOST_COLUMNS]:
        cells = [as_text(sheet.shown(row).get(index, "")) for row in rows]
        labels[f"{_PREFIX}the column {quote(header)}"] = np.array(cells, object)
    if sheet.tab and not REPEAT.search(sheet.tab):
        labels[_SHEET] = np.full(len(rows), sheet.tab, object)
    if notes := values.table.notes:
        texts = [as_text(next(iter(sheet.rows[row].values()))) for row in notes]
        titles = np.array(["", *("" if REPEAT.search(text) else text for text in texts)], object)
        labels[_TITLE] = titles[np.searchsorted(notes, rows)]
    return labels


def label_columns(parts: list[dict[str, Array]]) -> dict[str, str]:
    """The columns of `unread_labels` in these parts, as defaults for `join`."""
    names = dict.fromkeys(name for part in parts for name in part if name.startswith(_PREFIX))
    return dict.fromkeys(list(names)[: 5 * _MOST_COLUMNS], "")


def refuse_unlike_repeats(
    table: pd.DataFrame, keys: list[str], fix: str, problems: Problems
) -> pd.DataFrame:
    """Rows with the same `keys` are about to be averaged. Gives the table without its labels.

    `table` has `value`, `file`, `sheet` and `row`, and perhaps `u` and `lab`.
    """
    labels = [name for name in table if name.startswith(_PREFIX)]
    for name in labels:
        rows = table[table[name] != ""]
        # The names of sheets and titles differ from file to file without meaning anything.
        own = [*keys, "file"] if name in (_SHEET, _TITLE) or not keys else keys
        group = rows.groupby(own, dropna=False, sort=False).ngroup()
        rows = rows.assign(group=group)[rows[name].groupby(group).transform("nunique") > 1]
        if len(rows):
            _report(rows, name, fix, problems)
    return table.drop(columns=labels)


def _report(rows: pd.DataFrame, name: str, fix: str, problems: Problems) -> None:
    """An error if the header names a quantity, or the same labels part several laboratories."""
    is_quantity = _is_quantity(name.partition("'")[2])
    if not is_quantity and "u" in rows:
        means = rows.groupby(["group", name])[["value", "u"]].mean().groupby("group")
        gap = (means["value"].max() - means["value"].min()) / means["u"].max()
        rows = rows[rows["group"].map(gap) > _APART]
    elif not is_quantity and pd.to_numeric(rows[name], errors="coerce").notna().any():
        return  # a condition such as the humidity, which differs from run to run
    if rows.empty:
        return
    first = rows[rows["group"] == rows["group"].iloc[0]].drop_duplicates(name)
    shown = ", ".join(map(quote, first[name].iloc[:3]))
    place = Place(first["file"].iloc[1], first["sheet"].iloc[1], f"row {first['row'].iloc[1]}")
    what = name.removeprefix(_PREFIX)
    shared = rows.groupby(name)["lab"].nunique() if "lab" in rows else pd.Series(dtype=int)
    if is_quantity or (shared > 1).sum() > max(1, len(shared) / 2):
        found = f"Rows that would be averaged as repeats differ in {what}: {shown}."
        problems.error(place, found, fix)
    else:
        found = f"Rows that were averaged as repeats differ in {what}: {shown}."
        problems.warn(place, found, fix, SERIOUS, f"unlike in {what}")


def _is_quantity(header: str) -> bool:
    return bool(QUANTITY.search(header_key(header)))
