"""Rows that would be averaged or compared, though something beside them says they are unlike."""

from collections.abc import Iterable
from itertools import groupby
from typing import Literal

import numpy as np
import pandas as pd

from keycomp.core.problems import SERIOUS, Place, Problem, Problems, Remedy
from keycomp.reading.headers import header_key, parse_header
from keycomp.reading.numbers import parse_number
from keycomp.reading.remedies import FILL_IN, OR_ANOTHER_LABEL, settle
from keycomp.reading.rows.values import Array, Values
from keycomp.reading.sheets.cell import as_text, quote
from keycomp.reading.units import fraction_kind, is_known
from keycomp.reading.vocabulary import QUANTITY, REPEAT

SECTION = "section of the sheet"
_PREFIX = "\0"  # which no header and no axis can have
_SHEET, _TITLE = f"{_PREFIX}the name of their sheet", f"{_PREFIX}the title above them"
_KIND = f"{_PREFIX}kind of fraction"
_COLUMN = f"{_PREFIX}the column "
_MOST_COLUMNS = 20
_APART = 5  # standard uncertainties between two results that are not of one thing


def unread_labels(values: Values, are_repeats: bool = False) -> dict[str, Array]:
    """Return what was not read beside each row, as columns for `refuse_unlike_repeats`.

    If the pilot says that the rows `are_repeats`, only the kind of a fraction still counts.
    """
    labels = {} if are_repeats else _labels(values)
    written = values.written.get("value", ())
    if any(kinds := [fraction_kind(unit) for unit in dict.fromkeys(written)]):
        known = dict(zip(dict.fromkeys(written), kinds, strict=True))
        labels[_KIND] = np.array([known[unit] for unit in written], object)
    return labels


def _labels(values: Values) -> dict[str, Array]:
    sheet, rows, labels = values.sheet, values.rows, {}
    unread = sorted(values.table.unread.items(), key=lambda item: not _is_quantity(item[1]))
    for index, header in unread[:_MOST_COLUMNS]:
        cells = [as_text(sheet.shown(row).get(index, "")) for row in rows]
        labels[_COLUMN + header] = np.array(cells, object)
    if sheet.tab and not REPEAT.search(sheet.tab):
        labels[_SHEET] = np.full(len(rows), sheet.tab, object)
    if notes := values.table.notes:
        texts = [as_text(next(iter(sheet.rows[row].values()))) for row in notes]
        titles = np.array(["", *("" if REPEAT.search(text) else text for text in texts)], object)
        labels[_TITLE] = titles[np.searchsorted(notes, rows)]
    return labels


def sections(values: Values) -> Array:
    """Return for each row the range of its section. Titles and notes end a section."""
    numbers = np.searchsorted(values.table.notes, values.rows)
    areas = np.empty(len(values), object)
    for _, run in groupby(range(len(values)), numbers.__getitem__):
        positions = list(run)
        areas[positions] = values.table.areas(positions)[0]
    return areas


def labelling_sections(areas: Iterable[str]) -> Remedy:
    """Return the remedy that tells these sections of a file apart."""
    advice = f"If they are results of different things, say what each is. {OR_ANOTHER_LABEL}"
    return settle(advice, parts={area: {"set": {"artefact": FILL_IN}} for area in areas})


def label_columns(parts: list[dict[str, Array]]) -> dict[str, str]:
    """Return the columns of `unread_labels` in these parts, as defaults for `join`."""
    names = dict.fromkeys(name for part in parts for name in part if name.startswith(_PREFIX))
    return dict.fromkeys(list(names)[: 5 * _MOST_COLUMNS], "")


def refuse_unlike_repeats(
    table: pd.DataFrame, keys: list[str], fix: str, problems: Problems
) -> pd.DataFrame:
    """Report rows with the same `keys` but other labels, and return the table without its labels.

    `table` has `value`, `file`, `sheet` and `row`, and perhaps `u` and `lab`.
    """
    labels = [name for name in table if name.startswith(_PREFIX)]
    point = [key for key in keys if key != "lab"]
    for name in labels:
        rows = table[table[name] != ""]
        # The names of sheets and titles differ from file to file without meaning anything.
        within = ["file"] if name in (_SHEET, _TITLE) else []
        if name == _KIND:
            _refuse_kinds(_unlike(rows, point, name), problems)
        elif len(repeats := _unlike(rows, keys + within, name)):
            _judge_repeats(repeats, name, fix, problems)
        elif "lab" in keys:
            _judge_point(_unlike(rows, point + within, name), name, fix, problems)
    return table.drop(columns=labels)


def _unlike(rows: pd.DataFrame, keys: list[str], name: str) -> pd.DataFrame:
    """Return the rows, with their `group`, that have the same keys as others but another label."""
    rows = rows.assign(group=0)
    group = rows.groupby([*keys, "group"], dropna=False, sort=False).ngroup()
    return rows.assign(group=group)[rows[name].groupby(group).transform("nunique") > 1]


def _refuse_kinds(rows: pd.DataFrame, problems: Problems) -> None:
    """Refuse a mass fraction beside an amount fraction, though each converts to a plain %."""
    if len(rows):
        place, shown = _example(rows, _KIND)
        found = f"The results at this point are fractions of different kinds: {shown}."
        needs = "That needs a molar mass or a density."
        remedy = settle(f"Ask the laboratory for the kind that the protocol names. {needs}")
        problems.error(place, found, f"Give all as one kind. {needs}", remedy)


def _judge_repeats(rows: pd.DataFrame, name: str, fix: str, problems: Problems) -> None:
    """Refuse labels that name a quantity, or that part the values of several laboratories."""
    is_text, is_shared = _is_text(rows[name]), _is_shared(rows, name)
    # Shared numbers without a unit only count the rows.
    is_setting = is_shared and (is_text or _has_unit(name))
    apart = rows[_gaps(rows, name) > _APART] if "u" in rows else rows[:0]
    remedy = _remedy(apart if len(apart) else rows, name, fix)
    if (_is_quantity(name) and (is_text or is_shared or "u" not in rows)) or _is_shared(
        apart, name
    ):
        place, shown = _example(apart if len(apart) else rows, name)
        found = f"Rows that would be averaged as repeats differ in {_in_words(name)}: {shown}."
        problems.error(place, found, fix, remedy)
    elif len(apart) or _is_quantity(name) or is_setting or (is_text and "u" not in rows):
        place, shown = _example(apart if len(apart) else rows, name)
        found = f"Rows that were averaged as repeats differ in {_in_words(name)}: {shown}."
        problems.warn(place, found, fix, SERIOUS, f"unlike in {name}", remedy=remedy)


def _judge_point(rows: pd.DataFrame, name: str, fix: str, problems: Problems) -> None:
    """Report laboratories whose values fall into groups by a label, such as an analyte."""
    if rows.empty or not _is_text(rows[name]) or not _is_shared(rows, name):
        return
    scatter = rows.groupby(["group", name])["value"].transform("std").fillna(0.0)
    apart = rows[_gaps(rows.assign(u=np.hypot(rows["u"], scatter)), name) > _APART]
    if len(apart):
        place, shown = _example(apart, name)
        found = f"The results at one point fall into groups by {_in_words(name)}: {shown}."
        severity: Literal["error", "warning"] = "error" if _is_quantity(name) else "warning"
        cause, remedy = f"unlike in {name}", _remedy(apart, name, fix)
        problems.extend([Problem(place, found, fix, severity, SERIOUS, cause, remedy=remedy)])


def _in_words(name: str) -> str:
    if name.startswith(_COLUMN):
        return f"the column {quote(name.removeprefix(_COLUMN))}"
    return name.removeprefix(_PREFIX)


def _remedy(rows: pd.DataFrame, name: str, fix: str) -> Remedy:
    if name.startswith(_COLUMN):
        return settle(f"{fix} If it does not matter:", ignore=[name.removeprefix(_COLUMN)])
    remedy = settle(f"{fix} If they are repeats:", repeats=True)
    if SECTION not in rows:
        return remedy
    own = rows.loc[rows["file"] == rows["file"].iloc[0], SECTION]
    return labelling_sections(own.unique()).or_else(remedy)


def _gaps(rows: pd.DataFrame, name: str) -> pd.Series:
    """Return how many standard uncertainties part the labels of each row's group."""
    means = rows.groupby(["group", name])[["value", "u"]].mean().groupby("group")
    return rows["group"].map((means["value"].max() - means["value"].min()) / means["u"].max())


def _is_shared(rows: pd.DataFrame, name: str) -> bool:
    """Tell whether most labels are those of several laboratories."""
    counts = rows.groupby(name)["lab"].nunique() if "lab" in rows else pd.Series(dtype=int)
    return bool((counts > 1).sum() > max(1, len(counts) / 2))


def _is_text(labels: pd.Series) -> bool:
    """Tell whether the labels are words. Numbers are mostly a condition, such as humidity."""
    return not any(map(parse_number, labels.unique()[:100]))


def _example(rows: pd.DataFrame, name: str) -> tuple[Place, str]:
    first = rows[rows["group"] == rows["group"].iloc[0]].drop_duplicates(name)
    file, sheet, row = first[["file", "sheet", "row"]].iloc[1]
    return Place(file, sheet, f"row {row}"), ", ".join(map(quote, first[name].iloc[:3]))


def _has_unit(name: str) -> bool:
    header = name.removeprefix(_COLUMN)
    return any(reading.unit and is_known(reading.unit) for reading in parse_header(header))


def _is_quantity(header: str) -> bool:
    """Tell whether a header, or the name of its label, names what was measured."""
    return bool(QUANTITY.search(header_key(header.removeprefix(_COLUMN))))
