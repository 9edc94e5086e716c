"""Which rows a title or a footnote is about, so that a remark on one row never spreads to all."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Iterator
from itertools import islice, pairwise, takewhile
from typing import Any

import numpy as np

from keycomp.core.problems import Remedy
from keycomp.reading.notation import marks_around
from keycomp.reading.remedies import FILL_IN, settle
from keycomp.reading.rows.values import Array, Mask, Values
from keycomp.reading.sheets.cell import as_text
from keycomp.reading.vocabulary import EQUIPMENT

MARK = r"\*+|[†‡§]+|⁽?[¹²³⁴⁵⁶⁷⁸⁹ᵃᵇᶜᵈᵉ]⁾?|[(\[][a-e1-9*][)\]]|(?<!\S)[a-e1-9]\)"
_OPENS = re.compile(rf"(?i:(?:foot)?notes?:? ?|nb:? ?|#+ ?)?({MARK})\)?")
_ON_K = re.compile(r"\bk\b|fa[ck]t[oe]", re.IGNORECASE)
_CLOSES = re.compile(rf"({MARK})\)?$")
_EXCEPTION = re.compile(
    r"\b(except|but not|other than|sauf|außer|ausser|salvo|excepto)\b"
    r"|\b(at|above|below|up to|bei|über|unter) [-−]?\d[\d.,]*+ ?+(?!%|°C)",
    re.IGNORECASE,
)
NO_NOTE = -1
_MOST_NOTES = 1000
_WORDS_OF_SUBJECT = 3
_NAME_THE_ROWS = "If the note holds for some results, name their rows as in '7:9', or their cells."


def notes_of(values: Values) -> Iterator[tuple[int, list[str]]]:
    """Yield each title and note with its row. The sheet's name counts as row 0."""
    if values.sheet.tab:
        yield 0, [values.sheet.tab]
    for number in values.table.notes[:_MOST_NOTES]:
        cells = islice(values.sheet.rows[number].values(), 30)
        yield number, [as_text(cell)[:300] for cell in cells]


def governing(values: Values, notes: Collection[int]) -> Array:
    """Return for each result the row of the note that holds for it, or NO_NOTE.

    A note holds for the rows that bear its mark, or else for those that it names. Any other
    note holds from its place down to the next such note. A result with no such note above it
    takes the first footnote below it.
    """
    own = _rows_of_footnotes(values, notes)
    general = sorted(row for row in notes if row not in own)
    closing = _closing_rows(values) if general else set()
    titles = [row for row in general if row not in closing]
    footnotes = [row for row in general if row in closing]
    above = np.array([NO_NOTE, *titles])[np.searchsorted(titles, values.rows)]
    below = np.array([*footnotes, NO_NOTE])[np.searchsorted(footnotes, values.rows)]
    chosen: Array = np.where(above == NO_NOTE, below, above)
    for row, positions in own.items():
        chosen[positions] = row
    return chosen


def for_some_rows(values: Values, notes: Collection[int]) -> set[int]:
    """Return the notes that stand among the results, and the footnotes to only some results."""
    footers = {row for row in notes if is_footer(values, row)}
    own = _rows_of_footnotes(values, footers)
    partial = {row for row, positions in own.items() if len(set(positions)) < len(values)}
    return partial | {row for row in notes if row > values.table.header and row not in footers}


def note_remedy(values: Values, row: int, said: dict[str, Any], rows: Mask | None = None) -> Remedy:
    """Return the choices for the note in `row`: give these `rows` what it says, or ignore it.

    `said` has the keys of a part. If the rows are not known, the pilot is asked to name them.
    """
    areas = [] if rows is None else values.table.value_areas(np.flatnonzero(rows).tolist())
    advice = "If the note holds for these rows, say so." if areas else _NAME_THE_ROWS
    remedy = settle(advice, parts=dict.fromkeys(areas or [FILL_IN], said))
    if not row:  # The name of a sheet cannot be ignored without the sheet.
        return remedy
    ignore = settle("If the note is not about the results:", ignore=[values.sheet.area([row])])
    return remedy.or_else(ignore)


def is_footer(values: Values, row: int) -> bool:
    return bool(values.rows) and row > values.rows[-1]


def _closing_rows(values: Values) -> set[int]:
    """Return the footnotes: the notes under all results, or between results and an empty row."""
    notes, rows = set(values.table.notes), values.rows
    closing = {row for row in notes if is_footer(values, row)}
    for last, following in pairwise(rows):
        run = list(takewhile(notes.__contains__, range(last + 1, following)))
        if run and run[-1] + 1 not in values.sheet.rows:
            closing.update(run)
    return closing


def is_of_equipment(values: Values, row: int) -> bool:
    """Tell whether a note below the header is about a reference or the ambient conditions."""
    subject = " ".join(_text(values, row).split()[:_WORDS_OF_SUBJECT])
    return row > values.table.header and bool(EQUIPMENT.search(subject))


def has_exception(values: Values, row: int) -> bool:
    """Tell whether a note under the table limits itself in words, as in `k = 3 above 50 kPa`."""
    return is_footer(values, row) and bool(_EXCEPTION.search(_text(values, row)))


def without_mark(text: str) -> str:
    mark = _OPENS.match(text)
    return text[mark.end() :].lstrip(" :") if mark else text


def _rows_of_footnotes(values: Values, notes: Collection[int]) -> dict[int, list[int]]:
    """Return the positions of the results that each footnote is about, if it is not about all."""
    texts = {row: _text(values, row) for row in notes}
    marks = {row: _key(mark[1]) for row, text in texts.items() if (mark := _OPENS.match(text))}
    marked = _marked_rows(values) if marks else {}
    named = _named_rows(values) if texts else {}
    own = {row: marked[mark] for row, mark in marks.items() if mark in marked}
    for row in (row for row in texts if row not in own):
        # A title may name the pilot in one clause, and give the k of all in another.
        clauses = filter(_ON_K.search, re.split(r"[.,;] ", texts[row]))
        text = texts[row] if is_footer(values, row) else " ".join(clauses)
        words = [word.strip(".") for word in re.findall(r"[\w./-]+", text.casefold())]
        pairs = [" ".join(pair) for pair in pairwise(words)]
        if positions := [n for name in {*words, *pairs} for n in named.get(name, ())]:
            own[row] = positions
    return own


def _marked_rows(values: Values) -> dict[str, list[int]]:
    """Return the positions of the results that bear each mark. The ² of m² is no mark."""
    units = {field.index for field in values.fields.values() if field.column.name == "unit"}
    read = {field.index for field in values.fields.values()}
    positions: dict[str, list[int]] = defaultdict(list)
    for position, row in enumerate(values.rows):
        for index, cell in values.sheet.shown(row).items():
            text = cell[:100] if isinstance(cell, str) and index not in units else ""
            mark = _CLOSES.search(text) or _OPENS.match(text)
            # A mark on a number of another column, such as another sensor's, stays with it.
            if mark:
                is_of_row = index in read or not marks_around(text)
                positions[_key(mark[1])] += [position] if is_of_row else []
    return positions


def _named_rows(values: Values) -> dict[str, list[int]]:
    """Return the positions of the results of each laboratory or named point that not all share."""
    positions = defaultdict(list)
    for name, field in values.fields.items():
        if field.column.kind == "text" and (field.column.required or name in ("lab", "point")):
            for position, label in enumerate(values[name]):
                positions[label.casefold()].append(position)
    # A single letter or a number is too likely to stand in the note for another reason.
    return {
        label: rows
        for label, rows in positions.items()
        if len(label) > 1 and not label.isdigit() and len(rows) < len(values)
    }


def _text(values: Values, row: int) -> str:
    cells = list(values.sheet.rows.get(row, {}).values())[:30]
    return " ".join(as_text(cell)[:300] for cell in cells)


def _key(mark: str) -> str:
    """Return the same key for ¹, ¹⁾, 1) and (1)."""
    return unicodedata.normalize("NFKC", mark).strip("()[]")
